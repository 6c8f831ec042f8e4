"""Morris's method and Sobol's, the ranges that they sample, and how well their indices are known.

Each method takes blocks of settings. A block holds, for each key, a pair of settings that differ in
that key alone.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError, suggest
from shipsim._scenario.load import load_scenario, parse_value
from shipsim._scenario.schema import Scenario, value_at
from shipsim._study.design import decimal

_OF_THE_STUDY = ("seed", "runs", "walks", "pool_days", "detail_runs", "format", "network.graphs")
Floats = NDArray[np.float64]
LEAST_SAMPLES = 4
LEAST_RUNS = 8
"""With fewer, even runs that all agree would do so by chance more than once in 100."""
_RESAMPLES = 500
_FLIPS, _FLIPS_AT_ONCE, _RUNS_FLIPPED_EVERY_WAY = 2000, 100, 11


@dataclass(frozen=True)
class Range:
    """A key that is `whole` takes only whole numbers. One that is `dated` has them as ordinals."""

    key: str
    low: float
    high: float
    whole: bool
    dated: bool

    def value(self, number: float) -> float | date:
        """A number of the range as the scenario takes it."""
        if self.dated:
            return date.fromordinal(round(number))
        return round(number) if self.whole else number

    def level(self, share: float) -> float:
        """The number that lies nearest to so far along, the ends included."""
        number = self.low + share * (self.high - self.low)
        return round(number) if self.whole else float(f"{number:.12g}")

    def draw(self, share: float) -> float:
        """As `level`, but an even `share` makes every whole number as likely as the others."""
        if not self.whole:
            return self.level(share)
        return min(self.low + math.floor(share * (self.high - self.low + 1)), self.high)


def ranges_of(scenario: Scenario, vary: dict[str, Any]) -> list[Range]:
    """From "LOW:HIGH" or a pair, for each key. The ends may be numbers, shares or dates."""
    ends = {key.strip(): _ends(key.strip(), given) for key, given in vary.items()}
    # Together, since one key may need another, as the start of a measure needs its strength.
    loaded = [load_scenario(scenario, {k: pair[at] for k, pair in ends.items()}) for at in (0, 1)]
    ranges = []
    for key, (low, high) in ends.items():
        held = value_at(loaded[0], key)
        held = held[0] if isinstance(held, tuple) else held
        if isinstance(held, bool) or not isinstance(held, int | float | date):
            raise InputError(f"{key} is not a number, so it has no range. Use sweep for it.")
        dated = isinstance(low, date)
        numbers = [end.toordinal() if dated else end for end in (low, high)]
        ranges.append(Range(key, numbers[0], numbers[1], not isinstance(held, float), dated))
    return ranges


def _ends(key: str, given: Any) -> tuple[Any, Any]:
    if key in _OF_THE_STUDY:
        raise InputError(f"{key} is no assumption of the model. Vary other keys.")
    parts = given.split(":") if isinstance(given, str) else given
    try:
        low, high = map(_end, islice(parts, 3) if isinstance(parts, Iterable) else ())
        in_order = low < high
    except (ValueError, ArithmeticError, TypeError):
        raise InputError(
            f"{key}={given} is not a range. Give its two ends as LOW:HIGH, such as 0.5:0.9, "
            "10%:30% or 2020-01-22:2020-01-28."
        ) from None
    if not in_order:
        raise InputError(f"{key}={given} is an empty range. Give the lower end first.")
    return low, high


def _end(given: Any) -> Any:
    if isinstance(when := parse_value(given) if isinstance(given, str) else given, date):
        return date.fromordinal(when.toordinal())
    number = decimal(str(given))
    return int(number) if number == number.to_integral() else float(number)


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
    """Paths through a grid of four levels, on which one key at a time moves by two of them.

    Key i's elementary effect is EE = (y(x + Δ e_i) - y(x)) / Δ, with Δ a share of its range. Over
    the paths, `mu_star` is the mean of |EE|, `mu` that of EE, and `sigma` its standard deviation.
    """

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
    """Saltelli's scheme: settings A and B, and for each key i, AB_i, which is A with B's key i.

    With V the variance of y, the first-order index is mean(y(B) (y(AB_i) - y(A))) / V, and Jansen's
    total index is mean((y(A) - y(AB_i))²) / 2V.
    """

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


def bootstrap(
    method: Method, numbers: Floats, values: Floats, seed: int
) -> tuple[dict[str, Floats], NDArray[np.bool_]]:
    """Bootstrap over both blocks and runs. `values` are by block, setting and run.

    A run is taken or left at all settings together, since it has the same seed at each.
    It returns each of the method's figures by key, with `_low` and `_high` for its indices, and
    whether the row's key has a greater first index than the column's, beyond doubt at 95%.
    """
    from scipy.special import stdtrit

    rng, (blocks, _, runs) = np.random.default_rng(seed), values.shape
    figures, resamples = method.figures(numbers, values.mean(axis=2)), []
    for _ in range(_RESAMPLES):
        taken = rng.integers(blocks, size=blocks)
        weights = np.bincount(rng.integers(runs, size=runs), minlength=runs) / runs
        resamples.append(method.figures(numbers[taken], (values * weights).sum(axis=2)[taken]))
    fewest = min(blocks, runs) if runs > 1 else blocks
    critical_t = float(stdtrit(fewest - 1, 0.975)) * (fewest / (fewest - 1)) ** 0.5
    found: dict[str, Floats] = {}
    for name in reversed(method.indices):
        index, draws = figures[name], np.array([each[name] for each in resamples])
        bias, margin = draws.mean(axis=0) - index, critical_t * draws.std(axis=0, ddof=1)
        inflation = method.worst_inflation * np.maximum(bias, 0)
        high = index + np.maximum(-bias, 0) + margin
        if name == method.indices[0]:
            # A few large effects make most of it, and a sample that lacks them seems too sure.
            high += margin**2 / np.maximum(2 * index, margin + np.finfo(float).tiny)
        low = np.clip(index - inflation - margin, 0, None)
        found = {name: index, f"{name}_low": low, f"{name}_high": np.maximum(high, 0)} | found
    doubt = critical_t * (draws[:, :, None] - draws[:, None, :]).std(axis=0, ddof=1)
    lead = (index - inflation)[:, None] - index
    return found | figures, lead > doubt + 1e-9 * index.max()


def sign_flip_test(rises: Floats, seed: int) -> Floats:
    """Each key's p-value, if it adds only noise. `rises` are by block, key, run.

    This is a sign-flip permutation test. A key that only deals the chances afresh is as likely to
    lower a run's outcome as to raise it, so p is the share of signs s, one for each run, under
    which the mean over blocks of |Σ s · rise| is at least that observed.
    """
    runs = rises.shape[2]
    if runs <= _RUNS_FLIPPED_EVERY_WAY:
        signs = np.array(list(product((1, -1), repeat=runs)), np.int8)
    else:
        signs = np.random.default_rng(seed).choice(np.array([1, -1], np.int8), (_FLIPS, runs))
        signs[0] = 1
    parts = np.array_split(signs, -(-len(signs) // _FLIPS_AT_ONCE))
    sizes = np.concatenate([np.abs(rises @ part.T).mean(axis=0) for part in parts], axis=1)
    return np.asarray((sizes >= sizes[:, :1] * (1 - 1e-9)).mean(axis=1))
