"""The SEAIR model, system (1) of Batista et al. (2020), with its R0 and the sensitivity of R0.

Group g, of N_g passengers or crew, meets the force of infection
lambda_g = sum_h (by_a[g, h] A_h + by_i[g, h] I_h) / N_g. In each group, with V for the evacuated,

    dS/dt = -lambda S                           dE/dt = lambda S - ell E
    dA/dt = sigma ell E - (alpha + gamma) A     dI/dt = (1 - sigma) ell E + alpha A - (mu + rho) I
    dR/dt = gamma A + rho I                     dV/dt = mu I
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from shipsim._params.seair import Seair

Floats = NDArray[np.float64]
STATES = ("susceptible", "exposed", "asymptomatic", "symptomatic", "recovered", "evacuated")
"""The rows of a state. Its columns are the passengers and the crew."""
_RELATIVE_STEP = 1e-6


@dataclass(frozen=True)
class Rates:
    """The parameters under one degree of quarantine."""

    beta: float
    xi: float
    sigma: float
    ell: float
    gamma: float
    rho: float
    mu: float
    alpha_p: float
    alpha_c: float
    k_pp: float
    k_pc: float
    k_cc: float
    k_cs: float
    k_ps: float

    @classmethod
    def under(cls, params: Seair, degree: float) -> Self:
        """Each rate moves in a straight line to its value in full quarantine."""
        values = {}
        for field in fields(cls):
            free = getattr(params, field.name)
            full = getattr(params, f"{field.name}_quarantine", None)
            values[field.name] = free if full is None else free + degree * (full - free)
        return cls(**values)

    @property
    def alpha(self) -> Floats:
        return np.array([self.alpha_p, self.alpha_c])

    def transmission(self) -> tuple[Floats, Floats]:
        """Infections a day in each group (rows), by one A and by one symptomatic of each."""
        by_a = self.beta * self.xi * np.array([[self.k_pp, self.k_pc], [self.k_pc, self.k_cc]])
        return by_a, self.beta * np.array([[self.k_ps, 0], [self.k_cs, self.k_cs]])


def starting_state(params: Seair) -> Floats:
    """The carriers are asymptomatic passengers, and the immune start as recovered."""
    state, people = np.zeros((len(STATES), 2)), np.array([params.passengers, params.crew], float)
    state[2, 0] = params.carriers
    immune = people * [params.immune_passengers, params.immune_crew]
    state[4] = np.minimum(immune, people - state[2])
    state[0] = people - state.sum(axis=0)
    return state


def solve(rates: Rates, state: Floats, days: int) -> Floats:
    """The state at the end of each day. Group sizes stay fixed, as the evacuated still count."""
    (by_a, by_i), people = rates.transmission(), np.maximum(state.sum(axis=0), 1)

    def derivatives(time: float, y: Floats) -> Floats:
        s, e, a, i, _, _ = y.reshape(-1, 2)
        infections, onsets = (by_a @ a + by_i @ i) * s / people, rates.alpha * a
        slopes = [
            -infections,
            infections - rates.ell * e,
            rates.sigma * rates.ell * e - onsets - rates.gamma * a,
            (1 - rates.sigma) * rates.ell * e + onsets - (rates.mu + rates.rho) * i,
            rates.gamma * a + rates.rho * i,
            rates.mu * i,
        ]
        return np.concatenate(slopes)

    ends = np.arange(1, days + 1)
    found = solve_ivp(derivatives, (0, days), state.ravel(), "LSODA", ends, rtol=1e-9, atol=1e-10)
    return np.maximum(found.y.T.reshape(days, -1, 2), 0)


def reproduction_number(rates: Rates, susceptible: Floats) -> float:
    """The spectral radius of the next-generation matrix, given each group's susceptible share.

    K[g, h] = s_g (by_a[g, h] T_A + by_i[g, h] T_I), where a case in group h spends, on average,
    T_A = sigma / (alpha + gamma) days in A and T_I = (1 - sigma + alpha T_A) / (mu + rho) in I.
    """
    by_a, by_i = rates.transmission()
    days_in_a = rates.sigma / (rates.alpha + rates.gamma)
    days_in_i = (1 - rates.sigma + rates.alpha * days_in_a) / (rates.mu + rates.rho)
    matrix = susceptible[:, None] * (by_a * days_in_a + by_i * days_in_i)
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def sensitivity(rates: Rates, susceptible: Floats) -> dict[str, float]:
    """Equation 4: the elasticity (p / R) dR/dp for each parameter p, by central differences."""
    number, indices = reproduction_number(rates, susceptible), {}
    for name, value in vars(rates).items():
        above, below = (
            reproduction_number(replace(rates, **{name: value * factor}), susceptible)
            for factor in (1 + _RELATIVE_STEP, 1 - _RELATIVE_STEP)
        )
        span = 2 * _RELATIVE_STEP * number
        indices[name] = round((above - below) / span, 8) if number else np.nan
    return indices
