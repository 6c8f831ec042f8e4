"""Outbreaks, day by day, over the library of walked days."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._base.random import stream
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import Records, joined
from shipsim._days.library import Library, walk_count
from shipsim._disease.course import Course
from shipsim._disease.measures.command import Party
from shipsim._disease.measures.movement import seats_are_scarce
from shipsim._disease.outbreak.arrays import ALOFT, HIT, NO_CASE, STATES, Queue
from shipsim._disease.outbreak.boarding import embark
from shipsim._disease.outbreak.care import send_ashore
from shipsim._disease.outbreak.day import MOST_ALOFT, spread
from shipsim._disease.outbreak.swabs import give_results
from shipsim._disease.outbreak.world import curve_of, flat_curve
from shipsim._disease.state import Who, count_by_run
from shipsim._scenario.schema import Scenario, day_of_voyage, origin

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


def _run_terms(scenario: Scenario, passengers: int) -> dict[str, ArrayLike]:
    """The scenario's values of those that may differ from run to run."""
    keys, boarding = scenario.outbreak, scenario.boarding
    prevalence = boarding.prevalence or 0
    same = boarding.prevalence is None or boarding.crew_prevalence is None
    return {
        "scale": keys.scale,
        "prevalence": prevalence,
        "crew_prevalence": prevalence if same else boarding.crew_prevalence or 0,
        "crew_susceptibility": keys.crew_susceptibility,
        "meal_chance": keys.food.chance,
        "meal_portions": keys.food.passenger_share * passengers,
        "reported_share": keys.reported_share,
        "report_delay": keys.report_delay_days,
    }


class Outbreaks(Course):
    """The runs must share a walk. `own` gives each its own values of what `_run_terms` names."""

    def __init__(
        self,
        scenario: Scenario,
        library: Library,
        runs: Sequence[int],
        own: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        setup, people = library.setup, len(library.setup.roster)
        super().__init__(scenario, setup, runs, walk_of(scenario, setup, runs[0]))
        self._library, state = library, self.state
        self._kept = state.walk in kept_walks(scenario, setup)
        self.peak_isolated = np.zeros(len(runs), np.int64)
        """The most at once who were isolated from a cabin mate, and so needed another cabin."""
        self.known: list[NDArray[np.int64]] = []
        """For each day, the passengers and crew confirmed on its voyage so far, by run."""
        self._frees_seats = seats_are_scarce(scenario) and has_own_walks(scenario, setup)
        self._queue = Queue(
            np.zeros(people, HIT), np.zeros(people, np.int32), np.zeros(1, np.int64)
        )
        self._queue.hits["position"] = NO_CASE
        self._overnight, self._aloft = (np.empty(2 * MOST_ALOFT, ALOFT) for _ in range(2))
        for name, values in {**_run_terms(scenario, state.heads[0]), **(own or {})}.items():
            (state.usual if name in state.usual else state.board.runs)[name] = values

    def begin_day(self, day: int) -> list[Party]:
        """Board if a voyage begins and has yet to, and put the day's measures in force."""
        if day_of_voyage(self.scenario, day) == 1 and self.state.day < day:
            self.embark(day)
        if self.scenario.testing:
            give_results(self.state.board, day)
        parties = self.command.morning(day)
        if origin(self.scenario).person:
            parties[0].orders.ill = self.state.ill(0)
        return [self._less_the_absent(parties[0])] if self._frees_seats else parties

    def end_day(self, parties: Sequence[Party], walked: WalkedDay | None = None) -> None:
        """Spread infection over the day that each party's orders call for, or that was `walked`."""
        state, runs, count = self.state, self.state.board.runs, 0
        day = day_of_voyage(self.scenario, state.day)
        states = np.zeros((len(runs), len(STATES)), np.int64)
        for rows, orders, usual in parties:
            if walked is None:
                today = self._library.day(state.walk, day, orders, usual and self._kept)
            else:
                today = self._library.index(state.walk, walked)
            self._count_trips(rows, today.trips[0].item())
            if self.survey and rows[0] == 0 and state.voyage == 0:
                self.survey.add(today.stays, 0, today.traffic, today.waits)
            self._aloft, count = spread(
                *(state.board, state.world, today, self._queue, rows, state.day),
                *(self._overnight, self._aloft, count, states),
            )
            self._sign(today.first_meeting, today.traffic)
        self._overnight, self._aloft = self._aloft, self._overnight
        isolation = self.scenario.isolation
        if (isolation and not isolation.in_own_cabin) or origin(self.scenario).policies:
            moved_out = (
                state.board.isolated & ~state.board.ashore & state.world.people["has_a_mate"]
            )
            np.maximum(self.peak_isolated, count_by_run(moved_out), out=self.peak_isolated)
        confined = self._confined()
        self._tally_the_day()
        self._carriers_leave()
        self.known.append(runs["known"].copy())
        self._write_up(
            runs["cases"],
            confined,
            confirmed=runs["confirmed"],
            tests=runs["tests"],
            susceptible=self.embarked - runs["cases"],
            **dict(zip(STATES, states.T, strict=True)),
        )

    def sail(self, last_day: int) -> None:
        """Go on to the end of a day."""
        for day in range(self.state.day + 1, last_day + 1):
            self.end_day(self.begin_day(day))

    def cases(self) -> Records:
        """The cases so far, run after run."""
        return joined([self.state.cases(row) for row in range(len(self.state.runs))])

    def embark(self, day: int) -> None:
        """Bring people on board for the voyage that begins on this day."""
        scenario, state, screening = self.scenario, self.state, self.scenario.screening
        self.command.gangway(day)
        if state.voyage and scenario.boarding.voyages == "first":
            state.board.runs["prevalence"] = state.board.runs["meal_chance"] = 0
        key = stream(scenario.seed, 0, "outbreak").integers(2**64, dtype=np.uint64)
        curve = (
            curve_of(scenario, screening.test, "screening.test") if screening else flat_curve(0, 0)
        )
        numbers = np.array(state.runs, np.int64)
        with state.counting_tests(screening.test if screening else "antigen"):
            embark(state.board, state.world, key, numbers, state.voyage, state.carriers, curve)

    def _send_ashore(self, who: Who) -> None:
        send_ashore(self.state.board, who, float(self.state.day), False)

    def _less_the_absent(self, party: Party) -> Party:
        """A run that has its walk to itself can free the seats of those ashore or isolated."""
        board, cases, dawn = self.state.board, self.state.cases(0), self.state.day - 1
        absent = board.ashore[0] | board.isolated[0]
        if board.runs["isolating_since"][0] <= dawn:
            apart = (cases["apart_from"] <= dawn) & (dawn < cases["apart_until"])
            absent |= self.state.among(0, apart)
        if not (absent & ~party.orders.confined).any():
            return party
        orders = replace(party.orders, confined=party.orders.confined | absent)
        return Party(party.rows, orders, usual=False)
