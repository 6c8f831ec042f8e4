"""The risk rule of Fang et al. (2020).

When j has been close to i for an unbroken time dt:

    R_j = max(R_j, min(max_risk, f_day(i) * f_time * (1 - S_i) * (1 - S_j) * R_i))
    f_day(i) = min(whole days since i's risk first rose above 0 / incubation_days, 1)
    f_time   = min(dt / contact_minutes, 1)
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._jit import lean_kernel
from shipsim._scenario.crowd import Infection


class RiskRule:
    """Everyone's risk through one run."""

    def __init__(self, settings: Infection, people: int, carriers: NDArray[np.intp]) -> None:
        self._settings = settings
        self.risk = np.zeros(people)
        self.risk[carriers] = 1.0
        self._exposed_on = np.where(self.risk > 0, 1.0, np.inf)

    def spread(
        self, today: WalkedDay, present: NDArray[np.bool_], protection: NDArray[np.floating]
    ) -> NDArray[np.float64]:
        """Apply a day's contacts, and return the risk that each one added."""
        days = np.maximum(today.day - self._exposed_on, 0)
        f_day = np.minimum(days / self._settings.incubation_days, 1)
        added = np.zeros(len(today.contacts))
        full_ticks = self._settings.contact_minutes * 60 * TICKS_PER_S
        passes = (1 - protection) * present
        _apply(today.contacts, self.risk, f_day, passes, full_ticks, self._settings.max_risk, added)
        self._exposed_on[(self.risk > 0) & np.isinf(self._exposed_on)] = today.day
        return added


@lean_kernel
def _apply(
    contacts: Records,
    risk: NDArray[np.float64],
    f_day: NDArray[np.float64],
    passes: NDArray[np.float64],
    full_ticks: float,
    max_risk: float,
    added: NDArray[np.float64],
) -> None:
    for c in range(len(contacts)):
        a, b = contacts[c]["a"], contacts[c]["b"]
        f_time = min((contacts[c]["end"] - contacts[c]["start"]) / full_ticks, 1.0)
        shared = f_time * passes[a] * passes[b]
        new_a = max(risk[a], min(max_risk, f_day[b] * shared * risk[b]))
        new_b = max(risk[b], min(max_risk, f_day[a] * shared * risk[a]))
        added[c] = (new_a - risk[a]) + (new_b - risk[b])
        risk[a], risk[b] = new_a, new_b
