"""Contaminated meals: one that the user sets, one by chance, and those of ill food workers."""

import math

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S, Record
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import BY_MEAL, NO_CASE, ModelConstants, RunDay
from shipsim._disease.outbreak.chance import (
    CHANCE_MEAL,
    SET_MEAL,
    WORKERS_MEAL,
    Key,
    branch,
    key_of,
    normal,
    poisson,
    uniform,
)
from shipsim._disease.outbreak.contact import shedding, susceptibility, washing_multiplier
from shipsim._disease.outbreak.queue import offer

_SET, _PUBLIC, _EVERY = -1, -2, -3
"""Which restaurants serve a dish, where it is not one room alone."""
_SERVED_DAYS = 3 / 24
"""For so long after a worker contaminates a dish."""
_MEAL_TICKS = 5 * 60 * TICKS_PER_S
"""Whoever is in a restaurant for less is passing through."""
_MOST_DISHES = 10
"""In one stay at work."""


@part
def meals_from_ashore(now: RunDay) -> None:
    """Serve the meal that the user set, and this voyage's chance one, if today is their day."""
    state, model, _, _, r, day = now
    run, params = state.runs[r], model.params[0]
    start, end = params["set_meal_from"], params["set_meal_until"]
    if day - 1 <= start < day:
        key, portions = key_of(run["key"], SET_MEAL, 0, 0), params["set_meal_portions"]
        _serve(now, key, NO_CASE, _SET, start, end, portions)
    key, days = key_of(run["key"], CHANCE_MEAL, 0, 0), params["voyage_days"]
    its_day = (
        uniform(key, 0) < run["meal_chance"] and int(uniform(key, 1) * days) == (day - 1) % days
    )
    if day == run["meal_on"] or (its_day and not run["meal_on"]):
        times = params["meal_times"][int(uniform(key, 2) * len(params["meal_times"]))]
        start, end = day - 1 + times[0], day - 1 + times[1]
        portions = run["meal_portions"] * math.exp(params["meal_spread"] * normal(key, 3))
        _serve(now, key, NO_CASE, _PUBLIC, start, end, portions)


@part
def meals_from_a_worker(now: RunDay, number: int) -> None:
    """A dish from a galley goes to every restaurant, and a waiter's stays in their own."""
    state, model, today, _, r, day = now
    run, params, case = state.runs[r], model.params[0], state.cases[r, number]
    person, key = case["person"], key_of(run["key"], WORKERS_MEAL, case["person"], day)
    rate = run["rate"] * case["infectiousness"] * params["worker_per_day"]
    for stay in today.stays[today.first_stay[person] : today.first_stay[person + 1]]:
        room, ticks = model.rooms[stay["room"]], stay["end"] - stay["start"]
        if not (room["galley"] or (room["restaurant"] and stay["active"])):
            continue
        of_the_stay, where = branch(key, stay["start"]), _EVERY if room["galley"] else stay["room"]
        dishes = poisson(branch(of_the_stay, 0), min(rate * ticks / DAY_TICKS, _MOST_DISHES))
        for dish in range(dishes):
            draws = branch(of_the_stay, dish + 1)
            time = day - 1 + (stay["start"] + uniform(draws, 0) * ticks) / DAY_TICKS
            passing = shedding(model, run, case, time, stay["room"])
            if uniform(draws, 1) < passing * washing_multiplier(state, model, r, person):
                portions = params["worker_portions"] * math.exp(
                    params["meal_spread"] * normal(draws, 3)
                )
                end = time + _SERVED_DAYS
                _serve(now, draws, number, where, time, end, portions)


@part
def _serve(
    now: RunDay, key: Key, source: int, where: int, start: float, end: float, portions: float
) -> None:
    """So many of those who dine between two times eat it, or all of them if they are fewer."""
    state, model, today, queue, r, day = now
    first, last = (start - day + 1) * DAY_TICKS, (end - day + 1) * DAY_TICKS
    diners, left = 0, math.floor(portions + 0.5)
    for person in range(len(state.crew)):
        diners += _sitting(model, today, person, where, first, last) >= 0
    for person in range(len(state.crew)):
        at = _sitting(model, today, person, where, first, last)
        if at < 0:
            continue
        draws, stay = branch(branch(key, 9), person), today.stays[at]
        eats, diners = uniform(draws, 0) * diners < left, diners - 1
        left -= eats
        chance = model.params[0]["meal_infects"] * susceptibility(state, model, r, person)
        if eats and uniform(draws, 1) < chance:
            room = model.rooms[stay["room"]]
            cell = model.cells_by_room[room["first_cell"] + int(uniform(draws, 2) * room["cells"])]
            tick = (max(stay["start"], first) + min(stay["end"], last)) / 2
            offer(queue, person, day - 1 + tick / DAY_TICKS, source, cell, BY_MEAL)


@hot_part
def _sitting(
    model: ModelConstants, today: IndexedDay, person: int, where: int, first: float, last: float
) -> int:
    """The row of someone's first stay at table between two ticks, or -1."""
    for at in range(today.first_stay[person], today.first_stay[person + 1]):
        stay = today.stays[at]
        seated = min(stay["end"], last) - max(stay["start"], first) >= _MEAL_TICKS
        if (
            seated
            and not stay["active"]
            and _serves(model.rooms[stay["room"]], stay["room"], where)
        ):
            return at
    return -1


@hot_part
def _serves(room: Record, number: int, where: int) -> bool:
    if where == _SET:
        return room["set_meal"]
    if where >= 0:
        return number == where
    return room["restaurant"] and (room["public"] or where == _EVERY)
