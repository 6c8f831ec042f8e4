"""The small room around each label of a cabin, a lift or a toilet."""

from collections import Counter

import numpy as np
from scipy import ndimage

from shipsim._importing.brochure.paint import PIXEL_M, Paint
from shipsim._importing.brochure.pixels import Window, grown, nearest, widened
from shipsim._ship.plan import CABIN_KINDS

LARGEST_M2 = {"cabin": 250.0, "crew_cabin": 250.0, "lift": 40.0, "toilet": 70.0}

_USUAL_M2 = {"cabin": 120.0, "crew_cabin": 120.0, "lift": 16.0, "toilet": 45.0}
_DOORWAYS = (0, 4, 6, 8, 10, 13)
"""Half the widths, in pixels, of the gaps that are shut in turn until a label is enclosed."""
_WIDEST_CABIN_DOOR, _NO_LOBBY_M2 = 6, 35.0
"""A space with a wider opening is a cabin only if it is too small for a lobby."""
_MOST_NEIGHBOURS = 8
_NOOK_M2 = 8.0

Pixels = tuple[np.ndarray, np.ndarray]


def find_closets(paint: Paint, kinds: list[str], seeds: list[Pixels]) -> np.ndarray:
    """For each pixel, the number from 1 of the label whose room it is in, or 0."""
    owner = _enclosures(paint, kinds, seeds)
    windows, sizes = ndimage.find_objects(owner), np.bincount(owner.ravel()) * PIXEL_M**2
    large = [n for n in range(1, len(sizes)) if sizes[n] > _NO_LOBBY_M2]
    if strays := [n for n in large if _neighbours(owner, n, windows[n - 1]) > _MOST_NEIGHBOURS]:
        nowhere = (np.empty(0, int), np.empty(0, int))
        owner = _enclosures(
            paint, kinds, [nowhere if n in strays else s for n, s in enumerate(seeds, 1)]
        )
    _add_nooks(owner, paint.patch)
    return owner


def _neighbours(owner: np.ndarray, number: int, window: Window) -> int:
    """A label on a corridor or in a lobby has a great many."""
    window = widened(window, 8)
    return len({*np.unique(owner[window][grown(owner[window] == number, 15)])} - {0, number})


def _enclosures(paint: Paint, kinds: list[str], seeds: list[Pixels]) -> np.ndarray:
    patch, owner = paint.patch, np.zeros(paint.patch.shape, np.int32)
    within = (ndimage.minimum_filter(patch, 3) == ndimage.maximum_filter(patch, 3)) & (patch > 0)
    depth = ndimage.distance_transform_cdt(within)
    homes = [_home(paint, seed) for seed in seeds]
    waiting = {index for index, home in enumerate(homes) if home}
    shared = []
    for half in _DOORWAYS:
        if not waiting:
            break
        cores, _ = ndimage.label(depth > max(half - 1, 0))
        windows = ndimage.find_objects(cores)
        found = {i: _core(cores, patch, homes[i], seeds[i], half) for i in range(len(seeds))}
        tenants = Counter(found.values())
        for core in sorted({found[index] for index in waiting} - {0}):
            window = widened(windows[core - 1], half + 2)
            labels = [index for index in sorted(waiting) if found[index] == core]
            room = grown(cores[window] == core, 2 * max(half, 1) + 1)
            room &= patch[window] == homes[labels[0]]
            each_m2 = room.sum() * PIXEL_M**2 / tenants[core]
            if (
                half > _WIDEST_CABIN_DOOR
                and each_m2 > _NO_LOBBY_M2
                and kinds[labels[0]] in CABIN_KINDS
            ):
                continue
            if tenants[core] == 1 and each_m2 <= _USUAL_M2[kinds[labels[0]]]:
                owner[window][room & (owner[window] == 0)] = labels[0] + 1
                waiting.remove(labels[0])
            elif all(each_m2 <= _most_m2(kinds[index], tenants[core]) for index in labels):
                shared.append((half, window, room, labels))
    # Labels that no lines keep apart share their band of colour, once its doorways are shut.
    for _, window, room, labels in sorted(shared, key=lambda s: abs(s[0] - _DOORWAYS[2])):
        if labels := [index for index in labels if index in waiting]:
            _share(owner, window, room, {index + 1: seeds[index] for index in labels})
            waiting -= set(labels)
    return owner


def _most_m2(kind: str, labels: int) -> float:
    """Lifts or toilets that open wide on one lobby do not share it."""
    return LARGEST_M2[kind] if labels == 1 or kind in CABIN_KINDS else _USUAL_M2[kind] * 0.6


def _home(paint: Paint, seed: Pixels) -> int:
    """The patch under most of a label."""
    under = paint.patch[seed]
    return int(np.bincount(under[under > 0]).argmax()) if under.any() else 0


def _core(cores: np.ndarray, patch: np.ndarray, home: int, seed: Pixels, half: int) -> int:
    """The core under a label, or nearest to one that is printed by the wall."""
    if not home:
        return 0
    box = tuple(slice(side.min(), side.max() + 1) for side in seed)
    for window in (seed, widened(box, half)):
        under = cores[window][patch[window] == home]
        if under.any():
            return int(np.bincount(under[under > 0]).argmax())
    return 0


def _share(owner: np.ndarray, window: Window, room: np.ndarray, seeds: dict[int, Pixels]) -> None:
    """Give each pixel to the nearest label, and cut a row of them straight across."""
    middles = np.array([[side.mean() for side in seed] for seed in seeds.values()])
    room = room & (owner[window] == 0)
    pixels = np.argwhere(room) + np.array([side.start for side in window])
    weights = np.ones(2)
    for axis in (0, 1):
        if np.diff(np.sort(middles[:, axis])).min(initial=np.inf) * PIXEL_M > 1.2:
            weights = np.eye(2)[axis] + 1e-3
    best, least = np.zeros(len(pixels), np.int32), np.full(len(pixels), np.inf)
    for number, middle in zip(seeds, middles, strict=True):
        apart = np.square(pixels - middle) @ weights
        best[apart < least], least = number, np.minimum(apart, least)
    owner[window][room] = best


def _add_nooks(owner: np.ndarray, patch: np.ndarray) -> None:
    """Give rooms the corners of their patches that the shutting of doorways cut off."""
    shared = np.isin(patch, np.unique(patch[owner > 0]))
    nooks, _ = ndimage.label(shared & (owner == 0))
    for number, window in enumerate(ndimage.find_objects(nooks), 1):
        window = widened(window, 1)
        nook = nooks[window] == number
        if nook.sum() * PIXEL_M**2 < _NOOK_M2:
            rooms = (owner[window] > 0) & (patch[window] == patch[window][nook][0])
            owner[window][nook] = owner[window][nearest(rooms)[1]][nook] * rooms.any()
