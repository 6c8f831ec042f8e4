"""A ship made ready for walking."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from shipsim._ship import cache
from shipsim._ship.floor.grid import DECK_HEIGHT_M, Grid
from shipsim._ship.floor.routes import Routes, find_routes
from shipsim._ship.floor.spots import Spots
from shipsim._ship.floor.zones import Zones
from shipsim._ship.plan import Ship

_WORTH_KEEPING = 2_000_000


class Layout:
    """The grid, zones and spots at once, and the costlier parts when first asked for."""

    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        self.grid = Grid(ship)
        self.zones = Zones(self.grid)
        self.spots = Spots(self.zones)
        self._sight: dict[float, NDArray[np.uint32]] = {}

    @cached_property
    def routes(self) -> Routes:
        """The floor fields and the graph of gates."""
        routes = self.__dict__["routes"] = find_routes(self.zones, self.spots)
        if len(routes.fields) > _WORTH_KEEPING:
            cache.keep(self.ship, self)
        return routes

    def sight(self, distance_m: float) -> NDArray[np.uint32]:
        """The cells that count as close to each cell."""
        if distance_m not in self._sight:
            self._sight = {distance_m: self.grid.sight(distance_m)}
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


@lru_cache(maxsize=2)
def layout_of(ship: Ship) -> Layout:
    """The layout of a ship, kept for the runs that follow."""
    return cache.recall(ship) or Layout(ship)
