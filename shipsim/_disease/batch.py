"""A batch of runs on one walk, whose state the interventions read and change each morning."""

import mmap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import Records
from shipsim._disease.outbreak import care
from shipsim._disease.outbreak.arrays import CASE, LEVERS, NO_CASE, RUN, ModelConstants, RunState
from shipsim._disease.outbreak.constants import (
    DEFAULT_HEIGHT_M,
    aboard_of,
    air_changes,
    constants_of,
    curve_of,
    flat_curve,
)
from shipsim._interventions._context import Who
from shipsim._params.outbreak import Boarding
from shipsim._scenario.schema import Scenario, last_day, origin, seats_are_scarce


class Batch:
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
        self.state = RunState(
            runs=np.zeros(len(runs), RUN),
            crew=crew.astype(np.int8),
            ashore=np.zeros(shape, np.bool_),
            isolated=np.zeros(shape, np.bool_),
            masked=np.zeros(shape, np.bool_),
            susceptibility=np.ones(shape, np.float32),
            tested_on=np.zeros(shape, np.int16),
            case_of=np.full(shape, NO_CASE, np.int32),
            cases=_untouched(len(runs), self.booked),
            extra_loss=np.zeros((len(runs), len(setup.layout.ship.rooms)), np.float32),
        )
        self.state.runs["aboard"] = self.heads
        self.levers = self.state.runs
        self.masked, self.ashore = self.state.masked, self.state.ashore
        self.aboard, self.seats_are_scarce = aboard_of(setup), seats_are_scarce(scenario)
        self.gangway_test: str | None = None
        self.awaits_results = False
        """Whether any test has been given whose result comes on a later day."""
        self.used: dict[str, NDArray[np.float64]] = defaultdict(partial(np.zeros, len(runs)))
        """What each run has used over all its voyages, by the column of runs.csv that counts it."""

    @cached_property
    def model(self) -> ModelConstants:
        """The outbreak's constants."""
        return constants_of(self.scenario, self.setup)

    def new_day(self, day: int) -> None:
        """Lift the orders that last a day."""
        state, self.day = self.state, day
        state.masked[:] = state.isolated[:] = False
        state.extra_loss[state.runs["ventilated"] > 0] = 0
        for name, value in LEVERS.items():
            state.runs[name] = value

    def new_voyage(self) -> None:
        """Draw the carriers of the voyage that begins today."""
        if voyage := (self.day - 1) // self.scenario.days:
            self.voyage, self.carriers = voyage, self._carriers(voyage)

    def switch_to(self, scenario: Scenario, setup: Setup) -> None:
        """Go on under another scenario, with the same ship, people and disease."""
        self.scenario, self.setup, self.model = scenario, setup, constants_of(scenario, setup)
        self.seats_are_scarce = seats_are_scarce(scenario)

    def ill(self, time: float) -> Who:
        """Who has symptoms at a moment, on board or not."""
        ill = np.zeros_like(self.masked)
        if self.is_outbreak:
            care.mark_the_ill(self.state, float(time), ill)
        return ill

    def ill_at_dawn(self) -> Who:
        """Who is on board with symptoms as the day begins, in a batch of one run."""
        return self.ill(self.day - 1)[0] & ~self.ashore[0]

    def voyage_ends(self, cases: Records) -> NDArray[Any]:
        """The day on which each case's last voyage ends. The crew sail as long as the run does."""
        home = (cases["voyage"].astype(np.intp) + 1) * self.scenario.days
        return np.where(self.setup.roster.crew[cases["person"]], self.day, home)

    def fell_ill(self, cases: Records) -> Who:
        """Who has had symptoms so far, between boarding and the end of their last voyage."""
        end = np.minimum(self.voyage_ends(cases), self.day)
        return (cases["onset"] <= end) & (cases["infected"] < cases["well"])

    def among(self, row: int, which: Who) -> Who:
        """The people of this voyage who are among some of a run's cases."""
        return np.append(which, False)[self.state.case_of[row]]

    def cases(self, row: int) -> Records:
        """One run's cases so far."""
        return self.state.cases[row, : self.state.runs["cases"][row]]

    def copy_of_cases(self) -> Records:
        """The state's `cases`. Only those so far are copied, since the rest take no memory yet."""
        copy = _untouched(*self.state.cases.shape)
        for row in range(len(copy)):
            filled = self.cases(row).view(np.uint8)
            copy[row].view(np.uint8)[: len(filled)] = filled
        return copy

    # What an intervention may do. `Runs`, in _interventions/_context.py, describes each.

    def confirmed(self) -> NDArray[np.int64]:
        return self.state.runs["known"]

    def count_aboard(self) -> NDArray[np.int64]:
        return self.state.runs["aboard"].sum(axis=1)

    def streams(self, purpose: str) -> list[np.random.Generator]:
        return [stream(self.scenario.seed, run, purpose) for run in self.runs]

    def ranks(self, purpose: str) -> NDArray[np.int32]:
        people = len(self.setup.roster)
        return np.array([r.permutation(people) for r in self.streams(f"order {purpose}")], np.int32)

    def shared_draws(self, purpose: str) -> NDArray[np.float64]:
        """From walk to walk they turn by a half, a quarter, three quarters and so on.

        Over even a few walks, each person then falls within a share about as often as they should.
        """
        turn = int(f"{self.walk - 1:020b}"[::-1], 2) / 2**20
        return (stream(self.scenario.seed, 0, purpose).random(len(self.setup.roster)) + turn) % 1

    def immunise(self, who: Who, efficacy: float) -> None:
        """Each who gains by it has had a dose."""
        taken_in, left = self.state.susceptibility, np.float32(1 - efficacy)
        self.used["doses"] += count_by_run(who & (taken_in > left) & ~self.ashore)
        np.minimum(taken_in, left, out=taken_in, where=who)

    def ventilate(self, rows: Who, rooms: Sequence[int], air_changes_per_hour: float) -> None:
        extra = np.zeros(len(self._air_changes), np.float32)
        extra[rooms] = 24 * (air_changes_per_hour - self._air_changes[rooms])
        before, self.levers["ventilated"][rows] = self.state.extra_loss[rows], 1
        self.state.extra_loss[rows] = after = np.maximum(before, extra)
        self.used["extra_air_m3"][rows] += ((after - before) * self._volumes_m3).sum(axis=1)

    def evacuate(self, who: Who) -> None:
        care.send_ashore(self.state, who, self.day - 1.0, True)

    def isolate_known_cases(self) -> None:
        care.isolate_the_known(self.state, self.model, self.day)

    def next_for_a_test(
        self, count: int, ranks: NDArray[np.int32], retest_days: int, knows_the_ill: bool
    ) -> Who:
        cabins, wait = self.setup.roster.cabins, min(retest_days, self.day)
        turns = care.turns_for_a_test(self.state, cabins, ranks, self.day, wait, knows_the_ill)
        count = min(count, len(cabins))
        last = np.partition(turns, count - 1)[:, count - 1 : count]
        return turns <= np.minimum(last, care.NOT_DUE - 1)

    def test(
        self, who: Who, kind: str, result_days: int, flat: tuple[float, float] | None = None
    ) -> Who:
        found, curve = who.copy(), flat_curve(*flat) if flat else curve_of(self.scenario, kind)
        self.awaits_results |= result_days > 0
        with self.counting_tests(kind):
            care.give_tests(self.state, found, self.day, curve, result_days)
        return found

    def screen(self, rows: Who, share: ArrayLike, kind: str) -> None:
        self.levers["screened_share"][rows], self.gangway_test = share, kind

    @contextmanager
    def counting_tests(self, kind: str) -> Iterator[None]:
        """Put the tests that are given within down to a kind, "pcr" or "antigen"."""
        before = self.state.runs["tests"].copy()
        yield
        self.used[f"{kind}_tests"] += self.state.runs["tests"] - before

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
    """Counting packed bits is many times quicker than a sum of booleans."""
    return np.bitwise_count(np.packbits(who, axis=1)).sum(axis=1, dtype=np.int64)


def _untouched(runs: int, people: int) -> Records:
    """Room for every case that there could be, which takes memory only as it is filled.

    NumPy would ask for huge pages, and one case in each run would then fill them all.
    """
    memory = mmap.mmap(-1, max(runs * people * CASE.itemsize, 1), access=mmap.ACCESS_COPY)
    return np.ndarray((runs, people), CASE, memory)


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
