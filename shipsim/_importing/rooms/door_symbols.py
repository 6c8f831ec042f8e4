"""Doors as people draw them: a line, a point, a thin box, or a leaf with its swing."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from shipsim._importing.formats.drawing import parts
from shipsim._importing.rooms.deck import Deck, lines_of, midline, shapes_of
from shipsim._ship.checks import MIN_DOOR_M
from shipsim._ship.floor.walls import DOOR_REACH_M

DOOR_M = 0.8
"""The width of a door that has none of its own."""

_LEAF_M = (0.45, 1.5)
_NEAR_WALL_M = 0.5
_LOOSE_M = 0.1
"""How far an arc may be from the path of its leaf's tip."""


def take_swings(lines: list[LineString]) -> tuple[list[LineString], list[LineString]]:
    """The doors, shut, that arcs and their leaves stand for; and the remaining lines."""
    tree, doors, used = shapely.STRtree(lines), [], set()
    for index, arc in enumerate(lines):
        if not _is_small_arc(arc):
            continue
        xy, fits = shapely.get_coordinates(arc), []
        for other in tree.query(arc, "dwithin", _LOOSE_M):
            if other == index or lines[other].length > 2.5 * _LEAF_M[1]:
                continue
            leaf, thickness = midline(lines[other])
            if thickness > _LOOSE_M or not _LEAF_M[0] < leaf.length < _LEAF_M[1]:
                continue
            for hinge, tip in permutations(shapely.get_coordinates(leaf)):
                error = np.abs(np.hypot(*(xy - hinge).T) - leaf.length).max()
                to_ends = np.hypot(*(xy[[0, -1]] - tip).T)
                if error < _LOOSE_M and to_ends.min() < 1.5 * _LOOSE_M:
                    fits.append((error, other, LineString([hinge, xy[-to_ends.argmax()]])))
        if fits:
            _, other, door = min(fits, key=lambda fit: fit[0])
            doors.append(door)
            used |= {index, other}
    return doors, [line for index, line in enumerate(lines) if index not in used]


def _is_small_arc(line: LineString) -> bool:
    if not 0.1 < line.length < 2 * _LEAF_M[1] or len(line.coords) < 4 or line.is_closed:
        return False
    steps = np.hypot(*np.diff(shapely.get_coordinates(line), axis=0).T)
    return bool(steps.max() < 0.4 * line.length and midline(line)[1] > 0.002)


def door_leaves(deck: Deck) -> list[LineString]:
    """The drawn doors whose line is plain before the rooms are known."""
    return [symbol for symbol in _symbols(deck) if isinstance(symbol, LineString)]


def read_doors(deck: Deck) -> None:
    """Put each drawn door in its wall."""
    solid = [*shapes_of(deck.closed_rooms + deck.obstacles), *parts(deck.open_floor())]
    walls = shapely.STRtree(lines_of(solid))
    for symbol in _symbols(deck):
        door = symbol if isinstance(symbol, LineString) else _in_wall(symbol, walls)
        if door is None:
            deck.note("Left out", "Door symbols that are near no wall", symbol)
        else:
            deck.doors.append(door)
    for index, door in enumerate(deck.doors):
        if door.length < MIN_DOOR_M - 1e-6:
            deck.note("Repaired", f"Narrow doors, widened to {MIN_DOOR_M} m", door)
            deck.doors[index] = _widened(door)


def _widened(door: LineString) -> LineString:
    ends = shapely.get_coordinates(door)[[0, -1]]
    middle = ends.mean(axis=0)
    return LineString(
        middle + (ends - middle) * (MIN_DOOR_M + 0.002) / np.hypot(*np.diff(ends, axis=0)[0])
    )


def _symbols(deck: Deck) -> Iterator[BaseGeometry]:
    """A line for each door that is plainly one, and otherwise the strokes that belong together."""
    shapes = shapes_of(deck.of_kind("door"))
    yield from (shape for shape in shapes if isinstance(shape, Point))
    doors, lines = take_swings(lines_of(shapes))
    yield from doors
    strokes = shapely.STRtree(lines)
    for patch in parts(shapely.union_all(shapely.buffer(lines, 0.02, quad_segs=1))):
        group = [lines[index] for index in sorted(strokes.query(patch, "intersects"))]
        axis, width = midline(shapely.MultiLineString(group))
        if all(len(line.coords) == 2 for line in group) and len(group) <= 2 and width >= 0.01:
            yield from group
        elif len(group) == 1 and len(group[0].coords) == 2:
            yield group[0]
        elif width < _NEAR_WALL_M and axis.length >= _LEAF_M[0]:
            yield axis
        else:
            yield shapely.MultiLineString(group)


def _in_wall(symbol: BaseGeometry, walls: shapely.STRtree) -> LineString | None:
    """The side of a symbol that lies along a wall, or else the wall nearest to its middle."""
    near = walls.geometries[walls.query(symbol, "dwithin", _NEAR_WALL_M)]
    if not len(near):
        return None
    wall = shapely.union_all(near)
    corners = shapely.get_coordinates(symbol.convex_hull.simplify(0.02))
    sides = [LineString(corners[i : i + 2]) for i in range(len(corners) - 1)]
    along = wall.buffer(DOOR_REACH_M)
    if sides := [side for side in sides if side.length >= _LEAF_M[0] and along.covers(side)]:
        # An open leaf may stand against another wall, but the doorway itself is not drawn.
        return min(sides, key=lambda s: (s.centroid.distance(symbol) < 0.03, -round(s.length, 1)))
    line = min(near, key=symbol.centroid.distance)
    xy = shapely.get_coordinates(line.simplify(0.02))
    side = min(
        (LineString(xy[i : i + 2]) for i in range(len(xy) - 1)), key=symbol.centroid.distance
    )
    if side.length < _LEAF_M[0]:
        return None
    half = min(DOOR_M, side.length) / 2
    at = np.clip(side.project(symbol.centroid), half, side.length - half)
    return LineString([side.interpolate(at - half), side.interpolate(at + half)])
