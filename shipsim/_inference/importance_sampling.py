"""Adaptive importance sampling, for a simulator whose prior is uniform on a unit cube.

The first round is drawn from the prior. Each later one draws more where the earlier ones fitted,
along the cube's first three sides. With n_r points from the proposal q_r in round r, a point x has
the weight of the deterministic mixture (Owen and Zhou 2000), with a tempered likelihood:

    w(x) = likelihood(x)^power * prior(x) / sum_r n_r q_r(x)
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

from shipsim._inference.priors import Floats

LEAST_SAMPLE, MOST_KEPT = 200, 800
_AMPLE_SAMPLE = 3 * LEAST_SAMPLE
_CELLS = (12, 8, 8)
"""The proposal is a histogram with so many cells along each of the first sides."""
_ANYWHERE = 0.1
"""The share of each proposal that is the prior itself."""
_ROUNDS = (0.1, 0.2, 0.3, 0.4)

Runs = NDArray[np.int64]


@dataclass(frozen=True)
class PosteriorSample:
    """The runs that were kept, of all those `simulated`. Arrays have a row for each."""

    runs: Runs
    points: Floats
    data: NDArray[Any]
    """What each gave, to be set against the observations."""
    weights: Floats
    power: float
    simulated: int


class Tempered(NamedTuple):
    """`power` is below 1 if the data had to be given less say, to leave enough runs."""

    weights: Floats
    power: float


def importance_sampling(
    simulate: Callable[[Runs, Floats], NDArray[Any]],
    log_likelihoods: Callable[[NDArray[Any]], Floats],
    sides: int,
    most: int,
    random: np.random.Generator,
) -> PosteriorSample:
    """Make at most so many runs. `simulate` takes their numbers, from 1, and their points."""
    proposal, drawn_in = np.full(_CELLS, 1 / np.prod(_CELLS)), np.zeros(_CELLS)
    points, rounds = np.empty((0, sides)), []
    for share in _ROUNDS:
        new = _propose(proposal, round(share * most), sides, random)
        rounds.append(simulate(len(points) + 1 + np.arange(len(new)), new))
        points, data = np.concatenate([points, new]), np.concatenate(rounds)
        drawn_in += len(new) * proposal
        cells = tuple((points[:, : len(_CELLS)] * _CELLS).astype(int).T)
        likelihoods = log_likelihoods(data)
        weights, power = temper(likelihoods, 1 / drawn_in[cells])
        if power == 1 and effective_sample(weights) >= _AMPLE_SAMPLE:
            break
        proposal = _adapted(cells, temper(likelihoods, 1 / drawn_in[cells], 100).weights)
    rows, weights = resample(weights, random)
    return PosteriorSample(rows + 1, points[rows], data[rows], weights, power, len(points))


def effective_sample(weights: Floats) -> float:
    """Kish's effective sample size, (sum w)^2 / sum w^2: so many equal weights would be as good."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def temper(likelihoods: Floats, prior: Floats | float = 1, least: float = LEAST_SAMPLE) -> Tempered:
    """Raise the likelihoods to the greatest power, up to 1, that leaves a `least` sample.

    They are given as logarithms. `prior` is each run's weight before the data.
    """

    def at(power: float) -> Floats:
        weights = prior * np.exp(power * (likelihoods - likelihoods.max()))
        return weights / weights.sum()

    least = min(least, effective_sample(at(0)) / 4)
    low, high = 0.0, 1.0
    if effective_sample(at(high)) >= least:
        return Tempered(at(high), high)
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if effective_sample(at(middle)) >= least else (low, middle)
    return Tempered(at(low), low)


def quantiles(values: NDArray[np.generic], weights: Floats, levels: Sequence[float]) -> Floats:
    """The least values at or below which those shares of the weight lie."""
    return np.quantile(
        np.asarray(values, float), levels, axis=0, weights=weights, method="inverted_cdf"
    )


def resample(weights: Floats, random: np.random.Generator) -> tuple[Runs, Floats]:
    """Keep the heavy as they are, and a fair sample of the light (Fearnhead and Clifford 2003)."""
    level = 1 / MOST_KEPT
    for _ in range(30):
        heavy = weights >= level
        level = max(weights[~heavy].sum() / max(MOST_KEPT - heavy.sum(), 1), 1e-12)
    passed = np.floor(np.minimum(weights / level, 1).cumsum() + random.random())
    rows = np.flatnonzero(np.diff(passed, prepend=0) > 0)
    kept = np.maximum(weights[rows], level)
    return rows, kept / kept.sum()


def _propose(proposal: Floats, count: int, sides: int, random: np.random.Generator) -> Floats:
    points = random.uniform(1e-9, 1 - 1e-9, (count, sides))
    cells = np.unravel_index(random.choice(proposal.size, count, p=proposal.ravel()), _CELLS)
    points[:, : len(_CELLS)] = (np.transpose(cells) + points[:, : len(_CELLS)]) / _CELLS
    return points


def _adapted(cells: tuple[NDArray[np.int64], ...], weights: Floats) -> Floats:
    by_cell = np.zeros(_CELLS)
    np.add.at(by_cell, cells, weights)
    by_cell = gaussian_filter(by_cell, (0.6, 0.8, 0.3), mode="nearest")
    return (1 - _ANYWHERE) * by_cell / by_cell.sum() + _ANYWHERE / by_cell.size
