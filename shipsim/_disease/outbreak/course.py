"""Outbreaks, day by day, over the library of walked days."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from shipsim._base.random import stream
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import Records, joined
from shipsim._days.library import Library, walk_count
from shipsim._disease.course import Course, count_by_run
from shipsim._disease.measures.command import Party
from shipsim._disease.measures.movement import seats_are_scarce
from shipsim._disease.outbreak.arrays import ALOFT, HIT, NO_CASE, STATES, Queue
from shipsim._disease.outbreak.day import spread
from shipsim._disease.outbreak.illness import embark
from shipsim._disease.outbreak.routes import MOST_HITS
from shipsim._scenario.schema import Scenario, origin

_KEPT_WALKS = 32


def has_own_walks(scenario: Scenario, setup: Setup) -> bool:
    """Whether no two of a scenario's runs share a walk."""
    return walk_count(scenario, len(setup.roster)) >= scenario.runs


def kept_walks(scenario: Scenario, setup: Setup) -> range:
    """The walks whose days go into the cache. Many that are each read once would only crowd it."""
    own, count = has_own_walks(scenario, setup), walk_count(scenario, len(setup.roster))
    return range(1, 1 + (min(scenario.runs, _KEPT_WALKS) if own else count))


def walk_of(scenario: Scenario, setup: Setup, run: int) -> int:
    """Runs take the walks in turn."""
    return (run - 1) % walk_count(scenario, len(setup.roster)) + 1


class Outbreaks(Course):
    """The runs must share a walk. Each has the scenario's scale, unless `scales` gives its own."""

    def __init__(
        self,
        scenario: Scenario,
        library: Library,
        runs: Sequence[int],
        scales: ArrayLike | None = None,
    ) -> None:
        setup, people = library.setup, len(library.setup.roster)
        super().__init__(scenario, setup, runs, walk_of(scenario, setup, runs[0]))
        self._library, state = library, self.state
        self._kept = state.walk in kept_walks(scenario, setup)
        self.peak_isolated = np.zeros(len(runs), np.int64)
        """The most at once who were isolated from a cabin mate, and so needed another cabin."""
        self._has_a_mate = np.bincount(setup.roster.cabins)[setup.roster.cabins] > 1
        self._frees_seats = seats_are_scarce(scenario) and has_own_walks(scenario, setup)
        self._queue = Queue(
            np.zeros(people, HIT), np.zeros(people, np.int32), np.zeros(1, np.int64)
        )
        self._queue.hits["position"] = NO_CASE
        self._overnight, self._aloft = (np.empty(4 * MOST_HITS, ALOFT) for _ in range(2))
        state.board.runs["scale"] = scenario.outbreak.scale if scales is None else scales
        key = stream(scenario.seed, 0, "outbreak").integers(2**64, dtype=np.uint64)
        embark(state.board, state.world.terms, key, np.array(runs, np.int64), state.carriers)

    def begin_day(self, day: int) -> list[Party]:
        """Put the day's measures in force."""
        parties = self.command.morning(day)
        return [self._less_the_absent(parties[0])] if self._frees_seats else parties

    def end_day(self, parties: Sequence[Party], walked: WalkedDay | None = None) -> None:
        """Spread infection over the day that each party's orders call for, or that was `walked`."""
        state, runs, count = self.state, self.state.board.runs, 0
        states = np.zeros((len(runs), len(STATES)), np.int64)
        for rows, orders, usual in parties:
            if walked is None:
                today = self._library.day(state.walk, state.day, orders, usual and self._kept)
            else:
                today = self._library.index(state.walk, walked)
            self._count_trips(rows, today.trips[0].item())
            if self.survey and rows[0] == 0:
                self.survey.add(today.stays, 0, today.traffic, today.waits)
            self._aloft, count = spread(
                *(state.board, state.world, today, self._queue, rows, state.day),
                *(self._overnight, self._aloft, count, states),
            )
        self._overnight, self._aloft = self._aloft, self._overnight
        if self.scenario.isolation or origin(self.scenario).policies:
            moved_out = state.board.isolated & ~state.board.ashore & self._has_a_mate
            np.maximum(self.peak_isolated, count_by_run(moved_out), out=self.peak_isolated)
        confined = self._confined()
        self._carriers_leave()
        self._write_up(
            runs["cases"],
            confined,
            confirmed=runs["confirmed"],
            tests=runs["tests"],
            susceptible=len(state.setup.roster) - runs["cases"],
            **dict(zip(STATES, states.T, strict=True)),
        )

    def sail(self, last_day: int) -> None:
        """Go on to the end of a day."""
        for day in range(self.state.day + 1, last_day + 1):
            self.end_day(self.begin_day(day))

    def cases(self) -> Records:
        """The cases so far, run after run."""
        return joined([self.state.cases(row) for row in range(len(self.state.runs))])

    def _less_the_absent(self, party: Party) -> Party:
        """A run that has its walk to itself can free the seats of those ashore or isolated."""
        board, cases, dawn = self.state.board, self.state.cases(0), self.state.day - 1
        absent = board.ashore[0] | board.isolated[0]
        if board.runs["isolating_since"][0] <= dawn:
            apart = (cases["apart_from"] <= dawn) & (dawn < cases["apart_until"])
            absent[cases["person"][apart]] = True
        if not (absent & ~party.orders.confined).any():
            return party
        orders = replace(party.orders, confined=party.orders.confined | absent)
        return Party(party.rows, orders, usual=False)
