"""Hits that wait in a room: in its air, or on its surfaces (fomites). Vomiting is a pulse of both.

The air follows the Wells-Riley equation. Someone who breathes p m3 an hour, for t hours, in a room
of V m3 whose air is lost at L an hour, with a source of q quanta an hour, is infected with chance

    P = 1 - exp(-q * t * p / (L * V))

once the room is at its steady state. p / (L * V) is the room's `intake_fraction`. For fomites, the
area touched in an hour takes the place of p, the floor's area that of V, and decay that of L.

No steady state is assumed here. Each hit waits an exponential time with the mean 1 / L, and then
lands on whoever fills one of the room's places, chosen at random. Those that still wait at
midnight are `pending` exposures, and are carried into the next day.
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, index, part, prefetch
from shipsim._crowd.walking.state import DAY_TICKS, Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import (
    BY_AIR,
    BY_SURFACE,
    BY_VOMIT,
    IN_AIR,
    ModelConstants,
    RunDay,
    RunState,
)
from shipsim._disease.outbreak.chance import (
    AIR,
    MOST_HITS,
    SURFACE,
    VOMIT,
    Key,
    branch,
    exponential,
    key_of,
    next_hit,
    poisson,
    uniform,
)
from shipsim._disease.outbreak.contact import (
    ANYWHERE,
    NOWHERE,
    kept_to,
    mask_multiplier,
    most_shedding,
    shedding,
    susceptibility,
    washing_multiplier,
)
from shipsim._disease.outbreak.queue import offer

_TICK_DAYS = 1 / DAY_TICKS
_A_MOMENT = 1e-9


@hot_part
def hits_in_rooms(now: RunDay, number: int, medium: int, pending: Records) -> int:
    """What a case sheds, at a steady rate, wherever they stay. Returns the count in `pending`."""
    state, model, today, r, day = now.state, now.model, now.today, now.r, now.day
    run, params, case = state.runs[r], model.params[0], state.cases[r, index(number)]
    source, in_air, reach = case["person"], medium == IN_AIR, now.reach[medium]
    stays = today.stays[today.first_stay[source] : today.first_stay[source + 1]]
    total, count = 0.0, 0
    for stay in stays:
        total += (stay["end"] - stay["start"]) * reach[index(stay["room"])]
    if total == 0:
        return 0
    rate = run["rate"] * case["infectiousness"] * params["shed_per_day"][medium] * _TICK_DAYS
    rate = min(rate, MOST_HITS / total)
    of_the_day = key_of(run["key"], AIR if in_air else SURFACE, source, day)
    for at in range(len(stays)):
        stay, key = stays[index(at)], branch(of_the_day, at)
        room, ticks = stay["room"], stay["end"] - stay["start"]
        since, span = day - 1 + stay["start"] * _TICK_DAYS, ticks * _TICK_DAYS
        dose = rate * ticks * reach[index(room)]
        limit = dose * most_shedding(model, run, case, since, since + span, room)
        needs = 0.0
        for drawn in range(1, 2 * MOST_HITS):
            needs = next_hit(key, drawn, needs, limit)
            if needs >= limit:
                break
            draws = branch(key, drawn)
            time = since + uniform(draws, 0) * span
            shed = dose * shedding(model, run, case, time, room)
            if in_air:
                facts = model.rooms[index(room)]
                shed *= mask_multiplier(state, r, source, facts, params["air_through_mask"])
            if needs < shed and count < len(pending):
                hit = pending[index(count)]
                hit["route"], hit["needs"] = BY_AIR if in_air else BY_SURFACE, needs / shed
                release(now, hit, draws, number, room, time, medium)
                count += 1
    return drift(now, pending[:count], pending)


@hot_part
def release(
    now: RunDay, hit: Record, draws: Key, source: int, room: int, time: float, medium: int
) -> None:
    """Settle when and where a hit will land, and start loading who is there."""
    today, loss = now.today, now.model.rooms[index(room)]["loss"][medium]
    hit["source"], hit["room"], hit["medium"], hit["draws"] = source, room, medium, draws
    hit["since"], hit["lands"], hit["hazard"] = time, time + exponential(draws, 1) / loss, 0
    hit["place"] = place = int(uniform(draws, 2) * _targets(today, room, medium))
    if hit["lands"] < now.day and place < _places(today, room):
        first = today.first_visit[index(today.first_place[index(room)] + place)]
        prefetch(today.visit_ends, first)
        prefetch(today.visits, first)


@hot_part
def drift(now: RunDay, hits: Records, pending: Records) -> int:
    """Follow hits through today. Those that still wait at midnight are listed in `pending`.

    The `hits` are left as they are, unless they lie in `pending` itself.
    """
    state, model, r, day, count = now.state, now.model, now.r, now.day, 0
    for earlier in hits:
        pending[index(count)] = earlier
        hit = pending[index(count)]
        room, until = hit["room"], min(hit["lands"], day)
        if hit["medium"] == IN_AIR:
            hit["hazard"] += state.extra_loss[r, index(room)] * (until - hit["since"])
        else:
            hit["hazard"] += cleaned(model, state.runs[r], room, day, hit["since"], until)
        if hit["hazard"] > 0 and exponential(hit["draws"], 3) <= hit["hazard"]:
            continue
        if hit["lands"] < day:
            _land(now, hit)
        elif hit["lands"] < model.params[0]["days"]:
            hit["since"] = day
            count += 1
    return count


@hot_part
def _land(now: RunDay, hit: Record) -> None:
    """Offer a hit to whoever fills its place as it lands, if they take in enough."""
    model, today, room = now.model, now.today, hit["room"]
    if hit["place"] >= _places(today, room):
        return
    place, tick = today.first_place[index(room)] + hit["place"], hit["lands"] - now.day + 1
    at, end = today.first_visit[index(place)], today.first_visit[index(place + 1)]
    tick = int(tick * DAY_TICKS)
    at += first_above(today.visit_ends[at:end], tick)
    if at < end and today.visits[index(at)]["start"] <= tick:
        visit, facts = today.visits[index(at)], model.rooms[index(room)]
        if hit["needs"] < _intake(now.state, model, now.r, visit, facts, hit["medium"]):
            cell = some_cell(model, facts, uniform(hit["draws"], 4))
            offer(now.queue, visit["person"], hit["lands"], hit["source"], cell, hit["route"])


@hot_part
def some_cell(model: ModelConstants, room: Record, luck: float) -> int:
    """One of a room's cells, given a uniform number."""
    return model.cells_by_room[room["first_cell"] + int(luck * room["cells"])]


@hot_part
def first_above(ascending: NDArray[np.int32], value: int) -> int:
    """The position of the first that is above a value, by bisection."""
    low, count = 0, len(ascending)
    while count > 1:
        low += (count >> 1) * (ascending[index(low + (count >> 1) - 1)] <= value)
        count -= count >> 1
    return low + (count > 0 and ascending[index(low)] <= value)


@hot_part
def cleaned(
    model: ModelConstants, run: Record, room: int, day: int, since: float, until: float
) -> float:
    """The hazard of the cleanings between two moments of today. A turnaround's is at its end."""
    hazard = run["turnaround_hazard"] if until >= day else 0.0
    if run["cleaning_hazard"] > 0 and model.rooms[room]["cleaned"]:
        for time in model.params[0]["cleaned_at"]:
            if day - 1 + time >= until:
                break
            hazard += run["cleaning_hazard"] if since <= day - 1 + time else 0.0
    return hazard


@part
def fill_reach(model: ModelConstants, today: IndexedDay, reach: NDArray[np.float64]) -> None:
    """Work out a `RunDay`'s `reach`."""
    for medium in range(2):
        for room in range(len(model.rooms)):
            intake = model.rooms[room]["intake_fraction"][medium]
            reach[medium, room] = intake * _targets(today, room, medium)


@hot_part
def _intake(
    state: RunState, model: ModelConstants, r: int, visit: Record, room: Record, medium: int
) -> float:
    params, person = model.params[0], visit["person"]
    share = susceptibility(state, model, r, person)
    if share == 0:
        return share
    if medium == IN_AIR:
        share *= params["breathing"][int(visit["active"])]
        return share * mask_multiplier(state, r, person, room, params["air_through_mask"])
    share *= washing_multiplier(state, model, r, person)
    return share * (state.runs[r]["buffet_multiplier"] if room["buffet"] else 1.0)


@hot_part
def _places(today: IndexedDay, room: int) -> int:
    return today.first_place[index(room + 1)] - today.first_place[index(room)]


@hot_part
def _targets(today: IndexedDay, room: int, medium: int) -> int:
    """A hit on a surface may wait for a day on which the room is fuller, and has more places."""
    places = _places(today, room)
    return places if medium == IN_AIR else places + (places >> 2) + 2


@part
def hits_by_vomit(now: RunDay, number: int, pending: Records) -> int:
    """Today's bouts of one case. Returns the count of hits in `pending`."""
    state, model, today, r, day = now.state, now.model, now.today, now.r, now.day
    run, params, case, count = state.runs[r], model.params[0], state.cases[r, number], 0
    for which in range(bouts(run, params, case, day)):
        time, room = bout(model, today, run, case, which, day)
        for medium in range(2 if room >= 0 else 0):
            key = branch(branch(_key(run, case), which + 1), medium + 1)
            doses = run["rate"] * case["infectiousness"] * params["vomit_doses"][medium]
            dose, free = min(doses * now.reach[medium, room], MOST_HITS), pending[count:]
            drawn, needs = 0, next_hit(key, 1, 0.0, dose)
            while needs < dose and drawn < len(free):
                hit, drawn = free[index(drawn)], drawn + 1
                hit["route"], hit["needs"] = BY_VOMIT, needs / dose
                release(now, hit, branch(key, drawn), number, room, time, medium)
                needs = next_hit(key, drawn + 1, needs, dose)
            count += drift(now, free[:drawn], free)
    return count


@hot_part
def bouts(run: Record, params: Record, case: Record, day: int) -> int:
    """How many a case has in all, or 0 if none can be today."""
    if not (case["vomits"] and case["onset"] < day and day - 1 < case["well"]):
        return 0
    return 1 + poisson(branch(_key(run, case), 0), params["vomit_times"] - 1)


@hot_part
def bout(
    model: ModelConstants, today: IndexedDay, run: Record, case: Record, which: int, day: int
) -> tuple[float, int]:
    """When and in which room. It is NOWHERE if that is not today, or they are kept apart.

    The first comes at onset, before anyone keeps to a cabin, and the rest at any time in the
    illness. One in a corridor or on stairs counts for the next room on the way.
    """
    span = case["well"] - case["onset"] if which else 0.0
    time = case["onset"] + span * uniform(branch(_key(run, case), which + 1), 0)
    if not day - 1 <= time < day:
        return time, NOWHERE
    room, person = kept_to(model, run, case, time - _A_MOMENT), case["person"]
    stays = today.stays[today.first_stay[person] : today.first_stay[person + 1]]
    if room == ANYWHERE and len(stays):
        at = first_above(stays["end"], int((time - day + 1) * DAY_TICKS))
        room = stays[min(at, len(stays) - 1)]["room"]
    return time, room


@hot_part
def _key(run: Record, case: Record) -> Key:
    key = run["key"] if case["voyage"] else run["first_key"]  # The crew's outlasts a voyage.
    return key_of(key, VOMIT, case["person"], 0)
