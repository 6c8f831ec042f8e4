"""Tests: who has one, what it finds, and when the result comes."""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, kernel, lean_kernel
from shipsim._crowd.walking.state import Record
from shipsim._disease.outbreak.arrays import NO_CASE, Curve, RunState
from shipsim._disease.outbreak.care import confirm, is_aboard
from shipsim._disease.outbreak.chance import TEST, key_of, uniform
from shipsim._disease.outbreak.illness import is_ill

NOT_DUE = 2**62


@hot_part
def is_positive(case: Record, curve: Curve, time: float, luck: float) -> bool:
    """Whether a test finds a case, given a uniform number."""
    days, age = curve.days, time - case["caught"]
    if len(days) == 0:
        findable = case["infectious"] <= time < case["recovered"] + curve.positive_days
        return findable and luck < curve.sensitivity
    for at in range(1, len(days)):
        if days[at - 1] <= age <= days[at]:
            rise = curve.positive[at] - curve.positive[at - 1]
            way = (age - days[at - 1]) / (days[at] - days[at - 1])
            return luck < curve.positive[at - 1] + rise * way
    return False


@kernel
def turns_for_a_test(
    state: RunState,
    cabins: NDArray[np.int64],
    ranks: NDArray[np.int32],
    day: int,
    retest_days: int,
    knows_the_ill: bool,
) -> NDArray[np.int64]:
    """Lower numbers go first: the ill, then cases' cabin mates, then whoever has waited longest.

    The ill are those who have come forward, unless the ship `knows_the_ill`.
    """
    turns, people = np.empty(ranks.shape, np.int64), len(cabins)
    tier = people * (day + 1)
    for r in range(len(turns)):
        cases = state.cases[r, : state.runs[r]["cases"]]
        has_a_case = np.zeros(cabins.max() + 1, np.bool_)
        for person in range(people):
            if state.case_of[r, person] != NO_CASE:
                has_a_case[cabins[person]] |= cases[state.case_of[r, person]]["confirmed_on"] > 0
        for person in range(people):
            last = state.tested_on[r, person]
            turn = tier * (2 - has_a_case[cabins[person]]) + people * last + ranks[r, person]
            due = (last == 0 or day - last >= retest_days) and not state.ashore[r, person]
            turns[r, person] = turn if due else NOT_DUE
        for case in cases:
            if not is_aboard(case):
                continue
            person = case["person"]
            last = state.tested_on[r, person]
            seen = case["onset"] if knows_the_ill else case["reported"]
            is_due = turns[r, person] < NOT_DUE or last - 1 < seen
            if case["confirmed_on"] > 0 or case["result_on"] > 0:
                turns[r, person] = NOT_DUE
            elif is_due and seen <= day - 1 and is_ill(case, day - 1):
                turns[r, person] = people * last + ranks[r, person]
    return turns


@lean_kernel
def give_tests(
    state: RunState, who: NDArray[np.bool_], day: int, curve: Curve, result_days: int
) -> None:
    """Test people on board as the day begins. Only those who are found stay in `who`."""
    for r in range(len(who)):
        run, dawn = state.runs[r], day - 1.0
        for person in range(who.shape[1]):
            if not who[r, person]:
                continue
            who[r, person] = False
            if state.ashore[r, person]:
                continue
            run["tests"] += 1
            state.tested_on[r, person] = day
            if state.case_of[r, person] != NO_CASE:
                case = state.cases[r, state.case_of[r, person]]
                if is_positive(
                    case, curve, dawn, uniform(key_of(run["key"], TEST, person, day), 0)
                ):
                    who[r, person] = True
                    case["found_on"], case["result_on"] = case["found_on"] or day, day + result_days
                    if result_days == 0:
                        confirm(state, r, case, dawn, day)


@lean_kernel
def give_results(state: RunState, day: int) -> None:
    """As a day begins, confirm those of this voyage whose positive result is due."""
    for r in range(len(state.runs)):
        run = state.runs[r]
        for case in state.cases[r, : run["cases"]]:
            ours = state.crew[case["person"]] or case["voyage"] == run["voyage"]
            if case["result_on"] == day and ours:
                confirm(state, r, case, day - 1.0, day)
