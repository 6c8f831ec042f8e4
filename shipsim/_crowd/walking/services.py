"""The arrays of lifts, counters and toilets. A level is a deck's position, from the lowest."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import Records

GOING_UP, GOING_DOWN = 0, 1
"""A landing has a queue for each. A counter has only the first."""

STOP = np.dtype(
    [
        *((name, "i4") for name in ("bank", "level", "first_place", "end_place")),
        *((name, "i4") for name in ("first_station", "stations")),
        ("booked", "i4"),  # those bound for a counter, who have not yet begun at it
        ("busy", "i4"),  # whether someone is at its first station
        *((name, "i4", 2) for name in ("first", "last", "length")),
    ]
)
PLACE = np.dtype([("cell", "i4"), ("distance_m", "f4")])
BANK = np.dtype([(name, "i4") for name in ("first_car", "end_car", "crew_only", "load", "waiting")])
CAR = np.dtype(
    [
        ("next", "f8"),  # when it next acts; infinite while nobody wants it
        *((name, "i4") for name in ("bank", "level", "direction", "open", "riders", "load")),
    ]
)
"""`direction` is 1 going up, -1 going down, and 0 when idle."""
CHOICES = np.dtype(
    [
        *((name, "f8") for name in ("stairs_up", "stairs_down", "toilet_rate")),
        *((name, "f8") for name in ("level_ticks", "stop_ticks", "person_ticks")),
        *((name, "i8") for name in ("toilet_ticks", "counter_ticks", "first_stop")),
    ]
)
"""`first_stop` is the spot that stands for the first stop."""


class Services(NamedTuple):
    """All empty on a ship that has none."""

    choices: Records
    stops: Records
    places: Records
    """Where people stand at each stop, 0.8 m apart, the nearest first."""
    stations: NDArray[np.int32]
    first_counter: NDArray[np.int64]
    """By room: the bounds of its counters among the stops."""
    toilets: NDArray[np.int32]
    """By crew or not, room and preference: the nearest toilets, or -1."""
    banks: Records
    landings: NDArray[np.int32]
    """By bank and level: the stop, or -1."""
    cars: Records
    riders: NDArray[np.int32]
    """By car and slot."""
    slots: NDArray[np.int32]
    """By car, level and slot: the cell in the shaft. -1 on a level that the car passes."""
    exits: NDArray[np.int32]
    """By car and level: cells outside its door, the nearest first."""
    spot_places: NDArray[np.float32]
    """Each spot's x and y in metres, and its level."""
