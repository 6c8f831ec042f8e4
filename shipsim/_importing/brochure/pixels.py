"""Small operations on masks and images, which are indexed by x and then y."""

from typing import Any

import numpy as np
import shapely
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from shipsim._importing.pdf.text import packed

SAME_COLOUR = 6
"""Colours are one if no channel differs by more, out of 255."""

Window = tuple[slice, slice]
Pixels = tuple[np.ndarray, np.ndarray]


def dilated(mask: np.ndarray, side: int) -> np.ndarray:
    """Morphological dilation: a square of this side, made odd, is put around each pixel."""
    return ndimage.maximum_filter(mask, side | 1, mode="constant")


def opened(mask: np.ndarray, side: int) -> np.ndarray:
    """Opening, an erosion and then a dilation, removes the parts in which no such square fits."""
    return dilated(ndimage.minimum_filter(mask, side | 1, mode="constant"), side)


def closed(mask: np.ndarray, side: int) -> np.ndarray:
    """Closing, a dilation and then an erosion, fills the gaps in which no such square fits."""
    pad = side + 1
    return ~opened(np.pad(~mask, pad, constant_values=True), side)[pad:-pad, pad:-pad]


def flat(image: np.ndarray, side: int) -> np.ndarray:
    """The middles of the squares that are of one colour."""
    size = (side, side, 1)
    spread = ndimage.maximum_filter(image, size) - ndimage.minimum_filter(image, size)
    return ~differs(spread, np.zeros(3))


def differs(colours: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Where colours are not the same as another, or as others."""
    far = np.abs(colours.astype(np.int16) - other.astype(np.int16)) > SAME_COLOUR
    return far[..., 0] | far[..., 1] | far[..., 2]


def modal_colour(colours: np.ndarray) -> np.ndarray:
    """The commonest in a list."""
    _, first, counts = np.unique(packed(colours), return_index=True, return_counts=True)
    return colours[first[counts.argmax()]]


def distance_transform(mask: np.ndarray) -> tuple[np.ndarray, tuple[np.ndarray, ...]]:
    """The Euclidean distance d(p) = min |p - q| over a mask's pixels q, and the index of that q."""
    if not mask.any():
        return np.full(mask.shape, np.inf), tuple(np.indices(mask.shape))
    distance, index = ndimage.distance_transform_edt(~mask, return_indices=True)
    return distance, tuple(index)


def widened(window: Any, by: int) -> Window:
    """A window with a margin."""
    x, y = (slice(max(side.start - by, 0), max(side.stop + by, 0)) for side in window)
    return x, y


def rasterised(shape: BaseGeometry, size: tuple[int, ...]) -> Pixels:
    """The index of the pixels whose middles lie in a shape that is measured in pixels."""
    low, high = np.clip(np.reshape(np.nan_to_num(shape.bounds), (2, 2)), 0, size[:2])
    x, y = np.mgrid[int(low[0]) : int(np.ceil(high[0])), int(low[1]) : int(np.ceil(high[1]))]
    shapely.prepare(shape)
    inside = shapely.intersects_xy(shape, x + 0.5, y + 0.5)
    return x[inside], y[inside]


def runs(mask: np.ndarray) -> np.ndarray:
    """Rows of x, the first y, and the y after the last, for each unbroken run along y."""
    x, y = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    return np.column_stack([x[::2], y[::2], y[1::2]])


def polygonised(mask: np.ndarray) -> BaseGeometry:
    """The polygons that some pixels fill."""
    x, low, high = runs(mask).T
    return shapely.simplify(shapely.union_all(shapely.box(x, low, x + 1, high)), 0)
