"""One run's days in full, for films and for files of contacts and tracks."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from shipsim._base.progress import Advance
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import DAY_TICKS, NOBODY, Records
from shipsim._disease.course import PASSED
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._modes.crowd.crowds import library_of, setup_of
from shipsim._modes.crowd.sailing import walk_together
from shipsim._modes.crowd.sickness import Sickness, Tracer
from shipsim._scenario.schema import Scenario, day_of_voyage, last_day


@dataclass(frozen=True)
class Watched:
    """One day. Arrays are by person, and ticks count from the voyage's start."""

    walked: WalkedDay
    walk: int
    away: NDArray[np.float64]
    """The first tick and the end of the time that each spends isolated or ashore."""
    stays_aboard: NDArray[np.bool_]
    """Who is only isolated while away."""
    masked: NDArray[np.bool_]
    risk_at_dawn: NDArray[np.float64]
    passed: Records
    sickness: Sickness | None = None
    """Only for a film of an outbreak."""

    def present(
        self, people: NDArray[np.integer], ticks: NDArray[np.integer] | int
    ) -> NDArray[np.bool_]:
        """Whether people are on board and not isolated, at these ticks."""
        return (ticks < self.away[people, 0]) | (ticks >= self.away[people, 1])


def watch(
    scenario: Scenario,
    run: int,
    days: Collection[int],
    keep_moves: bool,
    advance: Advance,
    filmed: bool = False,
) -> Iterator[Watched]:
    """Yield some days of a run, just as `run` has them."""
    rule = partial(_outbreak, filmed=filmed) if scenario.infection.rule == "outbreak" else _risk
    for _, watched in zip(range(max(days)), rule(scenario, run, days, keep_moves), strict=False):
        advance(1 / max(days))
        if watched is not None:
            yield watched


def _risk(
    scenario: Scenario, run: int, days: Collection[int], keep_moves: bool
) -> Iterator[Watched | None]:
    moves_on = list(days) * keep_moves
    for today, (course,) in walk_together([scenario], setup_of(scenario), run, moves_on):
        state, ashore = course.state, course.ashore_at_dawn
        facts = (state.board.masked[0].copy(), course.risk_at_dawn, course.passed[-1])
        watched = Watched(today, run, _away(ashore | state.board.isolated[0]), ~ashore, *facts)
        yield watched if today.day in days else None


def _outbreak(
    scenario: Scenario, run: int, days: Collection[int], keep_moves: bool, filmed: bool
) -> Iterator[Watched | None]:
    library = library_of(scenario)
    course = Outbreaks(scenario, library, [run])
    state, board = course.state, course.state.board
    tracer = Tracer(state) if filmed else None
    for day in range(1, last_day(scenario) + 1):
        (party,) = course.begin_day(day)
        ashore, earlier = board.ashore[0].copy(), len(state.cases(0))
        away, risk = _away(ashore | board.isolated[0]), (board.case_of[0] >= 0).astype(np.float64)
        own_day, isolated = day_of_voyage(scenario, day), board.isolated[0].copy()
        walked = (
            library.walked(state.walk, own_day, party.orders, keep_moves) if day in days else None
        )
        course.end_day([party], walked)
        today = (
            partial(library.index, state.walk, walked)
            if walked
            else partial(library.day, state.walk, own_day, party.orders, False)
        )
        sickness = tracer.day(today, isolated, walked is not None) if tracer else None
        if walked is None:
            yield None
            continue
        cases, began = state.cases(0), day - own_day
        if np.isfinite(board.runs["isolating_since"][0]):
            who = np.flatnonzero((board.case_of[0] >= 0) & np.isinf(away[:, 0]))
            theirs = cases[board.case_of[0, who]]
            away[who] = (
                np.stack([theirs["apart_from"], theirs["apart_until"]], 1) - began
            ) * DAY_TICKS
            ashore[who] = state.world.terms["removes"]
        passed = _passed(cases, earlier, began)
        masked = board.masked[0].copy()
        yield Watched(walked, state.walk, away, ~ashore, masked, risk, passed, sickness)


def _away(all_day: NDArray[np.bool_]) -> NDArray[np.float64]:
    return np.where(all_day[:, None], [0, np.inf], np.inf)


def _passed(cases: Records, earlier: int, began: int) -> Records:
    new = cases[earlier:]
    passed = np.zeros(len(new), PASSED)
    passed["tick"], passed["amount"] = (new["infected"] - began) * DAY_TICKS, 1
    passed["person"], passed["cell"] = new["person"], new["cell"]
    passed["source"] = np.append(cases["person"], NOBODY)[new["source"]]
    return passed
