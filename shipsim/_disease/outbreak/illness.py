"""The course of an infection: latent, infectious, perhaps ill, and recovered."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, lean_kernel, part
from shipsim._crowd.walking.state import NOBODY, Record, Records
from shipsim._disease.outbreak.arrays import Board
from shipsim._disease.outbreak.chance import COURSE, RUNS, branch, gamma, key_of, uniform


@lean_kernel
def embark(
    board: Board,
    terms: Records,
    seed_key: np.uint64,
    numbers: NDArray[np.int64],
    carriers: NDArray[np.int64],
) -> None:
    """Give each run its key and its first carriers."""
    for r in range(len(numbers)):
        board.runs[r]["key"] = branch(branch(seed_key, RUNS), numbers[r])
        for person in carriers[r]:
            infect(board, terms[0], r, person, 0.0, NOBODY)


@part
def infect(board: Board, terms: Record, r: int, person: int, time: float, source: int) -> Record:
    """Open a case. One with no source boards as they turn infectious, and has the mean course."""
    run = board.runs[r]
    case, key = board.cases[r, run["cases"]], key_of(run["key"], COURSE, person, 0)
    board.case_of[r, person] = run["cases"]
    run["cases"] += 1
    latent, before, later, falls_ill = 0.0, terms["presymptomatic_days"], terms["later_days"], True
    if source != NOBODY:
        latent = terms["latent_days"] * gamma(branch(key, 0), terms["duration_shape"])
        before *= gamma(branch(key, 1), terms["duration_shape"])
        later *= gamma(branch(key, 2), terms["duration_shape"])
        falls_ill = uniform(key, 3) >= terms["asymptomatic_share"]
    case["person"], case["source"], case["cell"], case["by_air"] = person, source, 0, False
    case["infected"], case["infectious"] = time, time + latent
    case["onset"] = time + latent + before if falls_ill else math.inf
    case["recovered"] = time + latent + before + later
    case["infectiousness"] = 1.0 if falls_ill else terms["asymptomatic_infectiousness"]
    case["reports"] = uniform(key, 4) < terms["reported_share"]
    case["reached"] = uniform(key, 5) < terms["isolation_share"]
    case["confirmed"] = case["apart_from"] = case["apart_until"] = math.inf
    case["confirmed_on"] = 0
    return case


@hot_part
def is_ill(case: Record, time: float) -> bool:
    """Whether a case has symptoms at a moment."""
    return case["onset"] <= time < case["recovered"]


@hot_part
def state_of(case: Record, time: float) -> int:
    """A case's position in STATES at a moment."""
    if time < case["infectious"]:
        return 0
    if time >= case["recovered"]:
        return 4
    if case["onset"] == math.inf:
        return 3
    return 1 if time < case["onset"] else 2
