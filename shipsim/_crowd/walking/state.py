"""The arrays that the kernel reads and writes, and the timing wheel that schedules each walker.

Times are ticks since the voyage began. Each person hangs on the wheel at the tick of their next
act, and costs nothing before.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, index
from shipsim._disk.arrays import Records

TICKS_PER_S = 5
DAY_TICKS = 86_400 * TICKS_PER_S
NEVER = 2**31 - 1
NOBODY = -1
HOME = -1
NO_SPOT = -1
PLAIN, TO_QUEUE, TO_STALL, QUEUED, RIDING, IN_STALL, AT_COUNTER = range(7)
"""The stages of a trip. From QUEUED on, a walker stands still, and something else moves them on."""

Record = np.void

CELL = np.dtype(
    [
        ("local", "i4"),  # the cell's index in its zone's fields
        ("free_at", "i4"),  # when it may next be entered; NEVER while someone stands on it
        ("occupant", "i4"),
        ("moves", "u1"),  # the open directions within the zone
        ("gap", "u1"),  # the ticks for which people keep off it after someone has left
        ("entries", "u2"),  # how often it was stepped on today
    ],
    align=True,
)

WALKER = np.dtype(
    [
        # A plain step touches only these, which share one cache line.
        ("ready", "f8"),  # when the next step may start; the fraction keeps speeds exact
        ("field", "i8"),  # the start of the floor field being followed
        ("pace", "f4"),  # ticks a metre, here
        ("cell", "i4"),
        ("local", "i4"),  # that cell's index in the field
        ("goal", "i4"),  # the cell of the spot
        ("wakes", "i4"),  # the tick of the wheel on which the walker hangs, or -1
        ("next", "i4"),  # the next walker on that tick
        ("blocked_since", "i4"),
        ("listed_for", "i4"),  # the tick of the last look for which they were among the movers
        ("neighbours", "i4"),  # the number of open contacts
        ("walking", "?"),
        ("on_trip", "?"),
        ("crew", "?"),
        ("active", "?"),  # whether the stay in this zone is spent serving
        ("stage", "i8"),
        ("random", "u8"),
        ("zone", "i4"),
        ("gate", "i4"),  # the gate being made for, or -1 in the zone of the spot
        ("spot", "i4"),  # held from setting out until leaving again
        ("berth", "i4"),
        ("entered_at", "i4"),  # when the stay in this zone began
        ("dwell", "i4"),  # owed on arrival
        ("busy_until", "i4"),
        ("action", "i4"),
        ("end_action", "i4"),
        ("paces", "f4", 3),  # on the flat, up and down
        ("seated_at", "i4"),
        ("aim", "i4"),  # the spot being made for: the held one, or a stop or stall on the way
        ("errand", "i4"),  # the counter's or stall's spot to visit first, or NO_SPOT
        ("behind", "i4"),  # the next in the queue
        ("to_level", "i4"),  # of a ride
        ("station", "i4"),  # at a counter
        ("queued_at", "i4"),
        ("held_up", "i4"),  # the ticks lost so far before this zone's gate
        ("toilet_at", "i4"),
        ("impaired", "i4"),
        ("padding", "i4", 8),  # to three whole cache lines
    ],
    align=True,
)

ACTION = np.dtype(
    [(name, "i4") for name in ("person", "tick", "destination", "companion", "dwell")]
)
"""An action with a `dwell` is done however late, and lasts at least so long after arrival."""
NEIGHBOUR = np.dtype([(name, "i4") for name in ("person", "twin", "since", "cell", "spell")])
"""An open contact. `twin` is its position among those of the other `person`."""
CONTACT = np.dtype([("a", "i4"), ("b", "i4"), ("cell", "i4"), ("start", "i4"), ("end", "i4")])
"""Two people are close from tick `start` until just before `end`. `cell` is where one of
them sat through the most of it, or else where `a` began it.
"""
STAY = np.dtype(
    [("person", "i4"), ("room", "i4"), ("start", "i4"), ("end", "i4"), ("active", "?")], align=True
)
MOVE = np.dtype(
    [("person", "i4"), ("tick", "i4"), ("cell", "i4"), ("walking", "?"), ("queueing", "?")],
    align=True,
)
"""Someone who is queueing, or riding, is on a trip, and so counts as walking too."""
WAIT = np.dtype([(name, "i8") for name in ("people", "ticks", "longest", "at")])
"""A day's waits at one door or stop. `at` is the tick on which the longest ended."""
COUNTS = np.dtype(
    [
        (name, "i8")
        for name in (
            *("day_start", "movers", "contacts", "stays", "moves", "serial"),
            *("steps", "walked", "arrived", "missed", "next_car", "look_ticks", "next_look"),
        )
    ]
)


class Crowd(NamedTuple):
    """Where everyone is, and when each next acts."""

    cells: Records
    offsets: NDArray[np.int64]
    walkers: Records
    wheel: NDArray[np.int32]
    """For each tick of the day, the first of the walkers who act on it."""
    occupied: NDArray[np.uint32]
    """A bit for each cell."""
    movers: NDArray[np.int32]
    counts: Records


class Gates(NamedTuple):
    """The traffic between zones."""

    zone_of_cell: NDArray[np.int32]
    room_of_zone: NDArray[np.int32]
    """-1 for corridors and stairs, where no stay is kept."""
    queue: NDArray[np.int32]
    headway: NDArray[np.float64]
    """The ticks that one person takes of each door. The last entry stands for no door."""
    door_free_at: NDArray[np.float64]
    stays: Records
    waits: Records
    """At each door, and then at each stop."""
    held_up: NDArray[np.int32]
    """The ticks that people lost on each cell today."""


class Seating(NamedTuple):
    """The day's actions, and the spots that they compete for."""

    actions: Records
    first_pool: NDArray[np.int64]
    pools: NDArray[np.int64]
    """The pools of spots that each destination offers."""
    holder: NDArray[np.int32]
    vacant: NDArray[np.int64]
    beside: NDArray[np.int32]
    """For each spot, the nearest other one in its pool."""


class Proximity(NamedTuple):
    """The contacts that are open, and those that have closed."""

    side: int
    """Of the square of cells around someone that holds all those in reach."""
    rows_per_word: int
    disc: NDArray[np.int64]
    """The cells in reach where no wall is near, as the bits of words."""
    sight: NDArray[np.int64]
    """The same for each cell, less those behind walls."""
    offsets: NDArray[np.int32]
    """By word and bit: that cell's number, less the number of the middle one."""
    open: Records
    seen: NDArray[np.int64]
    found: NDArray[np.int32]
    gone: NDArray[np.int32]
    closed: Records


@hot_part
def note_wait(wait: Record, ticks: int, tick: int) -> None:
    """Count someone's wait, which ends now."""
    wait["people"] += 1
    wait["ticks"] += ticks
    if ticks > wait["longest"]:
        wait["longest"], wait["at"] = ticks, tick


def joined(parts: list[Records]) -> Records:
    """Records end to end in a new array. As plain bytes, they copy many times faster."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(parts[0].dtype)


@hot_part
def uniform(walker: Record) -> float:
    """The next number of a walker's own stream, by Knuth's MMIX: x = (a * x + c) mod 2**64."""
    state = walker["random"] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    walker["random"] = state
    return (state >> np.uint64(40)) * 2.0**-24


@hot_part
def wake_at(crowd: Crowd, person: int, tick: int) -> None:
    """Hang a person on a tick. One past midnight waits for the next day's wheel."""
    walker, slot = crowd.walkers[index(person)], tick - crowd.counts[0]["day_start"]
    if slot < DAY_TICKS:
        walker["wakes"], walker["next"] = tick, crowd.wheel[index(slot)]
        crowd.wheel[index(slot)] = person


@hot_part
def next_awake(crowd: Crowd, tick: int) -> int:
    """Take one person off a tick."""
    slot = tick - crowd.counts[0]["day_start"]
    person = crowd.wheel[index(slot)]
    crowd.wheel[index(slot)] = crowd.walkers[index(person)]["next"]
    crowd.walkers[index(person)]["wakes"] = -1
    return person


@hot_part
def cancel(crowd: Crowd, person: int) -> None:
    """Take a person off the wheel before their tick."""
    walker = crowd.walkers[index(person)]
    if walker["wakes"] < 0:
        return
    slot = walker["wakes"] - crowd.counts[0]["day_start"]
    before = crowd.wheel[index(slot)]
    if before == person:
        crowd.wheel[index(slot)] = walker["next"]
    else:
        while crowd.walkers[before]["next"] != person:
            before = crowd.walkers[before]["next"]
        crowd.walkers[before]["next"] = walker["next"]
    walker["wakes"] = -1


@hot_part
def note_mover(crowd: Crowd, person: int) -> None:
    """List a person, once, among those whose contacts may have changed by the next look."""
    walker, counts = crowd.walkers[index(person)], crowd.counts[0]
    if walker["listed_for"] != counts["next_look"]:
        walker["listed_for"] = counts["next_look"]
        crowd.movers[index(counts["movers"])] = person
        counts["movers"] += 1
