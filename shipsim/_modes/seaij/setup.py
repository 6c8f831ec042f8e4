"""A scenario's cabins, stages and table as the kernel takes them, and the distance from data."""

from collections.abc import Sequence

import numpy as np

from shipsim._modes.equations import day_or_never
from shipsim._modes.observations import (
    DIAMOND_PRINCESS_START,
    reading_of,
    table_path,
    within_the_voyage,
)
from shipsim._modes.seaij.cabins import Floats, compositions
from shipsim._modes.seaij.layout import ISOLATED_A, NEW_I, PARAMETERS, PLAN, E, I, Voyage
from shipsim._params.fitting import BUNDLED_TABLES
from shipsim._params.seaij import Seaij
from shipsim._scenario.schema import Scenario, date_of
from shipsim._tables.kinds.removals import RemovalRow, read_removals

_DIAMOND_PRINCESS = Seaij()


def countable(logs: Floats) -> Floats:
    """Each log's running total. A case can be isolated, and so counted, the day after its onset."""
    onsets, silent = _new_cases(logs)
    return np.cumsum(onsets + silent, axis=1) - onsets


def _new_cases(logs: Floats) -> list[Floats]:
    """Each day's onsets, and the people isolated without symptoms."""
    return [logs[:, :, 0, at] + logs[:, :, 1, at] for at in (NEW_I, ISOLATED_A)]


class Setup:
    """Everything about a scenario that a fit leaves alone."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.keys = scenario, scenario.seaij
        self.people = self.keys.passengers + self.keys.crew
        self.notes: list[str] = []
        self.point = np.array([getattr(self.keys, name) for name in PARAMETERS])
        self.days, self.totals = self._read_table()
        """The table's days, and its running totals under the first five columns of `PLAN`."""
        self.until = day_or_never(scenario, self.keys.until)
        published = self.keys.data == "diamond-princess" and self.keys.until is None
        self.measure = self.keys.abc.distance or ("paper" if published else "curve")
        self.voyage = self._voyage()

    def distances(self, logs: Floats) -> Floats:
        """How far each log is from the table. NaN if there is none."""
        cases = self.totals[:, :3].sum(axis=1)
        used = self.days <= min(self.until, self.scenario.days)
        if not used.any():
            return np.full(len(logs), np.nan)
        if self.measure == "paper":
            onsets, silent = _new_cases(logs)
            still_infected = logs[:, max(self.scenario.days - 2, 0), :, E : I + 1].sum(axis=(1, 2))
            total = cases[self.days <= self.until][-1]
            return np.abs(total - (onsets + silent).sum(axis=1)) + still_infected
        gaps = countable(logs)[:, self.days[used] - 1] - cases[used]
        return np.sqrt(np.mean(gaps**2, axis=1))

    def _read_table(self) -> tuple[np.ndarray, Floats]:
        keys, start, people, scale = self.keys, self.scenario.start, self.people, np.ones(5)
        if keys.data is None:
            return np.zeros(0, int), np.zeros((0, 5))
        if keys.data in BUNDLED_TABLES:
            known = _DIAMOND_PRINCESS
            start, people = DIAMOND_PRINCESS_START, known.passengers + known.crew
            scale *= self.people / people
            scale[:2] = keys.passengers / known.passengers, keys.crew / known.crew
        found = read_removals(table_path(keys.data), start, people, reading_of(keys))
        rows: Sequence[RemovalRow] = within_the_voyage(self.scenario, found.rows, keys.data)
        if keys.data not in BUNDLED_TABLES:
            self.notes += [*found.notes, *found.warnings]
        elif start != self.scenario.start or (scale != 1).any():
            self.notes.append(
                "Isolation and disembarkation follow the Diamond Princess's, by day number and in "
                "proportion to the people on board. Set seaij.data to your own table, or to none."
            )
        if rows[-1].day < self.scenario.days and not keys.gamma2:
            self.notes.append(
                f"The table ends on {date_of(self.scenario, rows[-1].day)}, and nobody is isolated "
                "after that. To go on isolating, set seaij.gamma2."
            )
        totals = [
            (r.passengers, r.crew, r.total - r.passengers - r.crew, r.asymptomatic, r.disembarked)
            for r in rows
        ]
        return np.array([row.day for row in rows]), scale * totals

    def _plan(self) -> Floats:
        scenario, keys = self.scenario, self.keys
        plan, days = np.zeros((scenario.days, len(PLAN))), np.arange(1, scenario.days + 1)
        new, aboard = np.diff(self.totals, axis=0, prepend=0), self.days <= scenario.days
        new[:, 3] = np.minimum(new[:, 3] / np.maximum(new[:, :3].sum(axis=1), 1e-12), 1)
        plan[self.days[aboard] - 1, :5] = new[aboard]
        present = keys.carriers * (days <= day_or_never(scenario, keys.carriers_leave))
        ill = days >= day_or_never(scenario, keys.carriers_onset)
        plan[:, 5], plan[:, 6] = present * ~ill, present * ill
        return plan

    def _voyage(self) -> Voyage:
        keys = self.keys
        groups = [
            {sizes: 1.0} if isinstance(sizes, int) else {int(k): v for k, v in sizes.items()}
            for sizes in (keys.passengers_per_cabin, keys.crew_per_cabin)
        ]
        known = compositions(max(max(sizes) for sizes in groups))
        cabins = np.zeros((2, len(known.kinds)))
        for row, people, sizes in zip(cabins, (keys.passengers, keys.crew), groups, strict=True):
            for size, share in sizes.items():
                row[known.numbers[size, 0, 0, 0]] = people * share / sum(sizes.values()) / size
        passengers, crew = (int((known.kinds.sum(axis=1) <= max(sizes)).sum()) for sizes in groups)
        quarantine_day = day_or_never(self.scenario, keys.quarantine_from)
        rates = float(keys.gamma1), float(keys.gamma2), float(keys.mu)
        return Voyage(known, cabins, (passengers, crew), self._plan(), quarantine_day, *rates)
