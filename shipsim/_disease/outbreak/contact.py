"""The hits that one infectious person deals in one day, to those within reach.

A dose that passes a threshold drawn from Exp(1) is the first hit of a Poisson process, so no dose
is added up. Hits are drawn as if nothing stood in their way, and then thinned by all that does.
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import DAY_TICKS
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import BY_CONTACT, Board, Queue, World
from shipsim._disease.outbreak.chance import CONTACT, branch, hit_count, key_of, uniform
from shipsim._disease.outbreak.guards import openness, past_mask, past_washing, shedding
from shipsim._disease.outbreak.queue import offer


@part
def hits_by_contact(
    board: Board, world: World, today: IndexedDay, queue: Queue, r: int, number: int, day: int
) -> None:
    """Hits come at a steady rate through each meeting, and land on the other person."""
    run, terms, case = board.runs[r], world.terms[0], board.cases[r, number]
    source = case["person"]
    meetings = today.meetings[today.first_meeting[source] : today.first_meeting[source + 1]]
    if len(meetings) == 0:
        return
    ticks, key = meetings[len(meetings) - 1]["so_far"], key_of(run["key"], CONTACT, source, day)
    rate = run["rate"] * case["infectiousness"] * terms["contact_per_day"]
    for hit in range(hit_count(key, rate * ticks / DAY_TICKS)):
        draws = branch(key, hit + 1)
        meeting = meetings[first_above(meetings["so_far"], uniform(draws, 0) * ticks)]
        time = day - 1 + (meeting["start"] + uniform(draws, 1) * meeting["ticks"]) / DAY_TICKS
        person, where = meeting["other"], world.room_of_cell[meeting["cell"]]
        room, needs = world.rooms[where], uniform(draws, 2)
        passing = room["weight"] * shedding(world, run, case, time, where)
        if needs >= passing:
            continue
        if uniform(draws, 3) < terms["by_hand_share"]:
            passing *= past_washing(board, world, r, person)
        else:
            passing *= past_mask(board, r, source, room, terms["through_mask"])
            passing *= past_mask(board, r, person, room, terms["through_mask"])
        if needs < passing * openness(board, world, r, person):
            offer(queue, person, time, number, meeting["cell"], BY_CONTACT)


@hot_part
def first_above(ascending: NDArray[np.int32], value: float) -> int:
    """The position of the first that is above a value."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if ascending[middle] > value else (middle + 1, high)
    return low
