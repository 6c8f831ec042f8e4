"""Measures that find cases, and take people out of the crowd."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shipsim._base.random import stream
from shipsim._crowd.orders import Orders
from shipsim._disease.measures.measure import Days, Measure, draws_of_the_walk
from shipsim._disease.measures.movement import seats_are_scarce
from shipsim._disease.outbreak import care, swabs
from shipsim._disease.outbreak.arrays import Curve
from shipsim._disease.outbreak.world import curve_of, flat_curve
from shipsim._disease.state import State
from shipsim._scenario import policies
from shipsim._scenario.schema import Scenario, day_number

_RESULT_DAYS = {"pcr": 1, "antigen": 0}


def curve_for(scenario: Scenario, keys: policies.Testing) -> Curve:
    """How the tests on board find infection."""
    if keys.sensitivity is None:
        return curve_of(scenario, keys.test, "testing.test")
    return flat_curve(keys.sensitivity, keys.positive_days)


class Screening(Measure[policies.Screening]):
    """It acts only at the gangway, where a count of cases is that of the voyage before."""

    def gangway(self) -> None:
        super().morning()

    def morning(self) -> None:
        """Nobody boards."""

    def act(self) -> None:
        self.state.board.runs["screened_share"][self.in_force] = self.keys.share


class Reporting(Measure[policies.Reporting]):
    """It never makes reports later or fewer than they would have been."""

    def act(self) -> None:
        runs, rows = self.state.board.runs, self.in_force
        runs["report_delay"][rows] = np.minimum(runs["report_delay"][rows], self.keys.delay_days)
        runs["reported_share"][rows] = np.maximum(runs["reported_share"][rows], self.keys.share)
        self.use("reporting_days", self.state.count_aboard())


class Testing(Measure[policies.Testing]):
    """Tests go to the ill, then to cabin mates of cases, then to the rest."""

    def act(self) -> None:
        state, keys, roster = self.state, self.keys, self.state.setup.roster
        if capacity := min(self._capacity(), len(roster)):
            wait, knows = min(keys.retest_days, state.day), keys.first == "symptomatic"
            turns = swabs.turns_for_a_test(
                state.board, roster.cabins, self._ranks, state.day, wait, knows
            )
            last = np.partition(turns, capacity - 1)[:, capacity - 1 : capacity]
            who = (turns <= np.minimum(last, swabs.NOT_DUE - 1)) & self.in_force[:, None]
            days = _RESULT_DAYS[keys.test] if keys.result_days is None else keys.result_days
            with state.counting_tests(keys.test):
                swabs.give_tests(state.board, who, state.day, curve_for(state.scenario, keys), days)

    @cached_property
    def _ranks(self) -> NDArray[np.int32]:
        return self.state.ranks("testing")

    def _capacity(self) -> int:
        if isinstance(per_day := self.keys.per_day, int):
            return per_day
        by_day = {day_number(self.state.scenario, key): n for key, n in per_day.items()}
        begun = [day for day in by_day if day <= self.state.day]
        return by_day[max(begun)] if begun else 0


class Isolation(Measure[policies.Isolation]):
    """The ill are isolated for some days, or taken ashore. The kernel does so at their hour."""

    def act(self) -> None:
        board = self.state.board
        board.runs["isolating_since"] = np.where(self.in_force, self.began - 1, np.inf)
        care.isolate_the_known(board, self.state.world, self.state.day)


class Evacuation(Measure[policies.Evacuation]):
    """People leave cabin by cabin, whatever their state, and passengers before crew.

    Where seats are scarce they leave the walk too, and so in an order that its runs share.
    """

    def __init__(self, keys: policies.Evacuation, state: State) -> None:
        super().__init__(keys, state)
        people = len(state.setup.roster)
        self._per_day = people if keys.per_day is None else min(keys.per_day, people)
        self._due = np.zeros(len(state.runs), np.int64)

    def act(self) -> None:
        board, queues = self.state.board, self._queues
        self._due = np.minimum(self._due + self._per_day * self.in_force, queues.shape[1])
        waiting = ~np.take_along_axis(board.ashore, queues, 1) & self.in_force[:, None]
        leaving = np.zeros_like(board.ashore)
        np.put_along_axis(leaving, queues, waiting & (waiting.cumsum(1) <= self._per_day), 1)
        care.send_ashore(board, leaving, self.state.day - 1.0, True)

    def steps(self) -> Days:
        return self._due * seats_are_scarce(self.state.scenario)

    def order(self, orders: Orders, step: int) -> None:
        orders.confined[self._queues[0, :step]] = True

    @cached_property
    def _queues(self) -> NDArray[np.intp]:
        state, roster = self.state, self.state.setup.roster
        if seats_are_scarce(state.scenario):
            draws = np.tile(draws_of_the_walk(state, "evacuation"), (len(state.runs), 1))
        else:
            streams = (stream(state.scenario.seed, run, "evacuation") for run in state.runs)
            draws = np.array([random.random(len(roster)) for random in streams])
        order = np.argsort(draws[:, roster.cabin_heads] + roster.crew, kind="stable")
        return order if self.keys.who == "everyone" else order[:, : (~roster.crew).sum()]
