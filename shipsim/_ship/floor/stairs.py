"""Flights of stairs, which join landings of the same name on successive decks."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from shipsim._ship.plan import Ship

DEFAULT_LENGTH_M = 7.0
MAX_WIDTH_M = 4.0


@dataclass(frozen=True)
class Flight:
    """`lower` and `upper` index the ship's rooms."""

    lower: int
    upper: int
    length_m: float
    width_m: float

    def lanes(self, cell_m: float) -> int:
        """How many people fit abreast."""
        return max(1, int(self.width_m / cell_m + 0.25))

    def treads(self, cell_m: float) -> int:
        """The cells along the flight, between the two landings."""
        return max(2, round(self.length_m / cell_m) - 1)


def flights(ship: Ship) -> list[Flight]:
    """Join each landing to its namesake on the next deck up that has one."""
    landings: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, room in enumerate(ship.rooms):
        if room.kind == "stairs":
            landings[room.name][room.deck].append(index)
    found = []
    for by_deck in landings.values():
        for below, above in pairwise(sorted(by_deck)):
            for lower in by_deck[below]:
                foot = ship.rooms[lower]
                upper = min(
                    by_deck[above], key=lambda i: ship.rooms[i].polygon.distance(foot.polygon)
                )
                widths = [np.hypot(*_across(ship.rooms[i].polygon)) for i in (lower, upper)]
                length_m = foot.length_m or DEFAULT_LENGTH_M
                found.append(Flight(lower, upper, length_m, min(*widths, MAX_WIDTH_M)))
    return found


def lane_points(landing: Polygon, lanes: int, cell_m: float) -> NDArray[np.float64]:
    """Where the lanes of a flight meet a landing: in a line across its middle."""
    across = _across(landing)
    steps = (np.arange(lanes) - (lanes - 1) / 2) * cell_m
    return np.array(landing.centroid.coords[0]) + np.outer(steps, across / np.hypot(*across))


def _across(landing: Polygon) -> NDArray[np.float64]:
    """The shorter side of the rectangle around a landing."""
    corners = shapely.get_coordinates(landing.minimum_rotated_rectangle)
    sides = [side if tuple(side.round(6)) > (0, 0) else -side for side in np.diff(corners, axis=0)]
    return min(sides, key=lambda side: (round(float(np.hypot(*side)), 6), abs(side[0])))
