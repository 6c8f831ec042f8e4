"""Hits that wait in a room: in its air, or on its surfaces (fomites). Vomiting is a pulse of both.

The air follows the Wells-Riley equation. Someone who breathes p m3 an hour, for t hours, in a room
of V m3 whose air is lost at L an hour, with a source of q quanta an hour, is infected with chance

    P = 1 - exp(-q * t * p / (L * V))

once the room is at its steady state. p / (L * V) is the room's `intake_fraction`. For fomites, the
area touched in an hour takes the place of p, the floor's area that of V, and decay that of L.

No steady state is assumed here. Each hit waits an exponential time with the mean 1 / L, and then
lands on whoever fills one of the room's places, chosen at random. In the air, places for serving
are the likelier, as those who serve breathe more. Hits that still wait at
midnight are `pending` exposures, and are carried into the next day.
"""

from shipsim._base.jit import hot_part, index, part, prefetch
from shipsim._crowd.walking.state import DAY_TICKS, Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import (
    BY_AIR,
    BY_SURFACE,
    BY_VOMIT,
    IN_AIR,
    ON_SURFACES,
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
    draws_of,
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
    source, in_air, targets = case["person"], medium == IN_AIR, now.targets[medium]
    stays = today.stays[today.first_stay[source] : today.first_stay[source + 1]]
    total, count = 0.0, 0
    for stay in stays:
        total += (stay["end"] - stay["start"]) * targets[index(stay["room"])]["reach"]
    if total == 0:
        return 0
    rate = run["rate"] * case["infectiousness"] * params["shed_per_day"][medium] * _TICK_DAYS
    rate = min(rate, MOST_HITS / total)
    of_the_day = key_of(run["key"], AIR if in_air else SURFACE, source, day)
    for at in range(len(stays)):
        stay, key = stays[index(at)], draws_of(of_the_day, at * 2 * MOST_HITS)
        room, ticks = stay["room"], stay["end"] - stay["start"]
        dose = rate * ticks * targets[index(room)]["reach"]
        needs = next_hit(key, 0.0, dose)
        if needs >= dose:
            continue
        since, span = day - 1 + stay["start"] * _TICK_DAYS, ticks * _TICK_DAYS
        limit, drawn = dose * most_shedding(model, run, case, since, since + span, room), 0
        while needs < limit:
            draws, drawn = draws_of(key, drawn), drawn + 1
            time = since + uniform(draws, 0) * span
            shed = dose * shedding(model, run, case, time, room)
            if in_air and state.masked[r, index(source)]:
                facts = model.rooms[index(room)]
                shed *= mask_multiplier(state, r, source, facts, params["air_through_mask"])
            if needs < shed and count < len(pending):
                hit = pending[index(count)]
                hit["route"], hit["needs"] = BY_AIR if in_air else BY_SURFACE, needs / shed
                release(now, hit, draws, number, room, time, medium)
                count += 1
            needs = next_hit(draws_of(key, drawn), needs, limit)
    return drift(now, pending[:count], pending)


@hot_part
def release(
    now: RunDay, hit: Record, draws: Key, source: int, room: int, time: float, medium: int
) -> None:
    """Settle when and where a hit will land, and start loading who is there."""
    today, targets = now.today, now.targets[medium, index(room)]
    hit["source"], hit["room"], hit["medium"], hit["draws"] = source, room, medium, draws
    hit["since"], hit["hazard"] = time, 0
    hit["lands"] = time + exponential(draws, 1) * targets["wait"]
    weight = uniform(draws, 2) * targets["all"]
    hit["active"] = active = weight >= targets["resting"]
    each = now.model.params[0]["breathing"][int(active)] if medium == IN_AIR else 1.0
    hit["place"] = int((weight - active * targets["resting"]) / each)
    place = min(today.first_place[index(2 * room + active)] + hit["place"], today.first_place[-1])
    for row in (0, 5):
        prefetch(today.visits, today.first_visit[index(place)] + row)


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
        if hit["medium"] != IN_AIR:
            hit["hazard"] += cleaned(model, state.runs[r], room, day, hit["since"], until)
        elif state.runs[r]["ventilated"]:
            hit["hazard"] += state.extra_loss[r, index(room)] * (until - hit["since"])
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
    model, today, room, medium = now.model, now.today, hit["room"], hit["medium"]
    group = 2 * room + hit["active"]
    place = today.first_place[index(group)] + hit["place"]
    if place >= today.first_place[index(group + (1 if medium == IN_AIR else 2))]:
        return
    visits = today.visits[today.first_visit[index(place)] : today.first_visit[index(place + 1)]]
    tick = int((hit["lands"] - now.day + 1) * DAY_TICKS)
    at = first_to_end_after(visits, tick)
    if at < len(visits) and visits[index(at)]["start"] <= tick:
        person, facts = visits[index(at)]["person"], model.rooms[index(room)]
        if hit["needs"] < _intake(now.state, model, now.r, person, facts, medium):
            cell = some_cell(model, facts, uniform(hit["draws"], 4))
            offer(now.queue, person, hit["lands"], hit["source"], cell, hit["route"])


@hot_part
def some_cell(model: ModelConstants, room: Record, luck: float) -> int:
    """One of a room's cells, given a uniform number."""
    return model.cells_by_room[room["first_cell"] + int(luck * room["cells"])]


@hot_part
def first_to_end_after(spells: Records, tick: int) -> int:
    """The position of the first of some stays or visits that ends after a tick, by bisection."""
    low, count = 0, len(spells)
    while count > 1:
        low += (count >> 1) * (spells[index(low + (count >> 1) - 1)]["end"] <= tick)
        count -= count >> 1
    return low + (count > 0 and spells[index(low)]["end"] <= tick)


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
def fill_targets(model: ModelConstants, today: IndexedDay, targets: Records) -> None:
    """Work out a `RunDay`'s `targets`."""
    breathing, first_place = model.params[0]["breathing"], today.first_place
    for room in range(len(model.rooms)):
        resting = first_place[2 * room + 1] - first_place[2 * room]
        places = first_place[2 * room + 2] - first_place[2 * room]
        air, surfaces = targets[IN_AIR, room], targets[ON_SURFACES, room]
        air["resting"] = breathing[0] * resting
        air["all"] = air["resting"] + breathing[1] * (places - resting)
        # A hit on a surface may wait for a day on which the room is fuller, and has more places.
        surfaces["resting"] = surfaces["all"] = places + places // 4 + 1
        for medium in range(2):
            own = targets[medium, room]
            own["reach"] = model.rooms[room]["intake_fraction"][medium] * own["all"]
            own["wait"] = 1 / model.rooms[room]["loss"][medium]


@hot_part
def _intake(
    state: RunState, model: ModelConstants, r: int, person: int, room: Record, medium: int
) -> float:
    params, share = model.params[0], susceptibility(state, model, r, person)
    if share == 0:
        return share
    if medium == IN_AIR:
        return share * mask_multiplier(state, r, person, room, params["air_through_mask"])
    share *= washing_multiplier(state, model, r, person)
    return share * (state.runs[r]["buffet_multiplier"] if room["buffet"] else 1.0)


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
            dose, free = min(doses * now.targets[medium, room]["reach"], MOST_HITS), pending[count:]
            drawn, needs = 0, next_hit(key, 0.0, dose)
            while needs < dose and drawn < len(free):
                hit, draws, drawn = free[index(drawn)], draws_of(key, drawn), drawn + 1
                hit["route"], hit["needs"] = BY_VOMIT, needs / dose
                release(now, hit, draws, number, room, time, medium)
                needs = next_hit(draws_of(key, drawn), needs, dose)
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
        at = first_to_end_after(stays, int((time - day + 1) * DAY_TICKS))
        room = stays[min(at, len(stays) - 1)]["room"]
    return time, room


@hot_part
def _key(run: Record, case: Record) -> Key:
    key = run["key"] if case["voyage"] else run["first_key"]  # The crew's outlasts a voyage.
    return key_of(key, VOMIT, case["person"], 0)
