"""One deck while it is being made, and the measures that its steps share."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._importing.formats.drawing import Item, parts
from shipsim._importing.report import Heading, Report
from shipsim._ship.plan import PASSAGE_KINDS

GRID_M = 0.001
SMALLEST_ROOM_M2 = 0.8
NARROWEST_M = 0.5
"""Anything narrower is a wall, not floor."""


@dataclass
class Deck:
    """Rooms whose kind is still `wall` are spaces between walls, and have yet to be told apart."""

    number: int
    report: Report
    drawn: list[Item]
    """Everything on the deck, with or without a kind."""
    rooms: list[Item] = field(default_factory=list)
    doors: list[LineString] = field(default_factory=list)
    obstacles: list[Item] = field(default_factory=list)
    seats: list[Point] = field(default_factory=list)

    def note(self, heading: Heading, what: str, shape: BaseGeometry) -> None:
        """Report something at a place on this deck."""
        self.report.at(heading, what, self.number, shape)

    def of_kind(self, *kinds: str) -> list[Item]:
        """What is drawn with one of these kinds."""
        return [item for item in self.drawn if item.kind in kinds]

    @property
    def closed_rooms(self) -> list[Item]:
        """The rooms that have walls."""
        return [room for room in self.rooms if room.kind not in PASSAGE_KINDS]

    @property
    def passages(self) -> list[Item]:
        """The corridors and stairs."""
        return [room for room in self.rooms if room.kind in PASSAGE_KINDS]

    def open_floor(self) -> BaseGeometry:
        """The corridors and stairs as one shape, joined where they nearly touch."""
        return buffered(shapely.union_all(buffered(shapes_of(self.passages), 0.02)), -0.02)


def shapes_of(items: list[Item]) -> np.ndarray:
    """The items' shapes, as an array for Shapely."""
    return np.array([item.shape for item in items], dtype=object)


def buffered(shape: Any, by_m: float) -> Any:
    """A buffer that keeps corners square."""
    return shapely.buffer(shape, by_m, join_style="mitre", mitre_limit=2.5)


def wide_parts(shape: BaseGeometry, width_m: float = NARROWEST_M) -> BaseGeometry:
    """A shape less the parts that are too narrow to be floor."""
    shape = shapely.MultiPolygon(parts(shape, Polygon))
    core = buffered(shape, -width_m / 2)
    opened = shapely.make_valid(buffered(core, width_m / 2), method="structure")
    return opened & shapely.make_valid(shape, method="structure")


def is_floor(polygon: Polygon) -> bool:
    """Whether a polygon is large and wide enough to be a room."""
    return polygon.area >= SMALLEST_ROOM_M2 and not polygon.buffer(-NARROWEST_M / 2).is_empty


def polygons(shape: BaseGeometry) -> list[Polygon]:
    """The valid polygons in any shape, to the millimetre."""
    if not shape.is_valid:
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    found = shapely.set_precision(parts(shape, Polygon), GRID_M)
    return [part for whole in shapely.set_precision(found, 0) for part in parts(whole, Polygon)]


def lines_of(shapes: Any) -> list[LineString]:
    """Lines as they are, and the rings of polygons."""
    edges = (shape.boundary if isinstance(shape, Polygon) else shape for shape in shapes)
    return [line for edge in edges for line in parts(edge, LineString) if line.length]


def midline(shape: BaseGeometry) -> tuple[LineString, float]:
    """The long axis of the rectangle around a shape, and the rectangle's width."""
    box = shapely.oriented_envelope(shape)
    if not isinstance(box, Polygon):
        return LineString(shapely.get_coordinates(box)[[0, -1]]), 0.0
    a, b, c, d = shapely.get_coordinates(box)[:4]
    if np.hypot(*(b - a)) < np.hypot(*(c - b)):
        a, b, c, d = b, c, d, a
    return LineString([(a + d) / 2, (b + c) / 2]), float(np.hypot(*(c - b)))
