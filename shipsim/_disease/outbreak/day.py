"""One day of an outbreak, in order of time. Its cost follows the cases, and not the crowd."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, kernel, part
from shipsim._crowd.walking.state import Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import Board, Queue, World
from shipsim._disease.outbreak.care import follow, leave
from shipsim._disease.outbreak.illness import infect, state_of
from shipsim._disease.outbreak.queue import earliest
from shipsim._disease.outbreak.routes import MOST_HITS, drift, hits_by_air, hits_by_contact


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

    `overnight` has the hits that were in the air as it began. Those in the air as it ends follow
    the first `count` of `aloft`, which is returned, grown if need be, with its new count.
    """
    for r in rows:
        run = board.runs[r]
        earlier = overnight[run["first_aloft"] : run["end_aloft"]]
        run["first_aloft"] = count
        for hit in earlier:
            if drift(board, world, today, queue, r, hit, day):
                if count == len(aloft):
                    aloft = np.concatenate((aloft, aloft))
                aloft[count] = hit
                count += 1
        # First the cases of earlier days. Then each hit in turn opens one, who may infect today.
        done = 0
        while done < run["cases"] or queue.size[0] > 0:
            if done == run["cases"]:
                _strike(board, world, queue, r)
            if count + MOST_HITS * 2 > len(aloft):
                aloft = np.concatenate((aloft, aloft))
            count += _shed(board, world, today, queue, r, board.cases[r, done], day, aloft[count:])
            done += 1
        run["end_aloft"] = count
        _close(board, world.terms[0], r, day, states[r])
    return aloft, count


@part
def _strike(board: Board, world: World, queue: Queue, r: int) -> None:
    person = earliest(queue)
    hit = queue.hits[person]
    case = infect(board, world.terms[0], r, person, hit["time"], hit["source"])
    case["cell"], case["by_air"] = hit["cell"], hit["by_air"]


@hot_part
def _shed(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    r: int,
    case: Record,
    day: int,
    aloft: Records,
) -> int:
    run, person = board.runs[r], case["person"]
    if board.ashore[r, person]:
        return 0
    follow(case, run, world.terms[0], day, float(day))
    infectious = case["infectious"] < day and day - 1 < case["recovered"]
    if not infectious or board.isolated[r, person] or run["cases"] == board.cases.shape[1]:
        return 0
    hits_by_contact(board, world, today, queue, r, case, day)
    return hits_by_air(board, world, today, queue, r, case, day, aloft)


@part
def _close(board: Board, terms: Record, r: int, day: int, states: NDArray[np.int64]) -> None:
    """Mark who has gone ashore or is in isolation by midnight, and count the cases by state."""
    run = board.runs[r]
    for case in board.cases[r, : run["cases"]]:
        person = case["person"]
        states[state_of(case, day)] += 1
        apart = (
            run["isolating_since"] < math.inf and case["apart_from"] < day <= case["apart_until"]
        )
        if apart and not board.ashore[r, person]:
            if terms["removes"]:
                leave(board, r, person, case["apart_from"])
            else:
                board.isolated[r, person] = True
