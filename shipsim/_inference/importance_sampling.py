"""Adaptive importance sampling, for a simulator whose prior is uniform on a unit cube.

The first round is drawn from the prior. Each later one draws more where the earlier ones fitted,
along the cube's first three sides. With n_r points from the proposal q_r in round r, a point x has
the weight of the deterministic mixture (Owen and Zhou 2000), with a tempered likelihood:

    w(x) = likelihood(x)^power * prior(x) / sum_r n_r q_r(x) / survival(x)

A run that can no longer earn much weight is mostly stopped, and has none. By chance a few go on,
and are divided by that chance, their `survival`, so that they stand for the rest. This is rejection
control (Liu, Chen and Wong 1998). It leaves each run's expected weight as it was.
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
_LIGHT = 0.1
"""A run may be stopped once its weight must be under this share of a typical heavy run's."""
LEAST_SURVIVAL = 0.05
"""So that no weight is raised more than twentyfold, however the likelihood is later tempered."""
_LEAST_GUIDE = 10
"""The effective sample, at the least, by which earlier rounds decide what is light."""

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


class Stopping(NamedTuple):
    """When to stop some runs early. Each array has a row for each."""

    stop_below: Floats
    """The log-likelihood under which a run is light."""
    stop_power: Floats
    stop_luck: Floats

    def after(self, survival: Floats, best: Floats) -> Floats:
        """Each run's chance of having come so far, or 0 if it has been stopped.

        `best` is the most that its log-likelihood can now be. A wrong one costs only precision.
        """
        chance = np.exp(self.stop_power * np.minimum(best - self.stop_below, 0))
        survival = np.minimum(survival, np.maximum(chance, LEAST_SURVIVAL))
        return survival * (self.stop_luck < survival)


def importance_sampling(
    simulate: Callable[[Runs, Floats, Stopping], tuple[NDArray[Any], Floats]],
    log_likelihoods: Callable[[NDArray[Any]], Floats],
    sides: int,
    most: int,
    random: np.random.Generator,
) -> PosteriorSample:
    """Make at most so many runs.

    `simulate` takes their numbers, from 1, their points, and when to stop them. It returns their
    data, and their `survival`.
    """
    proposal, drawn_in = np.full(_CELLS, 1 / np.prod(_CELLS)), np.zeros(_CELLS)
    points, rounds = np.empty((0, sides)), []
    likelihoods, survival = np.empty(0), np.empty(0)
    for share in _ROUNDS:
        new = _propose(proposal, round(share * most), sides, random)
        drawn_in += len(new) * proposal
        earlier, ours = (1 / drawn_in[_cells(each)] for each in (points, new))
        stopping = _stopping(likelihoods, earlier, survival, ours, len(points) / most, random)
        rounds.append(simulate(len(points) + 1 + np.arange(len(new)), new, stopping))
        data, survival = map(np.concatenate, zip(*rounds, strict=True))
        points, prior = np.concatenate([points, new]), np.concatenate([earlier, ours])
        likelihoods = log_likelihoods(data)
        weights, power = temper(likelihoods, prior, survival=survival)
        if power == 1 and effective_sample(weights) >= _AMPLE_SAMPLE:
            break
        proposal = _adapted(_cells(points), temper(likelihoods, prior, 100, survival).weights)
    rows, weights = resample(weights, random)
    return PosteriorSample(rows + 1, points[rows], data[rows], weights, power, len(points))


def effective_sample(weights: Floats) -> float:
    """Kish's effective sample size, (sum w)^2 / sum w^2: so many equal weights would be as good."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def temper(
    likelihoods: Floats,
    prior: Floats | float = 1,
    least: float = LEAST_SAMPLE,
    survival: Floats | float = 1,
) -> Tempered:
    """Raise the likelihoods to the greatest power, up to 1, that leaves a `least` sample.

    They are given as logarithms. `prior` is each run's weight before the data.
    """
    prior, survival = (np.broadcast_to(each, likelihoods.shape) for each in (prior, survival))
    went_on = survival > 0
    start = np.divide(prior, survival, out=np.zeros(len(prior)), where=went_on)
    below_the_best = np.minimum(likelihoods - likelihoods[went_on].max(), 0)

    def at(power: float) -> Floats:
        weights = start * np.exp(power * below_the_best)
        return weights / weights.sum()

    least = min(least, effective_sample(np.asarray(prior)) / 4)
    low, high = 0.0, 1.0
    if effective_sample(at(high)) >= least:
        return Tempered(at(high), high)
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if effective_sample(at(middle)) >= least else (low, middle)
    if low == 0:
        # The survivors of stopping weigh more as the power falls, so the least may not be the best.
        low = max((0.0, *np.geomspace(1e-3, 1, 25).tolist()), key=lambda p: effective_sample(at(p)))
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


def _stopping(
    likelihoods: Floats,
    prior: Floats,
    survival: Floats,
    new_prior: Floats,
    share_made: float,
    random: np.random.Generator,
) -> Stopping:
    """For new runs, by the earlier ones, tempered about as all the runs will be."""
    below, power = np.full(len(new_prior), -np.inf), 1.0
    if len(likelihoods):
        least = max(LEAST_SAMPLE * share_made, _LEAST_GUIDE)
        weights, tempered = temper(likelihoods, prior, least, survival)
        if tempered > 0:
            power, one = tempered, weights.argmax()
            # A new run is set against this one, whose weight, likelihood and prior are known.
            light = _LIGHT / effective_sample(weights) / weights[one]
            lighter = np.log(light * prior[one] / survival[one] / new_prior)
            below = likelihoods[one] + lighter / power
    return Stopping(below, np.full(len(below), power), random.random(len(below)))


def _cells(points: Floats) -> tuple[NDArray[np.int64], ...]:
    return tuple((points[:, : len(_CELLS)] * _CELLS).astype(int).T)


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
