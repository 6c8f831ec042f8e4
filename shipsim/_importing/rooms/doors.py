"""A deck's doors: those that are drawn, and those that must be added.

People draw a door as a line, a point, a thin box, or a leaf with its swing. Doors are added to the
rooms that have none, and to the parts of a deck that are cut off.
"""

from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._importing.formats.drawing import parts
from shipsim._importing.rooms.deck import Deck, lines_of, midline, shapes_of, wide_parts
from shipsim._importing.rooms.naming import PLACED
from shipsim._ship.checks import MIN_DOOR_M
from shipsim._ship.floor.walls import DOOR_REACH_M, doorway
from shipsim._ship.plan import CABIN_KINDS

_DOOR_M = 0.8
"""The width of a door that has none of its own."""

_LEAF_M = (0.45, 1.5)
_NEAR_WALL_M = 0.5
_LOOSE_M = 0.1
"""How far an arc may be from the path of its leaf's tip."""

DEAD_ENDS = (*CABIN_KINDS, "lift", "toilet")
"""Nobody's way leads through these. Here they all count as cabins."""
_WIDE_DOOR_M = 1.6
_LARGE_ROOM_M2 = 50
_WING_M2 = 6
"""A part of a room this large needs its own door, if obstacles shut it off."""
_STEP_M = 0.1
_DEPTHS_M = (0.3, 0.7)
"""Where to look for floor beyond a thin wall, and beyond a thick one."""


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
    width_m = np.hypot(*(ends[1] - ends[0]))
    return LineString(middle + (ends - middle) * (MIN_DOOR_M + 0.002) / width_m)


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
    sides = _sides(symbol.convex_hull)
    along = wall.buffer(DOOR_REACH_M)
    if sides := [side for side in sides if side.length >= _LEAF_M[0] and along.covers(side)]:
        # An open leaf may stand against another wall, but the doorway itself is not drawn.
        return min(sides, key=lambda s: (s.centroid.distance(symbol) < 0.03, -round(s.length, 1)))
    line = min(near, key=symbol.centroid.distance)
    side = min(_sides(line), key=symbol.centroid.distance)
    if side.length < _LEAF_M[0]:
        return None
    half = min(_DOOR_M, side.length) / 2
    at = np.clip(side.project(symbol.centroid), half, side.length - half)
    return LineString([side.interpolate(at - half), side.interpolate(at + half)])


def _sides(shape: BaseGeometry) -> list[LineString]:
    return [LineString(ends) for ends in pairwise(shapely.get_coordinates(shape.simplify(0.02)))]


class _Opening(NamedTuple):
    room: int
    beyond: int
    line: LineString
    wall_m: float


def add_doors(deck: Deck, everywhere: bool) -> None:
    """Join all the spaces with the fewest doors, or only those that an option added."""
    placed = shapely.STRtree([room.shape for room in deck.rooms if PLACED in room.tags])
    if not everywhere and not len(placed):
        return
    spaces = _Spaces(deck)
    joined, has_door = DisjointSet(range(len(spaces.shapes))), set[int]()
    for door in deck.doors:
        near = spaces.tree.query(doorway(door).buffer(0.05), "intersects")
        threshold = door.buffer(0.5, cap_style="flat")
        sides = [side for side in near if (spaces.shapes[side] & threshold).area > 0.1]
        for side in sides[1:]:
            joined.merge(sides[0], side)
            has_door.update((sides[0], side))
    wanted = set(range(len(spaces.shapes)))
    if not everywhere:
        wanted = set(spaces.tree.query(shapely.point_on_surface(placed.geometries), "within")[1])

    def hang(opening: _Opening) -> None:
        joined.merge(opening.room, opening.beyond)
        deck.doors.append(opening.line)
        deck.note("Added", "Doors", opening.line)

    # Public rooms open onto corridors first, and onto each other only if they must.
    public = [o for s in sorted(wanted - spaces.cabins) for o in spaces.openings(s)]
    for opening in sorted(public, key=spaces.rank):
        if opening.beyond not in spaces.cabins and not joined.connected(*opening[:2]):
            hang(opening)
    # Nobody's way leads through a cabin, so each takes one door, towards the most floor.
    floor_m2 = np.zeros(len(spaces.shapes))
    np.add.at(floor_m2, [joined[s] for s in range(len(floor_m2))], shapely.area(spaces.shapes))
    reach = [floor_m2[joined[s]] for s in range(len(floor_m2))]
    for cabin in sorted(wanted & spaces.cabins - has_door):
        if ways := [o for o in spaces.openings(cabin) if o.beyond not in spaces.cabins]:
            hang(min(ways, key=lambda o: (-reach[o.beyond], spaces.rank(o))))


def _passable(floor: BaseGeometry) -> list[Polygon]:
    return parts(wide_parts(floor, MIN_DOOR_M - 0.01), Polygon)


class _Spaces:
    """The closed rooms, then the stretches of corridor that are open within themselves."""

    def __init__(self, deck: Deck) -> None:
        obstacles = shapes_of(deck.obstacles)
        blocked = shapely.union_all(shapely.buffer(obstacles, 0.001))
        cabins = [room.shape for room in deck.closed_rooms if room.kind in DEAD_ENDS]
        halls = []
        for room in deck.closed_rooms:
            if room.kind not in DEAD_ENDS:
                wings = [p for p in _passable(room.shape - blocked) if p.area > _WING_M2]
                halls += wings if len(wings) > 1 else [room.shape]
        open_ = deck.open_floor() - blocked - shapely.union_all(shapes_of(deck.closed_rooms))
        self.cabins, self.closed = set(range(len(cabins))), len(cabins) + len(halls)
        self.shapes = np.array([*cabins, *halls, *_passable(open_)], object)
        self.tree, self._obstacles = shapely.STRtree(self.shapes), shapely.STRtree(obstacles)
        shapely.prepare(self.shapes)

    def rank(self, opening: _Opening) -> tuple[float, ...]:
        """Lower is better."""
        closed = (opening.room < self.closed) + (opening.beyond < self.closed)
        smaller, larger = sorted(self.shapes[list(opening[:2])], key=lambda shape: shape.area)
        return closed, -round(larger.area, 1), -round(opening.wall_m, 1), smaller.area

    def openings(self, space: int) -> Iterator[_Opening]:
        """A door in the middle of each stretch of wall that has clear floor on both sides."""
        shape = shapely.orient_polygons(self.shapes[space].simplify(0.03))
        for ring in lines_of([shape]):
            corners = shapely.get_coordinates(ring)
            for start, side in zip(corners, np.diff(corners, axis=0), strict=False):
                if (size := float(np.hypot(*side))) >= MIN_DOOR_M:
                    yield from self._along(space, start, side / size, size)

    def _along(
        self, space: int, start: np.ndarray, way: np.ndarray, size: float
    ) -> Iterator[_Opening]:
        out, steps = way[::-1] * (1, -1), round(size / _STEP_M)
        step = size / steps
        points = start + way * ((np.arange(steps) + 0.5) * step)[:, None]
        beyond = self._space_at(points + out * _DEPTHS_M[0])
        beyond = np.where(beyond < 0, self._space_at(points + out * _DEPTHS_M[1]), beyond)
        beyond[self._space_at(points - out * _DEPTHS_M[0]) != space] = -1
        ways_through = shapely.linestrings(np.stack([points - out * 0.5, points + out * 0.5], 1))
        point, obstacle = self._obstacles.query(ways_through, "intersects")
        # A door opens a wall that is a line, where two corridors meet.
        hit = self._obstacles.geometries[obstacle]
        near = shapely.dwithin(hit, shapely.points(points[point]), 0.05)
        on_line = (shapely.area(hit) == 0) & near
        beyond[point[~on_line]] = -1
        firsts = np.flatnonzero(np.diff(beyond, prepend=-2))
        for first, end in zip(firsts, [*firsts[1:], steps], strict=True):
            other, wall_m = int(beyond[first]), (end - first) * step
            if other in (-1, space) or wall_m < MIN_DOOR_M:
                continue
            middle = start + way * (first + end) / 2 * step
            gap = self.shapes[other].distance(shapely.Point(middle))
            if gap < 2 * DOOR_REACH_M - 0.02:
                large = min(shapely.area(self.shapes[[space, other]])) > _LARGE_ROOM_M2
                wide = large and not self.cabins & {space, other}
                half = way * min(_WIDE_DOOR_M if wide else _DOOR_M, wall_m + 0.004) / 2
                middle = middle + out * gap / 2
                yield _Opening(space, other, LineString([middle - half, middle + half]), wall_m)

    def _space_at(self, points: np.ndarray) -> np.ndarray:
        """Where spaces overlap the smaller has the floor, as it does on the grid."""
        found = np.full(len(points), -1)
        near = self.tree.query(shapely.linestrings(points))
        for space in sorted(near, key=lambda index: -self.shapes[index].area):
            found[shapely.contains_xy(self.shapes[space], points)] = space
        return found
