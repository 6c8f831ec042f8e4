"""How well each simulated outbreak's log agrees with the ship's."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from shipsim._forecast.known import Count, Known
from shipsim._forecast.prior import Floats

SIZE, FLOOR = 10, 0.5
"""Each count is negative binomial, of this size, about the simulated count plus the floor."""
TOTAL_SIZE = 40
"""The total is held closer. The floors of many days would otherwise favour too few cases."""
LEAST_SAMPLE = 200
MANY_CASES, _RECENT_DAYS, _POOLED_DAYS = 100, 3, 3


class Weights(NamedTuple):
    """`power` is below 1 if the data had to be given less say, to leave enough outbreaks."""

    shares: Floats
    power: float


def compared(known: Known) -> list[Count]:
    """With many cases, no outbreak could match every day, so the older days are pooled."""
    if known.total <= MANY_CASES:
        return list(known.counts)
    pools: dict[tuple[tuple[int, ...], int], list[Count]] = defaultdict(list)
    for count in known.counts:
        age = known.today - count.last
        pool = age if age < _RECENT_DAYS else _RECENT_DAYS + (age - _RECENT_DAYS) // _POOLED_DAYS
        pools[count.roles, pool].append(count)
    return [
        Count(found[0].first, found[-1].last, roles, sum(count.cases for count in found))
        for (roles, _), found in pools.items()
    ]


def simulated(logs: NDArray[np.int32], counts: Sequence[Count]) -> Floats:
    """By run, what each count would have been."""
    columns = [logs[:, c.first - 1 : c.last, list(c.roles)].sum(axis=(1, 2)) for c in counts]
    return np.stack(columns, axis=1).astype(np.float64)


def log_likelihoods(logs: NDArray[np.int32], known: Known) -> Floats:
    """By run."""
    counts = compared(known)
    seen, theirs = np.array([count.cases for count in counts]), simulated(logs, counts)
    by_count = _negative_binomial(seen, theirs + FLOOR, SIZE).sum(axis=1)
    return by_count + _negative_binomial(seen.sum(), theirs.sum(axis=1) + FLOOR, TOTAL_SIZE)


def _negative_binomial(seen: Floats, mean: Floats, size: float) -> Floats:
    """The logarithm of its chance. A count need not be whole."""
    ways = gammaln(seen + size) - gammaln(size) - gammaln(seen + 1)
    return ways + size * np.log(size / (size + mean)) + seen * np.log(mean / (size + mean))


def effective_sample(shares: Floats) -> float:
    """Kish's: as many equal weights would be as good."""
    return float(shares.sum() ** 2 / (shares**2).sum())


def weigh(likelihoods: Floats, prior: Floats | float = 1.0, least: float = LEAST_SAMPLE) -> Weights:
    """Raise the likelihoods to the greatest power, up to 1, that leaves a `least` sample.

    `prior` is each run's weight before the data, where they were not drawn from the prior itself.
    """

    def at(power: float) -> Floats:
        shares = prior * np.exp(power * (likelihoods - likelihoods.max()))
        return shares / shares.sum()

    least = min(least, effective_sample(at(0)) / 4)
    low, high = 0.0, 1.0
    if effective_sample(at(high)) >= least:
        return Weights(at(high), high)
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if effective_sample(at(middle)) >= least else (low, middle)
    return Weights(at(low), low)


def quantiles(values: NDArray[np.generic], shares: Floats, levels: Sequence[float]) -> Floats:
    """The least values at or below which those shares of the weight lie."""
    return np.quantile(
        np.asarray(values, float), levels, axis=0, weights=shares, method="inverted_cdf"
    )
