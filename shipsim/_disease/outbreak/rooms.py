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

from shipsim._base.jit import hot_part, part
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
    SURFACE,
    VOMIT,
    Key,
    branch,
    exponential,
    hit_count,
    key_of,
    poisson,
    uniform,
)
from shipsim._disease.outbreak.contact import (
    ANYWHERE,
    NOWHERE,
    first_above,
    kept_to,
    mask_multiplier,
    shedding,
    susceptibility,
    washing_multiplier,
)
from shipsim._disease.outbreak.queue import offer


@part
def hits_in_rooms(now: RunDay, number: int, medium: int, pending: Records) -> int:
    """What a case sheds, at a steady rate, wherever they stay. Returns the count in `pending`."""
    state, model, today, _, r, day = now
    run, params, case = state.runs[r], model.params[0], state.cases[r, number]
    source, in_air = case["person"], medium == IN_AIR
    stays = today.stays[today.first_stay[source] : today.first_stay[source + 1]]
    total, count = 0.0, 0
    for stay in stays:
        total += _reach_of(model, today, stay, medium)
    key = key_of(run["key"], AIR if in_air else SURFACE, source, day)
    rate = run["rate"] * case["infectiousness"] * params["shed_per_day"][medium]
    for drawn in range(hit_count(key, rate * total)):
        draws = branch(key, drawn + 1)
        stay = _stay_at(model, today, stays, medium, uniform(draws, 0) * total)
        tick = stay["start"] + uniform(draws, 1) * (stay["end"] - stay["start"])
        room, time = stay["room"], day - 1 + tick / DAY_TICKS
        passing = shedding(model, run, case, time, room)
        if in_air:
            passing *= mask_multiplier(
                state, r, source, model.rooms[room], params["air_through_mask"]
            )
        if uniform(draws, 2) < passing and count < len(pending):
            hit = pending[count]
            release(model, today, hit, draws, number, room, time, medium)
            hit["route"], hit["needs"] = BY_AIR if in_air else BY_SURFACE, hit["needs"] / passing
            count += drift(now, hit)
    return count


@hot_part
def release(
    model: ModelConstants,
    today: IndexedDay,
    hit: Record,
    draws: Key,
    source: int,
    room: int,
    time: float,
    medium: int,
) -> None:
    """Settle when and where a hit will land."""
    facts = model.rooms[room]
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
def drift(now: RunDay, hit: Record) -> bool:
    """Follow a hit through today, and say whether it still waits at midnight."""
    state, model, today, queue, r, day = now
    params, room, until = model.params[0], hit["room"], min(hit["lands"], day)
    if hit["medium"] == IN_AIR:
        hit["endurance"] -= state.extra_loss[r, room] * (until - hit["since"])
    else:
        hit["endurance"] -= cleaned(model, state.runs[r], room, day, hit["since"], until)
    hit["since"] = day
    if hit["endurance"] <= 0 or hit["lands"] >= day:
        return hit["endurance"] > 0 and hit["lands"] < params["days"]
    if hit["place"] < _places(today, room):
        place, tick = today.first_place[room] + hit["place"], (hit["lands"] - day + 1) * DAY_TICKS
        visits = today.visits[today.first_visit[place] : today.first_visit[place + 1]]
        at = first_above(visits["end"], tick)
        if at < len(visits) and visits[at]["start"] <= tick:
            visit = visits[at]
            if hit["needs"] < _intake(state, model, r, visit, hit["medium"]):
                cell = model.cells_by_room[hit["cell"]]
                offer(queue, visit["person"], hit["lands"], hit["source"], cell, hit["route"])
    return False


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


@hot_part
def reach(model: ModelConstants, today: IndexedDay, room: int, medium: int) -> float:
    """The hits from one dose that is left in a room, were each of its places filled."""
    return model.rooms[room]["intake_fraction"][medium] * _targets(today, room, medium)


@hot_part
def _intake(state: RunState, model: ModelConstants, r: int, visit: Record, medium: int) -> float:
    params, room, person = model.params[0], model.rooms[visit["room"]], visit["person"]
    if medium == IN_AIR:
        share = params["breathing"][int(visit["active"])]
        share *= mask_multiplier(state, r, person, room, params["air_through_mask"])
    else:
        share = washing_multiplier(state, model, r, person)
        share *= state.runs[r]["buffet_multiplier"] if room["buffet"] else 1.0
    return share * susceptibility(state, model, r, person)


@hot_part
def _places(today: IndexedDay, room: int) -> int:
    return today.first_place[room + 1] - today.first_place[room]


@hot_part
def _targets(today: IndexedDay, room: int, medium: int) -> int:
    """A hit on a surface may wait for a day on which the room is fuller, and has more places."""
    places = _places(today, room)
    return places if medium == IN_AIR else places + places // 4 + 2


@hot_part
def _reach_of(model: ModelConstants, today: IndexedDay, stay: Record, medium: int) -> float:
    """The hits from one dose a day over a stay."""
    return (stay["end"] - stay["start"]) / DAY_TICKS * reach(model, today, stay["room"], medium)


@hot_part
def _stay_at(
    model: ModelConstants, today: IndexedDay, stays: Records, medium: int, total: float
) -> Record:
    """The stay in which the running sum of reaches passes `total`."""
    at, so_far = 0, _reach_of(model, today, stays[0], medium)
    while so_far < total and at + 1 < len(stays):
        at += 1
        so_far += _reach_of(model, today, stays[at], medium)
    return stays[at]


_A_MOMENT = 1e-9


@part
def hits_by_vomit(now: RunDay, number: int, pending: Records) -> int:
    """Today's bouts of one case. Returns the count of hits in `pending`."""
    state, model, today, _, r, day = now
    run, params, case, count = state.runs[r], model.params[0], state.cases[r, number], 0
    for which in range(bouts(run, params, case, day)):
        time, room = bout(model, today, run, case, which, day)
        for medium in range(2 if room >= 0 else 0):
            key = branch(branch(_key(run, case), which + 1), medium + 1)
            doses = run["rate"] * case["infectiousness"] * params["vomit_doses"][medium]
            for drawn in range(hit_count(key, doses * reach(model, today, room, medium))):
                if count < len(pending):
                    hit = pending[count]
                    release(model, today, hit, branch(key, drawn + 1), number, room, time, medium)
                    hit["route"] = BY_VOMIT
                    count += drift(now, hit)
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
        at = first_above(stays["end"], (time - day + 1) * DAY_TICKS)
        room = stays[min(at, len(stays) - 1)]["room"]
    return time, room


@hot_part
def _key(run: Record, case: Record) -> Key:
    key = run["key"] if case["voyage"] else run["first_key"]  # The crew's outlasts a voyage.
    return key_of(key, VOMIT, case["person"], 0)
