"""One generation of ABC-PMC: its particles, how the next is proposed, and how it is kept."""

from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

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
