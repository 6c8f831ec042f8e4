"""The plain SEAIJ equations of Wen et al. (2022), section 2.2, with constant rates."""

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from shipsim._params.seaij import Seaij

COLUMNS = (
    *("susceptible", "exposed", "asymptomatic", "symptomatic", "isolated"),
    *("infected", "cases", "left", "exposed_leavers"),
)


def contacts(keys: Seaij) -> float:
    """By default, a passenger's contacts before quarantine."""
    return keys.c_pp1 + keys.c_pw1 if keys.c is None else keys.c


def solve(keys: Seaij, days: int) -> dict[str, NDArray[np.float64]]:
    """Each column at the end of each day. The carriers start among the asymptomatic."""

    def slope(_: float, y: NDArray[np.float64]) -> list[float]:
        s, e, a, i = y[:4]
        on_board = max(s + e + a + i, 1e-12)
        infections = (keys.beta1 * a + keys.beta2 * i) * contacts(keys) * s / on_board
        return [
            -keys.mu * s - infections,
            infections - (keys.mu + keys.alpha1) * e,
            keys.alpha1 * e - (keys.mu + keys.alpha2 + keys.gamma1) * a,
            keys.alpha2 * a - (keys.mu + keys.gamma2) * i,
            keys.gamma1 * a + keys.gamma2 * i,
            infections,
            (keys.alpha2 + keys.gamma1) * a,
            keys.mu * on_board,
            keys.mu * e,
        ]

    first = keys.carriers
    start = [keys.passengers + keys.crew - first, 0, first, 0, 0, first, 0, 0, 0]
    ends = np.arange(1, days + 1)
    found = solve_ivp(slope, (0, days), start, "LSODA", ends, rtol=1e-9, atol=1e-10)
    return dict(zip(COLUMNS, np.maximum(found.y, 0), strict=True))


def r0(keys: Seaij) -> float:
    """The infections that one case causes in A and then in I. NaN if a state is never left."""
    out_of_a, out_of_i = keys.mu + keys.alpha2 + keys.gamma1, keys.mu + keys.gamma2
    if 0 in (out_of_a, out_of_i, keys.mu + keys.alpha1):
        return np.nan
    per_contact = (keys.beta1 + keys.beta2 * keys.alpha2 / out_of_i) / out_of_a
    return keys.alpha1 / (keys.mu + keys.alpha1) * contacts(keys) * per_contact
