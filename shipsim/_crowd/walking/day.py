"""The loop over a day's ticks, in which people follow their schedules and choose their seats."""

from shipsim._base.jit import hot_part, index, lean_kernel, part, prefetch
from shipsim._crowd.walking.contacts import log_contact, place_contacts, update_contacts
from shipsim._crowd.walking.lifts import clear_closed_landings, run_cars
from shipsim._crowd.walking.services import Services
from shipsim._crowd.walking.state import (
    DAY_TICKS,
    HOME,
    NEVER,
    NO_SPOT,
    NOBODY,
    PLAIN,
    QUEUED,
    RIDING,
    TICKS_PER_S,
    Crowd,
    Gates,
    Proximity,
    Record,
    Records,
    Seating,
    next_awake,
    note_mover,
    uniform,
    wake_at,
)
from shipsim._crowd.walking.steps import end_stay, step_freely, step_otherwise
from shipsim._crowd.walking.trips import (
    attend,
    choose_counter,
    choose_stall,
    is_at_its_stop,
    set_out,
)
from shipsim._ship.floor.routes import Routes

STAYS_PER_TICK = 8
"""No walker changes zone more often than this on one tick."""
_ASK_AGAIN = 30 * TICKS_PER_S

_TRIES = 24


@lean_kernel
def walk(
    routes: Routes,
    crowd: Crowd,
    gates: Gates,
    seating: Seating,
    services: Services,
    near: Proximity,
    moves: Records,
    first_tick: int,
) -> int:
    """Walk on from a tick. Return the next one, early if a log is nearly full."""
    counts, people = crowd.counts[0], len(crowd.walkers)
    midnight = counts["day_start"] + DAY_TICKS
    if first_tick == counts["day_start"]:
        for person in range(people):
            walker = crowd.walkers[person]
            walker["listed_for"] = walker["wakes"] = -1
            note_mover(crowd, person)
            if walker["stage"] != QUEUED and walker["stage"] != RIDING:
                wake_at(crowd, person, int(walker["ready"]) if walker["walking"] else first_tick)
        clear_closed_landings(routes, crowd, gates, services, first_tick)
    for tick in range(first_tick, midnight):
        if tick > counts["next_look"]:
            counts["next_look"] += counts["look_ticks"]
        if tick >= counts["next_car"]:
            run_cars(routes, crowd, gates, services, tick)
        if crowd.wheel[index(tick - counts["day_start"])] == NOBODY and counts["movers"] == 0:
            continue
        while crowd.wheel[index(tick - counts["day_start"])] != NOBODY:
            person = next_awake(crowd, tick)
            walker = crowd.walkers[index(person)]
            if walker["stage"] != PLAIN:
                if is_at_its_stop(routes, services, walker):
                    attend(routes, crowd, gates, seating, services, person, tick)
                    continue
            elif not walker["walking"] or walker["cell"] == walker["goal"]:
                _follow_schedule(routes, crowd, gates, seating, services, near, person, tick)
                continue
            if not step_freely(routes, crowd, person, tick):
                step_otherwise(routes, crowd, gates, person, tick)
            wake_at(crowd, person, int(walker["ready"]))
        # Contacts wait until all have moved, so two who walk together stay in one contact.
        if tick == counts["next_look"]:
            for i in range(counts["movers"]):
                cell = crowd.walkers[index(crowd.movers[i])]["cell"]
                prefetch(near.sight, cell * len(near.disc))
            for i in range(counts["movers"]):
                update_contacts(crowd, near, crowd.movers[i], tick)
                if len(moves):
                    _log_move(crowd, moves, crowd.movers[i], tick)
            counts["movers"] = 0
        if tick + 1 < midnight and (
            counts["contacts"] + 2 * near.open.size > len(near.closed)
            or counts["stays"] + (STAYS_PER_TICK + 1) * people > len(gates.stays)
            or (len(moves) > 0 and counts["moves"] + people > len(moves))
        ):
            return tick + 1
    for person in range(people):
        if not crowd.walkers[person]["walking"]:
            place_contacts(near, crowd.walkers[person], person, counts["day_start"], midnight)
    for person in range(people):
        end_stay(gates, counts, crowd.walkers[person], person, midnight)
        for i in range(crowd.walkers[person]["neighbours"]):
            near.open[person, i]["spell"] = 0
            if near.open[person, i]["person"] > person:
                log_contact(near, counts, person, near.open[person, i], midnight)
    return midnight


@part
def _follow_schedule(
    routes: Routes,
    crowd: Crowd,
    gates: Gates,
    seating: Seating,
    services: Services,
    near: Proximity,
    person: int,
    tick: int,
) -> None:
    """Settle, if just arrived. Then set out on the action that is due, or sleep until one is."""
    walker, counts, actions = crowd.walkers[person], crowd.counts[0], seating.actions
    if walker["walking"]:
        counts["arrived"] += walker["on_trip"]
        counts["walked"] += tick
        walker["seated_at"] = tick
        walker["busy_until"], walker["dwell"] = max(walker["busy_until"], tick + walker["dwell"]), 0
        walker["walking"] = walker["on_trip"] = False
        note_mover(crowd, person)
    until = NEVER
    while walker["action"] < walker["end_action"]:
        action, last = actions[walker["action"]], walker["action"] + 1 == walker["end_action"]
        if max(action["tick"], walker["busy_until"]) > tick:
            until = max(action["tick"], walker["busy_until"])
            break
        following = NEVER if last else actions[walker["action"] + 1]["tick"]
        spot = NO_SPOT
        if following > tick or action["dwell"] > 0:
            spot = choose_spot(seating, routes, crowd.walkers, action, crowd.offsets[2])
        seated = spot != NO_SPOT
        if not seated and following <= tick:
            counts["missed"] += 1
            walker["action"] += 1
            continue
        if seated:
            walker["action"] += 1
        else:
            # People wait in their cabins, so that two full rooms cannot wait on each other.
            spot, until = walker["berth"], min(tick + _ASK_AGAIN, following)
        if spot != walker["spot"]:
            start = walker["spot"]
            _rise(crowd, near, person, tick)
            hold(seating, routes.spots, walker, person, spot)
            walker["on_trip"], walker["dwell"] = seated, action["dwell"] * seated
            walker["errand"] = choose_counter(routes, services, walker, start)
            set_out(routes, crowd, gates, services, person, start, tick)
            return
        if not seated:
            break
    walker["errand"] = choose_stall(routes, seating, services, walker, person, tick, until)
    if walker["errand"] != NO_SPOT:
        _rise(crowd, near, person, tick)
        set_out(routes, crowd, gates, services, person, walker["spot"], tick)
    else:
        wake_at(
            crowd, person, min(until, walker["toilet_at"] if walker["toilet_at"] > tick else NEVER)
        )


@hot_part
def _rise(crowd: Crowd, near: Proximity, person: int, tick: int) -> None:
    walker, counts = crowd.walkers[person], crowd.counts[0]
    place_contacts(near, walker, person, counts["day_start"], tick)
    walker["walking"] = True
    counts["walked"] -= tick


@hot_part
def _log_move(crowd: Crowd, moves: Records, person: int, tick: int) -> None:
    move, walker = moves[crowd.counts[0]["moves"]], crowd.walkers[person]
    move["person"], move["tick"] = person, tick
    move["cell"], move["walking"] = walker["cell"], walker["walking"]
    move["queueing"] = walker["stage"] == QUEUED
    crowd.counts[0]["moves"] += 1


@part
def choose_spot(
    seating: Seating, routes: Routes, walkers: Records, action: Record, columns: int
) -> int:
    """A free spot for an action, at random or beside a companion. NO_SPOT while all are full."""
    walker, destination = walkers[action["person"]], action["destination"]
    if destination == HOME:
        return walker["berth"]
    spots, first_spot = routes.spots, routes.first_spot
    held = spots[walker["spot"]]
    paired = action["companion"] != NOBODY
    other = spots[walkers[action["companion"]]["spot"]] if paired else held
    seats_end = (len(first_spot) - 1) // 2
    chosen, total, join = -1, 0, False
    for i in range(seating.first_pool[destination], seating.first_pool[destination + 1]):
        pool = seating.pools[i]
        vacant = seating.vacant[pool]
        # The seated keep their seats, and those who serve move to another post in the room.
        if pool == held["pool"] and (pool < seats_end or vacant <= 0) and vacant >= 0:
            return walker["spot"]
        if vacant <= 0 or spots[first_spot[pool]]["part"] != held["part"] or join:
            continue
        join, total = paired and pool == other["pool"], total + vacant
        if pool == held["pool"]:
            chosen, join = pool, False
            break
        if join or uniform(walker) * total < vacant:
            chosen = pool
    if chosen < 0:
        return NO_SPOT
    first, end = first_spot[chosen], first_spot[chosen + 1]
    if not join:
        for attempt in range(_TRIES):
            spot = first + int(uniform(walker) * (end - first))
            room_for_two = seating.holder[seating.beside[spot]] == NOBODY
            will_do = room_for_two or not paired or attempt > _TRIES // 2
            if will_do and seating.holder[spot] == NOBODY:
                return spot
            other = spots[spot]
    best, least = NO_SPOT, 1 << 60
    row, column = divmod(other["cell"], columns)
    for spot in range(first, end):
        if seating.holder[spot] == NOBODY:
            y, x = divmod(spots[spot]["cell"], columns)
            if (y - row) ** 2 + (x - column) ** 2 < least:
                best, least = spot, (y - row) ** 2 + (x - column) ** 2
    return best


@part
def hold(seating: Seating, spots: Records, walker: Record, person: int, spot: int) -> None:
    """Give up the spot held so far, and take another. A berth stays its owner's."""
    if walker["spot"] != walker["berth"]:
        seating.holder[walker["spot"]] = NOBODY
        seating.vacant[spots[walker["spot"]]["pool"]] += 1
    if spot != walker["berth"]:
        seating.holder[spot] = person
        seating.vacant[spots[spot]["pool"]] -= 1
    walker["spot"] = spot
