"""Contacts, which can open or close only when one of the pair has moved."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from shipsim._base.jit import hot_part, index, part
from shipsim._crowd.walking.state import Crowd, Proximity, Record

trailing_zeros: Any = numbers.trailing_zeros


@hot_part
def update_contacts(crowd: Crowd, near: Proximity, person: int, tick: int) -> None:
    """Compare who is close now with the person's open contacts."""
    walker, counts = crowd.walkers[index(person)], crowd.counts[0]
    found = _look_around(crowd, near, walker["cell"])
    if found == 0 and walker["neighbours"] == 0:
        return
    counts["serial"] += 1
    serial = counts["serial"]
    for i in range(found):
        near.seen[near.found[i]] = serial
    for i in range(walker["neighbours"] - 1, -1, -1):
        other = near.open[person, i]["person"]
        if near.seen[other] == serial:
            near.seen[other] = 0
            continue
        log_contact(near, counts, person, near.open[person, i], tick)
        _forget(near, walker, person, i)
        _forget(near, crowd.walkers[other], other, _entry_of(near, other, person))
    for i in range(found):
        other = near.found[i]
        if near.seen[other] == serial:
            cell = crowd.walkers[min(person, other)]["cell"]
            _remember(near, walker, person, other, tick, cell)
            _remember(near, crowd.walkers[other], other, person, tick, cell)


@part
def place_contacts(near: Proximity, walker: Record, person: int, midnight: int, tick: int) -> None:
    """As someone rises, book to their seat each contact that has had no longer spell today.

    Two who walk home side by side would otherwise spend the night where they met.
    """
    for i in range(walker["neighbours"]):
        mine = near.open[person, i]
        spell = tick - max(walker["seated_at"], mine["since"], midnight)
        if spell > mine["spell"]:
            theirs = near.open[mine["person"], _entry_of(near, mine["person"], person)]
            mine["spell"] = theirs["spell"] = spell
            mine["cell"] = theirs["cell"] = walker["cell"]


@hot_part
def _entry_of(near: Proximity, person: int, other: int) -> int:
    i = 0
    while near.open[person, i]["person"] != other:
        i += 1
    return i


@hot_part
def _look_around(crowd: Crowd, near: Proximity, cell: int) -> int:
    """List the people in sight of a cell, a row of occupancy bits at a time."""
    rows, columns, found = near.sight.shape[1], crowd.offsets[2], 0
    first = cell - (rows >> 1) * (columns + 1)
    for row in range(rows):
        low, high = crowd.occupied[index(first >> 5)], crowd.occupied[index((first >> 5) + 1)]
        pair = np.int64(low) | np.int64(high) << 32
        bits = pair >> (first & 31) & np.int64(near.disc[row])
        if bits:  # Mostly nobody is near, and the walls need not be fetched.
            bits &= np.int64(near.sight[index(cell), row])
        while bits:
            near.found[found] = crowd.cells[first + trailing_zeros(bits)]["occupant"]
            found += 1
            bits &= bits - 1
        first += columns
    return found


@hot_part
def log_contact(near: Proximity, counts: Record, person: int, entry: Record, tick: int) -> None:
    """Write down a contact that ends, or is cut, on this tick."""
    contact = near.closed[counts["contacts"]]
    contact["a"], contact["b"] = min(person, entry["person"]), max(person, entry["person"])
    contact["cell"], contact["start"], contact["end"] = entry["cell"], entry["since"], tick
    # One that was cut at midnight, and ends on that very tick, is already written in full.
    counts["contacts"] += tick > counts["day_start"]


@hot_part
def _remember(
    near: Proximity, walker: Record, person: int, other: int, tick: int, cell: int
) -> None:
    entry = near.open[person, walker["neighbours"]]
    entry["person"], entry["since"], entry["cell"], entry["spell"] = other, tick, cell, 0
    walker["neighbours"] += 1


@hot_part
def _forget(near: Proximity, walker: Record, person: int, i: int) -> None:
    walker["neighbours"] -= 1
    entry, last = near.open[person, i], near.open[person, walker["neighbours"]]
    entry["person"], entry["since"] = last["person"], last["since"]
    entry["cell"], entry["spell"] = last["cell"], last["spell"]
