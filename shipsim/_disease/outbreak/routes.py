"""The hits that one infectious person deals in one day, by close contact and through the air.

A dose that passes a threshold drawn from Exp(1) is the first hit of a Poisson process, so no dose
is added up. Hits are drawn as if nothing stood in their way, and then thinned by all that does.
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part
from shipsim._crowd.walking.state import DAY_TICKS, Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import NO_CASE, Board, Queue, World
from shipsim._disease.outbreak.care import is_apart
from shipsim._disease.outbreak.chance import (
    AIR,
    CONTACT,
    branch,
    exponential,
    key_of,
    poisson,
    uniform,
)
from shipsim._disease.outbreak.queue import offer

MOST_HITS = 20_000
"""By one route, from one person in a day. By then a minute's exposure is all but sure to infect."""


@hot_part
def hits_by_contact(
    board: Board, world: World, today: IndexedDay, queue: Queue, r: int, case: Record, day: int
) -> None:
    """Hits come at a steady rate through each meeting, and land on the other person."""
    run, terms, source = board.runs[r], world.terms[0], case["person"]
    meetings = today.meetings[today.first_meeting[source] : today.first_meeting[source + 1]]
    if len(meetings) == 0:
        return
    ticks, key = meetings[len(meetings) - 1]["so_far"], key_of(run["key"], CONTACT, source, day)
    rate = run["scale"] * case["infectiousness"] * terms["contact_per_day"]
    for number in range(poisson(branch(key, 0), min(rate * ticks / DAY_TICKS, MOST_HITS))):
        draws = branch(key, number + 1)
        meeting = meetings[_first_above(meetings["so_far"], uniform(draws, 0) * ticks)]
        time = day - 1 + (meeting["start"] + uniform(draws, 1) * meeting["ticks"]) / DAY_TICKS
        person = meeting["other"]
        if _sheds(case, run, time) and _is_open(board, r, person):
            room = world.rooms[world.room_of_cell[meeting["cell"]]]
            passing = board.susceptibility[r, person]
            passing *= _past_mask(board, r, source, room, terms["through_mask"])
            passing *= _past_mask(board, r, person, room, terms["through_mask"])
            if uniform(draws, 2) < passing:
                offer(queue, person, time, source, meeting["cell"], False)


@hot_part
def hits_by_air(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    r: int,
    case: Record,
    day: int,
    aloft: Records,
) -> int:
    """Wells-Riley: a quantum stays in a room's air for an exponential time, and reaches any place.

    The hits that are still in the air at midnight go into `aloft`. Returns their count.
    """
    run, terms, source = board.runs[r], world.terms[0], case["person"]
    stays = today.stays[today.first_stay[source] : today.first_stay[source + 1]]
    total, count, key = 0.0, 0, key_of(run["key"], AIR, source, day)
    for stay in stays:
        total += _reach(world, today, stay)
    rate = run["scale"] * case["infectiousness"] * terms["quanta_per_day"]
    for number in range(poisson(branch(key, 0), min(rate * total, MOST_HITS))):
        draws = branch(key, number + 1)
        stay = _stay_at(world, today, stays, uniform(draws, 0) * total)
        tick = stay["start"] + uniform(draws, 1) * (stay["end"] - stay["start"])
        hit, room, time = aloft[count], world.rooms[stay["room"]], day - 1 + tick / DAY_TICKS
        hit["needs"] = uniform(draws, 2)
        hit["needs"] /= _past_mask(board, r, source, room, terms["air_through_mask"])
        if hit["needs"] < 1 and _sheds(case, run, time):
            hit["source"], hit["room"] = source, stay["room"]
            hit["since"], hit["lands"] = time, time + exponential(draws, 3) / room["loss"]
            hit["endurance"] = exponential(draws, 4)
            hit["place"] = int(uniform(draws, 5) * _places(today, stay["room"]))
            hit["cell"] = room["first_cell"] + int(uniform(draws, 6) * room["cells"])
            count += drift(board, world, today, queue, r, hit, day)
    return count


@hot_part
def drift(
    board: Board, world: World, today: IndexedDay, queue: Queue, r: int, hit: Record, day: int
) -> bool:
    """Follow a hit through today's air, and say whether it is still there at midnight."""
    terms, room = world.terms[0], hit["room"]
    hit["endurance"] -= board.extra_loss[r, room] * (min(hit["lands"], day) - hit["since"])
    hit["since"] = day
    if hit["endurance"] <= 0 or hit["lands"] >= day:
        return hit["endurance"] > 0 and hit["lands"] < terms["days"]
    if hit["place"] < _places(today, room):
        place, tick = today.first_place[room] + hit["place"], (hit["lands"] - day + 1) * DAY_TICKS
        visits = today.visits[today.first_visit[place] : today.first_visit[place + 1]]
        at = _first_above(visits["end"], tick)
        if at < len(visits) and visits[at]["start"] <= tick:
            person = visits[at]["person"]
            share = terms["breathing"][int(visits[at]["active"])] * board.susceptibility[r, person]
            share *= _past_mask(board, r, person, world.rooms[room], terms["air_through_mask"])
            if hit["needs"] < share and _is_open(board, r, person):
                cell = world.cells_by_room[hit["cell"]]
                offer(queue, person, hit["lands"], hit["source"], cell, True)
    return False


@hot_part
def _sheds(case: Record, run: Record, time: float) -> bool:
    return case["infectious"] <= time < case["recovered"] and not is_apart(case, run, time)


@hot_part
def _is_open(board: Board, r: int, person: int) -> bool:
    """Whether someone can be infected today."""
    away = board.ashore[r, person] or board.isolated[r, person]
    return board.case_of[r, person] == NO_CASE and not away


@hot_part
def _past_mask(board: Board, r: int, person: int, room: Record, through_mask: float) -> float:
    return through_mask if board.masked[r, person] and not room["masks_off"] else 1.0


@hot_part
def _places(today: IndexedDay, room: int) -> int:
    return today.first_place[room + 1] - today.first_place[room]


@hot_part
def _reach(world: World, today: IndexedDay, stay: Record) -> float:
    """The hits from one quantum a day over a stay, were each of the room's places filled."""
    days = (stay["end"] - stay["start"]) / DAY_TICKS
    return days * world.rooms[stay["room"]]["breathed"] * _places(today, stay["room"])


@hot_part
def _stay_at(world: World, today: IndexedDay, stays: Records, reach: float) -> Record:
    """The stay in which the running sum of reaches passes `reach`."""
    at, so_far = 0, _reach(world, today, stays[0])
    while so_far < reach and at + 1 < len(stays):
        at += 1
        so_far += _reach(world, today, stays[at])
    return stays[at]


@hot_part
def _first_above(ascending: NDArray[np.int32], value: float) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if ascending[middle] > value else (middle + 1, high)
    return low
