"""Finding the outbreaks that could be the ship's own, by importance sampling in rounds.

The first round is drawn from the prior. Each later one draws more where the earlier ones fitted:
in the number of carriers, the rate, and the way that infection came on board.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

from shipsim._base.progress import Progress
from shipsim._base.random import stream
from shipsim._forecast.candidates import Runs, logs, read_each
from shipsim._forecast.prior import SIDES, Draws, Floats, draws_at
from shipsim._forecast.question import Question
from shipsim._forecast.weights import LEAST_SAMPLE, effective_sample, log_likelihoods, weigh

_CELLS = (12, 8, 8)
"""Along the first of SIDES."""
_ANYWHERE = 0.1
_ROUNDS = (0.1, 0.2, 0.3, 0.4)
_AMPLE_SAMPLE = 3 * LEAST_SAMPLE
_MOST_KEPT = 800
_USUAL_RUNS, _FEWEST_RUNS, _USUAL_PERSON_DAYS = 24_000, 8_000, 8_000


@dataclass(frozen=True)
class Kept:
    """The outbreaks that are carried on from today, and how they were found."""

    runs: Runs
    draws: Draws
    logs: NDArray[np.int32]
    shares: Floats
    power: float
    simulated: int


def usual_runs(question: Question) -> int:
    """Fewer where each costs more."""
    people = question.scenario.people
    person_days = ((people.passengers or 0) + (people.crew or 0)) * question.known.today
    return int(np.clip(_USUAL_RUNS * _USUAL_PERSON_DAYS / person_days, _FEWEST_RUNS, _USUAL_RUNS))


def find_outbreaks(question: Question, most: int, workers: int, progress: Progress) -> Kept:
    """Simulate at most so many up to today."""
    scenario, known = question.scenario, question.known
    random, job = (
        stream(scenario.seed, 0, "forecast"),
        (scenario, partial(logs, known.today, known.clock)),
    )
    proposal, drawn_in = np.full(_CELLS, 1 / np.prod(_CELLS)), np.zeros(_CELLS)
    points, found = np.empty((0, len(SIDES))), np.empty((0, known.today, 2), np.int32)
    progress.start("Simulating outbreaks up to today", most)
    for share in _ROUNDS:
        new = _points(proposal, round(share * most), random)
        runs = len(points) + 1 + np.arange(len(new))
        (table,) = read_each(
            [job], runs, draws_at(new, scenario, known.today), workers, progress.advance
        )
        points, found = np.concatenate([points, new]), np.concatenate([found, table["counts"]])
        drawn_in += len(new) * proposal
        cells = tuple((points[:, : len(_CELLS)] * _CELLS).astype(int).T)
        likelihoods = log_likelihoods(found, known)
        weights = weigh(likelihoods, 1 / drawn_in[cells])
        if weights.power == 1 and effective_sample(weights.shares) >= _AMPLE_SAMPLE:
            break
        proposal = _where_they_fit(cells, weigh(likelihoods, 1 / drawn_in[cells], 100).shares)
    rows, shares = _thinned(weights.shares, random)
    draws = draws_at(points[rows], scenario, known.today)
    return Kept(rows + 1, draws, found[rows], shares, weights.power, len(points))


def _points(proposal: Floats, count: int, random: np.random.Generator) -> Floats:
    points = random.uniform(1e-9, 1 - 1e-9, (count, len(SIDES)))
    cells = np.unravel_index(random.choice(proposal.size, count, p=proposal.ravel()), _CELLS)
    points[:, : len(_CELLS)] = (np.transpose(cells) + points[:, : len(_CELLS)]) / _CELLS
    return points


def _where_they_fit(cells: tuple[NDArray[np.int64], ...], shares: Floats) -> Floats:
    weight = np.zeros(_CELLS)
    np.add.at(weight, cells, shares)
    weight = gaussian_filter(weight, (0.6, 0.8, 0.3), mode="nearest")
    return (1 - _ANYWHERE) * weight / weight.sum() + _ANYWHERE / weight.size


def _thinned(shares: Floats, random: np.random.Generator) -> tuple[Runs, Floats]:
    """Keep the heavy as they are, and a fair sample of the light (Fearnhead and Clifford 2003)."""
    level = 1 / _MOST_KEPT
    for _ in range(30):
        heavy = shares >= level
        level = max(shares[~heavy].sum() / max(_MOST_KEPT - heavy.sum(), 1), 1e-12)
    passed = np.floor(np.minimum(shares / level, 1).cumsum() + random.random())
    rows = np.flatnonzero(np.diff(passed, prepend=0) > 0)
    kept = np.maximum(shares[rows], level)
    return rows, kept / kept.sum()
