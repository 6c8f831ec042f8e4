"""One day of an outbreak, in order of time. Its cost follows the cases, and not the crowd."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, kernel, part
from shipsim._crowd.walking.state import Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import Board, Queue, World
from shipsim._disease.outbreak.care import follow, hear_other_reports, is_aboard, leave
from shipsim._disease.outbreak.chance import MOST_HITS
from shipsim._disease.outbreak.contact import hits_by_contact
from shipsim._disease.outbreak.food import meals_from_a_worker, meals_from_ashore
from shipsim._disease.outbreak.illness import infect, state_of
from shipsim._disease.outbreak.queue import earliest
from shipsim._disease.outbreak.rooms import drift, hits_in_rooms
from shipsim._disease.outbreak.vomit import hits_by_vomit

MOST_ALOFT = 4 * MOST_HITS
"""From one case in one day."""


@kernel
def spread(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    rows: NDArray[np.int64],
    day: int,
    overnight: Records,
    aloft: Records,
    count: int,
    states: NDArray[np.int64],
) -> tuple[Records, int]:
    """Take some runs through a day, and count their cases by state at its end.

    `overnight` has the hits that waited in rooms as it began. Those that do as it ends follow the
    first `count` of `aloft`, which is returned, grown if need be, with its new count.
    """
    for r in rows:
        run = board.runs[r]
        earlier = overnight[run["first_aloft"] : run["end_aloft"]]
        run["first_aloft"], done = count, 0
        while count + len(earlier) > len(aloft):
            aloft = np.concatenate((aloft, aloft))
        count = _open(board, world, today, queue, r, day, earlier, aloft, count)
        while done < run["cases"] or queue.size[0] > 0:
            if count + MOST_ALOFT > len(aloft):
                aloft = np.concatenate((aloft, aloft))
            done, count = _go_on(board, world, today, queue, r, day, done, aloft, count)
        run["end_aloft"] = count
        _close(board, world, r, day, states[r])
    return aloft, count


@part
def _open(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    r: int,
    day: int,
    earlier: Records,
    aloft: Records,
    count: int,
) -> int:
    """Follow the hits that come from none of today's cases. Returns the count in `aloft`."""
    for hit in earlier:
        if drift(board, world, today, queue, r, hit, day):
            aloft[count] = hit
            count += 1
    meals_from_ashore(board, world, today, queue, r, day)
    return count


@part
def _go_on(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    r: int,
    day: int,
    done: int,
    aloft: Records,
    count: int,
) -> tuple[int, int]:
    """First the cases of earlier days. Then each hit in turn opens one, who may infect today.

    It stops early if `aloft` must grow, and returns the cases done and the count there.
    """
    run = board.runs[r]
    while (done < run["cases"] or queue.size[0] > 0) and count + MOST_ALOFT <= len(aloft):
        if done == run["cases"]:
            _strike(board, world, queue, r)
        if _is_spreading(board, world, r, done, day):
            count += _shed(board, world, today, queue, r, done, day, aloft[count:][:MOST_ALOFT])
        done += 1
    return done, count


@part
def _strike(board: Board, world: World, queue: Queue, r: int) -> None:
    person = earliest(queue)
    hit = queue.hits[person]
    case = infect(board, world, r, person, hit["time"], hit["route"])
    case["source"], case["cell"] = hit["source"], hit["cell"]


@hot_part
def _is_spreading(board: Board, world: World, r: int, number: int, day: int) -> bool:
    """Book what the ship will learn of a case today, and say whether they may infect anyone."""
    case = board.cases[r, number]
    if not is_aboard(case):
        return False
    follow(board, world, r, case, day, float(day))
    infectious = case["infectious"] < day and day - 1 < case["recovered"]
    anyone_left = board.runs[r]["cases"] < board.cases.shape[1]
    return infectious and anyone_left and not board.isolated[r, case["person"]]


@hot_part
def _shed(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    r: int,
    number: int,
    day: int,
    aloft: Records,
) -> int:
    terms, case, count = world.terms[0], board.cases[r, number], 0
    hits_by_contact(board, world, today, queue, r, number, day)
    for medium in range(2):
        if terms["shed_per_day"][medium] > 0:
            count += hits_in_rooms(
                board, world, today, queue, r, number, day, medium, aloft[count:]
            )
    if case["vomits"]:
        count += hits_by_vomit(board, world, today, queue, r, number, day, aloft[count:])
    if terms["worker_per_day"] > 0 and world.people[case["person"]]["food_worker"]:
        meals_from_a_worker(board, world, today, queue, r, number, day)
    return count


@part
def _close(board: Board, world: World, r: int, day: int, states: NDArray[np.int64]) -> None:
    """Mark who has gone ashore or is in isolation by midnight, and count the cases' needs."""
    run, terms, beds, cabins = board.runs[r], world.terms[0], 0, 0
    hear_other_reports(run, terms, day)
    for case in board.cases[r, : run["cases"]]:
        person = case["person"]
        states[state_of(case, day)] += 1
        if not is_aboard(case):
            continue
        if run["isolating_since"] < math.inf and case["apart_from"] < day <= case["apart_until"]:
            if terms["removes"]:
                leave(board, r, person, case["apart_from"], True)
                continue
            board.isolated[r, person] = True
        beds += case["admitted"] < day <= case["admitted"] + terms["bed_days"]
        needs_one = board.isolated[r, person] or case["confirmed"] <= day < case["recovered"]
        cabins += needs_one and world.people[person]["has_a_mate"]
    run["peak_beds"], run["peak_cabins"] = (
        max(run["peak_beds"], beds),
        max(run["peak_cabins"], cabins),
    )
