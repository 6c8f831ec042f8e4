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
    serial = counts["serial"] = counts["serial"] + 1
    found, gone = _look_around(crowd, near, walker["cell"], serial), 0
    # The loops that list people have no branch, since the processor could not guess its way.
    for i in range(walker["neighbours"]):
        other = index(near.open[index(person), index(i)]["person"])
        near.gone[index(gone)] = i
        gone += near.seen[other] != serial
        near.seen[other] = 0
    if found == walker["neighbours"] and gone == 0:
        return
    for n in range(gone):
        i = near.gone[index(gone - 1 - n)]
        entry = near.open[index(person), index(i)]
        other, twin = entry["person"], entry["twin"]
        log_contact(near, counts, person, entry, tick)
        _forget(near, walker, person, i)
        _forget(near, crowd.walkers[index(other)], other, twin)
    new = 0
    for i in range(found):
        other = near.found[index(new)] = near.found[index(i)]
        new += near.seen[index(other)] == serial
    for i in range(new):
        other = near.found[index(i)]
        met = crowd.walkers[index(other)]
        cell = crowd.walkers[index(min(person, other))]["cell"]
        mine, theirs = walker["neighbours"], met["neighbours"]
        _remember(near.open[index(person), index(mine)], other, theirs, tick, cell)
        _remember(near.open[index(other), index(theirs)], person, mine, tick, cell)
        walker["neighbours"], met["neighbours"] = mine + 1, theirs + 1


@part
def place_contacts(near: Proximity, walker: Record, person: int, midnight: int, tick: int) -> None:
    """As someone rises, book to their seat each contact that has had no longer spell today.

    Two who walk home side by side would otherwise spend the night where they met.
    """
    for i in range(walker["neighbours"]):
        mine = near.open[person, i]
        spell = tick - max(walker["seated_at"], mine["since"], midnight)
        if spell > mine["spell"]:
            theirs = near.open[mine["person"], mine["twin"]]
            mine["spell"] = theirs["spell"] = spell
            mine["cell"] = theirs["cell"] = walker["cell"]


@hot_part
def _look_around(crowd: Crowd, near: Proximity, cell: int, serial: int) -> int:
    """List and mark the people in sight of a cell, from as many rows at a time as fill a word."""
    side, columns, found = near.side, crowd.offsets[2], 0
    first, whole_row = cell - (side >> 1) * (columns + 1), (1 << side) - 1
    for word in range(len(near.disc)):
        bits = 0
        for row in range(min(near.rows_per_word, side - word * near.rows_per_word)):
            low, high = crowd.occupied[index(first >> 5)], crowd.occupied[index((first >> 5) + 1)]
            pair = np.int64(low) | np.int64(high) << 32
            bits |= (pair >> (first & 31) & whole_row) << (row * side)
            first += columns
        if bits & near.disc[word]:  # Mostly nobody is near, and the walls need not be fetched.
            bits &= near.sight[index(cell), word]
            while bits:
                there = cell + near.offsets[word, index(trailing_zeros(bits))]
                other = near.found[index(found)] = crowd.cells[index(there)]["occupant"]
                near.seen[index(other)] = serial
                found += 1
                bits &= bits - 1
    return found


@hot_part
def log_contact(near: Proximity, counts: Record, person: int, entry: Record, tick: int) -> None:
    """Write down a contact that ends, or is cut, on this tick."""
    contact = near.closed[index(counts["contacts"])]
    contact["a"], contact["b"] = min(person, entry["person"]), max(person, entry["person"])
    contact["cell"], contact["start"], contact["end"] = entry["cell"], entry["since"], tick
    # One that was cut at midnight, and ends on that very tick, is already written in full.
    counts["contacts"] += tick > counts["day_start"]


@hot_part
def _remember(entry: Record, other: int, twin: int, tick: int, cell: int) -> None:
    entry["person"], entry["twin"] = other, twin
    entry["since"], entry["cell"], entry["spell"] = tick, cell, 0


@hot_part
def _forget(near: Proximity, walker: Record, person: int, i: int) -> None:
    """The person's last open contact takes the place of the one that has ended."""
    walker["neighbours"] -= 1
    if i < walker["neighbours"]:
        last = near.open[index(person), index(walker["neighbours"])]
        near.open[index(last["person"]), index(last["twin"])]["twin"] = i
        near.open[index(person), index(i)] = last
