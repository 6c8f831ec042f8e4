"""The gangway: one voyage's passengers leave, and the next come on board, some of them infected."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, lean_kernel
from shipsim._disease.outbreak.arrays import BOARDED, NO_CASE, Board, Curve, World
from shipsim._disease.outbreak.chance import (
    CARRIES,
    LUCK,
    RUNS,
    SCREENED,
    branch,
    key_of,
    normal,
    uniform,
)
from shipsim._disease.outbreak.illness import infect
from shipsim._disease.outbreak.swabs import is_positive


@lean_kernel
def embark(
    board: Board,
    world: World,
    seed_key: np.uint64,
    numbers: NDArray[np.int64],
    voyage: int,
    carriers: NDArray[np.int64],
    screening: Curve,
) -> None:
    """Begin a voyage in each run. The crew board only before the first."""
    terms = world.terms[0]
    dawn = float(voyage * terms["voyage_days"])
    for r in range(len(numbers)):
        run = board.runs[r]
        run["first_key"] = branch(branch(seed_key, RUNS), numbers[r])
        run["key"], run["voyage"] = key_of(run["first_key"], RUNS, voyage, 0), voyage
        luck = normal(key_of(run["key"], LUCK, 0, 0), 0)
        run["rate"] = run["scale"] * math.exp(terms["voyage_spread"] * luck)
        run["known"][0] = run["known"][1] = 0
        if voyage:
            _change_passengers(board, r, dawn)
        for person in carriers[r]:
            _carry(board, world, r, person, dawn, screening)
        if run["prevalence"] + run["crew_prevalence"] + run["screened_share"] == 0:
            continue
        carrying = key_of(run["key"], CARRIES, 0, 0)
        for person in range(len(board.crew)):
            if not (voyage and board.crew[person]):
                run["tests"] += _is_screened(board, r, person)
                prevalence = run["crew_prevalence"] if board.crew[person] else run["prevalence"]
                if uniform(carrying, person) < prevalence:
                    _carry(board, world, r, person, dawn, screening)


@hot_part
def _change_passengers(board: Board, r: int, dawn: float) -> None:
    """New passengers take the berths, and so the walks, of the last."""
    run = board.runs[r]
    for case in board.cases[r, : run["cases"]]:
        if not board.crew[case["person"]]:
            case["left"] = min(case["left"], dawn)
    for person in range(len(board.crew)):
        if not board.crew[person]:
            run["aboard"][0] += board.ashore[r, person]
            board.ashore[r, person], board.case_of[r, person] = False, NO_CASE
            board.susceptibility[r, person], board.tested_on[r, person] = 1, 0


@hot_part
def _carry(board: Board, world: World, r: int, person: int, dawn: float, screening: Curve) -> None:
    """Someone infected boards, or else is found, and leaves a berth empty."""
    run = board.runs[r]
    case = infect(board, world, r, person, dawn, BOARDED)
    luck = uniform(key_of(run["key"], SCREENED, person, 1), 0)
    if _is_screened(board, r, person) and is_positive(case, screening, dawn, luck):
        run["cases"] -= 1
        run["turned_away"] += 1
        run["aboard"][board.crew[person]] -= 1
        board.ashore[r, person], board.case_of[r, person] = True, NO_CASE


@hot_part
def _is_screened(board: Board, r: int, person: int) -> bool:
    run = board.runs[r]
    share = run["screened_share"]
    return share > 0 and uniform(key_of(run["key"], SCREENED, person, 0), 0) < share
