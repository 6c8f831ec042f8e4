"""Morris's method and Sobol's. Each takes blocks of settings, with a pair for each key in each."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError, suggest
from shipsim._study.sensitivity.ranges import Range

Floats = NDArray[np.float64]
LEAST_SAMPLES = 4


class Method(ABC):
    """`numbers` are the keys' values, and `means` an outcome's, both by block and setting."""

    name: str
    samples: int
    """The default number of blocks."""
    indices: tuple[str, ...]
    """The figures that get intervals. The first ranks the keys."""
    extra_settings: int
    """A block has so many more than there are keys."""
    worst_inflation: float
    """Noise inflates an index by up to this many times what resampling the runs adds to it."""

    def __init__(self, ranges: Sequence[Range]) -> None:
        self.ranges = ranges
        names = [each.key for each in ranges]
        self._problem = {"num_vars": len(names), "names": names, "bounds": [[0, 1]] * len(names)}

    @abstractmethod
    def sample(self, blocks: int, seed: int) -> Floats:
        """The `numbers`."""

    @abstractmethod
    def pairs(self, numbers: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
        """By block and key: the two settings that differ in that key alone."""

    @abstractmethod
    def figures(self, numbers: Floats, means: Floats) -> dict[str, Floats]:
        """The `indices` and any other figures, by key."""

    def rises(self, numbers: Floats, values: Floats) -> Floats:
        """By block and key, and any further axis: what `values` gain as the key goes up."""
        (one, other), block = self.pairs(numbers), np.arange(len(numbers))[:, None]
        key = np.arange(len(self.ranges))
        way = np.sign(numbers[block, other, key] - numbers[block, one, key])
        return ((values[block, other] - values[block, one]).T * way.T).T

    def _by_block(self, columns: list[list[float]]) -> Floats:
        keys = len(self.ranges)
        return np.array(columns, float).T.reshape(-1, keys + self.extra_settings, keys)


class Morris(Method):
    """Paths through a grid of four levels, on which one key at a time moves by two of them."""

    name, samples, indices, extra_settings = "morris", 20, ("mu_star",), 1
    worst_inflation = 1 / (2**0.5 - 1)  # Resampling doubles the variance of a mean that is noise.

    def sample(self, blocks: int, seed: int) -> Floats:
        from SALib.sample.morris import sample

        shares = sample(dict(self._problem), blocks, 4, seed=np.random.default_rng(seed))
        levels = np.round(3 * shares.T) / 3
        return self._by_block([[*map(r.level, levels[at])] for at, r in enumerate(self.ranges)])

    def pairs(self, numbers: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
        before = np.abs(np.diff(numbers, axis=1)).argmax(axis=1)
        return before, before + 1

    def figures(self, numbers: Floats, means: Floats) -> dict[str, Floats]:
        # SALib's analysis would take each step as two thirds, which a whole number's seldom is.
        steps = np.ptp(numbers, axis=1) / [each.high - each.low for each in self.ranges]
        effects = self.rises(numbers, means) / steps
        return {
            "mu_star": np.abs(effects).mean(axis=0),
            "mu": effects.mean(axis=0),
            "sigma": effects.std(axis=0, ddof=1),
        }


class Sobol(Method):
    """Saltelli's scheme: two settings, and between them the first with each key of the second."""

    name, samples, indices, extra_settings = "sobol", 256, ("total", "first_order"), 2
    worst_inflation = 1

    def sample(self, blocks: int, seed: int) -> Floats:
        from SALib.sample.sobol import sample

        if blocks & (blocks - 1):
            raise InputError(
                f"Sobol's method needs a power of two for --samples, and {blocks} is none. "
                f"Take {1 << blocks.bit_length() - 1} or {1 << blocks.bit_length()}."
            )
        shares = sample(dict(self._problem), blocks, calc_second_order=False, seed=seed).T
        return self._by_block([[*map(r.draw, shares[at])] for at, r in enumerate(self.ranges)])

    def pairs(self, numbers: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
        return np.zeros((1, 1), int), np.arange(1, len(self.ranges) + 1)[None]

    def figures(self, numbers: Floats, means: Floats) -> dict[str, Floats]:
        from SALib.analyze.sobol import first_order, total_order

        if np.ptp(means[:, [0, -1]]) == 0:
            return dict.fromkeys(self.indices, np.zeros(len(self.ranges)))
        scaled = (means - means.mean()) / means.std()
        parts = np.broadcast_arrays(scaled[:, :1], scaled[:, 1:-1], scaled[:, -1:])
        return {"total": total_order(*parts), "first_order": first_order(*parts)}


def method_named(name: str, ranges: Sequence[Range]) -> Method:
    """Raises InputError if there is none."""
    methods: dict[str, Any] = {method.name: method for method in (Morris, Sobol)}
    if str(name).lower() not in methods:
        raise InputError(f"There is no --method {name}. {suggest(str(name), methods)}")
    return methods[name.lower()](ranges)
