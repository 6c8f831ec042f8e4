"""A ship made ready for walking."""

import hashlib
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from shipsim._base.sources import definition_digest
from shipsim._disk import cache
from shipsim._disk.arrays import Arrays
from shipsim._ship.floor.grid import DECK_HEIGHT_M, Grid
from shipsim._ship.floor.routes import Routes, find_routes
from shipsim._ship.floor.spots import Spots, Stops
from shipsim._ship.floor.zones import Zones
from shipsim._ship.geojson.collection import ship_to_geojson
from shipsim._ship.plan import SQUARE_M, Ship

_WORTH_KEEPING_M2 = 3_000
"""A ship with less floor is made ready in about a quarter of a second, and is not cached."""

Part = TypeVar("Part")


class Sight(NamedTuple):
    """For each cell, a square of bits around it, with several rows to a word."""

    side: int
    rows_per_word: int
    words: NDArray[np.int64]


class Layout:
    """The grid, zones and spots at once, and the costlier parts when first asked for."""

    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        self._sight: dict[float, Sight] = {}
        arrays = self._cached("floor", partial(_lay_out, ship))
        self.grid = _restored(Grid, arrays, ship=ship)
        self.zones = _restored(Zones, arrays, grid=self.grid)
        self.spots = _restored(Spots, arrays, _grid=self.grid, _zones=self.zones)

    @cached_property
    def digest(self) -> str:
        """Changes with the plan, and with the code that lays it out."""
        plan = hashlib.sha256(ship_to_geojson(self.ship).encode()).hexdigest()
        return f"{plan} {definition_digest(__name__, 'Layout')} {shapely.__version__}"

    @cached_property
    def stops(self) -> Stops:
        """The banks of lifts, and the places where people queue."""
        return Stops(self.zones)

    @cached_property
    def routes(self) -> Routes:
        """The floor fields and the graph of gates."""

        def compute() -> Arrays:
            return find_routes(self.zones, self.spots, self.stops)._asdict()

        return Routes(**self._cached("routes", compute))

    def forget_routes(self) -> None:
        """Free the largest arrays, if the cache can give them back."""
        if "routes" in vars(self) and cache.holds(cache.entry("routes", self.digest)):
            del self.routes
            self._sight.clear()

    def sight(self, distance_m: float) -> Sight:
        """The cells that count as close to each cell."""
        if distance_m not in self._sight:
            found = self._cached("sight", lambda: _packed(self.grid.sight(distance_m)), distance_m)
            side, rows_per_word = found["shape"].tolist()
            self._sight = {distance_m: Sight(side, rows_per_word, found["words"])}
        return self._sight[distance_m]

    @cached_property
    def xyz(self) -> NDArray[np.float64]:
        """Every cell's position. A flight rises straight from one landing to the next."""
        grid = self.grid
        xyz = np.zeros((len(grid.room), 3))
        xyz[grid.floor, :2] = grid.xy(grid.floor)
        xyz[grid.floor, 2] = grid.deck(grid.floor) * DECK_HEIGHT_M
        for strip, (foot, head) in zip(grid.strips, self.zones.landings, strict=True):
            if len(foot):
                climbed = np.linspace(0, 1, strip.cells.shape[1] + 2)[1:-1, None]
                xyz[strip.cells] = xyz[foot, None] + climbed * (xyz[head] - xyz[foot])[:, None]
        return xyz

    @cached_property
    def squares(self) -> NDArray[np.int32]:
        """For each cell, the number of its square on the maps of results."""
        return self._cached("squares", lambda: {"of_cell": self._square_of_each_cell()})["of_cell"]

    def _square_of_each_cell(self) -> NDArray[np.int32]:
        floor, squares = self.grid.floor, np.zeros(len(self.grid.room), np.int32)
        x, y = np.maximum((self.xyz[floor, :2] - self.ship.bounds[:2]) // SQUARE_M, 0).astype(int).T
        level = np.searchsorted(self.ship.decks, self.grid.deck(floor))
        squares[floor] = np.ravel_multi_index((level, x, y), self.squares_shape)
        return squares

    @cached_property
    def squares_shape(self) -> tuple[int, int, int]:
        """The decks, and the squares along and across each."""
        left, bottom, right, top = self.ship.bounds
        along, across = (int(side_m / SQUARE_M) + 2 for side_m in (right - left, top - bottom))
        return len(self.ship.decks), along, across

    def middles(self, squares: NDArray[np.integer]) -> dict[str, NDArray[Any]]:
        """The `deck`, `x` and `y` of squares."""
        level, *place = np.unravel_index(squares, self.squares_shape)
        x, y = (self.ship.bounds[:2] + (np.transpose(place) + 0.5) * SQUARE_M).round(2).T
        return {"deck": np.array(self.ship.decks)[level], "x": x, "y": y}

    def _cached(self, kind: str, compute: Callable[[], Arrays], *depends_on: object) -> Arrays:
        if self.ship.areas_m2.sum() < _WORTH_KEEPING_M2:
            return compute()
        return cache.computed_once(cache.entry(kind, self.digest, *depends_on), compute)


def _packed(rows: NDArray[np.uint32]) -> Arrays:
    side = rows.shape[1]
    rows_per_word = 63 // side
    words = np.zeros((len(rows), -(-side // rows_per_word)), np.int64)
    for row in range(side):
        word, position = divmod(row, rows_per_word)
        words[:, word] |= rows[:, row].astype(np.int64) << position * side
    return {"shape": np.array([side, rows_per_word]), "words": words}


def _lay_out(ship: Ship) -> Arrays:
    """The arrays and counts of the grid, zones and spots. All else in them follows from these."""
    zones = Zones(Grid(ship))
    return {
        f"{type(part).__name__}.{name}": np.asarray(value)
        for part in (zones.grid, zones, Spots(zones))
        for name, value in vars(part).items()
        if isinstance(value, np.ndarray | np.integer | int)
    }


def _restored(kind: type[Part], arrays: Arrays, **links: object) -> Part:
    part, prefix = kind.__new__(kind), f"{kind.__name__}."
    for name, array in arrays.items():
        if name.startswith(prefix):
            setattr(part, name.removeprefix(prefix), array if array.ndim else array.item())
    vars(part).update(links)
    return part


@lru_cache(maxsize=2)
def layout_of(ship: Ship) -> Layout:
    """The layout of a ship, kept for the runs that follow."""
    return Layout(ship)
