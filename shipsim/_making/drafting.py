"""Tools for the programs that draw ships: hulls, rooms, seats, public toilets and serveries.

x runs from stern to bow, and y to port. All sizes are chosen values.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from shipsim._making.furniture import CELL_M, Corner, Group, Span, lattice
from shipsim._ship.plan import Counter, Door, Obstacle, Room, Seat, Ship

CABIN_DOOR_M = 0.8
LEAST_AISLE_M = 0.8
DOOR_CLEARANCE_M = 1.6

_SLACK_M = 1e-3

SEATS_PER_STALL = 50
TOILET_DEPTH_M = 7.2
SEATS_PER_LINE = 70
LINE_M, QUEUE_M = 5.2, 3.2
SERVERY_M = LINE_M + QUEUE_M
SERVERY_DEPTH_M = 3.2
"""The counter, and the floor before it. An aisle lies beyond."""

_STALL_M = 1.2
_ENTRY_M = 1.2
_COUNTER_M = 0.8


def hull(x: Span, beam_m: float, *, stern_m: float, bow_m: float, pointed: bool = False) -> Polygon:
    """A deck's outline: straight sides, between a stern and a bow of the given lengths."""
    angle = np.linspace(0, np.pi / 2, 13)
    along, across = np.sin(angle), np.cos(angle).round(12)
    stern = np.column_stack([x[0] + stern_m * (1 - along**0.7), across**0.7])
    bow = np.column_stack([x[1] - bow_m * (1 - along), 1 - along**2.4 if pointed else across**0.8])
    side = np.vstack([stern[::-1], bow])
    outline = np.vstack([side, side[-2:0:-1] * (1, -1)])
    return Polygon(outline * (1, beam_m / 2) + (0, beam_m / 2))


class Deck:
    """A deck being drawn. Each room takes what is still free of its rectangle."""

    def __init__(self, number: int, outline: Polygon) -> None:
        self.number = number
        self.outline = outline
        self.rooms: dict[str, Room] = {}
        self.doors: list[LineString] = []
        self.furniture: list[Polygon] = []
        self.walls: list[LineString] = []
        self.seats: list[Point] = []
        self.buffet_lines: list[LineString] = []
        self._in_use: list[Polygon] = []
        self._bounds = np.empty((0, 4))
        shapely.prepare(outline)

    def room(
        self,
        name: str,
        kind: str,
        x: Span,
        y: Span | None = None,
        *,
        within: Polygon | None = None,
        **properties: Any,
    ) -> str:
        """Add a room, across the whole beam unless `y` is given, and return its name."""
        if name in self.rooms:
            raise ValueError(f"Deck {self.number} already has a room named {name!r}.")
        polygon = _rectangle(x, y or self.outline.bounds[1::2])
        if not (within or self.outline).covers(polygon):
            polygon = tidy(polygon & (within or self.outline))
        bounds = np.array(polygon.bounds)
        near = (self._bounds[:, :2] < bounds[2:]) & (self._bounds[:, 2:] > bounds[:2])
        for other in compress(self.rooms.values(), near[:, 0] & near[:, 1]):
            if polygon.intersection(other.polygon).area > _SLACK_M:
                polygon = tidy(polygon - other.polygon)
        if polygon.is_empty or not isinstance(polygon, Polygon):
            raise ValueError(f"What is free for {name!r} on deck {self.number} is not one piece.")
        self._bounds = np.vstack([self._bounds, polygon.bounds])
        room = Room(name=name, kind=kind, deck=self.number, polygon=polygon, **properties)
        self.rooms[name] = room
        return name

    def clear(self, x: Span, y: Span) -> None:
        """Take a rectangle back from the corridors that have it, for another room."""
        patch = _rectangle(x, y)
        for name, room in self.rooms.items():
            if room.kind == "corridor" and room.polygon.intersection(patch).area > _SLACK_M:
                self.rooms[name] = replace(room, polygon=tidy(room.polygon - patch))

    def door(self, x: float | Span, y: float | Span) -> None:
        """Add a door: a span along the wall, at the wall's other coordinate."""
        self.doors.append(LineString(np.column_stack(np.broadcast_arrays(x, y)).round(3) + 0.0))

    def plating(self) -> None:
        """Draw the outline as a wall, so that a deck with voids still shows its shape."""
        self.walls.append(LineString(tidy(self.outline).exterior))

    def cabins(
        self,
        names: Iterable[str],
        start_x: float,
        width_m: float,
        y: Span,
        door_y: float,
        kind: str = "cabin",
        berths: int = 2,
    ) -> None:
        """Add a row of cabins, each with a door in the middle of its wall at `door_y`."""
        for index, name in enumerate(names):
            left = start_x + index * width_m
            x = (left, left + width_m)
            self.room(name, kind, x, y, capacity=berths, crew_only=kind != "cabin")
            hinge = left + round((width_m - CABIN_DOOR_M) / 2 / CELL_M) * CELL_M
            self.door((hinge, hinge + CABIN_DOOR_M), door_y)

    def counter(self, x: Span, y: Span) -> None:
        """Add a piece of furniture without seats."""
        self.furniture.append(_rectangle(x, y))
        self._in_use.append(self.furniture[-1])

    def keep_clear(self, x: Span, y: Span) -> None:
        """Keep seats off a patch of floor."""
        self._in_use.append(_rectangle(x, y))

    def furnish(
        self,
        name: str,
        group: Group,
        *,
        x: Span | None = None,
        y: Span | None = None,
        aisle_m: float = 1.2,
        centre_aisle_m: float = 1.6,
    ) -> None:
        """Repeat a group over a room or part of it, clear of walls, doors and what is there."""
        self.place(name, group, self.spaces(name, group, x, y, aisle_m, centre_aisle_m))

    def spaces(
        self,
        name: str,
        group: Group,
        x: Span | None,
        y: Span | None,
        aisle_m: float,
        centre_aisle_m: float,
    ) -> list[Corner]:
        """Where `furnish` would put the copies of a group."""
        floor = self.rooms[name].polygon.buffer(-LEAST_AISLE_M + _SLACK_M, join_style="mitre")
        left, bottom, right, top = floor.bounds
        corners = lattice(group, x or (left, right), y or (bottom, top), aisle_m, centre_aisle_m)
        footprints = group.footprints(corners)
        free = shapely.contains(floor, footprints)
        for others, gap_m in ((self._in_use, LEAST_AISLE_M), (self.doors, DOOR_CLEARANCE_M)):
            free[shapely.STRtree(others).query(footprints, "dwithin", gap_m - _SLACK_M)[0]] = False
        return list(compress(corners, free))

    def place(self, name: str, group: Group, corners: list[Corner]) -> None:
        """Put a copy of a group at each corner, and add its seats to the room's capacity."""
        if not corners:
            raise ValueError(f"The seats do not fit in {name!r} on deck {self.number}.")
        furniture, seats = group.at(corners)
        self._in_use += list(group.footprints(corners))
        self.furniture += list(tidy(furniture))
        self.seats += list(tidy(seats))
        room = self.rooms[name]
        placed = len(corners) * len(group.seats)
        self.rooms[name] = replace(room, capacity=(room.capacity or 0) + placed)


def assemble(name: str, decks: Sequence[Deck]) -> Ship:
    """The ship made of finished decks."""
    return Ship(
        name=name,
        rooms=tuple(room for deck in decks for room in deck.rooms.values()),
        doors=tuple(Door(deck=deck.number, line=line) for deck in decks for line in deck.doors),
        obstacles=tuple(
            Obstacle(deck=deck.number, shape=shape, wall=wall)
            for deck in decks
            for shapes, wall in ((deck.furniture, False), (deck.walls, True))
            for shape in shapes
        ),
        seats=tuple(Seat(deck=deck.number, point=point) for deck in decks for point in deck.seats),
        counters=tuple(Counter(deck=d.number, line=line) for d in decks for line in d.buffet_lines),
    )


def _rectangle(x: Span, y: Span) -> Polygon:
    left, right, bottom, top = np.round([*x, *y], 3) + 0.0
    return shapely.polygons([(left, bottom), (right, bottom), (right, top), (left, top)])


def tidy(shape: Any) -> Any:
    """Round to millimetres and fix the order of corners, so that every machine draws the same."""
    rounded = shapely.transform(shape, lambda points: points.round(3) + 0.0)
    return shapely.orient_polygons(shapely.normalize(shapely.simplify(rounded, 0)))


def toilet(
    deck: Deck,
    name: str,
    x: Span,
    door_y: float,
    back_y: float,
    stalls: int,
    crew_only: bool = False,
) -> None:
    """Add a toilet with up to so many stalls, along one side wall or, if it is 4 m wide, both."""
    inward, depth_m = (1 if back_y < door_y else -1), abs(door_y - back_y)
    walls = [(x[0], 1), (x[1], -1)] if x[1] - x[0] > 3 * _STALL_M else [(x[0], 1)]
    stalls = min(stalls, len(walls) * int((depth_m - _ENTRY_M) / _STALL_M + 1e-6))
    y = min(door_y, back_y), max(door_y, back_y)
    deck.room(name, "toilet", x, y, capacity=stalls, height_m=2.4, crew_only=crew_only)
    deck.door((x[0] + _STALL_M, x[0] + 2 * _STALL_M), door_y)
    for index in range(stalls):
        row, side = divmod(index, len(walls))
        (wall_x, out), far_y = walls[side], back_y + inward * (row + 1) * _STALL_M
        deck.seats.append(tidy(Point(wall_x + out * CELL_M / 2, far_y - inward * _STALL_M / 2)))
        deck.walls.append(tidy(LineString([(wall_x, far_y), (wall_x + out * _STALL_M, far_y)])))


def servery(deck: Deck, x: Span, wall_y: float, inward: int, seats: int) -> None:
    """Add the counters for so many seats along a wall, each with floor for its queue aft of it."""
    fit = int((x[1] - x[0]) / SERVERY_M + 1e-6)
    lines = min(fit, max(1, round(seats / SEATS_PER_LINE)))
    pitch_m = CELL_M * int((x[1] - x[0]) / lines / CELL_M + 1e-6)
    front_y, clear_y = (wall_y + inward * depth for depth in (_COUNTER_M, SERVERY_DEPTH_M))
    deck.keep_clear(x, (min(wall_y, clear_y), max(wall_y, clear_y)))
    for index in range(lines):
        start = x[0] + index * pitch_m + QUEUE_M - CELL_M
        deck.counter((start, start + LINE_M), (min(wall_y, front_y), max(wall_y, front_y)))
        y = front_y + inward * 1.5 * CELL_M
        ends = [(start + CELL_M / 2, y), (start + LINE_M + CELL_M / 2, y)]
        deck.buffet_lines.append(LineString([(round(px, 3), round(py, 3)) for px, py in ends]))
