"""The plain SEAIJ equations of Wen et al. (2022), section 2.2, with constant rates.

The force of infection is lambda = c (beta1 A + beta2 I) / (S + E + A + I), and J are the isolated.

    dS/dt = -(lambda + mu) S                        dE/dt = lambda S - (mu + alpha1) E
    dA/dt = alpha1 E - (mu + alpha2 + gamma1) A     dI/dt = alpha2 A - (mu + gamma2) I
    dJ/dt = gamma1 A + gamma2 I
"""

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from shipsim._params.seaij import Seaij

COLUMNS = (
    *("susceptible", "exposed", "asymptomatic", "symptomatic", "isolated"),
    *("infected", "cases", "left", "exposed_leavers"),
)


def contacts(params: Seaij) -> float:
    """By default, a passenger's contacts before quarantine."""
    return params.c_pp1 + params.c_pw1 if params.c is None else params.c


def solve(params: Seaij, days: int) -> dict[str, NDArray[np.float64]]:
    """Each column at the end of each day. The carriers start among the asymptomatic."""

    def derivatives(_: float, y: NDArray[np.float64]) -> list[float]:
        s, e, a, i = y[:4]
        on_board = max(s + e + a + i, 1e-12)
        infections = (params.beta1 * a + params.beta2 * i) * contacts(params) * s / on_board
        return [
            -params.mu * s - infections,
            infections - (params.mu + params.alpha1) * e,
            params.alpha1 * e - (params.mu + params.alpha2 + params.gamma1) * a,
            params.alpha2 * a - (params.mu + params.gamma2) * i,
            params.gamma1 * a + params.gamma2 * i,
            infections,
            (params.alpha2 + params.gamma1) * a,
            params.mu * on_board,
            params.mu * e,
        ]

    first = params.carriers
    start = [params.passengers + params.crew - first, 0, first, 0, 0, first, 0, 0, 0]
    ends = np.arange(1, days + 1)
    found = solve_ivp(derivatives, (0, days), start, "LSODA", ends, rtol=1e-9, atol=1e-10)
    return dict(zip(COLUMNS, np.maximum(found.y, 0), strict=True))


def r0(params: Seaij) -> float:
    """The infections that one case causes in A and then in I. NaN if a state is never left.

    R0 = c alpha1 (beta1 + beta2 alpha2 / (mu + gamma2)) / ((mu + alpha1) (mu + alpha2 + gamma1))
    """
    out_of_a, out_of_i = params.mu + params.alpha2 + params.gamma1, params.mu + params.gamma2
    if 0 in (out_of_a, out_of_i, params.mu + params.alpha1):
        return np.nan
    per_contact = (params.beta1 + params.beta2 * params.alpha2 / out_of_i) / out_of_a
    return params.alpha1 / (params.mu + params.alpha1) * contacts(params) * per_contact
