"""Approximate Bayesian computation by population Monte Carlo, on threads."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count

import numpy as np

from shipsim._inference.generation import Generation, Kernel
from shipsim._inference.priors import Floats
from shipsim._random import stream

_BATCH = 512
_KEPT_SHARE = 0.4
"""With no tolerances given, the next is the distance that this share of the particles is within."""
_LEAST_ACCEPTED_SHARE = 0.004
_LEAST_GAIN = 0.03
_MOST_GENERATIONS = 40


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
        tolerance, (before, simulations, _) = (
            np.quantile(last.distances, _KEPT_SHARE),
            last.history[-1],
        )
        stalled = tolerance >= (1 - _LEAST_GAIN) * before
        costly = self.particles < _LEAST_ACCEPTED_SHARE * simulations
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
        kernel = last and Kernel(last, self.kernel_variance, paper=self.paper_weights)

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
        while len(kept) < self.particles:
            if history[:, 1].sum() + spent >= self.max_simulations:
                return None
            found = waiting.popleft().result()[: self.particles - len(kept)]
            waiting.append(pool.submit(batch, next(numbers)))
            kept, spent = np.vstack([kept, found]), spent + _BATCH
            advance(len(found))
        for unwanted in waiting:
            unwanted.cancel()
        positions, distances = kept[:, :-1], kept[:, -1]
        if self.paper_weights:
            weights = (last.weights if last else 1) / np.maximum(distances, 1e-12)
        else:
            weights = kernel.importance_weights(positions) if kernel else np.ones(len(kept))
        weights /= weights.sum()
        row = [
            tolerance if last or self.tolerances else distances.max(),
            spent,
            1 / sum(weights**2),
        ]
        return Generation(positions, distances, weights, np.vstack([history, row]))
