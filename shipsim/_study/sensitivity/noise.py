"""How well the indices are known, given that both the settings and the runs are samples."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from shipsim._study.sensitivity.methods import Floats, Method

LEAST_RUNS = 8
"""With fewer, even runs that all agree would do so by chance more than once in 100."""
_RESAMPLES = 500
_FLIPS, _FLIPS_AT_ONCE, _RUNS_FLIPPED_EVERY_WAY = 2000, 100, 11


@dataclass(frozen=True)
class Estimates:
    """`figures` hold each of the method's by key, and `_low` and `_high` for its indices."""

    figures: dict[str, Floats]
    above: NDArray[np.bool_]
    """Whether the row's key has a greater first index than the column's, beyond doubt at 95%."""


def estimate(method: Method, numbers: Floats, values: Floats, seed: int) -> Estimates:
    """`values` are by block, setting and run. Blocks and runs are both resampled.

    A run is taken or left at all settings together, since it has the same seed at each.
    """
    from scipy.special import stdtrit

    rng, (blocks, _, runs) = np.random.default_rng(seed), values.shape
    figures, again = method.figures(numbers, values.mean(axis=2)), []
    for _ in range(_RESAMPLES):
        taken = rng.integers(blocks, size=blocks)
        weights = np.bincount(rng.integers(runs, size=runs), minlength=runs) / runs
        again.append(method.figures(numbers[taken], (values * weights).sum(axis=2)[taken]))
    fewest = min(blocks, runs) if runs > 1 else blocks
    reach = float(stdtrit(fewest - 1, 0.975)) * (fewest / (fewest - 1)) ** 0.5
    found: dict[str, Floats] = {}
    for name in reversed(method.indices):
        index, draws = figures[name], np.array([each[name] for each in again])
        bias, margin = draws.mean(axis=0) - index, reach * draws.std(axis=0, ddof=1)
        inflation = method.worst_inflation * np.maximum(bias, 0)
        high = index + np.maximum(-bias, 0) + margin
        if name == method.indices[0]:
            # A few large effects make most of it, and a sample that lacks them seems too sure.
            high += margin**2 / np.maximum(2 * index, margin + np.finfo(float).tiny)
        low = np.clip(index - inflation - margin, 0, None)
        found = {name: index, f"{name}_low": low, f"{name}_high": np.maximum(high, 0)} | found
    doubt = reach * (draws[:, :, None] - draws[:, None, :]).std(axis=0, ddof=1)
    lead = (index - inflation)[:, None] - index
    return Estimates(found | figures, lead > doubt + 1e-9 * index.max())


def chance_of_noise(rises: Floats, seed: int) -> Floats:
    """For each key, how often noise alone would seem to do as much. `rises` are by block, key, run.

    A key that only deals the chances afresh is as likely to lower a run's outcome as to raise it.
    So each run's changes are given random signs, and the mean change is taken again.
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
