"""A stretch of one day of one run, kept so that any moment of it can be looked up."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shipsim._base.progress import Advance
from shipsim._crowd.roster import Roster
from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S, Records
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.one_run import watch
from shipsim._scenario.schema import Scenario
from shipsim._ship.layout import Layout


@dataclass(frozen=True)
class Stretch:
    """Which part of which run. The times count from the day's midnight."""

    run: int
    day: int
    from_s: int
    to_s: int

    @property
    def ticks(self) -> tuple[int, int]:
        """The first tick and the last."""
        return self.from_s * TICKS_PER_S, self.to_s * TICKS_PER_S


@dataclass(frozen=True)
class Replay:
    """Ticks count from the day's midnight. Arrays of people follow the roster."""

    scenario: Scenario
    stretch: Stretch
    layout: Layout
    roster: Roster
    aboard: NDArray[np.intp]
    """The people on board, less the isolated."""
    isolated: int
    masked: NDArray[np.bool_]
    speeds_m_s: NDArray[np.float64]
    moves: Records
    """By person and then by tick. Each person's first is their place as the stretch begins."""
    risk_at_dawn: NDArray[np.float64]
    passed: Records

    def places_at(self, tick: int | NDArray[np.int64], people: NDArray[np.intp]) -> Records:
        """The `cell` of each of these people, and whether they are `walking`."""
        keys = _keys(people, np.maximum(tick, self.stretch.ticks[0]))
        return self.moves[np.searchsorted(self._move_keys, keys, "right") - 1]

    def risks_at(self, tick: int) -> NDArray[np.float64]:
        """Everyone's risk."""
        so_far = self.passed[self.passed["tick"] <= tick]
        return self.risk_at_dawn + np.bincount(so_far["person"], so_far["amount"], len(self.roster))

    @cached_property
    def _move_keys(self) -> NDArray[np.int64]:
        return _keys(self.moves["person"], self.moves["tick"])


def replay_of(scenario: Scenario, stretch: Stretch, advance: Advance) -> Replay:
    """Take the run as far as the day. Whoever is away as the stretch begins is left out of it."""
    (day,), setup = watch(scenario, stretch.run, [stretch.day], True, advance), setup_of(scenario)
    midnight = day.walked.first_tick
    first, last = (midnight + tick for tick in stretch.ticks)
    present = day.present(np.arange(len(setup.roster)), first)
    moves, passed = _between(day.walked.moves, first, last, present), day.passed.copy()
    for records in (moves, passed):
        records["tick"] -= midnight
    return Replay(
        scenario=scenario,
        stretch=stretch,
        layout=setup.layout,
        roster=setup.roster,
        aboard=np.flatnonzero(present),
        isolated=int((day.stays_aboard & ~present).sum()),
        masked=day.masked,
        speeds_m_s=setup.gait(day.walk).speeds[:, 0],
        moves=moves,
        risk_at_dawn=day.risk_at_dawn,
        passed=passed,
    )


def _between(moves: Records, first: int, last: int, present: NDArray[np.bool_]) -> Records:
    """Cut a day's log, which is in order of time, down to the stretch and the people present."""
    start, stop = (bisect_right(moves["tick"], tick) for tick in (first, last))
    latest = np.zeros(len(present), np.int64)
    np.maximum.at(latest, moves["person"][:start], np.arange(start))
    rows = np.concatenate([latest, np.arange(start, stop)])
    rows = rows[present[moves["person"][rows]]]
    kept = moves.take(rows[np.argsort(moves["person"][rows], kind="stable")])
    kept["tick"] = np.maximum(kept["tick"], first)
    return kept


def _keys(people: NDArray[np.integer], ticks: NDArray[np.integer]) -> NDArray[np.int64]:
    return people.astype(np.int64) * (DAY_TICKS + 1) + ticks
