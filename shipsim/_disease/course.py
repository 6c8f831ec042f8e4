"""What the two rules share: mornings, the first carriers' leaving, and each day's figures."""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.setup import Setup
from shipsim._crowd.survey import Survey
from shipsim._disease.measures.command import Command
from shipsim._disease.outbreak.arrays import NO_CASE
from shipsim._disease.state import State, Who, count_by_run
from shipsim._scenario.schema import Scenario, day_number, origin

PASSED = np.dtype(
    [("tick", "i4"), ("person", "i4"), ("source", "i4"), ("cell", "i4"), ("amount", "f8")]
)
"""Infection passing from one person to another. `amount` is what it added to the person's risk."""


class Course:
    """Some runs of a scenario on one walk, which go through the days together."""

    def __init__(self, scenario: Scenario, setup: Setup, runs: Sequence[int], walk: int) -> None:
        self.scenario, self.state = scenario, State(scenario, setup, runs, walk)
        self.command = Command(self.state, origin(scenario).policies)
        self.daily: dict[str, list[NDArray[Any]]] = defaultdict(list)
        """Each figure's value in each run, day by day."""
        self.trips = np.zeros((len(runs), 4), np.int64)
        """The day's head count, the trips that arrived and were missed, and those under way."""
        self.survey = Survey(setup.layout) if runs[0] == 1 else None
        """Results describe the crowd of the first run."""
        self.kept_in = np.zeros_like(self.state.confined)
        """Who was confined or isolated on the last day, and on board."""
        self.checksums: list[int] = []
        """Of each day under a user's code, since nothing else can show that it was repeated."""

    @property
    def embarked(self) -> NDArray[np.int64]:
        """Everyone who has come on board, on this voyage or an earlier one."""
        state = self.state
        return state.heads.sum() + state.voyage * state.heads[0] - state.board.runs["turned_away"]

    def _count_trips(self, rows: NDArray[np.int64], figures: Sequence[int]) -> None:
        self.trips[rows] = self.trips[rows] * (0, 1, 1, 0) + figures

    def _carriers_leave(self) -> Who | None:
        """If this is their day, the first carriers and their cabin mates go ashore at its end."""
        state, last_day = self.state, self.scenario.infection.carriers_leave
        if last_day is None or state.day != day_number(self.scenario, last_day):
            return None
        cabins = state.setup.roster.cabins
        leaving = np.array([np.isin(cabins, cabins[carriers]) for carriers in state.carriers])
        self._send_ashore(leaving)
        return leaving

    def _send_ashore(self, who: Who) -> None:
        self.state.board.ashore[who] = True

    def _confined(self) -> NDArray[np.int64]:
        board = self.state.board
        self.kept_in = (self.state.confined | board.isolated) & ~board.ashore
        return count_by_run(self.kept_in)

    def _sign(self, *walked: NDArray[Any]) -> None:
        if origin(self.scenario).person or origin(self.scenario).policies:
            board = self.state.board
            arrays = (*walked, board.isolated, board.ashore, board.case_of)
            self.checksums.append(zlib.crc32(b"".join(array.tobytes() for array in arrays)))

    def _tally_the_day(self) -> None:
        """Add the masks worn, and the passengers who end the day ill, confined or ashore."""
        state, board = self.state, self.state.board
        lost = state.confined | board.isolated | board.ashore
        rows, people = np.divmod(np.flatnonzero(board.case_of != NO_CASE), lost.shape[1])
        cases = rows, board.case_of[rows, people]
        ill = (board.cases["onset"][cases] <= state.day) & (state.day < board.cases["well"][cases])
        lost[rows[ill], people[ill]] = True
        state.used["lost_days"] += count_by_run(lost & ~state.setup.roster.crew)
        if board.masked.any():
            state.used["mask_days"] += count_by_run(board.masked & ~board.ashore)

    def _write_up(self, infected: NDArray[Any], confined: NDArray[np.int64], **more: Any) -> None:
        board = self.state.board
        figures = {
            "infection_ratio": infected / np.maximum(self.embarked, 1),
            "infected": infected.astype(np.float64),
            "on_board": self.trips[:, 0] - count_by_run(board.ashore),
            "masked": count_by_run(board.masked & ~board.ashore),
            "confined": confined,
            "evacuated": board.runs["evacuated"],
        }
        for name, values in (figures | more).items():
            self.daily[name].append(values.copy())
