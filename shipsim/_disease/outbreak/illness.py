"""The course of an infection: latent, infectious, perhaps ill, perhaps lingering, and recovered."""

import math

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import Record
from shipsim._disease.outbreak.arrays import BOARDED, NO_CASE, Board, World
from shipsim._disease.outbreak.chance import COURSE, Key, branch, gamma, key_of, uniform

_LATENT, _LINGERING = 0, 3
_SHEDS, _FALLS_ILL, _MILD, _REACHED, _SLOW, _STAYS_IN, _VOMITS, _ADMITTED, _AT, _AGE = range(4, 14)


@part
def infect(board: Board, world: World, r: int, person: int, time: float, route: int) -> Record:
    """Open a case, with its whole course."""
    run, terms = board.runs[r], world.terms[0]
    case, key = board.cases[r, run["cases"]], key_of(run["key"], COURSE, person, 0)
    board.case_of[r, person] = run["cases"]
    run["cases"] += 1
    case["person"], case["route"], case["source"], case["cell"] = person, route, NO_CASE, 0
    case["voyage"] = 0 if board.crew[person] else run["voyage"]
    case["infected"] = time
    falls_ill = _set_the_stages(case, terms, key, route == BOARDED)

    shape, strength = terms["infectiousness_shape"], 1.0
    if not falls_ill:
        case["onset"], strength = math.inf, terms["asymptomatic_infectiousness"]
    case["infectiousness"] = strength * (gamma(branch(key, _SHEDS), shape) if shape else 1.0)
    case["lingering"] = min(terms["lingering_infectiousness"] / strength, 1) if strength else 0
    case["mildness"] = uniform(key, _MILD)
    case["slowness"] = gamma(branch(key, _SLOW), terms["report_delay_shape"]) if falls_ill else 1
    case["reached"] = uniform(key, _REACHED) < terms["isolation_share"]
    case["stays_in"] = uniform(key, _STAYS_IN) < terms["stay_in_share"]
    case["vomits"] = falls_ill and uniform(key, _VOMITS) < terms["vomit_share"]
    case["reported"] = case["confirmed"] = case["apart_from"] = case["apart_until"] = math.inf
    case["admitted"] = case["left"] = math.inf
    case["confirmed_on"] = case["found_on"] = case["result_on"] = case["outcome"] = 0
    for chance in world.people[person]["chances"]:
        case["outcome"] += falls_ill and case["mildness"] < chance
    if case["outcome"]:
        wait = terms["admission_days"] * gamma(branch(key, _ADMITTED), terms["duration_shape"])
        case["admitted"] = case["onset"] + wait
    return case


@hot_part
def _set_the_stages(case: Record, terms: Record, key: Key, boards: bool) -> bool:
    """Set the times of a course, and say whether it has symptoms.

    One who boards at a random stage is the likelier to be in a stage the longer that it lasts, and
    such a gamma distribution has a shape greater by 1. Any other who boards does so as they turn
    infectious, and has the mean course.
    """
    means, shape = terms["stage_days"], terms["duration_shape"]
    mean_course, at = boards and not terms["boards_at_any_stage"], -1
    if boards and not mean_course:
        at, left = 0, uniform(key, _AT) * (means[0] + means[1] + means[2] + means[3])
        while at < _LINGERING and left >= means[at]:
            at, left = at + 1, left - means[at]
    since = means[_LATENT] if mean_course else 0.0
    latent = before = ill = lingering = 0.0
    for stage in range(len(means)):
        days = means[stage]
        if days > 0 and not mean_course:
            own_shape = shape + (stage == at)
            days *= gamma(branch(key, stage), own_shape) * own_shape / shape
        if stage <= at:
            since += days * (uniform(key, _AGE) if stage == at else 1)
        latent, before, ill, lingering = before, ill, lingering, days
    case["caught"] = case["infected"] - since
    case["infectious"] = case["infected"] + (latent - since)
    case["onset"] = case["infectious"] + before
    case["well"] = case["onset"] + ill
    case["recovered"] = case["well"] + lingering
    return mean_course or uniform(key, _FALLS_ILL) >= terms["asymptomatic_share"]


@hot_part
def is_ill(case: Record, time: float) -> bool:
    """Whether a case has symptoms at a moment."""
    return case["onset"] <= time < case["well"]


@hot_part
def state_of(case: Record, time: float) -> int:
    """A case's position in STATES at a moment. Whoever lingers counts as asymptomatic."""
    if time < case["infectious"]:
        return 0
    if time >= case["recovered"]:
        return 4
    if case["onset"] == math.inf or time >= case["well"]:
        return 3
    return 1 if time < case["onset"] else 2
