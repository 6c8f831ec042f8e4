"""A deck on a frame: lobbies with stairs and lifts, corridors, and rooms that open on them."""

from itertools import compress
from math import ceil, floor
from typing import Any

import shapely
from shapely import Polygon

from shipsim._making.drafting import Deck
from shipsim._making.frame import LANDING_M, LIFT_M, Frame
from shipsim._making.seating import CELL_M, Group, Span, lattice
from shipsim._ship.plan import DEFAULT_LIFT_LOAD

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
        crew_only = use in _CREW_USES
        self.room(
            name, _KINDS.get(use, "leisure"), x, y, use=use, crew_only=crew_only, **properties
        )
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
