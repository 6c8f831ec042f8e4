"""Stairs and lifts from their straight lines, in metres: rows of treads, and crossed boxes."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely import Polygon

from shipsim._importing.formats.drawing import parts
from shipsim._importing.rooms.deck import grown

_TREAD_M = (0.7, 5.0)
_GOING_M = (0.12, 0.75)
_FLIGHT_M = (0.8, 7.0)
"""A longer row of lines is planking."""
_FEWEST_TREADS = 4
_ONE_STAIRCASE_M = 1.2
_LANDING_M = 0.35
_DIAGONAL_M = (1.9, 6.5)


def find_stairs(segments: np.ndarray) -> list[Polygon]:
    """The flights that stand together, with a little floor at both their ends."""
    flights = list(_flights(segments[_within(_lengths(segments), _TREAD_M)]))
    joined = shapely.union_all(grown(flights, _ONE_STAIRCASE_M / 2))
    return [grown(part.convex_hull, -_ONE_STAIRCASE_M / 2) for part in parts(joined, Polygon)]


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


def find_crosses(segments: np.ndarray) -> list[Polygon]:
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
