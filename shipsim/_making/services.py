"""Public toilets and the serveries of buffets. All sizes are chosen values."""

from shapely import LineString, Point

from shipsim._making.drafting import Deck, tidy
from shipsim._making.seating import CELL_M, Span

SEATS_PER_STALL = 50
TOILET_DEPTH_M = 7.2
SEATS_PER_LINE = 70
LINE_M, QUEUE_M = 5.2, 3.2
SERVERY_DEPTH_M = 3.2
"""The counter, and the floor before it. An aisle lies beyond."""

_STALL_M = 1.2
_ENTRY_M = 1.2
_COUNTER_M = 0.8


def toilet(
    deck: Deck,
    name: str,
    x: Span,
    door_y: float,
    back_y: float,
    stalls: int,
    crew_only: bool = False,
) -> None:
    """Add a toilet with up to so many stalls, along one side wall or, if it is 4 m wide, both."""
    inward, depth_m = (1 if back_y < door_y else -1), abs(door_y - back_y)
    walls = [(x[0], 1), (x[1], -1)] if x[1] - x[0] > 3 * _STALL_M else [(x[0], 1)]
    stalls = min(stalls, len(walls) * int((depth_m - _ENTRY_M) / _STALL_M + 1e-6))
    y = min(door_y, back_y), max(door_y, back_y)
    deck.room(name, "toilet", x, y, capacity=stalls, height_m=2.4, crew_only=crew_only)
    deck.door((x[0] + _STALL_M, x[0] + 2 * _STALL_M), door_y)
    for index in range(stalls):
        row, side = divmod(index, len(walls))
        (wall_x, out), far_y = walls[side], back_y + inward * (row + 1) * _STALL_M
        deck.seats.append(tidy(Point(wall_x + out * CELL_M / 2, far_y - inward * _STALL_M / 2)))
        deck.walls.append(tidy(LineString([(wall_x, far_y), (wall_x + out * _STALL_M, far_y)])))


def servery(deck: Deck, x: Span, wall_y: float, inward: int, seats: int) -> None:
    """Add the counters for so many seats along a wall, each with floor for its queue aft of it."""
    fit = int((x[1] - x[0]) / (LINE_M + QUEUE_M) + 1e-6)
    lines = min(fit, max(1, round(seats / SEATS_PER_LINE)))
    pitch_m = CELL_M * int((x[1] - x[0]) / lines / CELL_M + 1e-6)
    front_y, clear_y = (wall_y + inward * depth for depth in (_COUNTER_M, SERVERY_DEPTH_M))
    deck.keep_clear(x, (min(wall_y, clear_y), max(wall_y, clear_y)))
    for index in range(lines):
        start = x[0] + index * pitch_m + QUEUE_M - CELL_M
        deck.counter((start, start + LINE_M), (min(wall_y, front_y), max(wall_y, front_y)))
        y = front_y + inward * 1.5 * CELL_M
        ends = [(start + CELL_M / 2, y), (start + LINE_M + CELL_M / 2, y)]
        deck.buffet_lines.append(LineString([(round(px, 3), round(py, 3)) for px, py in ends]))
