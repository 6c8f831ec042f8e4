"""The shapes that stand out on a page, looking through any frames and panels."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy import ndimage
from shapely import Polygon

from shipsim._importing.affine import affine, moved
from shipsim._importing.brochure.pixels import closed, differs, opened, traced, usual_colour
from shipsim._importing.rooms.deck import midline

RECTANGLE_SHARE = 0.97

_LEAST_PIXELS = 12
_MOST_PANELS = 3
_MOST_SHAPES = 200


def silhouettes(
    image: np.ndarray, ground: np.ndarray, gap: int, depth: int = 0
) -> Iterator[Polygon]:
    """What stands out from the colour at the edge of some ground, with gaps so wide closed."""
    rim = ground & ~ndimage.binary_erosion(ground)
    drawn = closed(ground & differs(image, usual_colour(image[rim])), max(gap, 3))
    parts, _ = ndimage.label(ndimage.binary_fill_holes(drawn), np.ones((3, 3)))
    whole: list[Polygon] = []
    windows = sorted(enumerate(ndimage.find_objects(parts), 1), key=lambda w: -parts[w[1]].size)
    for number, window in windows[:_MOST_SHAPES]:
        part, corner = parts[window] == number, [side.start for side in window]
        if min(part.shape) < _LEAST_PIXELS:
            continue
        # A gangway may leave the hull open, and leaders and symbols may stick out of it.
        mouth = min(min(part.shape), max(part.shape) // 8) // 5
        shut = ndimage.binary_fill_holes(closed(part, mouth))
        part = opened(shut if shut.sum() > 1.05 * part.sum() else part, max(mouth // 2, 3))
        if not part.any():
            continue
        shape = max(shapely.get_parts(traced(part)), key=lambda piece: piece.area)
        inner = []
        if depth < _MOST_PANELS and shape.area > RECTANGLE_SHARE * shape.envelope.area:
            inner = _in_panel(image[window], part, gap, depth)
        for found in inner or [Polygon(shape.exterior).simplify(1)]:
            found = moved(affine(shift=corner), found)
            if not any(other.contains(found.representative_point()) for other in whole):
                whole.append(found)
                yield found


def _in_panel(image: np.ndarray, panel: np.ndarray, gap: int, depth: int) -> list[Polygon]:
    """What a rectangle holds, if it is a frame or a backdrop with a clear margin all round."""
    for inset in (2, 4, 8):
        ground = ndimage.minimum_filter(panel, 2 * inset + 1, mode="constant")
        rim = image[ground & ~ndimage.binary_erosion(ground)]
        if len(rim) and differs(rim, usual_colour(rim)).mean() < 0.002:
            found = list(silhouettes(image, ground, gap, depth + 1))
            # A thick hull is a margin too, but it is no wider at the bow than along the sides.
            margin = ground & ~differs(image, usual_colour(rim))
            largest = max(found, key=lambda shape: shape.area, default=Polygon())
            outer = margin & ~ndimage.binary_fill_holes(ground & ~margin)
            if (
                largest.area > 0.02 * panel.size
                and opened(outer, int(midline(largest)[1] / 8)).any()
            ):
                return found
    return []
