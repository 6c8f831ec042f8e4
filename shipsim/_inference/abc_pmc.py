"""Approximate Bayesian computation by population Monte Carlo (ABC-PMC), on threads.

Each generation keeps the particles whose distance from the data is within a falling tolerance. A
particle x is proposed by a normal kernel K from the last generation, and has the importance weight

    w(x) = prior(x) / sum_j w_j K(x | x_j)
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, fields
from itertools import count
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

from shipsim._base.random import stream
from shipsim._disk.arrays import load_arrays, save_arrays
from shipsim._inference.priors import Floats

_ROWS_AT_A_TIME = 500


@dataclass(frozen=True)
class Generation:
    """The particles that came within a tolerance."""

    positions: Floats
    """Where the sampler moves them: standard scores, or with the paper's weights, the values."""
    distances: Floats
    weights: Floats
    history: Floats
    """A row for each generation so far: tolerance, simulations and effective particles."""

    def save(self, path: Path) -> None:
        save_arrays(path, **vars(self))

    @classmethod
    def load(cls, path: Path) -> "Generation | None":
        """What was saved, if it is there and whole."""
        saved = load_arrays(path, *(field.name for field in fields(cls)))
        return cls(*saved) if saved else None

    def resampled(self, count: int) -> np.ndarray:
        """The numbers of so many particles of equal weight, by systematic resampling."""
        marks = (np.arange(count) + 0.5) / count
        return np.searchsorted(np.cumsum(self.weights), marks)


class Kernel:
    """A normal step from a particle that is chosen by its weight."""

    def __init__(self, parents: Generation, variance: float, *, paper: bool) -> None:
        self._parents, positions = parents, parents.positions
        if paper:
            self._root = np.diag(np.sqrt(variance * positions.var(axis=0)))
        else:
            spread = np.cov(positions, rowvar=False, aweights=parents.weights, ddof=0)
            ridge = 1e-12 * np.eye(positions.shape[1])
            self._root = np.linalg.cholesky(variance * np.atleast_2d(spread) + ridge)

    def propose(self, rng: np.random.Generator, count: int) -> Floats:
        """New positions."""
        parents = rng.choice(self._parents.positions, count, p=self._parents.weights)
        # Not a matrix product, whose own threads would contend with the sampler's.
        return parents + np.einsum("nj,ij->ni", rng.standard_normal(parents.shape), self._root)

    def importance_weights(self, scores: Floats) -> Floats:
        """The standard normal prior over the density of proposals, up to a constant."""
        whiten, weights = np.linalg.inv(self._root).T, self._parents.weights
        parents = self._parents.positions @ whiten
        proposed = [
            logsumexp(-0.5 * cdist(rows @ whiten, parents, "sqeuclidean"), axis=1, b=weights)
            for rows in np.array_split(scores, 1 + len(scores) // _ROWS_AT_A_TIME)
        ]
        logs = -0.5 * (scores**2).sum(axis=1) - np.concatenate(proposed)
        return np.exp(logs - logs.max())


_BATCH = 512
_KEPT_SHARE = 0.4
"""With no tolerances given, the next is the distance that this share of the particles is within."""
_LEAST_ACCEPTED_SHARE = 0.004
_LEAST_GAIN = 0.03
_MOST_GENERATIONS = 40
_ENOUGH_EFFECTIVE = 0.8
"""Importance sampling keeps more particles, until they are worth this share of those wanted."""
_MOST_KEPT = 6400


@dataclass(frozen=True)
class Sampler:
    """The result depends on these settings alone, and not on the number of workers."""

    size: int
    values: Callable[[Floats], Floats]
    """Rows of parameters from rows of scores, whose prior is standard normal."""
    distances: Callable[[Floats, np.random.Generator], Floats]
    """For rows of parameters, and infinite for those that are impossible."""
    particles: int
    tolerances: Sequence[float]
    """If empty, they fall until the distances stop falling or few proposals are accepted."""
    paper_weights: bool
    kernel_variance: float
    max_simulations: int
    seed: int
    noise: float = 0.0
    """The distance that chance in the data would leave. Automatic tolerances stay above it."""

    def parameters(self, positions: Floats) -> Floats:
        """The parameters at the particles' positions."""
        return positions if self.paper_weights else self.values(positions)

    def next_tolerance(self, last: Generation | None) -> float | None:
        """None when the sampler has finished."""
        done = 0 if last is None else len(last.history)
        if self.tolerances:
            return self.tolerances[done] if done < len(self.tolerances) else None
        if last is None:
            return np.finfo(float).max
        before, simulations, _ = last.history[-1]
        floor = np.hypot(last.distances.min(), self.noise)
        tolerance = max(np.quantile(last.distances, _KEPT_SHARE), floor)
        stalled = tolerance >= (1 - _LEAST_GAIN) * before and (done > 3 or tolerance == floor)
        costly = len(last.weights) < _LEAST_ACCEPTED_SHARE * simulations
        return None if stalled or costly or done >= _MOST_GENERATIONS else float(tolerance)

    def generations(
        self,
        last: Generation | None = None,
        workers: int = 1,
        begin: Callable[[int, float], None] = lambda number, tolerance: None,
        advance: Callable[[float], None] = lambda particles: None,
    ) -> Iterator[Generation]:
        """Yield each generation after `last`. It ends early if the simulations run out."""
        with ThreadPoolExecutor(workers) as pool:
            while (tolerance := self.next_tolerance(last)) is not None:
                begin(1 if last is None else len(last.history) + 1, tolerance)
                last = self._generation(last, tolerance, pool, workers, advance)
                if last is None:
                    return
                yield last

    def _generation(
        self,
        last: Generation | None,
        tolerance: float,
        pool: Executor,
        workers: int,
        advance: Callable[[float], None],
    ) -> Generation | None:
        history = np.zeros((0, 3)) if last is None else last.history
        kernel = Kernel(last, self.kernel_variance, paper=self.paper_weights) if last else None

        def batch(number: int) -> Floats:
            rng = stream(self.seed, number, "abc", len(history))
            if kernel:
                positions = kernel.propose(rng, _BATCH)
            else:
                positions = rng.standard_normal((_BATCH, self.size))
                positions = self.values(positions) if self.paper_weights else positions
            distances = self.distances(self.parameters(positions), rng)
            return np.column_stack([positions, distances])[distances <= tolerance]

        # Batches are taken in order, so a fast worker's particles never displace a slow one's.
        numbers, kept, spent = count(), np.zeros((0, self.size + 1)), 0
        waiting = deque(pool.submit(batch, next(numbers)) for _ in range(2 * workers))
        weights, wanted = np.zeros(0), self.particles
        while len(weights) < wanted:
            while len(kept) < wanted:
                if history[:, 1].sum() + spent >= self.max_simulations:
                    return None
                found = waiting.popleft().result()
                waiting.append(pool.submit(batch, next(numbers)))
                advance(min(len(found), max(self.particles - len(kept), 0)))
                kept, spent = np.vstack([kept, found]), spent + _BATCH
            positions, distances = kept[:wanted, :-1], kept[:wanted, -1]
            weights = self._weights(last, kernel, positions, distances)
            effective = 1 / sum(weights**2)
            if not self.paper_weights and effective < _ENOUGH_EFFECTIVE * self.particles:
                wanted = min(2 * wanted, max(_MOST_KEPT, self.particles))
        for unwanted in waiting:
            unwanted.cancel()
        reached = tolerance if last or self.tolerances else distances.max()
        history = np.vstack([history, [reached, spent, effective]])
        return Generation(positions, distances, weights, history)

    def _weights(
        self, last: Generation | None, kernel: Kernel | None, positions: Floats, distances: Floats
    ) -> Floats:
        if self.paper_weights:
            # As printed, each takes over the weight of the last particle with the same number.
            weights = (last.weights if last else 1) / np.maximum(distances, 1e-12)
        else:
            weights = kernel.importance_weights(positions) if kernel else np.ones(len(positions))
        return weights / weights.sum()
