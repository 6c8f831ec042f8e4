"""One day of one run in full, and who was not where the walk has them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import DAY_TICKS, Records
from shipsim._modes.crowd.sickness import Sickness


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
