"""What the two rules share: mornings, the first carriers' leaving, daily figures, and costs."""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.setup import Setup
from shipsim._crowd.survey import Survey
from shipsim._crowd.walking.state import Records, joined
from shipsim._disease.batch import Batch, count_by_run
from shipsim._disease.control import Control
from shipsim._interventions import INTERVENTIONS
from shipsim._interventions._context import Who
from shipsim._scenario.schema import PRICED, USES, Scenario, day_number, origin

PASSED = np.dtype(
    [("tick", "i4"), ("person", "i4"), ("source", "i4"), ("cell", "i4"), ("amount", "f8")]
)
"""Infection passing from one person to another. `amount` is what it added to the person's risk."""
_UNDER_EITHER_RULE = [
    each for kind in INTERVENTIONS.values() if not kind.needs_outbreak for each in kind.resources
]
_COUNTED_BY_KERNELS = ("evacuated", "turned_away")


class Course:
    """Some runs of a scenario on one walk, which go through the days together."""

    def __init__(self, scenario: Scenario, setup: Setup, runs: Sequence[int], walk: int) -> None:
        self.scenario, self.batch = scenario, Batch(scenario, setup, runs, walk)
        self.control = Control(self.batch, origin(scenario).policies)
        self.daily: dict[str, list[NDArray[Any]]] = defaultdict(list)
        """Each figure's value in each run, day by day."""
        self.trips = np.zeros((len(runs), 4), np.int64)
        """The day's head count, the trips that arrived and were missed, and those under way."""
        self.survey = Survey(setup.layout) if runs[0] == 1 else None
        """Results describe the crowd of the first run."""
        self.kept_in = np.zeros_like(self.batch.confined)
        """Who was confined or isolated on the last day, and on board."""
        self.checksums: list[int] = []
        """Of each day under a user's code, since nothing else can show that it was repeated."""

    @property
    def embarked(self) -> NDArray[np.int64]:
        """Everyone who has come on board, on this voyage or an earlier one."""
        batch = self.batch
        return batch.heads.sum() + batch.voyage * batch.heads[0] - batch.state.runs["turned_away"]

    def uses(self) -> dict[str, NDArray[Any]]:
        """By run, all that has a price but the cases themselves, each in its own unit."""
        batch, runs = self.batch, self.batch.state.runs
        columns = [each.column for each in USES if batch.is_outbreak or each in _UNDER_EITHER_RULE]
        found = {name: batch.used[name].round(6) for name in (*columns, "lost_days")}
        found["confined_days"] = sum(self.daily["confined"], np.zeros(len(runs), np.int64))
        return found | {name: runs[name].copy() for name in _COUNTED_BY_KERNELS if name in found}

    def cost(self) -> NDArray[np.float64]:
        """By run, at the scenario's prices, from day 1 to the end of the last day sailed.

        An admission is charged from the day of the infection, wherever and whenever it will come.
        """
        prices, batch, used = self.scenario.prices, self.batch, self.uses()
        if batch.is_outbreak and (prices.illness or prices.admission):
            cases, count = self.cases(), len(batch.runs)
            row = np.arange(count).repeat(batch.state.runs["cases"])
            which = {"symptomatic": batch.fell_ill(cases), "admitted": cases["outcome"] > 0}
            used |= {name: np.bincount(row[among], None, count) for name, among in which.items()}
        total = np.zeros(len(batch.runs))
        for each in PRICED:
            total += getattr(prices, each.price) * used.get(each.column, 0)
        return total.round(6)

    def cases(self) -> Records:
        """The cases so far, run after run."""
        return joined([self.batch.cases(row) for row in range(len(self.batch.runs))])

    def _count_trips(self, rows: NDArray[np.int64], figures: Sequence[int]) -> None:
        self.trips[rows] = self.trips[rows] * (0, 1, 1, 0) + figures

    def _carriers_leave(self) -> Who | None:
        """If this is their day, the first carriers and their cabin mates go ashore at its end."""
        batch, last_day = self.batch, self.scenario.infection.carriers_leave
        if last_day is None or batch.day != day_number(self.scenario, last_day):
            return None
        cabins = batch.setup.roster.cabins
        leaving = np.array([np.isin(cabins, cabins[carriers]) for carriers in batch.carriers])
        self._send_ashore(leaving)
        return leaving

    def _send_ashore(self, who: Who) -> None:
        self.batch.state.ashore[who] = True

    def _confined(self) -> NDArray[np.int64]:
        state = self.batch.state
        self.kept_in = (self.batch.confined | state.isolated) & ~state.ashore
        return count_by_run(self.kept_in)

    def _sign(self, *walked: NDArray[Any]) -> None:
        if origin(self.scenario).person or origin(self.scenario).policies:
            state = self.batch.state
            arrays = (*walked, state.isolated, state.ashore, state.case_of)
            self.checksums.append(zlib.crc32(b"".join(array.tobytes() for array in arrays)))

    def _tally_the_day(self) -> None:
        """Add the masks worn, and the passengers who end the day ill, confined or ashore."""
        batch, state = self.batch, self.batch.state
        lost = batch.confined | state.isolated | state.ashore | batch.ill(batch.day)
        batch.used["lost_days"] += count_by_run(lost & ~batch.setup.roster.crew)
        if state.masked.any():
            batch.used["mask_days"] += count_by_run(state.masked & ~state.ashore)

    def _write_up(self, infected: NDArray[Any], confined: NDArray[np.int64], **more: Any) -> None:
        state = self.batch.state
        figures = {
            "infection_ratio": infected / np.maximum(self.embarked, 1),
            "infected": infected.astype(np.float64),
            "on_board": self.trips[:, 0] - count_by_run(state.ashore),
            "masked": count_by_run(state.masked & ~state.ashore),
            "confined": confined,
            "evacuated": state.runs["evacuated"],
        }
        for name, values in (figures | more).items():
            self.daily[name].append(values.copy())
