"""A ship as Shapely geometry, in metres."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString, Point, Polygon

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CABIN_KINDS = ("cabin", "crew_cabin")
VENUE_KINDS = ("restaurant", "leisure", "work", "medical", "toilet")
PASSAGE_KINDS = ("corridor", "stairs")
SEATLESS_KINDS = (*PASSAGE_KINDS, "lift")
ROOM_KINDS = CABIN_KINDS + VENUE_KINDS + SEATLESS_KINDS
DEFAULT_BERTHS = 2
DEFAULT_LIFT_LOAD = 16
SQUARE_M = 1.2
"""The side of the squares in which results map infection and traffic."""
_VIEW = "shipsim._views.notebook"
"""Found by name when a ship is shown, so that no plan, and no kernel, depends on drawing code."""


@dataclass(frozen=True, kw_only=True)
class Room:
    """Any floor that people stand on: a cabin, a place to go, a corridor, a landing or a lift."""

    name: str
    kind: str
    deck: int
    polygon: Polygon
    capacity: int | None = None
    """Berths, seats, stalls or a car's load. None leaves it to the seat points, or the area."""
    use: str | None = None
    crew_only: bool = False
    outdoor: bool = False
    height_m: float | None = None
    air_changes_per_hour: float | None = None
    length_m: float | None = None
    """For stairs: the walk up to the next deck."""

    def __str__(self) -> str:
        point = self.polygon.representative_point()
        return f"{self.kind} {self.name!r} {position(self.deck, point)}"


@dataclass(frozen=True, kw_only=True)
class Door:
    """An opening along a wall, as wide as the line."""

    deck: int
    line: LineString


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    """Something in the way. A wall stops contacts too; furniture stops only steps."""

    deck: int
    shape: Polygon | LineString
    wall: bool


@dataclass(frozen=True, kw_only=True)
class Seat:
    """A seat in a place to go, or a berth in a cabin."""

    deck: int
    point: Point


@dataclass(frozen=True, kw_only=True)
class Counter:
    """Where people stand as they help themselves at a buffet, from the first point to the last."""

    deck: int
    line: LineString


@dataclass(frozen=True, kw_only=True, repr=False)
class Ship:
    """A ship's plan."""

    name: str
    rooms: tuple[Room, ...]
    doors: tuple[Door, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    seats: tuple[Seat, ...] = ()
    counters: tuple[Counter, ...] = ()
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Its own head counts, jobs and routines, as the keys of a scenario."""

    @cached_property
    def decks(self) -> tuple[int, ...]:
        """The numbers of the decks, lowest first."""
        return tuple(sorted({room.deck for room in self.rooms}))

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest, over all decks."""
        left, bottom, right, top = shapely.total_bounds([room.polygon for room in self.rooms])
        return float(left), float(bottom), float(right), float(top)

    @cached_property
    def areas_m2(self) -> NDArray[np.float64]:
        """The area of each room."""
        return shapely.area([room.polygon for room in self.rooms])

    def plot(self, deck: int | None = None) -> "Figure":
        """Draw the whole ship, or one of its `decks`, as a new Matplotlib figure.

        Raises:
            InputError: If the ship has no such deck.
        """
        return import_module(_VIEW).ship_figure(self, deck)

    def _repr_html_(self) -> str:
        return import_module(_VIEW).ship_card(self)

    def __hash__(self) -> int:
        """Cheap, since ships are the keys of caches. Equality still compares every shape."""
        return hash((self.name, len(self.rooms), len(self.doors), len(self.seats)))

    def __repr__(self) -> str:
        return f"<Ship {self.name!r}: {len(self.decks)} decks, {len(self.rooms)} rooms>"


def position(deck: int, point: Point) -> str:
    """Where something is, as messages say it."""
    return f"on deck {deck} at ({point.x:.1f}, {point.y:.1f})"
