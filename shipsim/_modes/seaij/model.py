"""A scenario's cabins, stages and table as the kernel takes them, and the results in its logs.

The results are the distance from the data, the outcomes and the daily figures.
"""

from collections.abc import Sequence

import numpy as np

from shipsim._base.records import RunRecord
from shipsim._modes.equations import day_or_never
from shipsim._modes.fits import DIAMOND_PRINCESS_START, reading_of, table_path, within_the_voyage
from shipsim._modes.seaij import engine
from shipsim._params.fitting import BUNDLED_TABLES
from shipsim._params.seaij import Seaij
from shipsim._scenario.schema import Scenario, date_of
from shipsim._tables.kinds.cases import RemovalRow, read_removals

_DIAMOND_PRINCESS = Seaij()

_STATES = ("susceptible", "exposed", "asymptomatic", "symptomatic")
_CLASSES = {"asymptomatic": (engine.BY_A, engine.NEW_A), "symptomatic": (engine.BY_I, engine.NEW_I)}


def countable(logs: engine.Floats) -> engine.Floats:
    """Each log's running total. A case can be isolated, and so counted, the day after its onset."""
    onsets, silent = _new_cases(logs)
    return np.cumsum(onsets + silent, axis=1) - onsets


def _new_cases(logs: engine.Floats) -> list[engine.Floats]:
    """Each day's onsets, and the people isolated without symptoms."""
    return [logs[:, :, 0, at] + logs[:, :, 1, at] for at in (engine.NEW_I, engine.ISOLATED_A)]


class Setup:
    """Everything about a scenario that a fit leaves alone."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.params = scenario, scenario.seaij
        self.people = self.params.passengers + self.params.crew
        self.notes: list[str] = []
        self.point = np.array([getattr(self.params, name) for name in engine.PARAMETERS])
        self.days, self.totals = self._read_table()
        """The table's days, and its running totals under the first five columns of `PLAN`."""
        self.until = day_or_never(scenario, self.params.until)
        published = self.params.data == "diamond-princess" and self.params.until is None
        self.measure = self.params.abc.distance or ("paper" if published else "curve")
        self.voyage = self._voyage()

    def distances(self, logs: engine.Floats) -> engine.Floats:
        """How far each log is from the table. NaN if there is none.

        The paper's distance is |observed - simulated total| plus those still infected at the end.
        The other is the root mean square error of the running totals.
        """
        cases = self.totals[:, :3].sum(axis=1)
        used = self.days <= min(self.until, self.scenario.days)
        if not used.any():
            return np.full(len(logs), np.nan)
        if self.measure == "paper":
            onsets, silent = _new_cases(logs)
            at_the_end = logs[:, max(self.scenario.days - 2, 0)]
            still_infected = at_the_end[:, :, engine.E : engine.I + 1].sum(axis=(1, 2))
            total = cases[self.days <= self.until][-1]
            return np.abs(total - (onsets + silent).sum(axis=1)) + still_infected
        gaps = countable(logs)[:, self.days[used] - 1] - cases[used]
        return np.sqrt(np.mean(gaps**2, axis=1))

    def _read_table(self) -> tuple[np.ndarray, engine.Floats]:
        params, start, people, scale = self.params, self.scenario.start, self.people, np.ones(5)
        if params.data is None:
            return np.zeros(0, int), np.zeros((0, 5))
        if params.data in BUNDLED_TABLES:
            known = _DIAMOND_PRINCESS
            start, people = DIAMOND_PRINCESS_START, known.passengers + known.crew
            scale *= self.people / people
            scale[:2] = params.passengers / known.passengers, params.crew / known.crew
        found = read_removals(table_path(params.data), start, people, reading_of(params))
        rows: Sequence[RemovalRow] = within_the_voyage(self.scenario, found.rows, params.data)
        if params.data not in BUNDLED_TABLES:
            self.notes += [*found.notes, *found.warnings]
        elif start != self.scenario.start or (scale != 1).any():
            self.notes.append(
                "Isolation and disembarkation follow the Diamond Princess's, by day number and in "
                "proportion to the people on board. Set seaij.data to your own table, or to none."
            )
        if rows[-1].day < self.scenario.days and not params.gamma2:
            self.notes.append(
                f"The table ends on {date_of(self.scenario, rows[-1].day)}, and nobody is isolated "
                "after that. To go on isolating, set seaij.gamma2."
            )
        totals = [
            (r.passengers, r.crew, r.total - r.passengers - r.crew, r.asymptomatic, r.disembarked)
            for r in rows
        ]
        return np.array([row.day for row in rows]), scale * totals

    def _plan(self) -> engine.Floats:
        scenario, params = self.scenario, self.params
        plan, days = np.zeros((scenario.days, len(engine.PLAN))), np.arange(1, scenario.days + 1)
        new, aboard = np.diff(self.totals, axis=0, prepend=0), self.days <= scenario.days
        new[:, 3] = np.minimum(new[:, 3] / np.maximum(new[:, :3].sum(axis=1), 1e-12), 1)
        plan[self.days[aboard] - 1, :5] = new[aboard]
        present = params.carriers * (days <= day_or_never(scenario, params.carriers_leave))
        ill = days >= day_or_never(scenario, params.carriers_onset)
        plan[:, 5], plan[:, 6] = present * ~ill, present * ill
        return plan

    def _voyage(self) -> engine.Voyage:
        params = self.params
        groups = [
            {sizes: 1.0} if isinstance(sizes, int) else {int(k): v for k, v in sizes.items()}
            for sizes in (params.passengers_per_cabin, params.crew_per_cabin)
        ]
        known = engine.compositions(max(max(sizes) for sizes in groups))
        cabins = np.zeros((2, len(known.kinds)))
        heads = params.passengers, params.crew
        for row, people, sizes in zip(cabins, heads, groups, strict=True):
            for size, share in sizes.items():
                row[known.numbers[size, 0, 0, 0]] = people * share / sum(sizes.values()) / size
        passengers, crew = (int((known.kinds.sum(axis=1) <= max(sizes)).sum()) for sizes in groups)
        quarantine_day = day_or_never(self.scenario, params.quarantine_from)
        rates = float(params.gamma1), float(params.gamma2), float(params.mu)
        return engine.Voyage(
            known, cabins, (passengers, crew), self._plan(), quarantine_day, *rates
        )


def cabin_records(setup: Setup, points: engine.Floats) -> list[RunRecord]:
    """A run for each row of parameters."""
    logs = engine.simulate(points, setup.voyage)
    return [_record(setup, *pair) for pair in zip(logs, setup.distances(logs), strict=True)]


def _record(setup: Setup, log: engine.Floats, distance: float) -> RunRecord:
    ship, carriers = log.sum(axis=1), setup.params.carriers
    so_far = ship.cumsum(axis=0)
    infected = carriers + so_far[:, engine.INFECTED]
    daily = {
        "infection_ratio": np.minimum(infected / (setup.people + carriers), 1),
        "infected": infected,
        "cases": so_far[:, engine.NEW_I] + so_far[:, engine.ISOLATED_A],
        "in_room": so_far[:, engine.IN_ROOM],
        "exposed_leavers": so_far[:, engine.LEFT_E],
    }
    outcomes = {name: column[-1] for name, column in daily.items()}
    by_carriers, ill = ship[:, engine.BY_CARRIERS], setup.voyage.plan[:, engine.CARRIERS_I] > 0
    outcomes |= {
        "distance": distance,
        "in_room_share": _ratio(outcomes["in_room"], infected[-1] - carriers),
        "infected_passengers": carriers + log[:, 0, engine.INFECTED].sum(),
        "infected_crew": log[:, 1, engine.INFECTED].sum(),
        "by_carriers_before_onset": by_carriers[~ill].sum(),
        "by_carriers_after_onset": by_carriers[ill].sum(),
        **_r0_by_class(log, setup.voyage.quarantine_day),
    }
    daily |= {name: ship[:, state] for state, name in enumerate(_STATES)}
    daily["isolated"] = so_far[:, engine.ISOLATED_A] + so_far[:, engine.ISOLATED_I]
    daily["left"] = so_far[:, engine.LEFT]
    tables = {"daily": {"day": np.arange(1, len(log) + 1), **daily}}
    return RunRecord({name: float(value) for name, value in outcomes.items()}, tables)


def _r0_by_class(log: engine.Floats, quarantine_day: int) -> dict[str, float]:
    """The infections that a class causes in a stage, over those who became able to in it."""
    found = {}
    stages = {"r0": slice(quarantine_day - 1), "re": slice(quarantine_day - 1, None)}
    for prefix, stage in stages.items():
        for group, who in enumerate(("passengers", "crew")):
            for state, (caused, entered) in _CLASSES.items():
                entrants = np.append(0, log[:-1, group, entered])[stage].sum()
                found[f"{prefix}_{state}_{who}"] = _ratio(log[stage, group, caused].sum(), entrants)
    return found


def _ratio(some: float, among: float) -> float:
    return some / among if among > 1e-9 else np.nan
