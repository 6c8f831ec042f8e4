"""Decks that are drawn on a common frame, as a liner's are.

The frame is what runs through all of a ship's decks: lobbies, stairs, lifts and the lines of
corridors. A deck on it has rooms that open on those corridors, and rows of cabins along them.
"""

from dataclasses import dataclass
from itertools import compress, count
from math import ceil, floor
from typing import Any

import shapely
from shapely import Polygon

from shipsim._making.drafting import Deck
from shipsim._making.furniture import CELL_M, Group, Span, lattice
from shipsim._ship.plan import CABIN_KINDS, DEFAULT_LIFT_LOAD

LIFT_M = 2.0
"""The side of a shaft."""
LIFT_LOBBY_M = 3.2
"""The clear floor before its door."""
LANDING_M = 4.4

LOBBY_NAMES = {
    1: ("Main",),
    2: ("Aft", "Forward"),
    3: ("Aft", "Midship", "Forward"),
    4: ("Aft", "Aft Midship", "Forward Midship", "Forward"),
}
_BAY_NAMES = {
    1: ("Aft", "Forward"),
    2: ("Stern", "Midship", "Bow"),
    3: ("Stern", "Aft", "Forward", "Bow"),
    4: ("Stern", "Aft", "Midship", "Forward", "Bow"),
}

DOOR_M = 2.4
HEIGHT_M = 3.0

_STAIRS_WALK_M = 7.0
_LIFT_DOOR_M = 1.2
_KINDS = {
    **dict.fromkeys(("dining", "buffet", "mess"), "restaurant"),
    **dict.fromkeys(("galley", "laundry", "engine", "office", "bridge", "stores"), "work"),
    "clinic": "medical",
}
_CREW_USES = {"mess", "crew_bar", "galley", "laundry", "engine", "office", "bridge", "stores"}
_OUTDOOR_USES = {"pool", "deck"}

_LEAST_CABIN_SHARE = 0.75
"""Of a cabin's floor, where the hull cuts into it."""


@dataclass(frozen=True)
class Lift:
    """A shaft against the aft wall of a lobby, from `y` to port. Its door faces forward."""

    name: str
    lobby: str
    y: float
    crew_only: bool = False


@dataclass(frozen=True)
class Frame:
    """x runs from stern to bow, and y to port. All spans lie on the walking grid."""

    centre_y: float
    """The line of the grid that is nearest the keel. The two sides mirror about it."""
    amidships_x: float
    lobbies: dict[str, Span]
    """Along the ship, by name, from the stern."""
    corridor: Span
    """Between the cabins: amid the ship, or else to starboard with a twin to port."""
    spine: Span
    """The corridor between the public rooms."""
    stairs: dict[str, Span]
    """Across each lobby, at its forward wall, by the end of their names."""
    lifts: tuple[Lift, ...]

    @property
    def twin(self) -> bool:
        """Whether the cabins lie along two corridors."""
        return self.corridor[1] < self.centre_y

    def mirrored(self, y: Span) -> Span:
        """The same span on the other side of the ship."""
        return round(2 * self.centre_y - y[1], 3), round(2 * self.centre_y - y[0], 3)

    def both_sides(self, y: Span) -> dict[str, Span]:
        """A span to starboard and its twin to port, by name."""
        return {"Starboard": y, "Port": self.mirrored(y)}

    def across(self, y: float) -> Span:
        """The span from a line to starboard to its twin to port."""
        return y, round(2 * self.centre_y - y, 3)

    def bays(self, x: Span) -> dict[str, Span]:
        """The stretches of a span that lie between the lobbies, by name, from the stern."""
        ends = [x[0], *(end for lobby in self.lobbies.values() for end in lobby), x[1]]
        named = zip(_BAY_NAMES[len(self.lobbies)], ends[::2], ends[1::2], strict=True)
        clipped = {name: (max(start, x[0]), min(end, x[1])) for name, start, end in named}
        return {name: bay for name, bay in clipped.items() if bay[0] < bay[1]}


class LinerDeck(Deck):
    """A deck with those of the frame's lobbies that it reaches. Draw corridors before rooms."""

    def __init__(
        self, frame: Frame, number: int, outline: Polygon, lobby_y: float | None = None
    ) -> None:
        """Lobbies reach from `lobby_y` to its twin, or else from corridor to corridor."""
        super().__init__(number, outline)
        self.frame = frame
        self.plating()
        across = frame.across(frame.corridor[0] if lobby_y is None else lobby_y)
        for name, x in frame.lobbies.items():
            if x[0] >= outline.bounds[0]:
                self._stairs_and_lifts(name, x)
                self.passage(f"{name} Lobby", x, across)

    def _stairs_and_lifts(self, lobby: str, x: Span) -> None:
        for name, y in self.frame.stairs.items():
            landing = (x[1] - LANDING_M, x[1])
            self.room(f"{lobby} {name}", "stairs", landing, y, length_m=_STAIRS_WALK_M)
        for lift in self.frame.lifts:
            if lift.lobby == lobby:
                shaft, y = (x[0], x[0] + LIFT_M), (lift.y, lift.y + LIFT_M)
                car: dict[str, Any] = {"capacity": DEFAULT_LIFT_LOAD, "crew_only": lift.crew_only}
                self.room(lift.name, "lift", shaft, y, **car)
                jamb = (LIFT_M - _LIFT_DOOR_M) / 2
                self.door(shaft[1], (y[0] + jamb, y[1] - jamb))

    def passage(self, name: str, x: Span, y: Span, **flags: Any) -> str:
        """Add a corridor, named with its deck."""
        return self.room(f"{name} {self.number}", "corridor", x, y, **flags)

    def corridors(self, x: Span, y: Span | None = None, **flags: Any) -> list[str]:
        """Run corridors from lobby to lobby: the spine, or else along `y` and any twin to port."""
        y = y or self.frame.corridor
        if y[0] < self.frame.centre_y < y[1]:
            sides = {"Centre": y}
        else:
            sides = {"Side": y} if y == self.frame.spine else self.frame.both_sides(y)
        return [
            self.passage(f"{name} {side} Corridor", stretch, span, **flags)
            for name, stretch in self.frame.bays(x).items()
            for side, span in sides.items()
        ]

    def venue(
        self,
        name: str,
        use: str,
        x: Span,
        y: Span | None = None,
        *,
        doors_apart_m: float = 16.0,
        door_m: float = DOOR_M,
        onto: str | None = None,
        **properties: Any,
    ) -> str:
        """Add a place to go, with doors `onto` one corridor, or else to each that it touches."""
        if use in _OUTDOOR_USES:
            properties["outdoor"] = True
        else:
            properties.setdefault("height_m", HEIGHT_M)
        kind = _KINDS.get(use, "leisure")
        crew_only = use in _CREW_USES
        self.room(name, kind, x, y, use=use, crew_only=crew_only, **properties)
        for other in [self.rooms[onto]] if onto else self.rooms.values():
            if other.kind == "corridor" and (crew_only or not other.crew_only):
                self.join(name, other.name, doors_apart_m, door_m)
        return name

    def join(self, name: str, other: str, apart_m: float = 16.0, door_m: float = DOOR_M) -> None:
        """Spread doors along the walls that two rooms share, where there is room for them."""
        shared = self.rooms[name].polygon.boundary & self.rooms[other].polygon.boundary
        if not shared.length:
            return
        for wall in shapely.get_parts(shapely.line_merge(shared)):
            left, bottom, right, top = wall.bounds
            if bottom == top:
                for span in _door_spans((left, right), apart_m, door_m):
                    self.door(span, bottom)
            elif left == right:
                for span in _door_spans((bottom, top), apart_m, door_m):
                    self.door(left, span)

    def seat(
        self,
        name: str,
        group: Group,
        seats: int,
        aisle_m: float | None = None,
        floor: tuple[Span, Span] | None = None,
    ) -> None:
        """Give a room, or a `floor` in it, about so many seats, with any spare space by its doors.

        Without `aisle_m`, the groups stand as far apart as the room allows.
        """
        copies = round(seats / len(group.seats))
        polygon = self.rooms[name].polygon
        doors = shapely.multilinestrings(list(compress(self.doors, polygon.intersects(self.doors))))
        x, y = floor or (None, None)
        corners = []
        for aisle in [aisle_m] if aisle_m else [cells * CELL_M for cells in range(16, 1, -1)]:
            if floor and len(lattice(group, *floor, aisle, 0)) < copies:
                continue
            corners = self.spaces(name, group, x, y, aisle, 0)
            if len(corners) >= copies:
                away = shapely.distance(doors, group.footprints(corners)).round(3)
                farthest = (-away).argsort(kind="stable")[:copies]
                self.place(name, group, sorted(corners[index] for index in farthest))
                return
        raise ValueError(f"{name!r} has room for {len(corners) * len(group.seats)} seats only.")

    def fit_out(
        self,
        name: str,
        use: str,
        x: Span,
        y: Span | None,
        group: Group,
        seats: int,
        aisle_m: float | None = None,
    ) -> None:
        """Add a place to go, and its seats."""
        self.seat(self.venue(name, use, x, y), group, seats, aisle_m)


def _door_spans(wall: Span, apart_m: float, door_m: float) -> list[Span]:
    first, last = ceil(wall[0] / CELL_M - 1e-6), floor(wall[1] / CELL_M + 1e-6)
    cells, width = last - first, round(door_m / CELL_M)
    count = max(1, round(cells * CELL_M / apart_m)) if cells >= width else 0
    hinges = (first + round((n + 0.5) * cells / count - width / 2) for n in range(count))
    return [(hinge * CELL_M, (hinge + width) * CELL_M) for hinge in hinges]


@dataclass(frozen=True)
class Grade:
    """A size of cabin, and where its row lies to starboard."""

    kind: str
    berths: int
    width_m: float
    y: Span

    def fits(self, x: Span) -> int:
        """How many stand in one row."""
        return int((x[1] - x[0]) / self.width_m + 1e-6)


@dataclass(frozen=True)
class _Plot:
    grade: Grade
    x: float
    y: Span
    door_y: float


def berth(deck: LinerDeck, x: Span, cabins: int, grades: tuple[Grade, ...]) -> None:
    """Add so many cabins, of the first grade while any fits, and those nearest amidships first.

    They are numbered from the bow, odd to starboard and even to port.
    """
    frame, amidships = deck.frame, deck.frame.amidships_x
    plots = _free_plots(deck, [plot for grade in grades for plot in _cabin_plots(frame, grade, x)])
    if len(plots) < cabins:
        raise ValueError(f"Deck {deck.number} has room for {len(plots)} cabins, not {cabins}.")
    plots.sort(key=lambda plot: (grades.index(plot.grade), abs(plot.x - amidships)))
    used = [int(room.name) % 1000 for room in deck.rooms.values() if room.kind in CABIN_KINDS]
    first = max(used, default=0) + 1 | 1
    numbers = {True: count(first, 2), False: count(first + 1, 2)}
    for plot in sorted(plots[:cabins], key=lambda plot: -plot.x):
        name = f"{deck.number}{next(numbers[plot.door_y < frame.centre_y]):03}"
        grade = plot.grade
        deck.cabins([name], plot.x, grade.width_m, plot.y, plot.door_y, grade.kind, grade.berths)


def _cabin_plots(frame: Frame, grade: Grade, x: Span) -> list[_Plot]:
    """The places for a grade of cabin, on both sides. Outside twin corridors, they pass lobbies."""
    wall = next(y for y in grade.y if y in frame.corridor)
    sides = ((grade.y, wall), (frame.mirrored(grade.y), frame.across(wall)[1]))
    blocks = [x] if frame.twin and wall == frame.corridor[0] else list(frame.bays(x).values())
    return [
        _Plot(grade, round(block[0] + index * grade.width_m, 3), y, door_y)
        for block in blocks
        for index in range(grade.fits(block))
        for y, door_y in sides
    ]


def _free_plots(deck: LinerDeck, plots: list[_Plot]) -> list[_Plot]:
    free = deck.outline - shapely.union_all([room.polygon for room in deck.rooms.values()])
    corners = [(plot.x, plot.y[0], plot.x + plot.grade.width_m, plot.y[1]) for plot in plots]
    floors = shapely.box(*zip(*corners, strict=True))
    share = shapely.area(shapely.intersection(floors, free)) / shapely.area(floors)
    return list(compress(plots, share >= _LEAST_CABIN_SHARE))
