"""The SEIR equations of Lai et al. (2021), by deck. The plain model has one deck.

Deck j, of N_j people, meets the force of infection lambda_j = q sum_i beta_ij I_i / N_i, where q is
1 before quarantine and 1 - quarantine_efficacy during it. On each deck,

    dS/dt = -lambda S           dE/dt = lambda S - sigma E
    dI/dt = sigma E - alpha I   dR/dt = alpha I
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import kernel, part

Floats = NDArray[np.float64]
S, E, I, R, WITHIN = range(5)  # noqa: E741
"""The rows of a state. `WITHIN` counts the infections that came from the same deck."""
_LEAST_STEPS_PER_DAY = 4


@dataclass(frozen=True)
class Rates:
    """Many sets of parameters. Each array has a row for each set."""

    beta: Floats
    """By set, deck of the infectious and deck of the susceptible."""
    sigma: Floats
    alpha: Floats
    quarantine_efficacy: Floats
    infectious: Floats
    """By set and deck, at the start."""

    @property
    def r0(self) -> Floats:
        """The spectral radius of the next-generation matrix: R0 = max |eig(beta)| / alpha."""
        return np.abs(np.linalg.eigvals(self.beta)).max(axis=1) / self.alpha


def solve(rates: Rates, people: Floats, exposed: Floats, days: int, quarantine_day: int) -> Floats:
    """The states by set, time (0 to `days`), row and deck."""
    states = np.zeros((len(rates.beta), days + 1, 5, len(people)))
    states[:, 0, E], states[:, 0, I] = exposed, np.minimum(rates.infectious, people - exposed)
    states[:, 0, S] = people - exposed - states[:, 0, I]
    per_contact = np.ascontiguousarray(rates.beta / people[:, None])
    fastest = np.max([(per_contact * people).sum(axis=1).max(axis=1), rates.sigma, rates.alpha], 0)
    others = np.column_stack([rates.sigma, rates.alpha, rates.quarantine_efficacy, fastest])
    _runge_kutta(states, per_contact, others, quarantine_day)
    return states


@kernel
def _runge_kutta(states: Floats, per_contact: Floats, others: Floats, quarantine_day: int) -> None:
    """The classical Runge-Kutta method (RK4), with steps well under the fastest rate's time."""
    decks = states.shape[3]
    y, trial, slope = np.empty((5, decks)), np.empty((5, decks)), np.empty((5, decks))
    for n in range(len(states)):
        sigma, alpha, efficacy = others[n, 0], others[n, 1], others[n, 2]
        steps = max(_LEAST_STEPS_PER_DAY, math.ceil(3 * others[n, 3]))
        for day in range(1, states.shape[1]):
            mixing = 1 - efficacy if day >= quarantine_day else 1.0
            now = states[n, day]
            _copy(states[n, day - 1], now)
            for _ in range(steps):
                _copy(now, y)
                _copy(now, trial)
                for weight, reach in ((1 / 6, 0.5), (1 / 3, 0.5), (1 / 3, 1.0), (1 / 6, 0.0)):
                    _derivatives(trial, per_contact[n], mixing, sigma, alpha, slope)
                    for row in range(5):
                        for deck in range(decks):
                            now[row, deck] += weight * slope[row, deck] / steps
                            trial[row, deck] = y[row, deck] + reach * slope[row, deck] / steps


@part
def _copy(source: Floats, target: Floats) -> None:
    for row in range(5):
        for deck in range(source.shape[1]):
            target[row, deck] = source[row, deck]


@part
def _derivatives(
    y: Floats, per_contact: Floats, mixing: float, sigma: float, alpha: float, slope: Floats
) -> None:
    """The right-hand sides above, which are the paper's equations 4 and 5."""
    for deck in range(y.shape[1]):
        force = 0.0
        for source in range(y.shape[1]):
            force += mixing * per_contact[source, deck] * y[I, source]
        slope[S, deck] = -force * y[S, deck]
        slope[E, deck] = force * y[S, deck] - sigma * y[E, deck]
        slope[I, deck] = sigma * y[E, deck] - alpha * y[I, deck]
        slope[R, deck] = alpha * y[I, deck]
        slope[WITHIN, deck] = mixing * per_contact[deck, deck] * y[I, deck] * y[S, deck]
