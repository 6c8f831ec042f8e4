"""What the decks of the Diamond Princess share: lobbies, corridors, and rooms that open on them."""

from math import ceil, floor
from typing import Any

import shapely
from drafting import Deck
from seating import CELL_M, Group, Span
from shapely import Polygon

from shipsim._ship.plan import PASSAGE_KINDS

BEAM_M = 37.5
CENTRE_Y = 18.8
"""The line of the walking grid that is nearest the keel. The two sides mirror about it."""
DOOR_M = 2.4
HEIGHT_M = 3.0

# Along the ship.
AFT, MID, FORWARD = (44.4, 54.0), (122.8, 132.4), (186.4, 196.0)
LOBBIES = {"Aft": AFT, "Midship": MID, "Forward": FORWARD}
# Across the ship, to starboard.
CORRIDOR, STAIRS = (6.8, 8.4), (11.2, 15.2)
SPINE = (16.8, 20.8)

_STAIRS_WALK_M = 7.0
_AROUND_STAIRS_M = 2.4
_KINDS = {
    **dict.fromkeys(("dining", "buffet", "mess"), "restaurant"),
    **dict.fromkeys(("galley", "laundry", "engine", "office"), "work"),
    "clinic": "medical",
}
_CREW_USES = {"mess", "crew_bar", "galley", "laundry", "engine", "office"}
_OUTDOOR_USES = {"pool", "deck"}


def mirrored(y: Span) -> Span:
    """The same span on the other side of the ship."""
    return round(2 * CENTRE_Y - y[1], 3), round(2 * CENTRE_Y - y[0], 3)


def both_sides(y: Span) -> dict[str, Span]:
    """A span to starboard and its twin to port, by name."""
    return {"Starboard": y, "Port": mirrored(y)}


def across(y: float) -> Span:
    """The span from a line to starboard to its twin to port."""
    return y, round(2 * CENTRE_Y - y, 3)


class LinerDeck(Deck):
    """A deck with three lobbies, each with two stairs. Draw its corridors before its rooms."""

    def __init__(self, number: int, outline: Polygon, lobby_y: float = CORRIDOR[0]) -> None:
        super().__init__(number, outline)
        self.plating()
        for name, x in LOBBIES.items():
            landing = (x[0] + _AROUND_STAIRS_M, x[1] - _AROUND_STAIRS_M)
            for side, y in both_sides(STAIRS).items():
                self.room(f"{name} {side} Stairs", "stairs", landing, y, length_m=_STAIRS_WALK_M)
            self.passage(f"{name} Lobby", x, across(lobby_y))

    def passage(self, name: str, x: Span, y: Span, **flags: Any) -> None:
        """Add a corridor, named with its deck."""
        self.room(f"{name} {self.number}", "corridor", x, y, **flags)

    def corridors(self, x: Span, y: Span = CORRIDOR, **flags: Any) -> None:
        """Run a corridor from lobby to lobby: amid the ship if `y` is, or else on both sides."""
        sides = {"Centre": y} if y[1] > CENTRE_Y else both_sides(y)
        stretches = {
            "Stern": (x[0], AFT[0]),
            "Aft": (AFT[1], MID[0]),
            "Forward": (MID[1], FORWARD[0]),
            "Bow": (FORWARD[1], x[1]),
        }
        for name, (start, end) in stretches.items():
            stretch = (max(start, x[0]), min(end, x[1]))
            if stretch[0] < stretch[1]:
                for side, span in sides.items():
                    self.passage(f"{name} {side} Corridor", stretch, span, **flags)

    def venue(
        self,
        name: str,
        use: str,
        x: Span,
        y: Span | None = None,
        *,
        doors_apart_m: float = 16.0,
        **properties: Any,
    ) -> str:
        """Add a place to go, with doors to each corridor and lobby that it touches."""
        if use in _OUTDOOR_USES:
            properties["outdoor"] = True
        else:
            properties.setdefault("height_m", HEIGHT_M)
        crew_only = use in _CREW_USES
        self.room(
            name, _KINDS.get(use, "leisure"), x, y, use=use, crew_only=crew_only, **properties
        )
        for other in self.rooms.values():
            if other.kind in PASSAGE_KINDS and (crew_only or not other.crew_only):
                self.join(name, other.name, doors_apart_m)
        return name

    def join(self, name: str, other: str, apart_m: float = 16.0) -> None:
        """Spread doors along the walls that two rooms share, where there is room for them."""
        shared = self.rooms[name].polygon.boundary & self.rooms[other].polygon.boundary
        if not shared.length:
            return
        for wall in shapely.get_parts(shapely.line_merge(shared)):
            left, bottom, right, top = wall.bounds
            if bottom == top:
                for span in _door_spans((left, right), apart_m):
                    self.door(span, bottom)
            elif left == right:
                for span in _door_spans((bottom, top), apart_m):
                    self.door(left, span)

    def seat(self, name: str, group: Group, seats: int, aisle_m: float | None = None) -> None:
        """Give a room about so many seats, leaving the spare floor by its doors.

        Without `aisle_m`, the groups stand as far apart as the room allows.
        """
        copies = round(seats / len(group.seats))
        polygon = self.rooms[name].polygon
        doors = shapely.multilinestrings([d for d in self.doors if polygon.intersects(d)])
        for aisle in [aisle_m] if aisle_m else [cells * CELL_M for cells in range(16, 2, -1)]:
            corners = self.spaces(name, group, None, None, aisle, 0)
            if len(corners) >= copies:
                corners.sort(key=lambda at: -round(doors.distance(group.footprint(*at)), 3))
                self.place(name, group, sorted(corners[:copies]))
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


def _door_spans(wall: Span, apart_m: float) -> list[Span]:
    first, last = ceil(wall[0] / CELL_M - 1e-6), floor(wall[1] / CELL_M + 1e-6)
    cells, width = last - first, round(DOOR_M / CELL_M)
    count = max(1, round(cells * CELL_M / apart_m)) if cells >= width else 0
    hinges = (first + round((n + 0.5) * cells / count - width / 2) for n in range(count))
    return [(hinge * CELL_M, (hinge + width) * CELL_M) for hinge in hinges]
