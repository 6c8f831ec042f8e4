"""The legs of a trip: to a lift or by the stairs, by way of a counter, or to a toilet and back.

Those who queue for a lift or a counter stand still, and cost nothing until their turn.
"""

import math

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.services import GOING_DOWN, GOING_UP, Services
from shipsim._crowd.walking.state import (
    AT_COUNTER,
    IN_STALL,
    NEVER,
    NO_SPOT,
    NOBODY,
    PLAIN,
    QUEUED,
    TICKS_PER_S,
    TO_QUEUE,
    TO_STALL,
    Crowd,
    Gates,
    Record,
    Seating,
    note_mover,
    note_wait,
    uniform,
    wake_at,
)
from shipsim._crowd.walking.steps import change_cell, update_route
from shipsim._ship.floor.routes import Routes

# Chosen values. Those who can manage the stairs take them rather than bear more than this.
_MOST_DETOUR_M = 60.0
_MOST_LOADS_WAITING = 2
_TOILET_LEAD = 5 * 60 * TICKS_PER_S
"""Nobody goes to the toilet this soon before they must leave."""
_ASK_AGAIN = 30 * TICKS_PER_S

_SPARE_PLACES = 6
"""A newcomer chooses among this many more places than there are people waiting."""
_LAST_STEPS_M = 1.0


@part
def set_out(
    routes: Routes,
    crowd: Crowd,
    gates: Gates,
    services: Services,
    person: int,
    start: int,
    tick: int,
) -> None:
    """Leave the spot `start` for the errand, or else the held spot, by a lift if one is chosen."""
    walker = crowd.walkers[person]
    target = walker["spot"] if walker["errand"] == NO_SPOT else walker["errand"]
    landing = _choose_lift(routes, services, walker, start, target)
    if landing < 0:
        walk_on(routes, crowd, gates, services, person, tick)
    else:
        walker["to_level"] = services.spot_places[target, 2]
        _make_for(routes, crowd, gates, person, services.params[0]["first_stop"] + landing, tick)
        walker["stage"] = TO_QUEUE


@part
def walk_on(
    routes: Routes, crowd: Crowd, gates: Gates, services: Services, person: int, tick: int
) -> None:
    """Go the rest of the way on foot."""
    walker = crowd.walkers[person]
    errand = walker["errand"]
    _make_for(routes, crowd, gates, person, walker["spot"] if errand == NO_SPOT else errand, tick)
    at_a_counter = errand >= services.params[0]["first_stop"]
    walker["stage"] = PLAIN if errand == NO_SPOT else TO_QUEUE if at_a_counter else TO_STALL


@hot_part
def is_at_its_stop(routes: Routes, services: Services, walker: Record) -> bool:
    """Whether someone on an errand, or bound for a lift, has something else to do than step."""
    if walker["stage"] != TO_QUEUE:
        return walker["stage"] != TO_STALL or walker["cell"] == walker["goal"]
    if walker["gate"] >= 0:
        return False
    stop = services.stops[walker["aim"] - services.params[0]["first_stop"]]
    return routes.fields[walker["field"] + walker["local"]] <= reach_m(services, stop)


@part
def attend(
    routes: Routes,
    crowd: Crowd,
    gates: Gates,
    seating: Seating,
    services: Services,
    person: int,
    tick: int,
) -> None:
    """Join a queue, move along a counter, or enter or leave a stall."""
    walker, params = crowd.walkers[person], services.params[0]
    at = walker["aim"] - params["first_stop"]
    if walker["stage"] == TO_STALL:
        walker["stage"] = IN_STALL
        _wait(crowd, person, tick + params["toilet_ticks"])
    elif walker["stage"] == IN_STALL:
        stall, walker["errand"] = walker["errand"], NO_SPOT
        seating.holder[stall] = NOBODY
        seating.vacant[routes.spots[stall]["pool"]] += 1
        set_out(routes, crowd, gates, services, person, stall, tick)
    elif walker["stage"] == AT_COUNTER:
        _move_along(routes, crowd, gates, services, at, person, tick)
    elif services.stops[at]["bank"] < 0:
        join(crowd, services, services.stops[at], 0, person, tick)
        _serve_next(crowd, gates, services, at, tick)
    elif not _call_a_lift(crowd, services, services.stops[at], person, tick):
        walk_on(routes, crowd, gates, services, person, tick)


@part
def choose_counter(routes: Routes, services: Services, walker: Record, start: int) -> int:
    """On leaving the spot `start` for a seat: its room's least busy counter, or NO_SPOT."""
    pool, best = routes.spots[walker["spot"]]["pool"], -1
    if pool + 1 < len(services.first_counter) and pool != routes.spots[start]["pool"]:
        least = math.inf
        for at in range(services.first_counter[pool], services.first_counter[pool + 1]):
            cost = services.stops[at]["booked"] + uniform(walker)
            if cost < least:
                best, least = at, cost
    if best < 0:
        return NO_SPOT
    services.stops[best]["booked"] += 1
    return services.params[0]["first_stop"] + best


@part
def choose_stall(
    routes: Routes,
    seating: Seating,
    services: Services,
    walker: Record,
    person: int,
    tick: int,
    until: int,
) -> int:
    """For someone settled until a tick: the stall to go to now, or NO_SPOT until `toilet_at`.

    Visits are a Poisson process, so the time to the next is -ln(1 - u) / rate for a uniform u.
    """
    rate, rooms = services.params[0]["toilet_rate"], services.toilets.shape[1]
    near = services.toilets[int(walker["crew"]), routes.spots[walker["spot"]]["pool"] % rooms]
    if rate == 0 or near[0] < 0:
        walker["toilet_at"] = -1
    elif walker["toilet_at"] < tick:
        walker["toilet_at"] = min(tick + 1 - math.log(1 - uniform(walker)) / rate, NEVER)
    elif walker["toilet_at"] == tick and until - tick >= _TOILET_LEAD:
        walker["toilet_at"] = tick + _ASK_AGAIN
        for choice in range(2):
            pool = near[(choice + person) % 2]
            if seating.vacant[pool] > 0:
                for stall in range(routes.first_spot[pool], routes.first_spot[pool + 1]):
                    if seating.holder[stall] == NOBODY:
                        seating.holder[stall], walker["toilet_at"] = person, -1
                        seating.vacant[pool] -= 1
                        return stall
    return NO_SPOT


@part
def _choose_lift(
    routes: Routes, services: Services, walker: Record, start: int, target: int
) -> int:
    """The landing of the bank that is least out of the way, or -1 for the stairs.

    For a trip of n decks, P(stairs) = s ** n, where s is the `stairs_share`.
    """
    here, there = services.spot_places[start], services.spot_places[target]
    level, to_level, params = int(here[2]), int(there[2]), services.params[0]
    if len(services.banks) == 0 or level == to_level:
        return -1
    by_stairs = stairs_share(services, way_of(to_level - level), walker["impaired"])
    able = by_stairs > 0
    if able and uniform(walker) < by_stairs ** abs(to_level - level):
        return -1
    best = -1
    least = abs(here[0] - there[0]) + abs(here[1] - there[1]) + _MOST_DETOUR_M if able else math.inf
    for b in range(len(services.banks)):
        bank = services.banks[b]
        landing, other = services.landings[b, level], services.landings[b, to_level]
        if bank["load"] == 0 or landing < 0 or other < 0 or bank["crew_only"] > walker["crew"]:
            continue
        on, off = params["first_stop"] + landing, params["first_stop"] + other
        way_m = 0.0
        for axis in range(2):
            way_m += abs(services.spot_places[on, axis] - here[axis])
            way_m += abs(services.spot_places[off, axis] - there[axis])
        part_of_ship = routes.spots[start]["part"]
        if way_m < least and routes.spots[on]["part"] == routes.spots[off]["part"] == part_of_ship:
            best, least = landing, way_m
    return best


@hot_part
def stairs_share(services: Services, way: int, impaired: bool) -> float:
    """The chance of taking the stairs for one deck up, or down. At 0, only a lift will do."""
    params = services.params[0]
    return 0.0 if impaired else params["stairs_up"] if way == GOING_UP else params["stairs_down"]


@hot_part
def way_of(rise: int) -> int:
    """Which of a landing's queues is for a trip, or a car, that rises by so many levels."""
    return GOING_UP if rise > 0 else GOING_DOWN


@hot_part
def _call_a_lift(crowd: Crowd, services: Services, stop: Record, person: int, tick: int) -> bool:
    """Join a landing's queue and wake its idle cars. False if the person balks at the queue."""
    walker, bank = crowd.walkers[person], services.banks[stop["bank"]]
    way, most = way_of(walker["to_level"] - stop["level"]), stop["end_place"] - stop["first_place"]
    if stairs_share(services, way, walker["impaired"]) > 0:
        most = min(most, _MOST_LOADS_WAITING * bank["load"])
    if bank["load"] == 0 or waiting(stop) >= most:
        return False
    join(crowd, services, stop, way, person, tick)
    for car in services.cars[bank["first_car"] : bank["end_car"]]:
        if car["next"] == math.inf:
            car["next"] = tick + 1
            crowd.counts[0]["next_car"] = min(crowd.counts[0]["next_car"], tick + 1)
    return True


@hot_part
def _move_along(
    routes: Routes, crowd: Crowd, gates: Gates, services: Services, at: int, person: int, tick: int
) -> None:
    walker, stop = crowd.walkers[person], services.stops[at]
    walker["station"] += 1
    if walker["station"] < stop["stations"]:
        put(crowd, person, services.stations[stop["first_station"] + walker["station"]], tick)
        _wait(crowd, person, tick + max(services.params[0]["counter_ticks"] // stop["stations"], 1))
    else:
        walker["errand"] = NO_SPOT
        walk_on(routes, crowd, gates, services, person, tick)
    if walker["station"] == 1:
        stop["busy"] = False
        _serve_next(crowd, gates, services, at, tick)


@part
def _serve_next(crowd: Crowd, gates: Gates, services: Services, at: int, tick: int) -> None:
    stop = services.stops[at]
    if not stop["busy"] and stop["length"][0] > 0:
        person = call_next(crowd, gates, services, at, 0, tick)
        crowd.walkers[person]["stage"], crowd.walkers[person]["station"] = AT_COUNTER, -1
        stop["busy"], stop["booked"] = True, stop["booked"] - 1
        _wait(crowd, person, tick + 1)  # So that whoever is ahead always moves on first.


@part
def _make_for(
    routes: Routes, crowd: Crowd, gates: Gates, person: int, spot: int, tick: int
) -> None:
    walker = crowd.walkers[person]
    walker["aim"], walker["goal"], walker["blocked_since"] = spot, routes.spots[spot]["cell"], NEVER
    update_route(routes, gates, crowd.cells, crowd.counts[0], walker, person, tick)
    note_mover(crowd, person)
    _wait(crowd, person, tick + 1)


@hot_part
def _wait(crowd: Crowd, person: int, until: int) -> None:
    crowd.walkers[person]["ready"] = until
    wake_at(crowd, person, until)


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


@part
def call_next(crowd: Crowd, gates: Gates, services: Services, at: int, way: int, tick: int) -> int:
    """Take the first person out of a stop's queue, and book their wait."""
    stop = services.stops[at]
    person = stop["first"][way]
    walker = crowd.walkers[person]
    stop["first"][way] = walker["behind"]
    stop["length"][way] -= 1
    waited = tick - walker["queued_at"]
    note_wait(gates.waits[len(gates.waits) - len(services.stops) + at], waited, tick)
    gates.held_up[walker["cell"]] += waited
    return person


@part
def put(crowd: Crowd, person: int, target: int, tick: int) -> None:
    """Move someone straight to a cell, unless another stands on it."""
    if crowd.cells[target]["occupant"] == NOBODY:
        change_cell(crowd, person, target, tick)
    note_mover(crowd, person)
