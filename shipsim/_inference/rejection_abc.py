"""Approximate Bayesian computation by rejection, for one parameter.

A first round draws values from the whole prior, and a second from the part of it that came near
the data. The runs that come nearest are the sample from the posterior.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from shipsim._inference.priors import Floats, Prior

_FIRST_ROUND_SHARE = 0.25
_KEPT_SHARE = 0.04
_LEAST_KEPT, _ENOUGH_KEPT = 10, 80
"""A smaller fit keeps up to twice the share, since the ends of a few draws fall short."""


def kept_count(replays: int) -> int:
    """How many of so many outbreaks make the posterior."""
    usual = round(_KEPT_SHARE * replays)
    return max(_LEAST_KEPT, usual, min(2 * usual, _ENOUGH_KEPT))


def rejection_abc(
    errors_at: Callable[[Floats], Floats], prior: Prior, replays: int, random: np.random.Generator
) -> tuple[NDArray[np.intp], Floats, float]:
    """The numbers and values of the runs kept, and their greatest error.

    `errors_at` makes a new run at each value, and numbers them from 1.
    """
    first = round(_FIRST_ROUND_SHARE * replays)
    levels = _stratified(0, 1, first, random)
    errors = errors_at(prior.quantile(levels))
    near = levels[np.argsort(errors, kind="stable")[: max(_LEAST_KEPT, first // 20)]]
    margin = 0.25 * np.ptp(near)
    low, high = max(near.min() - margin, 0), min(near.max() + margin, 1)
    more = _stratified(low, high, replays - first, random)
    levels, errors = np.append(levels, more), np.append(errors, errors_at(prior.quantile(more)))
    within = np.flatnonzero((low <= levels) & (levels <= high))
    kept = np.sort(within[np.argsort(errors[within], kind="stable")[: kept_count(replays)]])
    return kept + 1, prior.quantile(levels[kept]), float(errors[kept].max())


def _stratified(low: float, high: float, count: int, random: np.random.Generator) -> Floats:
    """Uniform draws, one from each of `count` equal slices, shuffled."""
    return low + (high - low) * (random.permutation(count) + random.random(count)) / count
