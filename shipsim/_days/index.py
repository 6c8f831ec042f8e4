"""One walked day, indexed by person and by room, so that an outbreak reads only its cases' part.

Times are ticks since that day's midnight.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._base.jit import hot_part, lean_kernel
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import STAY, TICKS_PER_S, Records
from shipsim._ship.layout import Layout

PASSING_TICKS = 5 * TICKS_PER_S
"""A contact that lasts no longer is a passing."""
MOST_PASSINGS = 16
"""Whoever has more in a day keeps this many, each with the weight of those around it in time."""

MEETING = np.dtype([(name, "i4") for name in ("other", "room", "cell", "start", "ticks", "so_far")])
"""`so_far` is the person's time in contact over this meeting and those listed before it."""
VISIT = np.dtype([(name, "i4") for name in ("person", "start", "end")])
TRIPS = np.dtype([(name, "i8") for name in ("head_count", "arrived", "missed", "unfinished")])


class IndexedDay(NamedTuple):
    """Each `first_` array has the bounds of the rows of each person, room or place."""

    meetings: Records
    """Each person's longest come first, since most hits fall in those."""
    first_meeting: NDArray[np.int64]
    contact_ticks: NDArray[np.int32]
    """Each person's time in contact."""
    stays: Records
    first_stay: NDArray[np.int64]
    first_place: NDArray[np.int64]
    """By room, and then at rest or serving. There are as many places as were ever filled at once.

    For air that lingers into a fuller day, there are at least the room's seats, and one to serve.
    """
    visits: Records
    """The stays again, by place and then by time. One person at a time fills a place."""
    first_visit: NDArray[np.int64]
    trips: Records
    waits: Records
    traffic: NDArray[np.int32]
    look_ticks: NDArray[np.int64]
    """One number. The two in a meeting were seen close on its first tick, and at this interval."""


def indexed(today: WalkedDay, layout: Layout, random: np.random.Generator) -> IndexedDay:
    """Index a day. The random numbers choose among passings."""
    people, contacts = today.head_count, today.contacts
    passing = today.contact_ticks <= PASSING_TICKS
    counts = sum(np.bincount(2 * contacts[side] + passing, minlength=2 * people) for side in "ab")
    longer, passings = np.reshape(counts, (people, 2)).T.copy()
    first_meeting = _bounds(np.minimum(passings, MOST_PASSINGS) + longer)
    meetings = np.zeros(first_meeting[-1], MEETING)
    draws, listed = random.random((len(contacts), 2)), np.zeros((people, 2), np.int64)
    _list_meetings(contacts, today.first_tick, passings, draws, listed, first_meeting, meetings)
    whose = np.arange(people).repeat(np.diff(first_meeting))
    meetings = meetings.take(np.argsort((whose << 32) - meetings["so_far"], kind="stable"))
    sums = _bounds(meetings["so_far"])
    meetings["so_far"] = sums[1:] - sums[first_meeting][whose]
    meetings["room"] = layout.grid.room[meetings["cell"]]

    stays = np.zeros(len(today.stays), STAY)  # Zeroed, so that its padding is too.
    stays[:] = today.stays[np.lexsort([today.stays[name] for name in ("start", "active", "room")])]
    for end in ("start", "end"):
        stays[end] = np.maximum(stays[end] - today.first_tick, 0)
    place = np.zeros(len(stays), np.int64)
    _fill_places(stays, np.zeros(people, np.int64), place)
    seats, group = layout.spots.capacity, 2 * stays["room"] + stays["active"]
    places = np.stack([seats, np.ones_like(seats)], axis=1).ravel().astype(np.int64)
    np.maximum.at(places, group, place + 1)
    first_place = _bounds(places)
    place += first_place[group]
    by_place, visits = np.argsort(place, kind="stable"), np.zeros(len(stays), VISIT)
    for name in VISIT.names or ():
        visits[name] = stays[name][by_place]
    return IndexedDay(
        meetings,
        first_meeting,
        np.diff(sums[first_meeting]).astype(np.int32),
        stays[np.lexsort((stays["start"], stays["person"]))],
        _bounds(np.bincount(stays["person"], minlength=people)),
        first_place,
        visits,
        _bounds(np.bincount(place, minlength=first_place[-1])),
        np.array([tuple(getattr(today, name) for name in TRIPS.names or ())], TRIPS),
        today.waits,
        today.traffic,
        np.array([today.look_ticks]),
    )


def from_arrays(arrays: Mapping[str, NDArray[Any]]) -> IndexedDay:
    """A file forgets that stays are aligned, and Numba would compile again for that difference."""
    return IndexedDay(**{**arrays, "stays": arrays["stays"].view(STAY)})


def _bounds(counts: ArrayLike) -> NDArray[np.int64]:
    return np.append(0, np.cumsum(counts, dtype=np.int64))


@lean_kernel
def _list_meetings(
    contacts: Records,
    midnight: int,
    passings: NDArray[np.int64],
    draws: NDArray[np.float64],
    listed: NDArray[np.int64],
    first_meeting: NDArray[np.int64],
    meetings: Records,
) -> None:
    """Leave each row's own weight in `so_far`. `listed` counts passings so far, and the others."""
    for c in range(len(contacts)):
        contact = contacts[c]
        start = max(contact["start"], midnight)
        ticks = contact["end"] - start
        for side in range(2):
            person, other = (contact["a"], contact["b"]) if side else (contact["b"], contact["a"])
            row = first_meeting[person] + _next_row(listed[person], passings[person], ticks)
            meeting = meetings[row]
            meeting["so_far"] += ticks
            # Weighted reservoir sampling, among the passings of a row: P(keep) = ticks / so_far.
            if draws[c, side] * meeting["so_far"] < ticks:
                meeting["other"], meeting["cell"] = other, contact["cell"]
                meeting["start"], meeting["ticks"] = start - midnight, ticks


@hot_part
def _next_row(listed: NDArray[np.int64], passings: int, ticks: int) -> int:
    kept = min(passings, MOST_PASSINGS)
    if ticks <= PASSING_TICKS:
        listed[0] += 1
        return (listed[0] - 1) * kept // passings
    listed[1] += 1
    return kept + listed[1] - 1


@lean_kernel
def _fill_places(stays: Records, free_at: NDArray[np.int64], place: NDArray[np.int64]) -> None:
    """Give each stay, in order of room, activity and time, the first such place that is free."""
    used = 0
    for s in range(len(stays)):
        stay = stays[s]
        if stay["room"] != stays[s - 1]["room"] or stay["active"] != stays[s - 1]["active"]:
            used = 0
        at = 0
        while at < used and free_at[at] > stay["start"]:
            at += 1
        place[s], free_at[at], used = at, stay["end"], max(used, at + 1)
