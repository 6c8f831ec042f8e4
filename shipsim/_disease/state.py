"""The state of some runs on one walk, which the measures read and change each morning."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import Records
from shipsim._disease.outbreak.arrays import CASE, NO_CASE, RUN, Board, World
from shipsim._disease.outbreak.world import DEFAULT_HEIGHT_M, air_changes, world_of
from shipsim._params.outbreak import Boarding
from shipsim._scenario.schema import Scenario, last_day, origin

Who = NDArray[np.bool_]
_LONG_ROW = 500


class State:
    """Arrays have a row for each run. Under the risk rule, nobody is ever a case."""

    def __init__(self, scenario: Scenario, setup: Setup, runs: Sequence[int], walk: int) -> None:
        self.scenario, self.setup, self.runs, self.walk, self.day = scenario, setup, runs, walk, 0
        self.is_outbreak = scenario.infection.rule == "outbreak"
        self.voyage, self.carriers = 0, self._carriers(0)
        crew = setup.roster.crew
        self.heads = setup.roster.heads
        """Of passengers and of crew, on each voyage."""
        voyages = last_day(scenario) // scenario.days
        self.booked = len(crew) + (voyages - 1) * int(self.heads[0])
        """Everyone, over all the voyages."""
        shape = len(runs), len(crew)
        self.confined = np.zeros(shape, np.bool_)
        self.board = Board(
            runs=np.zeros(len(runs), RUN),
            crew=crew.astype(np.int8),
            ashore=np.zeros(shape, np.bool_),
            isolated=np.zeros(shape, np.bool_),
            masked=np.zeros(shape, np.bool_),
            susceptibility=np.ones(shape, np.float32),
            tested_on=np.zeros(shape, np.int16),
            case_of=np.full(shape, NO_CASE, np.int32),
            cases=np.empty((len(runs), self.booked), CASE),
            extra_loss=np.zeros((len(runs), len(setup.layout.ship.rooms)), np.float32),
        )
        self.board.runs["aboard"] = self.heads
        keys = scenario.outbreak
        self.usual: dict[str, ArrayLike] = {
            **{"reported_share": keys.reported_share, "report_delay": keys.report_delay_days},
            **{"washing_share": 0, "cleaning": 0, "scrub": 0, "past_serving": 1},
            **{"screened_share": 0, "isolating_since": np.inf},
        }
        """What holds in each run on a day with no measures."""
        self.used: dict[str, NDArray[np.float64]] = defaultdict(partial(np.zeros, len(runs)))
        """What each run has used over all its voyages, by the column of runs.csv that counts it."""

    @cached_property
    def world(self) -> World:
        """The outbreak's constants."""
        return world_of(self.scenario, self.setup)

    def new_day(self, day: int) -> None:
        """Lift the orders that last a day."""
        board, self.day = self.board, day
        board.masked[:] = board.isolated[:] = False
        board.extra_loss[:] = 0
        for name, value in self.usual.items():
            board.runs[name] = value

    def new_voyage(self) -> None:
        """Draw the carriers of the voyage that begins today."""
        if voyage := (self.day - 1) // self.scenario.days:
            self.voyage, self.carriers = voyage, self._carriers(voyage)

    def ill(self, row: int) -> Who:
        """Who is on board with symptoms as the day begins, in one run."""
        cases, dawn = self.cases(row), self.day - 1
        return (
            self.among(row, (cases["onset"] <= dawn) & (dawn < cases["well"]))
            & ~self.board.ashore[row]
        )

    def among(self, row: int, which: Who) -> Who:
        """The people of this voyage who are among some of a run's cases."""
        return np.append(which, False)[self.board.case_of[row]]

    def cases(self, row: int) -> Records:
        """One run's cases so far."""
        return self.board.cases[row, : self.board.runs["cases"][row]]

    def ranks(self, purpose: str) -> NDArray[np.int32]:
        """Each person's place, from 0, in a random order that each run has for this purpose."""
        seed, people = self.scenario.seed, len(self.setup.roster)
        orders = [stream(seed, run, f"order {purpose}").permutation(people) for run in self.runs]
        return np.array(orders, np.int32)

    def immunise(self, who: Who, efficacy: float) -> None:
        """Cut what people take in by a share, for good. Each who gains by it has had a dose."""
        taken_in, left = self.board.susceptibility, np.float32(1 - efficacy)
        self.used["doses"] += count_by_run(who & (taken_in > left) & ~self.board.ashore)
        np.minimum(taken_in, left, out=taken_in, where=who)

    def ventilate(self, rows: Who, rooms: Sequence[int], air_changes_per_hour: float) -> None:
        """Give rooms at least so many air changes today, in some of the runs."""
        extra = np.zeros(len(self._air_changes), np.float32)
        extra[rooms] = 24 * (air_changes_per_hour - self._air_changes[rooms])
        before = self.board.extra_loss[rows]
        self.board.extra_loss[rows] = after = np.maximum(before, extra)
        self.used["extra_air_m3"][rows] += ((after - before) * self._volumes_m3).sum(axis=1)

    def count_aboard(self) -> NDArray[np.int64]:
        """By run."""
        return self.board.runs["aboard"].sum(axis=1)

    @contextmanager
    def counting_tests(self, kind: str) -> Iterator[None]:
        """Put the tests that are given within down to a kind, "pcr" or "antigen"."""
        before = self.board.runs["tests"].copy()
        yield
        self.used[f"{kind}_tests"] += self.board.runs["tests"] - before

    def _carriers(self, voyage: int) -> NDArray[np.int64]:
        scenario = self.scenario
        first = first_carriers(scenario, self.setup, self.runs[0], voyage)
        if len(first) == 0 or not isinstance(scenario.infection.carriers, int):
            return np.tile(first.astype(np.int64), (len(self.runs), 1))
        others = [first_carriers(scenario, self.setup, run, voyage) for run in self.runs[1:]]
        return np.array([first, *others], np.int64)

    @cached_property
    def _air_changes(self) -> NDArray[np.float64]:
        return air_changes(self.scenario, self.setup.layout.ship)

    @cached_property
    def _volumes_m3(self) -> NDArray[np.float64]:
        ship = self.setup.layout.ship
        heights = [0 if room.outdoor else room.height_m or DEFAULT_HEIGHT_M for room in ship.rooms]
        return np.asarray(ship.areas_m2 * np.array(heights))


def count_by_run(who: Who) -> NDArray[np.int64]:
    """For long rows, a loop is several times quicker than a sum along them."""
    if who.shape[1] < _LONG_ROW:
        return who.sum(axis=1)
    return np.array([np.count_nonzero(row) for row in who])


def first_carriers(scenario: Scenario, setup: Setup, run: int, voyage: int = 0) -> NDArray[np.intp]:
    """The persons named, or so many drawn from the passengers, and then from the crew.

    On a later voyage, only passengers board, and none of them is one who was named.
    """
    carriers, roster = scenario.infection.carriers, setup.roster
    where = f"{origin(scenario).label}: infection.carriers"
    boarding = scenario.boarding if scenario.infection.rule == "outbreak" else Boarding()
    if boarding.prevalence is not None:
        return np.empty(0, np.intp)
    if voyage:
        again = boarding.voyages == "every"
        carriers = (
            min(carriers, int((~roster.crew).sum())) if again and isinstance(carriers, int) else 0
        )
    if not isinstance(carriers, int):
        return np.array([roster.find(name, where) for name in carriers], np.intp)
    if carriers > len(roster):
        raise InputError(
            f"{where} is {carriers}, but only {len(roster)} people are on board. Lower it, or "
            f"write [{carriers}] for the person of that name."
        )
    draws = stream(scenario.seed, run, "carriers", voyage).random(len(roster)) + roster.crew
    lowest = np.flatnonzero(draws < 10 * carriers / len(roster))  # Mostly ample, and soon sorted.
    among = lowest if len(lowest) >= carriers else np.arange(len(roster))
    return among[np.argsort(draws[among])[:carriers]]
