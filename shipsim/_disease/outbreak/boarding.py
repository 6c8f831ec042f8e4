"""How infection comes on board: at the gangway as each voyage begins, or from a day in port."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, lean_kernel
from shipsim._disease.outbreak.arrays import (
    BOARDED,
    IN_PORT,
    NO_CASE,
    Curve,
    ModelConstants,
    RunState,
)
from shipsim._disease.outbreak.care import is_positive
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
from shipsim._disease.outbreak.contact import susceptibility
from shipsim._disease.outbreak.illness import infect


@lean_kernel
def embark(
    state: RunState,
    model: ModelConstants,
    seed_key: np.uint64,
    numbers: NDArray[np.int64],
    voyage: int,
    carriers: NDArray[np.int64],
    screening: Curve,
) -> None:
    """Begin a voyage in each run. The crew board only before the first."""
    params = model.params[0]
    dawn = float(voyage * params["voyage_days"])
    for r in range(len(numbers)):
        run = state.runs[r]
        run["first_key"] = branch(branch(seed_key, RUNS), numbers[r])
        run["key"], run["voyage"] = key_of(run["first_key"], RUNS, voyage, 0), voyage
        luck = normal(key_of(run["key"], LUCK, 0, 0), 0)
        run["rate"] = run["scale"] * math.exp(params["voyage_spread"] * luck)
        run["known"][0] = run["known"][1] = 0
        if voyage:
            _change_passengers(state, r, dawn)
        for person in carriers[r]:
            _carry(state, model, r, person, dawn, screening)
        if run["prevalence"] + run["crew_prevalence"] + run["screened_share"] == 0:
            continue
        carrying = key_of(run["key"], CARRIES, 0, 0)
        for person in range(len(state.crew)):
            if not (voyage and state.crew[person]):
                run["tests"] += _is_screened(state, r, person)
                prevalence = run["crew_prevalence"] if state.crew[person] else run["prevalence"]
                if uniform(carrying, person) < prevalence:
                    _carry(state, model, r, person, dawn, screening)


@hot_part
def _change_passengers(state: RunState, r: int, dawn: float) -> None:
    """New passengers take the berths, and so the walks, of the last."""
    run = state.runs[r]
    for case in state.cases[r, : run["cases"]]:
        if not state.crew[case["person"]]:
            case["left"] = min(case["left"], dawn)
    for person in range(len(state.crew)):
        if not state.crew[person]:
            run["aboard"][0] += state.ashore[r, person]
            state.ashore[r, person], state.case_of[r, person] = False, NO_CASE
            state.susceptibility[r, person], state.tested_on[r, person] = 1, 0


@hot_part
def _carry(
    state: RunState, model: ModelConstants, r: int, person: int, dawn: float, screening: Curve
) -> None:
    """Someone infected boards, or else is found, and leaves a berth empty."""
    run = state.runs[r]
    case = infect(state, model, r, person, dawn, BOARDED)
    luck = uniform(key_of(run["key"], SCREENED, person, 1), 0)
    if _is_screened(state, r, person) and is_positive(case, screening, dawn, luck):
        run["cases"] -= 1
        run["turned_away"] += 1
        run["aboard"][state.crew[person]] -= 1
        state.ashore[r, person], state.case_of[r, person] = True, NO_CASE


@hot_part
def _is_screened(state: RunState, r: int, person: int) -> bool:
    run = state.runs[r]
    share = run["screened_share"]
    return share > 0 and uniform(key_of(run["key"], SCREENED, person, 0), 0) < share


@lean_kernel
def infect_in_port(
    state: RunState, model: ModelConstants, shares: NDArray[np.float64], day: int
) -> None:
    """At noon, each passenger is exposed with their run's chance. These cases have no source."""
    for r in range(len(shares)):
        key = key_of(state.runs[r]["key"], CARRIES, 0, day)
        for person in range(len(state.crew) if shares[r] > 0 else 0):
            chance = (
                0.0 if state.crew[person] else shares[r] * susceptibility(state, model, r, person)
            )
            if uniform(key, person) < chance:
                infect(state, model, r, person, day - 0.5, IN_PORT)
