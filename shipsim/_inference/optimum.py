"""Best-fitting values, and normal approximations around them, all in standard scores."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from shipsim._inference.priors import Floats

Batched = Callable[[Floats], Floats]
"""Takes a row of scores for each point, and gives a value, or a row of them, for each."""

_TRIAL_POINTS = 1000
_STARTS = 4
_FARTHEST_SCORE = 6.0
_STEP = 1e-4


def maximise(objective: Batched, size: int, rng: np.random.Generator) -> Floats:
    """The highest point found by climbing from the best of many draws from the prior."""

    def loss(point: Floats) -> tuple[float, Floats]:
        here = float(objective(point[None])[0])
        return -here, -_slopes(objective, point, _STEP / 100)

    trials = rng.standard_normal((_TRIAL_POINTS, size))
    bounds = [(-_FARTHEST_SCORE, _FARTHEST_SCORE)] * size
    climbs = [
        minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-13})
        for start in trials[np.argsort(-objective(trials))[:_STARTS]]
    ]
    return min(climbs, key=lambda climb: climb.fun).x


def curvature_covariance(log_likelihood: Batched, peak: Floats) -> Floats:
    """The inverse of the observed information, and never wider than the prior."""
    steps = _STEP * np.eye(len(peak))
    rows = [_slopes(log_likelihood, peak - h) - _slopes(log_likelihood, peak + h) for h in steps]
    information = np.array(rows) / (2 * _STEP)
    sizes, axes = np.linalg.eigh((information + information.T) / 2)
    return axes / np.maximum(sizes, 1) @ axes.T


def least_squares_covariance(residuals: Batched, peak: Floats, accumulate: Floats) -> Floats:
    """The sandwich estimate for running totals, whose errors are sums of independent ones.

    `accumulate` is the matrix that turns counts into the totals.
    """
    jacobian = _slopes(residuals, peak).T
    errors = np.linalg.solve(accumulate, residuals(peak[None])[0])
    influence = np.linalg.pinv(jacobian) @ accumulate * errors
    unseen = np.eye(len(peak)) - np.linalg.pinv(jacobian) @ jacobian
    sizes, axes = np.linalg.eigh(influence @ influence.T + unseen)
    return axes * np.clip(sizes, 0, 1) @ axes.T


def _slopes(function: Batched, point: Floats, step: float = _STEP) -> Floats:
    """Central differences, with a row for each coordinate."""
    steps = step * np.eye(len(point))
    above, below = np.split(function(np.vstack([point + steps, point - steps])), 2)
    return (above - below) / (2 * step)
