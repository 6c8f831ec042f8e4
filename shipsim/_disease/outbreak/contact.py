"""Infection in close contact, and all that thins a hit by any route.

The dose-response is exponential: a dose D infects with the chance 1 - exp(-D), which is the chance
that a Poisson process with that mean has a hit. So no dose is added up. Each infectious person
deals hits as if nothing stood in their way, and these are then thinned by the source's state, and
by absence, immunity, masks and washing. The force of infection on j, while within reach of i, is

    rate * infectiousness_i * contact_per_day * room's weight * masks or washing * susceptibility_j
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import DAY_TICKS, Record
from shipsim._disease.outbreak.arrays import BY_CONTACT, NO_CASE, ModelConstants, RunDay, RunState
from shipsim._disease.outbreak.care import is_apart
from shipsim._disease.outbreak.chance import (
    CONTACT,
    RESISTS,
    WASHES,
    branch,
    hit_count,
    key_of,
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
def susceptibility(state: RunState, model: ModelConstants, r: int, person: int) -> float:
    """The share of a dose that counts for someone today."""
    away = state.ashore[r, person] or state.isolated[r, person]
    if away or state.case_of[r, person] != NO_CASE:
        return 0.0
    if _is_among(state, r, person, RESISTS, model.params[0]["resistant_share"]):
        return 0.0
    of_the_role = state.runs[r]["crew_susceptibility"] if state.crew[person] else 1.0
    return state.susceptibility[r, person] * of_the_role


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


@part
def hits_by_contact(now: RunDay, number: int) -> None:
    """Hits come at a steady rate through each meeting, and land on the other person."""
    state, model, today, queue, r, day = now
    run, params, case = state.runs[r], model.params[0], state.cases[r, number]
    source = case["person"]
    meetings = today.meetings[today.first_meeting[source] : today.first_meeting[source + 1]]
    if len(meetings) == 0:
        return
    ticks, key = meetings[len(meetings) - 1]["so_far"], key_of(run["key"], CONTACT, source, day)
    rate = run["rate"] * case["infectiousness"] * params["contact_per_day"]
    for hit in range(hit_count(key, rate * ticks / DAY_TICKS)):
        draws = branch(key, hit + 1)
        meeting = meetings[first_above(meetings["so_far"], uniform(draws, 0) * ticks)]
        time = day - 1 + (meeting["start"] + uniform(draws, 1) * meeting["ticks"]) / DAY_TICKS
        person, where = meeting["other"], model.room_of_cell[meeting["cell"]]
        room, needs = model.rooms[where], uniform(draws, 2)
        passing = room["weight"] * shedding(model, run, case, time, where)
        if needs >= passing:
            continue
        if uniform(draws, 3) < params["by_hand_share"]:
            passing *= washing_multiplier(state, model, r, person)
        else:
            passing *= mask_multiplier(state, r, source, room, params["through_mask"])
            passing *= mask_multiplier(state, r, person, room, params["through_mask"])
        if needs < passing * susceptibility(state, model, r, person):
            offer(queue, person, time, number, meeting["cell"], BY_CONTACT)


@hot_part
def first_above(ascending: NDArray[np.int32], value: float) -> int:
    """The position of the first that is above a value."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if ascending[middle] > value else (middle + 1, high)
    return low
