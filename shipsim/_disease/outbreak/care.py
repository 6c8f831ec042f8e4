"""What the ship learns of its cases, by reports and tests, and their isolation or removal."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, index, kernel, lean_kernel
from shipsim._crowd.walking.state import Record
from shipsim._disease.outbreak.arrays import (
    NO_CASE,
    THE_ILL,
    THE_REPORTED,
    Curve,
    ModelConstants,
    RunState,
)
from shipsim._disease.outbreak.chance import OTHER_CAUSES, TEST, key_of, poisson, uniform
from shipsim._disease.outbreak.illness import is_ill

NOT_DUE = 2**62


@hot_part
def follow(
    state: RunState, model: ModelConstants, r: int, case: Record, day: int, until: float
) -> None:
    """Book a case on board's report and isolation, if either is settled by the time `until`."""
    run, params, dawn = state.runs[r], model.params[0], day - 1.0
    time = report_time(run, case, dawn) if case["reported"] == math.inf else math.inf
    if time <= until:
        case["reported"] = max(time, dawn)
        if not params["needs_test"]:
            confirm(state, r, case, case["reported"], day)
    since = run["isolating_since"]
    reached = case["elusiveness"] < params["isolation_share"]
    if since <= until and reached and case["apart_from"] == math.inf:
        known = case["confirmed"]
        if params["isolates"] == THE_REPORTED:
            known = min(known, case["reported"])
        elif params["isolates"] == THE_ILL and case["infected"] < case["well"]:
            known = min(known, case["onset"])
        # A case from before the measure began is left alone if it was over by then.
        if known <= until and (known >= since or since < case["recovered"]):
            case["apart_from"] = start = max(known, since) + params["isolation_delay"]
            after = params["isolation_after"][int(model.people[case["person"]]["food_worker"])]
            by_symptoms = after < math.inf and case["onset"] <= start
            end = case["well"] + after if by_symptoms else start + params["isolation_days"]
            case["apart_until"] = max(start, end)


@hot_part
def report_time(run: Record, case: Record, dawn: float) -> float:
    """When a case comes forward, as things stand today. It is infinite if they never do.

    Quicker reporting can only bring that forward. Someone who was well again before it began is
    not moved by it, and comes forward when they would have anyway.
    """
    onset, time = max(case["onset"], case["infected"]), math.inf
    if case["well"] <= case["infected"]:
        return time  # Their illness was over before they boarded.
    if case["mildness"] < run["reported_share"]:
        time = onset + run["report_delay"] * case["slowness"]
    if case["mildness"] < run["hastened_share"]:
        sooner = onset + run["hastened_delay"] * case["slowness"]
        if dawn <= sooner or dawn < case["well"]:
            time = min(time, sooner)
    return time


@hot_part
def confirm(state: RunState, r: int, case: Record, time: float, day: int) -> None:
    """The ship counts a case."""
    if case["confirmed_on"] == 0:
        case["confirmed"], case["confirmed_on"] = time, day
        state.runs[r]["confirmed"] += 1
        state.runs[r]["known"][state.crew[case["person"]]] += 1


@hot_part
def hear_other_reports(run: Record, params: Record, day: int) -> None:
    """Illness of other causes is counted too, unless a report needs a test."""
    if params["other_reports_per_day"] > 0 and not params["needs_test"]:
        for role in range(2):
            mean = params["other_reports_per_day"] * run["aboard"][role]
            count = poisson(key_of(run["key"], OTHER_CAUSES, role, day), mean)
            run["known"][role] += count
            run["confirmed"] += count
            run["other_reports"] += count


@hot_part
def is_aboard(case: Record) -> bool:
    """Whether a case has yet to leave the ship."""
    return case["left"] == math.inf


@hot_part
def is_apart(case: Record, run: Record, time: float) -> bool:
    """Whether a case is in isolation, or has been taken ashore, at a moment of today."""
    return run["isolating_since"] <= time and case["apart_from"] <= time < case["apart_until"]


@hot_part
def leave(state: RunState, r: int, person: int, time: float, evacuated: bool) -> None:
    """Take someone ashore."""
    run, number = state.runs[r], state.case_of[r, person]
    state.ashore[r, person] = True
    run["aboard"][state.crew[person]] -= 1
    run["evacuated"] += evacuated
    if number != NO_CASE:
        case = state.cases[r, number]
        case["left"] = time
        run["evacuated_infected"] += evacuated and time < case["recovered"]


@lean_kernel
def send_ashore(state: RunState, who: NDArray[np.bool_], time: float, evacuated: bool) -> None:
    """Take people off the ship for good."""
    for r in range(len(who)):
        for person in range(who.shape[1]):
            if who[r, person] and not state.ashore[r, person]:
                leave(state, r, person, time, evacuated)


@lean_kernel
def isolate_the_known(state: RunState, model: ModelConstants, day: int) -> None:
    """As a day begins, order the isolation of the cases known so far, or take them ashore."""
    for r in range(len(state.runs)):
        run, dawn = state.runs[r], day - 1.0
        for case in state.cases[r, : run["cases"]]:
            if is_aboard(case):
                follow(state, model, r, case, day, dawn)
                if model.params[0]["removes"] and is_apart(case, run, dawn):
                    leave(state, r, case["person"], dawn, True)


@lean_kernel
def mark_the_ill(state: RunState, time: float, ill: NDArray[np.bool_]) -> None:
    """Set, by run and person, those of this voyage who have symptoms at a moment."""
    for r in range(len(state.runs)):
        for number in range(state.runs[r]["cases"]):
            case = state.cases[r, number]
            if is_ill(case, time) and state.case_of[r, case["person"]] == number:
                ill[r, case["person"]] = True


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
        for number, case in enumerate(cases):
            if case["confirmed_on"] > 0 and state.case_of[r, case["person"]] == number:
                has_a_case[cabins[case["person"]]] = True
        own, tested_on, ashore, rank = turns[r], state.tested_on[r], state.ashore[r], ranks[r]
        for person in range(people):
            last, is_a_mate = tested_on[person], has_a_case[index(cabins[person])]
            turn = tier * (2 - is_a_mate) + people * last + rank[person]
            due = ((last == 0) | (day - last >= retest_days)) & (not ashore[person])
            own[person] = turn if due else NOT_DUE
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
        run, dawn, chosen = state.runs[r], day - 1.0, who[r]
        for person in range(len(chosen)):
            if not chosen[person]:
                continue
            chosen[person] = False
            if state.ashore[r, person]:
                continue
            run["tests"] += 1
            state.tested_on[r, person] = day
            if state.case_of[r, person] != NO_CASE:
                case = state.cases[r, state.case_of[r, person]]
                if is_positive(
                    case, curve, dawn, uniform(key_of(run["key"], TEST, person, day), 0)
                ):
                    chosen[person] = True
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
