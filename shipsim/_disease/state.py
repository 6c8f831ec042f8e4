"""The state of some runs on one walk, which the measures read and change each morning."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import Records
from shipsim._disease.outbreak.arrays import CASE, NO_CASE, RUN, Board, World
from shipsim._disease.outbreak.world import air_changes, world_of
from shipsim._scenario.schema import Scenario, origin

Who = NDArray[np.bool_]


class State:
    """Arrays have a row for each run. Under the risk rule, nobody is ever a case."""

    def __init__(self, scenario: Scenario, setup: Setup, runs: Sequence[int], walk: int) -> None:
        self.scenario, self.setup, self.runs, self.walk, self.day = scenario, setup, runs, walk, 0
        self.is_outbreak = scenario.infection.rule == "outbreak"
        self.carriers = np.array([first_carriers(scenario, setup, run) for run in runs], np.int64)
        shape = len(runs), len(setup.roster)
        self.confined = np.zeros(shape, np.bool_)
        self.board = Board(
            runs=np.zeros(len(runs), RUN),
            ashore=np.zeros(shape, np.bool_),
            isolated=np.zeros(shape, np.bool_),
            masked=np.zeros(shape, np.bool_),
            susceptibility=np.ones(shape, np.float32),
            tested_on=np.zeros(shape, np.int16),
            case_of=np.full(shape, NO_CASE, np.int32),
            cases=np.empty(shape, CASE),
            extra_loss=np.zeros((len(runs), len(setup.layout.ship.rooms)), np.float32),
        )

    @cached_property
    def world(self) -> World:
        """The outbreak's constants."""
        return world_of(self.scenario, self.setup)

    def new_day(self, day: int) -> None:
        """Lift the orders that last a day."""
        board, self.day = self.board, day
        board.masked[:] = board.isolated[:] = False
        board.extra_loss[:], board.runs["isolating_since"] = 0, np.inf

    def cases(self, row: int) -> Records:
        """One run's cases so far."""
        return self.board.cases[row, : self.board.runs["cases"][row]]

    def ranks(self, purpose: str) -> NDArray[np.int32]:
        """Each person's place, from 0, in a random order that each run has for this purpose."""
        seed, people = self.scenario.seed, len(self.setup.roster)
        orders = [stream(seed, run, f"order {purpose}").permutation(people) for run in self.runs]
        return np.array(orders, np.int32)

    def immunise(self, who: Who, efficacy: float) -> None:
        """Cut what people take in by a share, for good."""
        taken_in = self.board.susceptibility
        np.minimum(taken_in, np.float32(1 - efficacy), out=taken_in, where=who)

    def ventilate(self, rows: Who, rooms: Sequence[int], air_changes_per_hour: float) -> None:
        """Give rooms at least so many air changes today, in some of the runs."""
        extra = np.zeros(len(self._air_changes), np.float32)
        extra[rooms] = 24 * (air_changes_per_hour - self._air_changes[rooms])
        self.board.extra_loss[rows] = np.maximum(self.board.extra_loss[rows], extra)

    @cached_property
    def _air_changes(self) -> NDArray[np.float64]:
        return air_changes(self.scenario, self.setup.layout.ship)


def first_carriers(scenario: Scenario, setup: Setup, run: int) -> NDArray[np.intp]:
    """The persons named, or so many drawn from the passengers, and then from the crew."""
    carriers, roster = scenario.infection.carriers, setup.roster
    where = f"{origin(scenario).label}: infection.carriers"
    if not isinstance(carriers, int):
        return np.array([roster.find(name, where) for name in carriers], np.intp)
    if carriers > len(roster):
        raise InputError(
            f"{where} is {carriers}, but only {len(roster)} people are on board. Lower it, or "
            f"write [{carriers}] for the person of that name."
        )
    draws = stream(scenario.seed, run, "carriers").random(len(roster)) + roster.crew
    lowest = np.flatnonzero(draws < 10 * carriers / len(roster))  # Mostly ample, and soon sorted.
    among = lowest if len(lowest) >= carriers else np.arange(len(roster))
    return among[np.argsort(draws[among])[:carriers]]
