"""Running totals of contacts, by pair."""

import numpy as np
from numpy.typing import NDArray

People = NDArray[np.int64]


class Pairs:
    """Arrays have an entry for each pair that has met, whichever way round."""

    def __init__(self) -> None:
        self._keys, self.ticks, self.counts = (np.zeros(0, np.int64) for _ in range(3))

    def add(self, a: People, b: People, ticks: NDArray[np.float64]) -> None:
        """Add some contacts."""
        keys, which = np.unique(np.minimum(a, b) << 32 | np.maximum(a, b), return_inverse=True)
        new = keys[~np.isin(keys, self._keys, assume_unique=True)]
        places = np.searchsorted(self._keys, new)
        self._keys = np.insert(self._keys, places, new)
        self.ticks, self.counts = (np.insert(old, places, 0) for old in (self.ticks, self.counts))
        rows = np.searchsorted(self._keys, keys)
        self.ticks[rows] += np.bincount(which, ticks).astype(np.int64)
        self.counts[rows] += np.bincount(which)

    def ends(self) -> tuple[People, People]:
        """The lower number of each pair, and the higher."""
        return self._keys >> 32, self._keys & 0xFFFFFFFF
