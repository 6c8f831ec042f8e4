"""The tables, seats and buffet lines that a brochure does not show. All are chosen values."""

from dataclasses import replace

import numpy as np
import shapely

from shipsim._making import furniture
from shipsim._making.drafting import (
    DOOR_CLEARANCE_M,
    LEAST_AISLE_M,
    LINE_M,
    QUEUE_M,
    SEATS_PER_LINE,
    SERVERY_DEPTH_M,
    Deck,
    servery,
)
from shipsim._making.furniture import CELL_M, row
from shipsim._ship.plan import VENUE_KINDS, Room

_SEATING = {
    "dining": (furniture.TABLE_OF_6, 2.2),
    "buffet": (furniture.TABLE_OF_6, 2.6),
    "theatre": (row(8, apart_m=0.6).turned(), 2.0),
    "lounge": (furniture.TABLE_OF_4, 4.0),
    "bar": (furniture.TABLE_OF_4, 4.0),
    "casino": (furniture.TABLE_OF_6, 5.0),
    "atrium": (furniture.TABLE_OF_4, 8.0),
    "pool": (furniture.DECK_CHAIRS, 7.0),
    "deck": (furniture.DECK_CHAIRS, 12.0),
}
"""By use: the seats that stand together, and the square metres of the room for each seat."""
_STANDING_M2 = {"toilet": 4.0, "restaurant": 2.5}
_USUAL_STANDING_M2 = 10.0
_AISLES_M = (6.0, 4.8, 4.0, 3.2, 2.8, 2.4, 2.0, 1.6, 1.2)


def furnish(deck: Deck) -> None:
    """Give each place to go its capacity, and as much of it in seats as fits."""
    for wall in deck.walls:
        if deck.outline.contains_properly(wall):
            corners = shapely.get_coordinates(wall)
            for low, high in np.sort(np.stack([corners[:-1], corners[1:]], axis=1), axis=1):
                deck.keep_clear((low[0] - 1e-3, high[0] + 1e-3), (low[1] - 1e-3, high[1] + 1e-3))
    for name, room in list(deck.rooms.items()):
        if room.kind not in VENUE_KINDS:
            continue
        use = room.use or {"restaurant": "dining"}.get(room.kind, "")
        standing_m2 = _STANDING_M2.get(room.kind, _USUAL_STANDING_M2)
        group, each_m2 = _SEATING.get(use, (None, standing_m2))
        seats = (
            max(1, round(room.polygon.area / each_m2)) if room.capacity is None else room.capacity
        )
        if use == "buffet" and room.kind == "restaurant":
            _serveries(deck, room, max(1, round(seats / SEATS_PER_LINE)))
        copies, corners = seats // len(group.seats) if group else 0, []
        if group and copies and not room.polygon.buffer(-LEAST_AISLE_M).is_empty:
            for aisle_m in _AISLES_M:
                if len(corners := deck.spaces(name, group, None, None, aisle_m, 0)) >= copies:
                    break
            if corners:
                chosen = np.linspace(0, len(corners) - 1, min(copies, len(corners))).round()
                deck.place(name, group, [corners[int(index)] for index in chosen])
        # A room that is too narrow for tables has its people spread along it.
        if room.capacity is not None or len(corners) <= copies / 2:
            deck.rooms[name] = replace(room, capacity=seats)


def _serveries(deck: Deck, room: Room, lines: int) -> None:
    """Counters with their backs to a wall, as near the ship's centre line as they fit."""
    length_m, keel_y = LINE_M + QUEUE_M + CELL_M, deck.outline.centroid.y
    left, bottom, right, top = np.round(np.array(room.polygon.bounds) / CELL_M)
    x, y = (np.mgrid[left:right:2, bottom : top + 1] * CELL_M).reshape(2, -1)
    x, y, inward = np.tile(x, 2), np.tile(y, 2), np.repeat([1, -1], len(x))
    depth_m = inward * (SERVERY_DEPTH_M + LEAST_AISLE_M)
    plots = shapely.box(x, y + inward * 0.01, x + length_m, y + depth_m)
    floor = room.polygon.buffer(0.001)
    shapely.prepare(floor)
    fit = shapely.contains(floor, plots)
    fit[shapely.STRtree(deck.walls).query(plots, "intersects")[0]] = False
    fit[shapely.STRtree(deck.doors).query(plots, "dwithin", DOOR_CLEARANCE_M)[0]] = False
    backs = shapely.points(x + length_m / 2, y)
    merit = shapely.distance(room.polygon.boundary, backs[fit]).round(1) + abs(y - keel_y)[fit] / 10
    taken: list[shapely.Polygon] = []
    for index in np.flatnonzero(fit)[np.argsort(merit, kind="stable")]:
        if len(taken) < lines and not shapely.intersects(taken, plots[index]).any():
            taken.append(plots[index])
            span = (x[index], x[index] + LINE_M + QUEUE_M)
            servery(deck, span, y[index], int(inward[index]), SEATS_PER_LINE)
