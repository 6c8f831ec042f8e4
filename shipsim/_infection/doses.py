"""The doses that susceptible people take in, by close contact and through each room's air.

A dose of 1 infects with probability 1 - 1/e. Each parcel of dose has one source, so that an
infection can be traced. Times are in ticks.
"""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, index, lean_kernel
from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._infection.guards import Barriers, passing

TICKS_PER_HOUR = 3600 * TICKS_PER_S
SOURCE, RECEIVER = 1, 2
CLEARED = 14.0
"""After this many times 1 / loss, under a millionth of what was breathed out is left."""

PARCEL = np.dtype(
    [("person", "i4"), ("source", "i4"), ("place", "i4"), ("by_air", "?")]
    + [(name, "f8") for name in ("start", "end", "dose")],
    align=True,
)
"""`place` is a cell for a contact, and a room for air."""
EMISSION = np.dtype(
    [("source", "i4"), ("room", "i4"), ("start", "f8"), ("end", "f8"), ("quanta", "f8")]
)
"""One stay of an infectious person in a room. `quanta` is the rate an hour, past any mask."""


@lean_kernel
def contact_doses(
    contacts: Records,
    midnight: int,
    parts: NDArray[np.uint8],
    windows: NDArray[np.float64],
    rates: NDArray[np.float64],
    barriers: Barriers,
    parcels: Records,
) -> int:
    """A source's rate an hour, times the time that is both close and within their `windows`."""
    count = 0
    for c in range(len(contacts)):
        contact = contacts[c]
        a, b = index(contact["a"]), index(contact["b"])
        if parts[a] | parts[b] != SOURCE | RECEIVER:
            continue
        source, person = (a, b) if parts[a] == SOURCE else (b, a)
        start = max(contact["start"], midnight, windows[source, 0])
        end = min(contact["end"], windows[source, 1])
        share = passing(barriers, source, person, barriers.room_of_cell[contact["cell"]])
        dose = rates[source] * share * (end - start) / TICKS_PER_HOUR
        count = _add(parcels, count, person, source, contact["cell"], False, start, end, dose)
    return count


@lean_kernel
def air_doses(
    emissions: Records,
    stays: Records,
    first_stay: NDArray[np.int64],
    volumes_m3: NDArray[np.float64],
    losses: NDArray[np.float64],
    breathing: NDArray[np.float64],
    barriers: Barriers,
    parcels: Records,
) -> int:
    """Wells-Riley: each room is well mixed, with dC/dt = quanta / volume - loss * C.

    The equation is linear, so each emission is integrated by itself, exactly, over each stay in
    its room: first while the source is there, then as the air clears.
    """
    count = 0
    for emission in emissions:
        room, source = emission["room"], emission["source"]
        on, off, loss = emission["start"], emission["end"], losses[room] / TICKS_PER_HOUR
        steady = emission["quanta"] / (losses[room] * volumes_m3[room])
        left_behind = -steady * math.expm1(-loss * (off - on))
        for s in range(first_stay[room], first_stay[room + 1]):
            stay = stays[s]
            if stay["end"] <= on or loss * (stay["start"] - off) > CLEARED:
                continue
            person = stay["person"]
            mask = 1.0 if barriers.masks_off[room] else barriers.through_mask[person]
            intake = (
                breathing[int(stay["active"])] / TICKS_PER_HOUR * barriers.inward[person] * mask
            )
            start, end = max(stay["start"], on), min(stay["end"], off)
            if end > start:
                dose = intake * steady * (end - start - _decay(loss, start - on, end - on))
                count = _add(parcels, count, person, source, room, True, start, end, dose)
            start, end = max(stay["start"], off), stay["end"]
            if end > start:
                dose = intake * left_behind * _decay(loss, start - off, end - off)
                end = min(end, start + 2 / loss)  # Nearly all of it is taken in by then.
                count = _add(parcels, count, person, source, room, True, start, end, dose)
    return count


@hot_part
def _decay(loss: float, start: float, end: float) -> float:
    """The integral of exp(-loss * t)."""
    return (math.exp(-loss * start) - math.exp(-loss * end)) / loss


@hot_part
def _add(
    parcels: Records,
    count: int,
    person: int,
    source: int,
    place: int,
    by_air: bool,
    start: float,
    end: float,
    dose: float,
) -> int:
    if dose <= 0:
        return count
    parcel = parcels[count]
    parcel["person"], parcel["source"] = person, source
    parcel["place"], parcel["by_air"] = place, by_air
    parcel["start"], parcel["end"], parcel["dose"] = start, end, dose
    return count + 1
