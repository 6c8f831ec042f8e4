"""Infection in close contact, and all that thins a hit by any route.

The dose-response is exponential: a dose D infects with the chance 1 - exp(-D), which is the chance
that a Poisson process with that mean has a hit. So no dose is added up. Each infectious person
deals hits as if nothing stood in their way, and these are then thinned by the source's state, and
by absence, immunity, masks and washing. The force of infection on j, while within reach of i, is

    rate * infectiousness_i * contact_per_day * room's weight * masks or washing * susceptibility_j
"""

from shipsim._base.jit import hot_part, index
from shipsim._crowd.walking.state import DAY_TICKS, Record
from shipsim._disease.outbreak.arrays import BY_CONTACT, NO_CASE, ModelConstants, RunDay, RunState
from shipsim._disease.outbreak.care import is_apart
from shipsim._disease.outbreak.chance import (
    CONTACT,
    MOST_HITS,
    RESISTS,
    WASHES,
    draws_of,
    key_of,
    next_hit,
    uniform,
)
from shipsim._disease.outbreak.illness import is_ill
from shipsim._disease.outbreak.queue import offer

ANYWHERE, NOWHERE = -1, -2


@hot_part
def kept_to(model: ModelConstants, run: Record, case: Record, time: float) -> int:
    """The cabin to which a case keeps at a moment, or else ANYWHERE or NOWHERE."""
    cabin = model.people[case["person"]]["cabin"]
    if is_apart(case, run, time):
        return cabin if model.params[0]["isolates_in_cabin"] else NOWHERE
    return cabin if case["stays_in"] and is_ill(case, time) else ANYWHERE


@hot_part
def shedding(model: ModelConstants, run: Record, case: Record, time: float, room: int) -> float:
    """The share of a case's infectiousness that acts at a moment of their walked day."""
    if not case["infectious"] <= time < case["recovered"]:
        return 0.0
    allowed = kept_to(model, run, case, time)
    if allowed != ANYWHERE and allowed != room:
        return 0.0
    return 1.0 if time < case["well"] else case["lingering"]


@hot_part
def most_shedding(
    model: ModelConstants, run: Record, case: Record, since: float, until: float, room: int
) -> float:
    """No less than `shedding` at any moment of a span, in a room or ANYWHERE.

    Hits that would need more are never drawn, which changes no result.
    """
    if until <= case["infectious"] or since >= case["recovered"]:
        return 0.0
    elsewhere = room != ANYWHERE and room != model.people[index(case["person"])]["cabin"]
    apart = is_apart(case, run, since) and until <= case["apart_until"]
    if apart and (elsewhere or not model.params[0]["isolates_in_cabin"]):
        return 0.0
    if elsewhere and case["stays_in"] and case["onset"] <= since and until <= case["well"]:
        return 0.0
    return 1.0 if since < case["well"] else case["lingering"]


@hot_part
def susceptibility(state: RunState, model: ModelConstants, r: int, person: int) -> float:
    """The share of a dose that counts for someone today."""
    at = index(r), index(person)
    if state.case_of[at] != NO_CASE or state.ashore[at] or state.isolated[at]:
        return 0.0
    if _is_among(state, r, person, RESISTS, model.params[0]["resistant_share"]):
        return 0.0
    of_the_role = state.runs[r]["crew_susceptibility"] if state.crew[person] else 1.0
    return state.susceptibility[at] * of_the_role


@hot_part
def mask_multiplier(
    state: RunState, r: int, person: int, room: Record, through_mask: float
) -> float:
    """The share that passes someone's mask, if they wear one there."""
    worn = state.masked[r, person] and not room["masks_off"][state.crew[person]]
    return through_mask if worn else 1.0


@hot_part
def washing_multiplier(state: RunState, model: ModelConstants, r: int, person: int) -> float:
    """The share that is left on someone's hands."""
    washes = _is_among(state, r, person, WASHES, state.runs[r]["washing_share"])
    return model.params[0]["through_washing"] if washes else 1.0


@hot_part
def _is_among(state: RunState, r: int, person: int, trait: int, share: float) -> bool:
    """The crew keep a trait from voyage to voyage."""
    if share == 0:
        return False
    run = state.runs[r]
    key = run["first_key"] if state.crew[person] else run["key"]
    return uniform(key_of(key, trait, person, 0), 0) < share


@hot_part
def hits_by_contact(now: RunDay, number: int) -> None:
    """Hits come at a steady rate through each meeting, and land on the other person."""
    state, model, today, r, day = now.state, now.model, now.today, now.r, now.day
    run, params, case = state.runs[r], model.params[0], state.cases[r, index(number)]
    source, look = case["person"], today.look_ticks[0]
    ticks, key = today.contact_ticks[index(source)], key_of(run["key"], CONTACT, source, day)
    rate = run["rate"] * case["infectiousness"] * params["contact_per_day"]
    dose = min(rate * ticks / DAY_TICKS, MOST_HITS)
    limit = dose * most_shedding(model, run, case, day - 1.0, float(day), ANYWHERE)
    needs = 0.0
    for hit in range(2 * MOST_HITS):
        draws = draws_of(key, hit)
        needs = next_hit(draws, needs, limit)
        if needs >= limit:
            break
        row = today.first_meeting[index(source)]
        so_far = int(uniform(draws, 0) * ticks)
        while today.meetings[index(row)]["so_far"] <= so_far:
            row += 1
        meeting = today.meetings[index(row)]
        person, room = meeting["other"], model.rooms[index(meeting["room"])]
        taken_in = dose * susceptibility(state, model, r, person)
        if needs >= taken_in:
            continue
        # The hit falls within a tick on which the two were seen close.
        looks = uniform(draws, 1) * meeting["ticks"] / look
        tick = meeting["start"] + int(looks) * (look - 1) + looks
        time = day - 1 + tick / DAY_TICKS
        taken_in *= room["weight"] * shedding(model, run, case, time, meeting["room"])
        if uniform(draws, 2) < params["by_hand_share"]:
            taken_in *= washing_multiplier(state, model, r, person)
        else:
            taken_in *= mask_multiplier(state, r, source, room, params["through_mask"])
            taken_in *= mask_multiplier(state, r, person, room, params["through_mask"])
        if needs < taken_in:
            offer(now.queue, person, time, number, meeting["cell"], BY_CONTACT)
