"""One deck's walls as line segments, with the doors cut out of them."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from shipsim._ship.plan import PASSAGE_KINDS, Ship

DOOR_REACH_M = 0.25
"""A door opens the walls this near it, so that one line serves both faces of a thick wall."""
_TOUCH_M = 0.02
"""Corridors that come within twice this of each other touch."""
_PIECE_M = 2.0


@dataclass(frozen=True)
class Walls:
    """Segments are rows of x0, y0, x1, y1."""

    solid: NDArray[np.float64]
    """What stops both steps and contacts."""
    furniture: NDArray[np.float64]
    """What stops steps alone."""
    passages: BaseGeometry
    """The floor that corridors and stairs share."""
    doors_in_walls: frozenset[int]


def deck_walls(ship: Ship, deck: int) -> Walls:
    """Trace the outlines of rooms, of joined corridors and of obstacles."""
    rooms = [room for room in ship.rooms if room.deck == deck]
    closed = [room.polygon for room in rooms if room.kind not in PASSAGE_KINDS]
    open_ = [room.polygon for room in rooms if room.kind in PASSAGE_KINDS]
    passages = merged(open_, _TOUCH_M)
    # A room drawn over a corridor takes that floor, and hides the corridor's outline.
    inside = shapely.union_all(shapely.buffer(closed, -1e-6, join_style="mitre"))
    outline = [] if passages.is_empty else [passages.boundary.difference(inside)]
    obstacles = [obstacle for obstacle in ship.obstacles if obstacle.deck == deck]
    solid = segments([*closed, *outline, *(o.shape for o in obstacles if o.wall)])
    doors = {index: door.line for index, door in enumerate(ship.doors) if door.deck == deck}
    solid, used = _cut_doors(solid, doors)
    return Walls(solid, segments([o.shape for o in obstacles if not o.wall]), passages, used)


def merged(polygons: list[shapely.Polygon], reach_m: float) -> BaseGeometry:
    """The union, with gaps of up to twice the reach closed."""
    grown = shapely.union_all(shapely.buffer(polygons, reach_m, join_style="mitre"))
    return grown.buffer(-reach_m, join_style="mitre")


def segments(shapes: list[BaseGeometry]) -> NDArray[np.float64]:
    """Short straight pieces of lines and of polygons' outlines."""
    if not shapes:
        return np.empty((0, 4))
    lines = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
    pieces = shapely.segmentize(shapely.get_parts(lines), _PIECE_M)
    points, line = shapely.get_coordinates(pieces, return_index=True)
    found = np.hstack([points[:-1], points[1:]])[line[:-1] == line[1:]]
    return found[(found[:, :2] != found[:, 2:]).any(axis=1)]


def doorway(line: BaseGeometry) -> BaseGeometry:
    """The patch of floor that a door opens."""
    return shapely.buffer(line, DOOR_REACH_M, cap_style="flat")


def _cut_doors(
    walls: NDArray[np.float64], doors: dict[int, BaseGeometry]
) -> tuple[NDArray[np.float64], frozenset[int]]:
    """Remove the stretches of wall that run along a door; walls that meet it end-on stay."""
    if not doors or not len(walls):
        return walls, frozenset()
    lines = shapely.linestrings(walls.reshape(-1, 2, 2))
    patches = doorway(np.array(list(doors.values())))
    spans = np.array([np.subtract(line.coords[-1], line.coords[0])[:2] for line in doors.values()])
    door, wall = shapely.STRtree(lines).query(patches, predicate="intersects")
    runs = walls[wall, 2:] - walls[wall, :2]
    sizes = np.hypot(*runs.T) * np.hypot(*spans[door].T)
    along = np.abs((runs * spans[door]).sum(axis=1)) > 0.7 * sizes
    door, wall, numbers, used = door[along], wall[along], np.array([*doors]), set[int]()
    while len(wall):  # Each round cuts every wall by the first of its doors that is left.
        w, first = np.unique(wall, return_index=True)
        d = door[first]
        opened = shapely.length(shapely.intersection(lines[w], patches[d])) > 1e-3
        used.update(numbers[d[opened]].tolist())
        lines[w] = shapely.difference(lines[w], patches[d])
        door, wall = np.delete(door, first), np.delete(wall, first)
    return segments(list(lines[~shapely.is_empty(lines)])), frozenset(used)
