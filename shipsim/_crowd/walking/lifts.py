"""The lifts' cars, under collective control.

Each serves the calls in its direction and then turns, and the nearest that suits answers a call.
Riders stand in the shaft on the deck that their car has last reached.
"""

import math

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.services import Services
from shipsim._crowd.walking.state import NEVER, NOBODY, RIDING, TICKS_PER_S, Crowd, Gates, Record
from shipsim._crowd.walking.steps import update_route
from shipsim._crowd.walking.trips import call_next, put, stairs_share, waiting, walk_on, way_of
from shipsim._ship.floor.routes import Routes

_LOOK_AGAIN = TICKS_PER_S
_PATIENCE = 5 * 60 * TICKS_PER_S
"""Chosen. Without it, a landing that full cars keep passing would hold people for hours."""


@part
def run_cars(routes: Routes, crowd: Crowd, gates: Gates, services: Services, tick: int) -> None:
    """Let each car whose time has come do one thing."""
    soonest = float(NEVER)
    for c in range(len(services.cars)):
        car = services.cars[c]
        if car["next"] < tick + 1:
            car["next"] = max(car["next"] + _act(routes, crowd, gates, services, c, tick), tick + 1)
        soonest = min(soonest, car["next"])
    crowd.counts[0]["next_car"] = soonest


@part
def clear_closed_landings(
    routes: Routes, crowd: Crowd, gates: Gates, services: Services, tick: int
) -> None:
    """Send whoever waits for a bank that has just been closed to the stairs."""
    for at in range(len(services.stops)):
        stop = services.stops[at]
        if stop["bank"] >= 0 and not services.banks[stop["bank"]]["load"]:
            for way in range(2):
                _send_to_the_stairs(routes, crowd, gates, services, at, way, NEVER, tick)


@hot_part
def _act(
    routes: Routes, crowd: Crowd, gates: Gates, services: Services, c: int, tick: int
) -> float:
    """Open, let one person out or in, close, or move a deck. Returns the ticks that it takes."""
    car, params = services.cars[c], services.params[0]
    leaving = _rider_for(crowd, services, c)
    if car["riders"] == 0:
        car["direction"] = _direction_when_empty(services, c)
    way, at = way_of(car["direction"]), services.landings[car["bank"], car["level"]]
    queued = _queue_length(services, car["bank"], car["level"], car["direction"])
    boarding = car["direction"] != 0 and car["riders"] < car["load"] and queued > 0
    if (leaving >= 0 or boarding) != car["open"]:
        car["open"] = not car["open"]
        return params["stop_ticks"] / 2
    if leaving >= 0:
        return _alight(routes, crowd, gates, services, c, leaving, tick)
    if boarding:
        return _board(routes, crowd, gates, services, c, way, tick)
    if car["direction"] == 0:
        return _LOOK_AGAIN if _is_called(services, car["bank"]) else math.inf
    # The car leaves these people behind, and even the impaired give up on it in the end.
    if queued > 0 and stairs_share(services, way, False) > 0:
        _send_to_the_stairs(routes, crowd, gates, services, at, way, tick - _PATIENCE, tick)
    return _move(crowd, gates, services, c, tick)


@part
def _send_to_the_stairs(
    routes: Routes,
    crowd: Crowd,
    gates: Gates,
    services: Services,
    at: int,
    way: int,
    queued_before: int,
    tick: int,
) -> None:
    stop = services.stops[at]
    while stop["length"][way] and crowd.walkers[stop["first"][way]]["queued_at"] < queued_before:
        person = call_next(crowd, gates, services, at, way, tick)
        walk_on(routes, crowd, gates, services, person, tick)


@hot_part
def _queue_length(services: Services, bank: int, level: int, direction: int) -> int:
    at = services.landings[bank, level]
    return services.stops[at]["length"][way_of(direction)] if at >= 0 else 0


@hot_part
def _is_called(services: Services, bank: int) -> bool:
    """Whether anyone waits at any of a bank's landings."""
    people = 0
    for at in services.landings[bank]:
        people += waiting(services.stops[at]) if at >= 0 else 0
    return people > 0


@hot_part
def _rider_for(crowd: Crowd, services: Services, c: int) -> int:
    """The slot of someone who gets out on this level, or -1."""
    if services.cars[c]["riders"] > 0:
        for slot in range(services.riders.shape[1]):
            person = services.riders[c, slot]
            if person != NOBODY and crowd.walkers[person]["to_level"] == services.cars[c]["level"]:
                return slot
    return -1


@part
def _direction_when_empty(services: Services, c: int) -> int:
    """On to the farthest call that is this car's to answer, or else back, or else nowhere."""
    car = services.cars[c]
    if car["load"] == 0 or not _is_called(services, car["bank"]):
        return 0
    direction = car["direction"] or 1
    if car["direction"] == 0 and _answers(services, c, car["level"], -1):
        return -1
    for _ in range(2):
        if _answers(services, c, car["level"], direction):
            return direction
        level = car["level"] + direction
        while 0 <= level < services.landings.shape[1]:
            if _answers(services, c, level, 1) or _answers(services, c, level, -1):
                return direction
            level += direction
        direction = -direction
    return 0


@hot_part
def _answers(services: Services, c: int, level: int, direction: int) -> bool:
    """Whether a call is left over for an empty car, once the nearer ones that suit have filled."""
    car = services.cars[c]
    bank, left = services.banks[car["bank"]], _queue_length(services, car["bank"], level, direction)
    own = _distance(car, level)
    for o in range(bank["first_car"], bank["end_car"] if left else 0):
        other = services.cars[o]
        ahead = (level - other["level"]) * other["direction"] >= 0
        suits = ahead and (other["direction"] == direction or other["riders"] == 0)
        theirs = _distance(other, level)
        if o != c and suits and (theirs < own or (theirs == own and o < c)):
            left -= max(other["load"] - other["riders"], 0)
    return left > 0


@hot_part
def _distance(car: Record, level: int) -> int:
    """Of two cars on a level, one whose doors are open comes first."""
    return 2 * abs(level - car["level"]) - (car["open"] and level == car["level"])


@hot_part
def _board(
    routes: Routes, crowd: Crowd, gates: Gates, services: Services, c: int, way: int, tick: int
) -> float:
    car = services.cars[c]
    for slot in range(services.riders.shape[1]):
        cell = services.slots[c, car["level"], slot]
        if cell >= 0 and services.riders[c, slot] == crowd.cells[cell]["occupant"] == NOBODY:
            at = services.landings[car["bank"], car["level"]]
            person = services.riders[c, slot] = call_next(crowd, gates, services, at, way, tick)
            walker = crowd.walkers[person]
            walker["stage"] = RIDING
            put(crowd, person, cell, tick)
            update_route(routes, gates, crowd.cells, crowd.counts[0], walker, person, tick)
            car["riders"] += 1
            return services.params[0]["person_ticks"]
    return _LOOK_AGAIN


@hot_part
def _alight(
    routes: Routes, crowd: Crowd, gates: Gates, services: Services, c: int, slot: int, tick: int
) -> float:
    car, person = services.cars[c], services.riders[c, slot]
    for cell in services.exits[c, car["level"]]:
        if crowd.cells[cell]["occupant"] == NOBODY:
            put(crowd, person, cell, tick)
            walk_on(routes, crowd, gates, services, person, tick)
            services.riders[c, slot] = NOBODY
            car["riders"] -= 1
            return services.params[0]["person_ticks"]
    return _LOOK_AGAIN


@hot_part
def _move(crowd: Crowd, gates: Gates, services: Services, c: int, tick: int) -> float:
    car = services.cars[c]
    level = car["level"] + car["direction"]
    while services.slots[c, level, 0] < 0:
        level += car["direction"]
    riders, cells = services.riders[c], services.slots[c, level]
    for slot in range(len(riders)):
        # Only where a lift with two doors is the one way through can anyone else be in a shaft.
        if riders[slot] != NOBODY and crowd.cells[cells[slot]]["occupant"] != NOBODY:
            return _LOOK_AGAIN
    for slot in range(len(riders)):
        if riders[slot] != NOBODY:
            put(crowd, riders[slot], cells[slot], tick)
            crowd.walkers[riders[slot]]["zone"] = gates.zone_of_cell[cells[slot]]
    levels, car["level"] = abs(level - car["level"]), level
    return levels * services.params[0]["level_ticks"]
