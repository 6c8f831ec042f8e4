"""Queues for lifts and counters. Those in one stand still, and cost nothing until their turn."""

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.clock import note_mover
from shipsim._crowd.walking.services import Services
from shipsim._crowd.walking.state import NEVER, NOBODY, QUEUED, Crowd, Gates, Record, note_wait

_SPARE_PLACES = 6
"""A newcomer chooses among this many more places than there are people waiting."""
_LAST_STEPS_M = 1.0


@hot_part
def waiting(stop: Record) -> int:
    """The people at a stop."""
    return stop["length"][0] + stop["length"][1]


@hot_part
def reach_m(services: Services, stop: Record) -> float:
    """How far from a stop its queue ends."""
    last = min(stop["first_place"] + waiting(stop), stop["end_place"] - 1)
    return _LAST_STEPS_M + (
        services.places[last]["distance_m"] if last >= stop["first_place"] else 0
    )


@part
def join(crowd: Crowd, services: Services, stop: Record, way: int, person: int, tick: int) -> None:
    """Take the nearest free place, if there is one, and the last turn."""
    walker, columns = crowd.walkers[person], crowd.offsets[2]
    row, column = divmod(walker["cell"], columns)
    best, least = walker["cell"], 1 << 60
    end = min(stop["first_place"] + waiting(stop) + _SPARE_PLACES, stop["end_place"])
    for place in services.places[stop["first_place"] : end]:
        y, x = divmod(place["cell"], columns)
        occupant, gap = crowd.cells[place["cell"]]["occupant"], (y - row) ** 2 + (x - column) ** 2
        if gap < least and (occupant < 0 or occupant == person):
            best, least = place["cell"], gap
    put(crowd, person, best, tick)
    walker["stage"], walker["behind"], walker["queued_at"] = QUEUED, NOBODY, tick
    if stop["length"][way] == 0:
        stop["first"][way] = person
    else:
        crowd.walkers[stop["last"][way]]["behind"] = person
    stop["last"][way] = person
    stop["length"][way] += 1
    if stop["bank"] >= 0:
        services.banks[stop["bank"]]["waiting"] += 1


@part
def call_next(crowd: Crowd, gates: Gates, services: Services, at: int, way: int, tick: int) -> int:
    """Take the first person out of a stop's queue, and book their wait."""
    stop = services.stops[at]
    person = stop["first"][way]
    walker = crowd.walkers[person]
    stop["first"][way] = walker["behind"]
    stop["length"][way] -= 1
    if stop["bank"] >= 0:
        services.banks[stop["bank"]]["waiting"] -= 1
    waited = tick - walker["queued_at"]
    note_wait(gates.waits[len(gates.waits) - len(services.stops) + at], waited, tick)
    gates.held_up[walker["cell"]] += waited
    return person


@part
def put(crowd: Crowd, person: int, target: int, tick: int) -> None:
    """Move someone straight to a cell, unless another stands on it."""
    walker, entered = crowd.walkers[person], crowd.cells[target]
    if entered["occupant"] == NOBODY:
        cell = walker["cell"]
        crowd.cells[cell]["occupant"], crowd.cells[cell]["free_at"] = NOBODY, tick
        entered["occupant"], entered["free_at"] = person, NEVER
        crowd.occupied[cell >> 5] ^= 1 << (cell & 31)
        crowd.occupied[target >> 5] ^= 1 << (target & 31)
        walker["cell"], walker["local"], walker["blocked_since"] = target, entered["local"], NEVER
    note_mover(crowd, person, tick)
