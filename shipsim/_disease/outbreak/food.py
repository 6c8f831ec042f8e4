"""Contaminated meals: one that the user sets, one by chance, and those of ill food workers."""

import math

from shipsim._base.jit import hot_part, index, part
from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S, Record
from shipsim._disease.outbreak.arrays import BY_MEAL, NO_CASE, RunDay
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
from shipsim._disease.outbreak.rooms import first_to_end_after, some_cell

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
    state, model, r, day = now.state, now.model, now.r, now.day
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
    state, model, today, r, day = now.state, now.model, now.today, now.r, now.day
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
    state, model, today, r, day = now.state, now.model, now.today, now.r, now.day
    first, last = (start - day + 1) * DAY_TICKS, (end - day + 1) * DAY_TICKS
    diners, left = _note_diners(now, where, first, last), math.floor(portions + 0.5)
    for person in range(len(state.crew)):
        at = now.sittings[person]
        if at < 0 or left == 0:
            continue
        draws = branch(branch(key, 9), person)
        eats, diners = uniform(draws, 0) * diners < left, diners - 1
        if not eats:
            continue
        left -= 1
        chance = model.params[0]["meal_infects"] * susceptibility(state, model, r, person)
        if uniform(draws, 1) < chance:
            began = today.visits[at]["start"]
            stays = today.stays[today.first_stay[person] : today.first_stay[person + 1]]
            stay = stays[first_to_end_after(stays, began)]
            cell = some_cell(model, model.rooms[stay["room"]], uniform(draws, 2))
            tick = (max(began, first) + min(stay["end"], last)) / 2
            offer(now.queue, person, day - 1 + tick / DAY_TICKS, source, cell, BY_MEAL)


@hot_part
def _note_diners(now: RunDay, where: int, first: float, last: float) -> int:
    """Put in `sittings` each person's first visit to table between two ticks, and count them."""
    today, sittings, diners = now.today, now.sittings, 0
    for person in range(len(sittings)):
        sittings[person] = -1
    for room in range(len(now.model.rooms)):
        if not _serves(now.model.rooms[room], room, where):
            continue
        places = today.first_place[2 * room], today.first_place[2 * room + 1]
        for at in range(today.first_visit[places[0]], today.first_visit[places[1]]):
            visit = today.visits[index(at)]
            if min(visit["end"], last) - max(visit["start"], first) >= _MEAL_TICKS:
                earlier = sittings[visit["person"]]
                diners += earlier < 0
                if earlier < 0 or visit["start"] < today.visits[earlier]["start"]:
                    sittings[visit["person"]] = at
    return diners


@hot_part
def _serves(room: Record, number: int, where: int) -> bool:
    if where == _SET:
        return room["set_meal"]
    if where >= 0:
        return number == where
    return room["restaurant"] and (room["public"] or where == _EVERY)
