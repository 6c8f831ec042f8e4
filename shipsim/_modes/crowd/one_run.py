"""One run a day at a time, for films, for contacts and tracks, and for a user's own model."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from shipsim._base.progress import Advance
from shipsim._crowd.programme import Programme
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import DAY_TICKS, NOBODY, Records
from shipsim._days.library import LiveLibrary
from shipsim._disease.course import PASSED, Course
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._disease.risk import RiskCourse
from shipsim._modes.crowd.crowds import library_of, setup_of
from shipsim._modes.crowd.sailing import walk_a_day
from shipsim._modes.crowd.sickness import SPELL, Sickness, Tracer, kept_in_cabins
from shipsim._scenario.schema import Scenario, day_of_voyage

if TYPE_CHECKING:
    import mesa


@dataclass(frozen=True)
class Absences:
    """Everyone walks their day, whatever befalls them. Ticks count from its midnight."""

    away: NDArray[np.float64]
    """By person: the first tick and the end of the time spent isolated or ashore."""
    stays_aboard: NDArray[np.bool_]
    """Who is only isolated while away."""
    kept: Records
    """The spells that cases spend in their cabins, whether isolated there or just ill."""

    def present(
        self, people: NDArray[np.integer], ticks: NDArray[np.integer] | int
    ) -> NDArray[np.bool_]:
        """Whether people are on board and not isolated, at these ticks."""
        return (ticks < self.away[people, 0]) | (ticks >= self.away[people, 1])

    def really_in(
        self, rooms: NDArray[np.integer], people: NDArray[np.integer], ticks: NDArray[np.integer]
    ) -> NDArray[np.bool_]:
        """Whether people are in the rooms where the walk has them, at these ticks."""
        if not len(self.kept):
            return self.present(people, ticks)
        spells = np.sort(self.kept, order=["person", "start", "end"])
        starts = moments(spells["person"], spells["start"])
        last = spells[np.searchsorted(starts, moments(people, ticks), "right") - 1]
        kept = (last["person"] == people) & (last["start"] <= ticks) & (ticks < last["end"])
        return np.where(kept, last["room"] == rooms, self.present(people, ticks))


@dataclass(frozen=True)
class Watched:
    """One day. Arrays are by person, and ticks count from its voyage's start."""

    day: int
    """It runs on through the voyages, where that of `walked` begins again."""
    walked: WalkedDay
    walk: int
    absences: Absences
    masked: NDArray[np.bool_]
    risk_at_dawn: NDArray[np.float64]
    passed: Records
    sickness: Sickness | None = None
    """Only for a film of an outbreak."""

    def present(
        self, people: NDArray[np.integer], ticks: NDArray[np.integer] | int
    ) -> NDArray[np.bool_]:
        """Whether people are on board and not isolated, at these ticks."""
        return self.absences.present(people, ticks - self.walked.first_tick)


def moments(people: NDArray[np.integer], ticks: NDArray[np.integer]) -> NDArray[np.int64]:
    """Keys that sort by person, and then by the tick of the day."""
    return people.astype(np.int64) * (DAY_TICKS + 1) + ticks


class OneRun(ABC):
    """A run, just as `run` has it. Whatever it tells is of the last day that was stepped."""

    course: Course
    day = 0
    turned_away: NDArray[np.bool_]
    """Who was refused at the gangway, and so never embarked."""

    @abstractmethod
    def step(self, in_full: bool = False, keep_moves: bool = False) -> Watched | None:
        """Go through the next day, and return it if it is wanted `in_full`."""

    @abstractmethod
    def risks(self) -> NDArray[np.float64]:
        """Everyone's risk."""

    @abstractmethod
    def stays(self) -> Records:
        """As they were walked, in ticks from midnight."""

    @abstractmethod
    def absences(self) -> Absences:
        """Who was not where the walk has them."""

    @abstractmethod
    def close(self) -> None:
        """Free the walkers' arrays."""


def one_run(
    scenario: Scenario, run: int, host: "mesa.Model | None" = None, filmed: bool = False
) -> OneRun:
    """A run before its first day. A `host` gets the people as its agents."""
    if scenario.infection.rule == "outbreak":
        return _Outbreak(scenario, run, host, filmed)
    return _Risk(scenario, run, host)


def watch(
    scenario: Scenario,
    run: int,
    days: Collection[int],
    keep_moves: bool,
    advance: Advance,
    filmed: bool = False,
) -> Iterator[Watched]:
    """Yield some days of a run."""
    with closing(one_run(scenario, run, filmed=filmed)) as sailing:
        for day in range(1, max(days) + 1):
            watched = sailing.step(day in days, keep_moves and day in days)
            advance(1 / max(days))
            if watched is not None:
                yield watched


class _Risk(OneRun):
    course: RiskCourse

    def __init__(self, scenario: Scenario, run: int, host: "mesa.Model | None") -> None:
        from shipsim._crowd.crowd import Crowd

        setup = setup_of(scenario)
        self.course, self._crowd = RiskCourse(scenario, setup, run), Crowd(setup, run, host)
        self.turned_away = np.zeros(len(setup.roster), np.bool_)

    def step(self, in_full: bool = False, keep_moves: bool = False) -> Watched | None:
        course, batch = self.course, self.course.batch
        self._crowd.engine.keep_moves = keep_moves
        today = walk_a_day(self._crowd, [course])
        self.day, self._stays = today.day, today.stays
        if not in_full:
            return None
        facts = (batch.state.masked[0].copy(), course.risk_at_dawn, course.passed[-1])
        return Watched(self.day, today, batch.walk, self.absences(), *facts)

    def risks(self) -> NDArray[np.float64]:
        return self.course.risk

    def stays(self) -> Records:
        stays = self._stays.copy()
        for end in ("start", "end"):
            stays[end] = np.maximum(stays[end] - (self.day - 1) * DAY_TICKS, 0)
        return stays

    def absences(self) -> Absences:
        ashore, isolated = self.course.ashore_at_dawn, self.course.batch.state.isolated[0]
        return Absences(_away(ashore | isolated), ~ashore, np.zeros(0, SPELL))

    def close(self) -> None:
        self._crowd.close()


class _Outbreak(OneRun):
    course: Outbreaks

    def __init__(
        self, scenario: Scenario, run: int, host: "mesa.Model | None", filmed: bool
    ) -> None:
        library = library_of(scenario)
        if isinstance(library, LiveLibrary):
            library = LiveLibrary(library.setup, host)
        self.course = Outbreaks(scenario, library, [run])
        self._library, self._host = library, host
        self._tracer = Tracer(self.course.batch) if filmed else None
        self.turned_away = np.zeros(len(library.setup.roster), np.bool_)
        self._embark()

    def step(self, in_full: bool = False, keep_moves: bool = False) -> Watched | None:
        course, batch, state = self.course, self.course.batch, self.course.batch.state
        own_day = day_of_voyage(course.scenario, self.day + 1)
        if self.day and own_day == 1:
            self._embark()
        self.day += 1
        (group,) = course.begin_day(self.day)
        self._ashore, self._isolated = state.ashore[0].copy(), state.isolated[0].copy()
        earlier, risk = len(batch.cases(0)), self.risks()
        walked, self._today = (
            course.day_in_full(group, keep_moves) if in_full else (None, course.day_for(group))
        )
        course.end_day([group], self._today)
        tracer = self._tracer
        sickness = tracer.day(self._today, self._isolated, in_full) if tracer else None
        if walked is None:
            return None
        passed = _passed(batch.cases(0), earlier, self.day - own_day)
        facts = (self.absences(), state.masked[0].copy(), risk, passed, sickness)
        return Watched(self.day, walked, batch.walk, *facts)

    def risks(self) -> NDArray[np.float64]:
        return (self.course.batch.state.case_of[0] >= 0).astype(np.float64)

    def stays(self) -> Records:
        return self._today.stays

    def absences(self) -> Absences:
        batch, state = self.course.batch, self.course.batch.state
        ashore, away = self._ashore.copy(), _away(self._ashore | self._isolated)
        if np.isfinite(state.runs["isolating_since"][0]):
            who = np.flatnonzero((state.case_of[0] >= 0) & np.isinf(away[:, 0]))
            theirs = batch.cases(0)[state.case_of[0, who]]
            apart = np.stack([theirs["apart_from"], theirs["apart_until"]], 1)
            away[who] = (apart - (self.day - 1)) * DAY_TICKS
            ashore[who] = batch.model.params["removes"]
        return Absences(away, ~ashore, kept_in_cabins(batch, self._isolated))

    def close(self) -> None:
        self._library.rest()

    def _embark(self) -> None:
        batch, crew = self.course.batch, self._library.setup.roster.crew
        gone = batch.state.ashore[0] & crew & ~self.turned_away
        self.course.embark(self.day + 1)
        self.turned_away = batch.state.ashore[0] & ~gone
        if isinstance(self._library, LiveLibrary):
            self._library.muster(batch.walk)
        elif self._host is not None:
            from shipsim._crowd.crowd import populate

            populate(self._host, Programme(batch.setup, batch.walk))


def _away(all_day: NDArray[np.bool_]) -> NDArray[np.float64]:
    return np.where(all_day[:, None], [0, np.inf], np.inf)


def _passed(cases: Records, earlier: int, began: int) -> Records:
    new = cases[earlier:]
    passed = np.zeros(len(new), PASSED)
    passed["tick"], passed["amount"] = (new["infected"] - began) * DAY_TICKS, 1
    passed["person"], passed["cell"] = new["person"], new["cell"]
    passed["source"] = np.append(cases["person"], NOBODY)[new["source"]]
    return passed
