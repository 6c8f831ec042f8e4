"""The shift, and perhaps the scale, that puts a deck's lifts and stairs over those of others.

This is point-set registration. A fit scores sum w exp(-(d / _NEAR_M)^2) over the marks, where d is
the distance to the nearest fixed mark. The best trials are refined by iterative closest points.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

Marks = Mapping[str, np.ndarray]
"""Points in metres, by what they mark. Only those of one sort are matched."""

IN_LINE_M = 1.0

_NEAR_M = 2.5
_BANK_M = 12.0
_MOST_MARKS = 60
_TRIED = 30
_SCALES = (0.4, 2.5)
_WEIGHTS = {"stairs": 0.5}


class Fit(NamedTuple):
    """A point goes to `scale * point + shift`. `score` counts the marks that then agree."""

    scale: float
    shift: np.ndarray
    score: float
    matched: int
    apart_m: float
    """The median distance that is left between the matched marks."""


def find_fits(
    own: Marks, fixed: Marks, scales: Collection[float] = (), across_m: float = np.inf
) -> list[Fit]:
    """The different ways to lay some marks over others, best first. None moves `across_m` in y.

    With any likely `scales`, those are tried, and the ones that the marks suggest.
    """
    pairs = {
        k: (own[k][:_MOST_MARKS], _thinned(fixed[k])[: 4 * _MOST_MARKS])
        for k in own
        if len(own[k]) and len(fixed.get(k, ()))
    }
    trees = {sort: (points, KDTree(fixed[sort])) for sort, (points, _) in pairs.items()}
    trials = [
        (scale, _thinned((others[:, None] - scale * points).reshape(-1, 2)))
        for scale in (_scales(pairs, scales) if scales else (1.0,))
        for points, others in pairs.values()
    ]
    rough = []
    for scale, shifts in trials:
        shifts = shifts[np.abs(shifts[:, 1]) < across_m]
        scores = _scores(trees, scale, shifts)
        rough += [(scores[index], scale, shifts[index]) for index in np.argsort(-scores)[:_TRIED]]
    found: list[Fit] = []
    for _, scale, shift in sorted(rough, key=lambda trial: -trial[0])[:_TRIED]:
        fit = _refined(trees, scale, shift, bool(scales))
        gaps = (np.hypot(*(fit.shift - f.shift)) + 100 * abs(fit.scale - f.scale) for f in found)
        if all(gap > 5 for gap in gaps):
            found.append(fit)
    return sorted(found, key=lambda fit: -fit.score)


def as_drawn(own: Marks, fixed: Marks) -> Fit:
    """How well the marks agree where they are."""
    trees = {k: (own[k], KDTree(fixed[k])) for k in own if len(own[k]) and len(fixed.get(k, ()))}
    return _judged(trees, 1.0, np.zeros(2))


_Trees = dict[str, tuple[np.ndarray, KDTree]]


def _scores(trees: _Trees, scale: float, shifts: np.ndarray) -> np.ndarray:
    scores = np.zeros(len(shifts))
    for sort, (points, tree) in trees.items():
        apart = tree.query(scale * points + shifts[:, None], distance_upper_bound=3 * _NEAR_M)[0]
        scores += _WEIGHTS.get(sort, 1.0) * np.exp(-((apart / _NEAR_M) ** 2)).sum(axis=1)
    return scores


def _judged(trees: _Trees, scale: float, shift: np.ndarray) -> Fit:
    apart = [m for points, tree in trees.values() for m in tree.query(scale * points + shift)[0]]
    near = [metres for metres in apart if metres < 2 * _NEAR_M]
    score = float(_scores(trees, scale, shift[None])[0])
    return Fit(scale, shift, score, len(near), float(np.median(near)) if near else np.inf)


def _refined(trees: _Trees, scale: float, shift: np.ndarray, rescale: bool) -> Fit:
    """By the lifts if any match, since stairs are drawn more freely."""
    for _ in range(2):
        matches = {}
        for sort, (points, tree) in trees.items():
            apart, index = tree.query(scale * points + shift)
            if (near := apart < _NEAR_M).any():
                matches[sort] = np.stack([points[near], tree.data[index[near]]])
        own, others = matches["lift"] if "lift" in matches else np.hstack([*matches.values()])
        if rescale and np.ptp(own[:, 0]) > 3 * _BANK_M:
            scale = float(np.polyfit(own[:, 0], others[:, 0], 1)[0])
        shift = np.median(others - scale * own, axis=0)
    return _judged(trees, scale, shift)


def _scales(
    pairs: dict[str, tuple[np.ndarray, np.ndarray]], likely: Collection[float]
) -> Iterator[float]:
    """Those at which two banks of lifts, or two stairs, are as far apart as two of the others."""
    found = {1.0, *likely}
    for both in pairs.values():
        own, others = ([b - a for a, b in combinations(_banks(points), 2)] for points in both)
        found |= {round(far / near, 2) for near, far in product(own, others)}
    return (scale for scale in sorted(found) if _SCALES[0] < scale < _SCALES[1])


def _banks(points: np.ndarray) -> list[float]:
    x = np.sort(points[:, 0])
    return [bank.mean() for bank in np.split(x, np.flatnonzero(np.diff(x) > _BANK_M) + 1)][:6]


def _thinned(points: np.ndarray) -> np.ndarray:
    return points[np.unique(points.round(0), axis=0, return_index=True)[1]]
