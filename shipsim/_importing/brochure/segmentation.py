"""Dividing a deck's picture into patches of flat colour, and into the small rooms on them.

`Paint` finds the patches, the lines between them and any hatching. From those, the small room
around each label of a cabin, a lift or a toilet is found.
"""

from collections import Counter

import numpy as np
from scipy import ndimage

from shipsim._importing.brochure.pixels import (
    Pixels,
    Window,
    differs,
    dilated,
    distance_transform,
    flat,
    modal_colour,
    opened,
    widened,
)
from shipsim._ship.plan import CABIN_KINDS

PIXEL_M = 0.1
EIGHT_WAYS = np.ones((3, 3))

# In pixels.
_PATCH = 5
"""Whatever is narrower is a line, in any colour."""
_SYMBOL = 26
_CLEAR = 9
_HATCHED = 19
_THICK_LINE = 3
_LEAST_HATCHING = 2000
_PLATE = 2.5
"""A plate has at most so many times the area of its words."""

LARGEST_M2 = {"cabin": 250.0, "crew_cabin": 250.0, "lift": 40.0, "toilet": 70.0}

_USUAL_M2 = {"cabin": 120.0, "crew_cabin": 120.0, "lift": 16.0, "toilet": 45.0}
_DOORWAYS = (0, 4, 6, 8, 10, 13)
"""Half the widths, in pixels, of the gaps that are shut in turn until a label is enclosed."""
_WIDEST_CABIN_DOOR, _NO_LOBBY_M2 = 6, 35.0
"""A space with a wider opening is a cabin only if it is too small for a lobby."""
_MOST_NEIGHBOURS = 8
_NOOK_M2 = 8.0


class Paint:
    """`patch` numbers the patches from 1, and is 0 on lines and outside the deck."""

    def __init__(self, image: np.ndarray, inside: np.ndarray, marked: np.ndarray) -> None:
        """A small figure with a `marked` pixel in it is a room, and any other is a symbol."""
        self.image, self.inside = image, inside
        self._find_patches()
        if self._rub_out_symbols(marked):
            self._find_patches()

    def _find_patches(self) -> None:
        middles, count = ndimage.label(flat(self.image, _PATCH) & self.inside, EIGHT_WAYS)
        self.patch = dilated(middles, _PATCH) * self.inside
        self.areas_m2 = np.bincount(self.patch.ravel(), minlength=count + 1) * PIXEL_M**2
        owners, colours = middles[middles > 0], self.image[middles > 0]
        sums = [np.bincount(owners, channel, count + 1) for channel in colours.T]
        self.colours = (sums / np.bincount(owners, minlength=count + 1).clip(1)).T.round()
        self._middles = middles > 0

    def wide(self, side: int) -> np.ndarray:
        """The pixels that lie in a square of one colour, with a side of so many."""
        return dilated(ndimage.minimum_filter(self._middles, side - _PATCH + 1), side)

    def _rub_out_symbols(self, marked: np.ndarray) -> bool:
        beside = self.image[distance_transform(self.patch > 0)[1]]
        figures, _ = ndimage.label(differs(self.image, beside), EIGHT_WAYS)
        rubbed = False
        for number, window in enumerate(ndimage.find_objects(figures), 1):
            if max(figures[window].shape) <= _SYMBOL and not marked[window].any():
                window = widened(window, 1)
                symbol = ndimage.binary_fill_holes(figures[window] == number)
                around = self.image[window][dilated(symbol, 3) & ~symbol]
                # A stub of wall has another colour on its far side.
                if len(around) and differs(around, colour := modal_colour(around)).mean() < 0.1:
                    self.image[window][symbol], rubbed = colour, True
        return rubbed

    def rub_out_plates(self, labels: list[Pixels]) -> None:
        """A label may be printed on a plate of its own colour, which is no room."""
        windows, wide, rubbed = ndimage.find_objects(self.patch), self.wide(_PATCH + 2), False
        for label in labels:
            number = np.bincount(self.patch[label], minlength=1).argmax()
            if not number or self.areas_m2[number] > _PLATE * len(label[0]) * PIXEL_M**2:
                continue
            window = widened(windows[number - 1], _PATCH)
            plate = dilated(self.patch[window] == number, _PATCH)
            rim = dilated(plate, 3) & ~plate
            if not len(around := self.image[window][rim]):
                continue
            colour = modal_colour(around)
            if (wide[window][rim] & ~differs(around, colour)).mean() > 0.7:
                self.image[window][plate], rubbed = colour, True
        if rubbed:
            self._find_patches()

    def hatching(self, free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Within some pixels, the planking, which runs along or across the ship, and the rest."""
        busy = self.inside & free & ~self.wide(_CLEAR)
        areas, _ = ndimage.label(opened(busy, _HATCHED))
        planks, shading = np.zeros_like(busy), np.zeros_like(busy)
        for number, window in enumerate(ndimage.find_objects(areas), 1):
            window = widened(window, _CLEAR)
            area, image = areas[window] == number, self.image[window]
            if area.sum() < _LEAST_HATCHING:
                continue
            lines = differs(image, modal_colour(image[area]))
            walls = opened(lines, _THICK_LINE)
            bare = area & ~dilated(walls, 3)
            crossed = [(lines ^ np.roll(lines, 1, axis))[bare].sum() for axis in (0, 1)]
            area = ndimage.binary_dilation(area & ~walls, iterations=4, mask=busy[window] & ~walls)
            (planks if max(crossed) > 2 * min(crossed) else shading)[window] |= area
        return planks, shading


def find_small_rooms(paint: Paint, kinds: list[str], seeds: list[Pixels]) -> np.ndarray:
    """For each pixel, the number from 1 of the label whose room it is in, or 0."""
    owner = _enclosures(paint, kinds, seeds)
    windows, sizes = ndimage.find_objects(owner), np.bincount(owner.ravel()) * PIXEL_M**2
    large = [n for n in range(1, len(sizes)) if sizes[n] > _NO_LOBBY_M2]
    if strays := [n for n in large if _neighbours(owner, n, windows[n - 1]) > _MOST_NEIGHBOURS]:
        nowhere = (np.empty(0, int), np.empty(0, int))
        seeds = [nowhere if n in strays else seed for n, seed in enumerate(seeds, 1)]
        owner = _enclosures(paint, kinds, seeds)
    _add_nooks(owner, paint.patch)
    return owner


def _neighbours(owner: np.ndarray, number: int, window: Window) -> int:
    """A label on a corridor or in a lobby has a great many."""
    window = widened(window, 8)
    return len({*np.unique(owner[window][dilated(owner[window] == number, 15)])} - {0, number})


def _enclosures(paint: Paint, kinds: list[str], seeds: list[Pixels]) -> np.ndarray:
    patch, owner = paint.patch, np.zeros(paint.patch.shape, np.int32)
    within = (ndimage.minimum_filter(patch, 3) == ndimage.maximum_filter(patch, 3)) & (patch > 0)
    depth = ndimage.distance_transform_cdt(within)
    homes = [commonest(patch[seed]) for seed in seeds]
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
            room = dilated(cores[window] == core, 2 * max(half, 1) + 1)
            room &= patch[window] == homes[labels[0]]
            each_m2 = room.sum() * PIXEL_M**2 / tenants[core]
            like_a_lobby = half > _WIDEST_CABIN_DOOR and each_m2 > _NO_LOBBY_M2
            if like_a_lobby and kinds[labels[0]] in CABIN_KINDS:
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


def commonest(under: np.ndarray) -> int:
    """The patch, or core, under most of a label. It is 0 only if there is no other."""
    return int(np.bincount(under[under > 0]).argmax()) if under.any() else 0


def _core(cores: np.ndarray, patch: np.ndarray, home: int, seed: Pixels, half: int) -> int:
    """The core under a label, or nearest to one that is printed by the wall."""
    if not home:
        return 0
    box = tuple(slice(side.min(), side.max() + 1) for side in seed)
    for window in (seed, widened(box, half)):
        if core := commonest(cores[window][patch[window] == home]):
            return core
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
            owner[window][nook] = owner[window][distance_transform(rooms)[1]][nook] * rooms.any()
