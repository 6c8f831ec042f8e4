"""A stretch of one day of one run, kept so that any moment of it can be looked up."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shipsim._base.progress import Advance
from shipsim._crowd.roster import Roster
from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.one_run import moments, watch
from shipsim._modes.crowd.sickness import BOUT, Soil, with_sickness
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
    """The people on board, less those who are isolated elsewhere than in their cabins."""
    isolated: int
    masked: NDArray[np.bool_]
    speeds_m_s: NDArray[np.float64]
    moves: Records
    """By person and then by tick. Each person's first is their place as the stretch begins."""
    risk_at_dawn: NDArray[np.float64]
    passed: Records
    bouts: Records
    """Of vomiting, all that day, in order of time."""
    soil: Soil | None

    def places_at(self, tick: int | NDArray[np.int64], people: NDArray[np.intp]) -> Records:
        """The `cell` of each of these people, and whether they are `walking`."""
        keys = moments(people, np.maximum(tick, self.stretch.ticks[0]))
        return self.moves[np.searchsorted(self._move_keys, keys, "right") - 1]

    def risks_at(self, tick: int) -> NDArray[np.float64]:
        """Everyone's risk."""
        so_far = self.passed[self.passed["tick"] <= tick]
        return self.risk_at_dawn + np.bincount(so_far["person"], so_far["amount"], len(self.roster))

    @cached_property
    def _move_keys(self) -> NDArray[np.int64]:
        return moments(self.moves["person"], self.moves["tick"])


def replay_of(scenario: Scenario, stretch: Stretch, advance: Advance) -> Replay:
    """Take the run as far as the day. Whoever is away as the stretch begins is left out of it."""
    (day,) = watch(scenario, stretch.run, [stretch.day], True, advance, filmed=True)
    setup, midnight, (first, last) = setup_of(scenario), day.walked.first_tick, stretch.ticks
    present = day.present(np.arange(len(setup.roster)), midnight + first)
    moves, passed, bouts = day.walked.moves, day.passed.copy(), np.zeros(0, BOUT)
    for records in (moves, passed):  # The day was walked for this film alone.
        records["tick"] -= midnight
    if day.sickness:
        moves, bouts = with_sickness(moves, day.sickness, setup.layout)
        kept = day.sickness.kept
        present[kept["person"][(kept["start"] <= first) & (first < kept["end"])]] = True
    return Replay(
        scenario=scenario,
        stretch=stretch,
        layout=setup.layout,
        roster=setup.roster,
        aboard=np.flatnonzero(present),
        isolated=int((day.absences.stays_aboard & ~present).sum()),
        masked=day.masked,
        speeds_m_s=setup.gait(day.walk).speeds[:, 0],
        moves=_between(moves, first, last, present),
        risk_at_dawn=day.risk_at_dawn,
        passed=passed,
        bouts=bouts,
        soil=day.sickness.soil if day.sickness else None,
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
