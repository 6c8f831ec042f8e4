"""A contact graph, as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Indices = NDArray[np.int32]
Floats = NDArray[np.float64]


class Adjacency(NamedTuple):
    """Person p's neighbours are `neighbours[first[p] : first[p + 1]]`."""

    first: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
    weights: Floats | None


@dataclass(frozen=True, eq=False)
class Graph:
    """People are numbered from 0. Edge e joins `a[e]` and `b[e]`, and no pair has two edges."""

    crew: NDArray[np.bool_]
    a: Indices
    b: Indices
    weights: Floats | None = None
    """Each edge's daily time together, in reference contacts. None means one each."""

    def __len__(self) -> int:
        return len(self.crew)

    @cached_property
    def adjacency(self) -> Adjacency:
        """Every edge from both of its ends, in compressed sparse rows."""
        weights = np.ones(len(self.a), np.bool_) if self.weights is None else self.weights
        ends = np.concatenate([self.a, self.b]), np.concatenate([self.b, self.a])
        rows = csr_array((np.tile(weights, 2), ends), shape=(len(self), len(self)))
        first, neighbours = rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32)
        return Adjacency(first, neighbours, None if self.weights is None else rows.data)

    def degrees(self, weights: Floats | None = None) -> NDArray[Any]:
        """Each person's number of edges, or else the sum of a value over them."""
        return np.bincount(self.a, weights, len(self)) + np.bincount(self.b, weights, len(self))

    def keeping(self, kept: NDArray[np.bool_]) -> "Graph":
        """The same people, with some of the edges."""
        edges = np.flatnonzero(kept)
        weights = None if self.weights is None else self.weights[edges]
        return Graph(self.crew, self.a[edges], self.b[edges], weights)


def merge_pairs(a: Indices, b: Indices, amounts: Floats) -> tuple[Indices, Indices, Floats]:
    """Each pair once and in order, whichever way round it came, with the sum of its amounts."""
    keys = np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)
    pairs, which = np.unique(keys, return_inverse=True)
    totals = np.bincount(which, amounts, len(pairs)).astype(np.float64)
    return (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32), totals
