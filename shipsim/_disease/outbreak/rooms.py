"""Hits that wait in a room: in its air, as Wells and Riley have it, or on its surfaces.

Either way, a hit waits an exponential time, and then lands on whoever fills one of the room's
places, chosen at random. Those that still wait at midnight are written into `aloft`.
"""

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import DAY_TICKS, Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import BY_AIR, BY_SURFACE, IN_AIR, Board, Queue, World
from shipsim._disease.outbreak.chance import (
    AIR,
    SURFACE,
    Key,
    branch,
    exponential,
    hit_count,
    key_of,
    uniform,
)
from shipsim._disease.outbreak.contact import first_above
from shipsim._disease.outbreak.guards import openness, past_mask, past_washing, shedding
from shipsim._disease.outbreak.queue import offer


@part
def hits_in_rooms(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    r: int,
    number: int,
    day: int,
    medium: int,
    aloft: Records,
) -> int:
    """What a case sheds, at a steady rate, wherever they stay. Returns the count in `aloft`."""
    run, terms, case = board.runs[r], world.terms[0], board.cases[r, number]
    source, in_air = case["person"], medium == IN_AIR
    stays = today.stays[today.first_stay[source] : today.first_stay[source + 1]]
    total, count = 0.0, 0
    for stay in stays:
        total += _reach_of(world, today, stay, medium)
    key = key_of(run["key"], AIR if in_air else SURFACE, source, day)
    rate = run["rate"] * case["infectiousness"] * terms["shed_per_day"][medium]
    for drawn in range(hit_count(key, rate * total)):
        draws = branch(key, drawn + 1)
        stay = _stay_at(world, today, stays, medium, uniform(draws, 0) * total)
        tick = stay["start"] + uniform(draws, 1) * (stay["end"] - stay["start"])
        room, time = stay["room"], day - 1 + tick / DAY_TICKS
        passing = shedding(world, run, case, time, room)
        if in_air:
            passing *= past_mask(board, r, source, world.rooms[room], terms["air_through_mask"])
        if uniform(draws, 2) < passing and count < len(aloft):
            hit = aloft[count]
            release(world, today, hit, draws, number, room, time, medium)
            hit["route"], hit["needs"] = BY_AIR if in_air else BY_SURFACE, hit["needs"] / passing
            count += drift(board, world, today, queue, r, hit, day)
    return count


@hot_part
def release(
    world: World,
    today: IndexedDay,
    hit: Record,
    draws: Key,
    source: int,
    room: int,
    time: float,
    medium: int,
) -> None:
    """Settle when and where a hit will land."""
    facts = world.rooms[room]
    hit["source"], hit["room"], hit["medium"], hit["needs"] = (
        source,
        room,
        medium,
        uniform(draws, 2),
    )
    hit["since"], hit["lands"] = time, time + exponential(draws, 3) / facts["loss"][medium]
    hit["endurance"] = exponential(draws, 4)
    hit["place"] = int(uniform(draws, 5) * _targets(today, room, medium))
    hit["cell"] = facts["first_cell"] + int(uniform(draws, 6) * facts["cells"])


@hot_part
def drift(
    board: Board, world: World, today: IndexedDay, queue: Queue, r: int, hit: Record, day: int
) -> bool:
    """Follow a hit through today, and say whether it still waits at midnight."""
    terms, room, until = world.terms[0], hit["room"], min(hit["lands"], day)
    if hit["medium"] == IN_AIR:
        hit["endurance"] -= board.extra_loss[r, room] * (until - hit["since"])
    else:
        hit["endurance"] -= cleaned(world, board.runs[r], room, day, hit["since"], until)
    hit["since"] = day
    if hit["endurance"] <= 0 or hit["lands"] >= day:
        return hit["endurance"] > 0 and hit["lands"] < terms["days"]
    if hit["place"] < _places(today, room):
        place, tick = today.first_place[room] + hit["place"], (hit["lands"] - day + 1) * DAY_TICKS
        visits = today.visits[today.first_visit[place] : today.first_visit[place + 1]]
        at = first_above(visits["end"], tick)
        if at < len(visits) and visits[at]["start"] <= tick:
            visit = visits[at]
            if hit["needs"] < _intake(board, world, r, visit, hit["medium"]):
                cell = world.cells_by_room[hit["cell"]]
                offer(queue, visit["person"], hit["lands"], hit["source"], cell, hit["route"])
    return False


@hot_part
def cleaned(world: World, run: Record, room: int, day: int, since: float, until: float) -> float:
    """The hazard of the cleanings between two moments of today. A turnaround's is at its end."""
    hazard = run["scrub"] if until >= day else 0.0
    if run["cleaning"] > 0 and world.rooms[room]["cleaned"]:
        for time in world.terms[0]["cleaned_at"]:
            if day - 1 + time >= until:
                break
            hazard += run["cleaning"] if since <= day - 1 + time else 0.0
    return hazard


@hot_part
def reach(world: World, today: IndexedDay, room: int, medium: int) -> float:
    """The hits from one dose that is left in a room, were each of its places filled."""
    return world.rooms[room]["taken"][medium] * _targets(today, room, medium)


@hot_part
def _intake(board: Board, world: World, r: int, visit: Record, medium: int) -> float:
    terms, room, person = world.terms[0], world.rooms[visit["room"]], visit["person"]
    if medium == IN_AIR:
        share = terms["breathing"][int(visit["active"])]
        share *= past_mask(board, r, person, room, terms["air_through_mask"])
    else:
        share = past_washing(board, world, r, person)
        share *= board.runs[r]["past_serving"] if room["buffet"] else 1.0
    return share * openness(board, world, r, person)


@hot_part
def _places(today: IndexedDay, room: int) -> int:
    return today.first_place[room + 1] - today.first_place[room]


@hot_part
def _targets(today: IndexedDay, room: int, medium: int) -> int:
    """A hit on a surface may wait for a day on which the room is fuller, and has more places."""
    places = _places(today, room)
    return places if medium == IN_AIR else places + places // 4 + 2


@hot_part
def _reach_of(world: World, today: IndexedDay, stay: Record, medium: int) -> float:
    """The hits from one dose a day over a stay."""
    return (stay["end"] - stay["start"]) / DAY_TICKS * reach(world, today, stay["room"], medium)


@hot_part
def _stay_at(world: World, today: IndexedDay, stays: Records, medium: int, total: float) -> Record:
    """The stay in which the running sum of reaches passes `total`."""
    at, so_far = 0, _reach_of(world, today, stays[0], medium)
    while so_far < total and at + 1 < len(stays):
        at += 1
        so_far += _reach_of(world, today, stays[at], medium)
    return stays[at]
