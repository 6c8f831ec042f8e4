"""What the ship learns of its cases, and does with them: reports, isolation and removal."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, lean_kernel
from shipsim._crowd.walking.state import Record
from shipsim._disease.outbreak.arrays import NO_CASE, THE_ILL, THE_REPORTED, Board, World
from shipsim._disease.outbreak.chance import OTHER_CAUSES, key_of, poisson


@hot_part
def follow(board: Board, world: World, r: int, case: Record, day: int, until: float) -> None:
    """Book a case on board's report and isolation, if either is settled by the time `until`."""
    run, terms, dawn = board.runs[r], world.terms[0], day - 1.0
    if case["reported"] == math.inf and case["mildness"] < run["reported_share"]:
        time = max(case["onset"], case["infected"]) + run["report_delay"] * case["slowness"]
        # An earlier time means that a measure has hastened reports. It moves only those still ill.
        if time <= until and case["well"] > (dawn if time < dawn else case["infected"]):
            case["reported"] = max(time, dawn)
            if not terms["needs_test"]:
                confirm(board, r, case, case["reported"], day)
    since = run["isolating_since"]
    if since <= until and case["reached"] and case["apart_from"] == math.inf:
        known = case["confirmed"]
        if terms["isolates"] == THE_REPORTED:
            known = min(known, case["reported"])
        elif terms["isolates"] == THE_ILL and case["infected"] < case["well"]:
            known = min(known, case["onset"])
        # A case from before the measure began is left alone if it was over by then.
        if known <= until and (known >= since or since < case["recovered"]):
            case["apart_from"] = start = max(known, since) + terms["isolation_delay"]
            after = terms["isolation_after"][int(world.people[case["person"]]["food_worker"])]
            by_symptoms = after < math.inf and case["onset"] <= start
            end = case["well"] + after if by_symptoms else start + terms["isolation_days"]
            case["apart_until"] = max(start, end)


@hot_part
def confirm(board: Board, r: int, case: Record, time: float, day: int) -> None:
    """The ship counts a case."""
    if case["confirmed_on"] == 0:
        case["confirmed"], case["confirmed_on"] = time, day
        board.runs[r]["confirmed"] += 1
        board.runs[r]["known"][board.crew[case["person"]]] += 1


@hot_part
def hear_other_reports(run: Record, terms: Record, day: int) -> None:
    """Illness of other causes is counted too, unless a report needs a test."""
    if terms["other_reports_per_day"] > 0 and not terms["needs_test"]:
        for role in range(2):
            mean = terms["other_reports_per_day"] * run["aboard"][role]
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
def leave(board: Board, r: int, person: int, time: float, evacuated: bool) -> None:
    """Take someone ashore."""
    run, number = board.runs[r], board.case_of[r, person]
    board.ashore[r, person] = True
    run["aboard"][board.crew[person]] -= 1
    run["evacuated"] += evacuated
    if number != NO_CASE:
        case = board.cases[r, number]
        case["left"] = time
        run["evacuated_infected"] += evacuated and time < case["recovered"]


@lean_kernel
def send_ashore(board: Board, who: NDArray[np.bool_], time: float, evacuated: bool) -> None:
    """Take people off the ship for good."""
    for r in range(len(who)):
        for person in range(who.shape[1]):
            if who[r, person] and not board.ashore[r, person]:
                leave(board, r, person, time, evacuated)


@lean_kernel
def isolate_the_known(board: Board, world: World, day: int) -> None:
    """As a day begins, order the isolation of the cases known so far, or take them ashore."""
    for r in range(len(board.runs)):
        run, dawn = board.runs[r], day - 1.0
        for case in board.cases[r, : run["cases"]]:
            if is_aboard(case):
                follow(board, world, r, case, day, dawn)
                if world.terms[0]["removes"] and is_apart(case, run, dawn):
                    leave(board, r, case["person"], dawn, True)
