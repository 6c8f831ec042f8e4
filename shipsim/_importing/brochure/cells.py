"""One deck on the walking grid, so that what is joined here can be walked there."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._importing.affine import affine, moved
from shipsim._importing.brochure.pixels import rasterised
from shipsim._importing.brochure.signs import Sign
from shipsim._importing.report import Heading, Report
from shipsim._making.furniture import CELL_M

NO_ROOM = -1
OUTSIDE, SHADED, FLOOR, PLANKS, TINTED = range(5)
"""What a cell stands on. Each colour that only named rooms have is one more after `TINTED`."""


@dataclass
class Space:
    """A room, whose cells are those that bear its number."""

    kind: str
    name: str = ""
    properties: dict[str, Any] = field(default_factory=dict)


@dataclass
class Cells:
    """Arrays by x and y. An edge is between a cell and the next along one axis."""

    number: int
    report: Report
    outline: Polygon
    ground: np.ndarray
    room: np.ndarray
    clear: np.ndarray
    """By axis, x and y: whether no line is drawn along the edge."""
    spaces: list[Space]
    signs: list[Sign]
    """The names that have yet to claim their floor."""

    def __post_init__(self) -> None:
        index = np.arange(self.room.size).reshape(self.room.shape)
        self.ends = np.stack([[index, index], [np.roll(index, -1, axis) for axis in (0, 1)]])
        """The two cells of each edge, as flat indexes. The grid's rim is outside the ship."""

    def sides(self, values: np.ndarray) -> np.ndarray:
        """The values of the two cells of each edge."""
        return values.ravel()[self.ends]

    def graph(self, edges: np.ndarray, costs: Any = 1.0) -> csr_array:
        """Some edges, with the cells as nodes."""
        weights = np.broadcast_to(costs, edges.shape)[edges]
        return coo_array((weights, tuple(self.ends[:, edges])), (self.room.size,) * 2).tocsr()

    def pieces(self, mask: np.ndarray, edges: np.ndarray | None = None) -> np.ndarray:
        """Numbers from 1 for the parts of a mask that some edges, or else the clear ones, join."""
        joined = self.sides(mask).all(axis=0) & (self.clear if edges is None else edges)
        parts = connected_components(self.graph(joined), directed=False)[1].reshape(mask.shape)
        return np.unique(np.where(mask, parts, -1), return_inverse=True)[1].reshape(mask.shape)

    def add(self, space: Space, cells: Any, unwalled: bool = False) -> None:
        """Give cells to a new room, and perhaps clear it of lines."""
        self.room[cells] = len(self.spaces)
        self.ground[(self.room == len(self.spaces)) & (self.ground < FLOOR)] = FLOOR
        if unwalled:
            self.clear |= (self.sides(self.room) == len(self.spaces)).all(axis=0)
        self.spaces.append(space)

    def remove(self, cells: Any) -> None:
        """Make cells no part of the floor."""
        self.room[cells], self.ground[cells] = NO_ROOM, SHADED

    def numbers(self, *kinds: str) -> list[int]:
        """Those of the rooms of some kinds that have cells."""
        present = np.unique(self.room[self.room >= 0]).tolist()
        return [number for number in present if self.spaces[number].kind in kinds]

    def of_kind(self, *kinds: str) -> np.ndarray:
        """The cells of such rooms."""
        return np.array([*(space.kind in kinds for space in self.spaces), False])[self.room]

    @property
    def free(self) -> np.ndarray:
        """The floor that is no room's yet."""
        return (self.room == NO_ROOM) & (self.ground >= FLOOR)

    @cached_property
    def keel(self) -> float:
        """The y of the centre line, in cells."""
        return self.outline.centroid.y / CELL_M

    def under(self, shape: BaseGeometry) -> np.ndarray:
        """The cells of the deck that lie in a shape."""
        mask = np.zeros(self.room.shape, bool)
        mask[rasterised(moved(affine(1 / CELL_M), shape), mask.shape)] = True
        return mask & (self.ground != OUTSIDE)

    def note(self, heading: Heading, what: str, where: Any, name: str = "") -> None:
        """Report something at a shape, or at some cells."""
        place = where if isinstance(where, BaseGeometry) else shapely.Point(middle(where))
        self.report.at(heading, what, self.number, place, name)


def middle(mask: np.ndarray) -> np.ndarray:
    """Of some cells, in metres."""
    return (np.argwhere(mask).mean(axis=0) + 0.5) * CELL_M
