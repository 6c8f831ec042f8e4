"""The risk rule of Fang et al. (2020).

When j has been close to i for an unbroken time dt:

    R_j = max(R_j, min(max_risk, f_day(i) * f_time * (1 - S_i) * (1 - S_j) * R_i))
    f_day(i) = min(whole days since i's risk first rose above 0 / incubation_days, 1)
    f_time   = min(dt / contact_minutes, 1)
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import lean_kernel
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._infection.guards import Barriers, Guards, passing
from shipsim._infection.passed import PASSED
from shipsim._scenario.crowd import Infection


class RiskRule:
    """Everyone's risk through one run."""

    def __init__(self, settings: Infection, people: int, carriers: NDArray[np.intp]) -> None:
        self._settings = settings
        self.risk = np.zeros(people)
        self.risk[carriers] = 1.0
        self._exposed_on = np.where(self.risk > 0, 1.0, np.inf)

    def spread(self, today: WalkedDay, guards: Guards) -> Records:
        """Apply a day's contacts, and return what was passed on, in order of time."""
        days = np.maximum(today.day - self._exposed_on, 0)
        f_day = np.minimum(days / self._settings.incubation_days, 1)
        passed = np.zeros(len(today.contacts), PASSED)
        full_ticks = self._settings.contact_minutes * 60 * TICKS_PER_S
        cap = self._settings.max_risk
        barriers = guards.barriers(air=False)
        count = _apply(today.contacts, self.risk, f_day, barriers, full_ticks, cap, passed)
        self._exposed_on[(self.risk > 0) & np.isinf(self._exposed_on)] = today.day
        return passed[:count].copy()


@lean_kernel
def _apply(
    contacts: Records,
    risk: NDArray[np.float64],
    f_day: NDArray[np.float64],
    barriers: Barriers,
    full_ticks: float,
    max_risk: float,
    passed: Records,
) -> int:
    count = 0
    for contact in contacts:
        # Risk can only pass from the higher to the lower.
        a, b = contact["a"], contact["b"]
        i, j = (a, b) if risk[a] > risk[b] else (b, a)
        f_time = min((contact["end"] - contact["start"]) / full_ticks, 1.0)
        masks = passing(barriers, i, j, barriers.room_of_cell[contact["cell"]])
        offered = min(max_risk, f_day[i] * f_time * masks * risk[i])
        if offered > risk[j]:
            entry = passed[count]
            entry["tick"], entry["cell"] = contact["end"], contact["cell"]
            entry["person"], entry["source"], entry["amount"] = j, i, offered - risk[j]
            risk[j] = offered
            count += 1
    return count
