"""Outbreaks, day by day, over the library of walked days."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._base.random import stream
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._days.index import IndexedDay
from shipsim._days.library import Library
from shipsim._days.pool import moved_to, pooled_day, walk_count
from shipsim._disease.batch import count_by_run
from shipsim._disease.control import RunGroup
from shipsim._disease.course import Course
from shipsim._disease.outbreak.arrays import EXPOSURE, HIT, NO_CASE, STATES, Queue
from shipsim._disease.outbreak.boarding import embark
from shipsim._disease.outbreak.care import give_results, send_ashore
from shipsim._disease.outbreak.constants import curve_of, flat_curve
from shipsim._disease.outbreak.day import MOST_PENDING, spread
from shipsim._interventions._context import Who
from shipsim._scenario.schema import Scenario, day_of_voyage, origin

_KEPT_WALKS = 32
_DAYS_AHEAD = 16
"""A process that must wait for a day looks so far for others to walk."""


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


def _run_params(scenario: Scenario, passengers: int) -> dict[str, ArrayLike]:
    """The scenario's values of those that may differ from run to run."""
    disease, boarding = scenario.outbreak, scenario.boarding
    prevalence = boarding.prevalence or 0
    same = boarding.prevalence is None or boarding.crew_prevalence is None
    return {
        "scale": disease.scale,
        "prevalence": prevalence,
        "crew_prevalence": prevalence if same else boarding.crew_prevalence or 0,
        "crew_susceptibility": disease.crew_susceptibility,
        "meal_chance": disease.food.chance,
        "meal_portions": disease.food.passenger_share * passengers,
        "reported_share": disease.reported_share,
        "report_delay": disease.report_delay_days,
    }


class Outbreaks(Course):
    """The runs must share a walk. `own` gives each its own values of what `_run_params` names."""

    def __init__(
        self,
        scenario: Scenario,
        library: Library,
        runs: Sequence[int],
        own: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        setup, people = library.setup, len(library.setup.roster)
        super().__init__(scenario, setup, runs, walk_of(scenario, setup, runs[0]))
        self._library, batch = library, self.batch
        self._kept = batch.walk in kept_walks(scenario, setup)
        self.peak_isolated = np.zeros(len(runs), np.int64)
        """The most at once who were isolated from a cabin mate, and so needed another cabin."""
        self.known: list[NDArray[np.int64]] = []
        """For each day, the passengers and crew confirmed on its voyage so far, by run."""
        self._walks_alone = has_own_walks(scenario, setup)
        self._queue = Queue(
            np.zeros(people, HIT),
            np.zeros(people, np.int32),
            np.zeros(people),
            np.zeros(1, np.int64),
        )
        self._queue.hits["position"] = NO_CASE
        self._overnight = np.empty(0, EXPOSURE)
        """The hits that waited in rooms at the last midnight. It is replaced, and never changed."""
        for name, values in {**_run_params(scenario, batch.heads[0]), **(own or {})}.items():
            batch.state.runs[name] = values

    def begin_day(self, day: int) -> list[RunGroup]:
        """Board if a voyage begins and has yet to, and put the day's interventions in force."""
        if day_of_voyage(self.scenario, day) == 1 and self.batch.day < day:
            self.embark(day)
        if self.batch.awaits_results:
            give_results(self.batch.state, day)
        groups = self.control.morning(day)
        if origin(self.scenario).person:
            groups[0].orders.ill = self.batch.ill_at_dawn()
        frees_seats = self._walks_alone and self.batch.seats_are_scarce
        return [self._less_the_absent(groups[0])] if frees_seats else groups

    def spread(self, groups: Sequence[RunGroup], given: IndexedDay | None = None) -> None:
        """Spread infection over the day that each group's orders call for, or over one `given`."""
        batch, count = self.batch, 0
        self._states = np.zeros((len(batch.runs), len(STATES)), np.int64)
        pending = np.empty(2 * (len(self._overnight) + MOST_PENDING), EXPOSURE)
        for group in groups:
            rows, today = group.rows, given or self.day_for(group)
            self._count_trips(rows, today.trips[0].item())
            if self.survey and rows[0] == 0 and batch.voyage == 0:
                self.survey.add(today.stays, 0, today.traffic, today.waits)
            pending, count = spread(
                *(batch.state, batch.model, today, self._queue, rows, batch.day),
                *(self._overnight, pending, count, self._states),
            )
            self._sign(today.first_meeting, today.traffic)
        self._overnight = pending[:count]
        self.known.append(batch.state.runs["known"].copy())

    def end_day(self, groups: Sequence[RunGroup], given: IndexedDay | None = None) -> None:
        """Spread infection, and write up the day."""
        self.spread(groups, given)
        batch, runs = self.batch, self.batch.state.runs
        moves_out = origin(self.scenario).policies or not batch.model.params[0]["isolates_in_cabin"]
        if moves_out and batch.state.isolated.any():
            moved_out = batch.state.isolated & ~batch.ashore & batch.model.people["has_a_mate"]
            np.maximum(self.peak_isolated, count_by_run(moved_out), out=self.peak_isolated)
        confined = self._confined()
        self._tally_the_day()
        self._carriers_leave()
        self._write_up(
            runs["cases"],
            confined,
            confirmed=runs["confirmed"],
            tests=runs["tests"],
            susceptible=self.embarked - runs["cases"],
            **dict(zip(STATES, self._states.T, strict=True)),
        )

    def day_for(self, group: RunGroup) -> IndexedDay:
        """The walked day that some runs read today."""
        scenario, batch = self.scenario, self.batch
        days = range(day_of_voyage(scenario, batch.day), scenario.days + 1)[:_DAYS_AHEAD]
        day, *ahead = dict.fromkeys(pooled_day(scenario, batch.setup, day) for day in days)
        return self._library.day(batch.walk, day, group.orders, self._shares(group), ahead)

    def day_in_full(self, group: RunGroup, keep_moves: bool) -> tuple[WalkedDay, IndexedDay]:
        """Today with all its contacts, and perhaps its steps, and then what `day_for` gives."""
        scenario, batch = self.scenario, self.batch
        day, shared = pooled_day(scenario, batch.setup, batch.day), self._shares(group)
        walked, read = self._library.in_full(batch.walk, day, group.orders, keep_moves, shared)
        return moved_to(walked, day_of_voyage(scenario, batch.day)), read

    def copy(self) -> Self:
        """The same runs as they stand at midnight, which can then go on in another way."""
        batch = self.batch
        shared: tuple[Any, ...] = (self.scenario, self._library, self._overnight, self._queue)
        shared += (batch.setup, batch.setup.layout, batch.model, batch.aboard)
        copies = {id(each): each for each in shared}
        copies[id(batch.state.cases)] = batch.copy_of_cases()
        return deepcopy(self, copies)

    def switch_to(self, scenario: Scenario, library: Library) -> None:
        """From tomorrow, go on under other interventions, policies, routines or prices."""
        self.scenario, self._library = scenario, library
        self.batch.switch_to(scenario, library.setup)
        self.control.take_over(origin(scenario).policies)

    def sail(self, last_day: int) -> None:
        """Go on to the end of a day."""
        for day in range(self.batch.day + 1, last_day + 1):
            self.end_day(self.begin_day(day))

    def embark(self, day: int) -> None:
        """Bring people on board for the voyage that begins on this day."""
        scenario, batch = self.scenario, self.batch
        self.control.gangway(day)
        if batch.voyage and scenario.boarding.voyages == "first":
            batch.state.runs["prevalence"] = batch.state.runs["meal_chance"] = 0
        key = stream(scenario.seed, 0, "outbreak").integers(2**64, dtype=np.uint64)
        test = batch.gangway_test
        curve = curve_of(scenario, test) if test else flat_curve(0, 0)
        numbers = np.array(batch.runs, np.int64)
        with batch.counting_tests(test or "antigen"):
            embark(batch.state, batch.model, key, numbers, batch.voyage, batch.carriers, curve)

    def _shares(self, group: RunGroup) -> bool:
        return group.usual and self._kept

    def _send_ashore(self, who: Who) -> None:
        send_ashore(self.batch.state, who, float(self.batch.day), False)

    def _less_the_absent(self, group: RunGroup) -> RunGroup:
        """A run that has its walk to itself can free the seats of those ashore or isolated."""
        state, cases, dawn = self.batch.state, self.batch.cases(0), self.batch.day - 1
        absent = state.ashore[0] | state.isolated[0]
        if state.runs["isolating_since"][0] <= dawn:
            apart = (cases["apart_from"] <= dawn) & (dawn < cases["apart_until"])
            absent |= self.batch.among(0, apart)
        if not (absent & ~group.orders.confined).any():
            return group
        orders = replace(group.orders, confined=group.orders.confined | absent)
        return RunGroup(group.rows, orders, usual=False)
