"""What the ship learns of its cases, and does with them: reports, tests, isolation and removal."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, kernel, lean_kernel
from shipsim._crowd.walking.state import Record, Records
from shipsim._disease.outbreak.arrays import NO_CASE, Board
from shipsim._disease.outbreak.chance import TEST, key_of, uniform
from shipsim._disease.outbreak.illness import is_ill

NOT_DUE = 2**62


@hot_part
def follow(case: Record, run: Record, terms: Record, day: int, until: float) -> None:
    """Book a case on board's report and isolation, if either is settled by the time `until`."""
    if case["reports"] and case["onset"] <= until:
        _confirm(case, run, case["onset"], day)
    since = run["isolating_since"]
    if since <= until and case["reached"] and case["apart_from"] == math.inf:
        known = min(case["confirmed"], case["onset"] if terms["isolates_the_ill"] else math.inf)
        # A case from before the measure began is left alone if it was over by then.
        if known <= until and (known >= since or since < case["recovered"]):
            case["apart_from"] = max(known, since) + terms["isolation_delay"]
            case["apart_until"] = case["apart_from"] + terms["isolation_days"]


@hot_part
def is_apart(case: Record, run: Record, time: float) -> bool:
    """Whether a case is in isolation, or has been taken ashore, at a moment of today."""
    return run["isolating_since"] <= time and case["apart_from"] <= time < case["apart_until"]


@hot_part
def leave(board: Board, r: int, person: int, time: float) -> None:
    """Take someone ashore."""
    run, number = board.runs[r], board.case_of[r, person]
    board.ashore[r, person] = True
    run["evacuated"] += 1
    run["evacuated_infected"] += number != NO_CASE and time < board.cases[r, number]["recovered"]


@lean_kernel
def send_ashore(board: Board, who: NDArray[np.bool_], time: float) -> None:
    """Take people off the ship for good."""
    for r in range(len(who)):
        for person in range(who.shape[1]):
            if who[r, person] and not board.ashore[r, person]:
                leave(board, r, person, time)


@lean_kernel
def isolate_the_known(board: Board, terms: Records, day: int) -> None:
    """As a day begins, order the isolation of the cases known so far, or take them ashore."""
    for r in range(len(board.runs)):
        run, dawn = board.runs[r], day - 1.0
        for case in board.cases[r, : run["cases"]]:
            if not board.ashore[r, case["person"]]:
                follow(case, run, terms[0], day, dawn)
                if terms[0]["removes"] and is_apart(case, run, dawn):
                    leave(board, r, case["person"], dawn)


@kernel
def turns_for_a_test(
    board: Board, cabins: NDArray[np.int64], ranks: NDArray[np.int32], day: int, retest_days: int
) -> NDArray[np.int64]:
    """Lower numbers go first: the ill, then cases' cabin mates, then whoever has waited longest."""
    turns, people = np.empty(ranks.shape, np.int64), len(cabins)
    tier = people * (day + 1)
    for r in range(len(turns)):
        cases = board.cases[r, : board.runs[r]["cases"]]
        has_a_case = np.zeros(cabins.max() + 1, np.bool_)
        for case in cases:
            has_a_case[cabins[case["person"]]] |= case["confirmed_on"] > 0
        for person in range(people):
            last = board.tested_on[r, person]
            turn = tier * (2 - has_a_case[cabins[person]]) + people * last + ranks[r, person]
            due = (last == 0 or day - last >= retest_days) and not board.ashore[r, person]
            turns[r, person] = turn if due else NOT_DUE
        for case in cases:
            person = case["person"]
            last = board.tested_on[r, person]
            if case["confirmed_on"] > 0 or board.ashore[r, person]:
                turns[r, person] = NOT_DUE
            elif is_ill(case, day - 1) and (turns[r, person] < NOT_DUE or last - 1 < case["onset"]):
                turns[r, person] = people * last + ranks[r, person]
    return turns


@lean_kernel
def give_tests(
    board: Board, who: NDArray[np.bool_], day: int, sensitivity: float, positive_days: float
) -> None:
    """Test people on board as the day begins. Only those who are found stay in `who`."""
    for r in range(len(who)):
        run, dawn = board.runs[r], day - 1.0
        for person in range(who.shape[1]):
            if not who[r, person]:
                continue
            who[r, person] = False
            if board.ashore[r, person]:
                continue
            run["tests"] += 1
            board.tested_on[r, person] = day
            if board.case_of[r, person] != NO_CASE:
                case = board.cases[r, board.case_of[r, person]]
                findable = case["infectious"] <= dawn < case["recovered"] + positive_days
                if findable and uniform(key_of(run["key"], TEST, person, day), 0) < sensitivity:
                    who[r, person] = True
                    _confirm(case, run, dawn, day)


@hot_part
def _confirm(case: Record, run: Record, time: float, day: int) -> None:
    if case["confirmed_on"] == 0:
        case["confirmed"], case["confirmed_on"] = time, day
        run["confirmed"] += 1
