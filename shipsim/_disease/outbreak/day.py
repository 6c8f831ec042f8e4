"""One day of an outbreak, in order of time. Its cost follows the cases, and not the crowd."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, index, kernel, part, prefetch
from shipsim._crowd.walking.state import Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import TARGETS, ModelConstants, Queue, RunDay, RunState
from shipsim._disease.outbreak.care import follow, hear_other_reports, is_aboard, leave
from shipsim._disease.outbreak.chance import MOST_HITS
from shipsim._disease.outbreak.contact import hits_by_contact
from shipsim._disease.outbreak.food import meals_from_a_worker, meals_from_ashore
from shipsim._disease.outbreak.illness import infect, state_of
from shipsim._disease.outbreak.queue import earliest
from shipsim._disease.outbreak.rooms import drift, fill_targets, hits_by_vomit, hits_in_rooms

MOST_PENDING = 4 * MOST_HITS
"""From one case in one day."""


@kernel
def spread(
    state: RunState,
    model: ModelConstants,
    today: IndexedDay,
    queue: Queue,
    rows: NDArray[np.int64],
    day: int,
    overnight: Records,
    pending: Records,
    count: int,
    states: NDArray[np.int64],
) -> tuple[Records, int]:
    """Take some runs through a day, and count their cases by state at its end.

    `overnight` has the hits that waited in rooms as it began. Those that do as it ends follow the
    first `count` of `pending`, which is returned, grown if need be, with its new count.
    """
    targets = np.empty((2, len(model.rooms)), TARGETS)
    sittings = np.empty(len(state.crew), np.int32)
    fill_targets(model, today, targets)
    for r in rows:
        run, now = state.runs[r], RunDay(state, model, today, queue, r, day, targets, sittings)
        earlier = overnight[run["first_pending"] : run["end_pending"]]
        run["first_pending"], done = count, 0
        while count + len(earlier) > len(pending):
            pending = np.concatenate((pending, pending))
        count = _begin_day(now, earlier, pending, count)
        while done < run["cases"] or queue.size[0] > 0:
            if count + MOST_PENDING > len(pending):
                pending = np.concatenate((pending, pending))
            done, count = _process_cases(now, done, pending, count)
        run["end_pending"] = count
        _end_day(state, model, r, day, states[r])
    return pending, count


@part
def _begin_day(now: RunDay, earlier: Records, pending: Records, count: int) -> int:
    """Follow the hits that come from none of today's cases. Returns the count in `pending`."""
    count += drift(now, earlier, pending[count:])
    meals_from_ashore(now)
    return count


@part
def _process_cases(now: RunDay, done: int, pending: Records, count: int) -> tuple[int, int]:
    """First the cases of earlier days. Then each hit in turn opens one, who may infect today.

    It stops early if `pending` must grow, and returns the cases done and the count there.
    """
    state, model, queue, r, day = now.state, now.model, now.queue, now.r, now.day
    run = state.runs[r]
    while (done < run["cases"] or queue.size[0] > 0) and count + MOST_PENDING <= len(pending):
        if done == run["cases"]:
            _infect_next(state, model, queue, r)
        if done + 1 < run["cases"]:
            _prefetch_day_of(now, state.cases[r, index(done + 1)])
        if _is_spreading(state, model, r, done, day):
            count += _shed(now, done, pending[count:][:MOST_PENDING])
        done += 1
    return done, count


@hot_part
def _prefetch_day_of(now: RunDay, case: Record) -> None:
    today, person = now.today, index(case["person"])
    if case["infectious"] < now.day and now.day - 1 < case["recovered"]:
        prefetch(now.model.people, case["person"])
        for row in (0, 3):
            prefetch(today.meetings, today.first_meeting[person] + row)
        for row in range(0, 9, 3):
            prefetch(today.stays, today.first_stay[person] + row)


@hot_part
def _infect_next(state: RunState, model: ModelConstants, queue: Queue, r: int) -> None:
    person = earliest(queue)
    hit = queue.hits[person]
    case = infect(state, model, r, person, hit["time"], hit["route"])
    case["source"], case["cell"] = hit["source"], hit["cell"]


@hot_part
def _is_spreading(state: RunState, model: ModelConstants, r: int, number: int, day: int) -> bool:
    """Book what the ship will learn of a case today, and say whether they may infect anyone."""
    case = state.cases[r, number]
    if not is_aboard(case):
        return False
    follow(state, model, r, case, day, float(day))
    infectious = case["infectious"] < day and day - 1 < case["recovered"]
    anyone_left = state.runs[r]["cases"] < state.cases.shape[1]
    return infectious and anyone_left and not state.isolated[r, case["person"]]


@hot_part
def _shed(now: RunDay, number: int, pending: Records) -> int:
    state, model, r = now.state, now.model, now.r
    params, case, count = model.params[0], state.cases[r, number], 0
    hits_by_contact(now, number)
    for medium in range(2):
        if params["shed_per_day"][medium] > 0:
            count += hits_in_rooms(now, number, medium, pending[count:])
    if case["vomits"]:
        count += hits_by_vomit(now, number, pending[count:])
    if params["worker_per_day"] > 0 and model.people[case["person"]]["food_worker"]:
        meals_from_a_worker(now, number)
    return count


@part
def _end_day(
    state: RunState, model: ModelConstants, r: int, day: int, states: NDArray[np.int64]
) -> None:
    """Mark who has gone ashore or is in isolation by midnight, and count the cases' needs."""
    run, params, beds, cabins = state.runs[r], model.params[0], 0, 0
    hear_other_reports(run, params, day)
    for case in state.cases[r, : run["cases"]]:
        person = case["person"]
        states[state_of(case, day)] += 1
        if not is_aboard(case):
            continue
        if run["isolating_since"] < math.inf and case["apart_from"] < day <= case["apart_until"]:
            if params["removes"]:
                leave(state, r, person, case["apart_from"], True)
                continue
            state.isolated[r, person] = True
        beds += case["admitted"] < day <= case["admitted"] + params["bed_days"]
        needs_one = state.isolated[r, person] or case["confirmed"] <= day < case["recovered"]
        cabins += needs_one and model.people[person]["has_a_mate"]
    run["peak_beds"], run["peak_cabins"] = (
        max(run["peak_beds"], beds),
        max(run["peak_cabins"], cabins),
    )
