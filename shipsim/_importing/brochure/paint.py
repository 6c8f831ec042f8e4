"""A deck's picture as patches of flat colour, the lines between them, and hatching."""

import numpy as np
from scipy import ndimage

from shipsim._importing.brochure.pixels import (
    differs,
    flat,
    grown,
    nearest,
    opened,
    usual_colour,
    widened,
)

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
        self.patch = grown(middles, _PATCH) * self.inside
        self.areas_m2 = np.bincount(self.patch.ravel(), minlength=count + 1) * PIXEL_M**2
        owners, colours = middles[middles > 0], self.image[middles > 0]
        sums = [np.bincount(owners, channel, count + 1) for channel in colours.T]
        self.colours = (sums / np.bincount(owners, minlength=count + 1).clip(1)).T.round()
        self._middles = middles > 0

    def wide(self, side: int) -> np.ndarray:
        """The pixels that lie in a square of one colour, with a side of so many."""
        return grown(ndimage.minimum_filter(self._middles, side - _PATCH + 1), side)

    def _rub_out_symbols(self, marked: np.ndarray) -> bool:
        beside = self.image[nearest(self.patch > 0)[1]]
        figures, _ = ndimage.label(differs(self.image, beside), EIGHT_WAYS)
        rubbed = False
        for number, window in enumerate(ndimage.find_objects(figures), 1):
            if max(figures[window].shape) <= _SYMBOL and not marked[window].any():
                window = widened(window, 1)
                symbol = ndimage.binary_fill_holes(figures[window] == number)
                around = self.image[window][grown(symbol, 3) & ~symbol]
                # A stub of wall has another colour on its far side.
                if len(around) and differs(around, colour := usual_colour(around)).mean() < 0.1:
                    self.image[window][symbol], rubbed = colour, True
        return rubbed

    def rub_out_plates(self, labels: list[tuple[np.ndarray, np.ndarray]]) -> None:
        """A label may be printed on a plate of its own colour, which is no room."""
        windows, wide, rubbed = ndimage.find_objects(self.patch), self.wide(_PATCH + 2), False
        for label in labels:
            number = np.bincount(self.patch[label], minlength=1).argmax()
            if not number or self.areas_m2[number] > _PLATE * len(label[0]) * PIXEL_M**2:
                continue
            window = widened(windows[number - 1], _PATCH)
            plate = grown(self.patch[window] == number, _PATCH)
            rim = grown(plate, 3) & ~plate
            around = self.image[window][rim]
            if (
                len(around)
                and (wide[window][rim] & ~differs(around, colour := usual_colour(around))).mean()
                > 0.7
            ):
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
            lines = differs(image, usual_colour(image[area]))
            walls = opened(lines, _THICK_LINE)
            bare = area & ~grown(walls, 3)
            crossed = [(lines ^ np.roll(lines, 1, axis))[bare].sum() for axis in (0, 1)]
            area = ndimage.binary_dilation(area & ~walls, iterations=4, mask=busy[window] & ~walls)
            (planks if max(crossed) > 2 * min(crossed) else shading)[window] |= area
        return planks, shading
