"""One printed deck, drawn at a known scale, with its signs, small rooms and stairs.

Stairs and unlabelled lifts are found from the page's straight lines, in metres, as rows of treads
and as crossed boxes.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely import Polygon

from shipsim._importing.affine import affine, applied, moved
from shipsim._importing.brochure.figures import Figure
from shipsim._importing.brochure.pixels import Pixels, differs, modal_colour, rasterised
from shipsim._importing.brochure.segmentation import LARGEST_M2, PIXEL_M, Paint, find_small_rooms
from shipsim._importing.brochure.signs import Sign, read_sign
from shipsim._importing.formats.drawing import parts
from shipsim._importing.options import Options
from shipsim._importing.rooms.deck import buffered
from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS

_MARGIN_M = 1.0
_LINED_SHARE = 0.08

_TREAD_M = (0.7, 5.0)
_GOING_M = (0.12, 0.75)
_FLIGHT_M = (0.8, 7.0)
"""A longer row of lines is planking."""
_FEWEST_TREADS = 4
_ONE_STAIRCASE_M = 1.2
_LANDING_M = 0.35
_DIAGONAL_M = (1.9, 6.5)


class Sheet:
    """Shapes are in metres from the deck's middle. `to_ship` puts them in their place."""

    def __init__(self, figure: Figure, number: int, frame: np.ndarray, options: Options) -> None:
        """`frame` leads from the page to those metres."""
        self.figure, self.number, self.frame = figure, number, frame
        self.to_ship = np.eye(3)
        self.outline = moved(frame, figure.outline)
        low, high = np.reshape(self.outline.buffer(_MARGIN_M).bounds, (2, 2))
        self.to_pixels = affine(1 / PIXEL_M) @ affine(shift=-low)
        self.image = figure.page.render(self.to_pixels @ frame, (high - low) / PIXEL_M)
        rules = [rule for rule in options.labels if rule.deck in (None, number)]
        self.signs = [read_sign(t.text, moved(frame, t.box), rules) for t in figure.labels]
        segments = applied(frame, figure.page.segments)
        segments = segments[shapely.contains_xy(self.outline, segments.mean(axis=1))]
        image = self.image.copy()
        self._read_crosses(segments, image)
        marked = self._mask([sign.box.centroid for sign in self.signs if sign.kind in LARGEST_M2])
        self.paint = Paint(image, self._mask([self.outline]), marked)
        worded = [sign for sign in self.signs if sign.kind in (*CABIN_KINDS, *VENUE_KINDS)]
        self.paint.rub_out_plates([self.pixels(s.box) for s in worded if s.kind != "toilet"])
        self._enclose()
        hatched, _ = ndimage.label(np.logical_or(*self.paint.hatching(self.owner == 0)))
        self.stairs = [s for s in _find_stairs(segments) if self._are_stairs(s, hatched)]

    def pixels(self, shape: Polygon) -> Pixels:
        """The index of the pixels under a shape."""
        grown = shape.buffer(PIXEL_M, quad_segs=1)
        return rasterised(moved(self.to_pixels, grown), self.image.shape)

    def middles(self, kind: str) -> np.ndarray:
        """Those of the stairs, or of the small rooms of a kind."""
        if kind == "stairs":
            named = [sign.box for sign in self.signs if sign.kind == kind]
            return shapely.get_coordinates(shapely.centroid([*self.stairs, *named]))
        windows = ndimage.find_objects(self.owner, len(self.small_rooms))
        to_metres, found = np.linalg.inv(self.to_pixels), []
        for window, sign in zip(windows, self.small_rooms, strict=True):
            if sign.kind == kind and window:
                found.append(applied(to_metres, [(side.start + side.stop) / 2 for side in window]))
            elif sign.kind == kind:
                found.append(sign.box.centroid.coords[0])
        return np.reshape(found, (-1, 2))

    def _mask(self, shapes: list[Polygon]) -> np.ndarray:
        mask = np.zeros(self.image.shape[:2], bool)
        for shape in shapes:
            mask[self.pixels(shape)] = True
        return mask

    def _lined(self, shape: Polygon, paper: np.ndarray) -> float:
        """The share of a shape in which there are lines to be seen."""
        colours = self.image[self.pixels(shape)]
        return float(differs(colours, paper).mean()) if len(colours) else 0.0

    def _are_stairs(self, treads: Polygon, hatched: np.ndarray) -> bool:
        """They must show, and lie neither in a cabin nor in a far larger field of lines."""
        inner = treads.buffer(-3 * PIXEL_M)
        if not len((under := self.pixels(inner))[0]) or (self.owner[under] > 0).mean() > 0.3:
            return False
        field = np.bincount(hatched[under]).argmax()
        if field and (hatched == field).sum() * PIXEL_M**2 > 3 * treads.area:
            return False
        return self._lined(inner, modal_colour(self.image[under])) > _LINED_SHARE

    def _read_crosses(self, segments: np.ndarray, image: np.ndarray) -> None:
        for box in _find_crosses(segments):
            inner = box.buffer(-2.5 * PIXEL_M, join_style="mitre")
            if not len((under := self.pixels(inner))[0]):
                continue
            paper, corners = modal_colour(self.image[under]), shapely.get_coordinates(inner)[:4]
            cross = shapely.MultiLineString([corners[::2], corners[1::2]])
            between = inner.buffer(-PIXEL_M) - cross.buffer(3 * PIXEL_M)
            if self._lined(cross, paper) < 0.3 or self._lined(between, paper) > _LINED_SHARE:
                continue
            image[under] = paper
            if not any(box.contains(sign.box.centroid) and sign.kind for sign in self.signs):
                self.signs.append(Sign("crossed box", box.buffer(-0.5), "lift"))

    def _enclose(self) -> None:
        """Whatever else is printed in a numbered cabin is its grade, and makes no room."""
        numbered = [s for s in self.signs if s.kind in CABIN_KINDS and _has_digits(s.text)]
        self.owner = self._rooms(numbered)
        for sign in [sign for sign in self.signs if not any(sign is n for n in numbered)]:
            under = np.bincount(self.owner[self.pixels(sign.box)], minlength=1)
            cabin = numbered[under.argmax() - 1] if under.argmax() else None
            if cabin and (len(sign.text) < 4 or sign.kind in CABIN_KINDS or sign.guessed):
                self.signs.remove(sign)
                if cabin.text.isdigit() and len(sign.text) < 3 and sign.text.isupper():
                    numbered[under.argmax() - 1] = replace(cabin, text=sign.text + cabin.text)
        others = [s for s in self.signs if s.kind in LARGEST_M2]
        others = [s for s in others if s.kind not in CABIN_KINDS or not _has_digits(s.text)]
        self.small_rooms = numbered + others
        if others:
            self.owner = self._rooms(self.small_rooms)

    def _rooms(self, signs: list[Sign]) -> np.ndarray:
        kinds = [str(sign.kind) for sign in signs]
        return find_small_rooms(self.paint, kinds, [self.pixels(sign.box) for sign in signs])


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


def _find_stairs(segments: np.ndarray) -> list[Polygon]:
    """The flights that stand together, with a little floor at both their ends."""
    flights = list(_flights(segments[_within(_lengths(segments), _TREAD_M)]))
    joined = shapely.union_all(buffered(flights, _ONE_STAIRCASE_M / 2))
    return [buffered(part.convex_hull, -_ONE_STAIRCASE_M / 2) for part in parts(joined, Polygon)]


def _flights(lines: np.ndarray) -> Iterator[Polygon]:
    lines = _distinct(lines)
    middles, lengths = lines.mean(axis=1), _lengths(lines)
    ways = (lines[:, 1] - lines[:, 0]) / lengths[:, None]
    one, other = _neighbours(middles, _GOING_M[1])
    step = middles[other] - middles[one]
    alike = np.abs((ways[one] * ways[other]).sum(axis=1)) > math.cos(math.radians(3))
    alike &= np.abs(lengths[one] - lengths[other]) < 0.15 * lengths[one]
    alike &= np.abs((step * ways[one]).sum(axis=1)) < 0.12
    links = coo_array((alike[alike], (one[alike], other[alike])), shape=(len(lines),) * 2)
    rows = connected_components(links, directed=False)[1]
    for row in np.flatnonzero(np.bincount(rows) >= _FEWEST_TREADS):
        treads = lines[rows == row]
        climb = ways[rows == row][0][::-1] * (1, -1)
        places = np.sort(treads.mean(axis=1) @ climb)
        goings = np.diff(places)[np.diff(places) > _GOING_M[0]]
        if len(goings) + 1 >= _FEWEST_TREADS and _within(np.ptp(places), _FLIGHT_M):
            ends = np.concatenate([treads + climb * _LANDING_M, treads - climb * _LANDING_M])
            yield shapely.multipoints(ends.reshape(-1, 2)).convex_hull


def _find_crosses(segments: np.ndarray) -> list[Polygon]:
    """The boxes that are drawn with both their diagonals, and are as large as a lift."""
    lines = _distinct(segments[_within(_lengths(segments), _DIAGONAL_M)])
    sides, found = shapely.STRtree(shapely.linestrings(segments)), []
    for pair in np.transpose(_neighbours(lines.mean(axis=1), 0.1)):
        box = shapely.multipoints(lines[pair].reshape(-1, 2)).convex_hull
        if np.ptp(_lengths(lines[pair])) < 0.15 and box.area > 0.35 * _lengths(lines[pair])[0] ** 2:
            near = shapely.union_all(sides.geometries[sides.query(box, "dwithin", 0.3)])
            if (box.exterior & near.buffer(0.3)).length > 0.8 * box.length:
                found.append(box)
    return found


def _distinct(lines: np.ndarray) -> np.ndarray:
    """Without the copies, of which a line that is filled and stroked has two."""
    keys = np.hstack([lines.mean(axis=1), (lines[:, 1] - lines[:, 0]).prod(axis=1)[:, None]])
    keys = np.hstack([keys, np.abs(lines[:, 1] - lines[:, 0])])
    return lines[np.unique((keys / 0.05).round(), axis=0, return_index=True)[1]]


def _neighbours(points: np.ndarray, reach_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Each near pair once, but only a few for each point, however dense the drawing."""
    apart, other = KDTree(points).query(points, 12, distance_upper_bound=reach_m)
    one, rank = np.nonzero(np.isfinite(apart) & (other > np.arange(len(points))[:, None]))
    return one, other[one, rank]


def _lengths(lines: np.ndarray) -> np.ndarray:
    return np.hypot(*(lines[:, 1] - lines[:, 0]).T)


def _within(values: np.ndarray, limits: tuple[float, float]) -> np.ndarray:
    return (limits[0] <= values) & (values <= limits[1])
