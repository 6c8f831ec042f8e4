"""The course of an infection: latent, infectious, perhaps ill, perhaps lingering, and recovered."""

import math

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import Record
from shipsim._disease.outbreak.arrays import BOARDED, NO_CASE, ModelConstants, RunState
from shipsim._disease.outbreak.chance import COURSE, Key, branch, gamma, key_of, uniform

_LATENT, _LINGERING = 0, 3
_SHEDS, _FALLS_ILL, _MILD, _REACHED, _SLOW, _STAYS_IN, _VOMITS, _ADMITTED, _AT, _AGE = range(4, 14)


@part
def infect(
    state: RunState, model: ModelConstants, r: int, person: int, time: float, route: int
) -> Record:
    """Open a case, with its whole course."""
    run, params = state.runs[r], model.params[0]
    case, key = state.cases[r, run["cases"]], key_of(run["key"], COURSE, person, 0)
    state.case_of[r, person] = run["cases"]
    run["cases"] += 1
    case["person"], case["route"], case["source"], case["cell"] = person, route, NO_CASE, 0
    case["voyage"] = 0 if state.crew[person] else run["voyage"]
    case["infected"] = time
    falls_ill = _set_the_stages(case, params, key, route == BOARDED)

    shape, strength = params["infectiousness_shape"], 1.0
    if not falls_ill:
        case["onset"], strength = math.inf, params["asymptomatic_infectiousness"]
    case["infectiousness"] = strength * (gamma(branch(key, _SHEDS), shape) if shape else 1.0)
    case["lingering"] = min(params["lingering_infectiousness"] / strength, 1) if strength else 0
    case["mildness"] = uniform(key, _MILD)
    case["slowness"] = gamma(branch(key, _SLOW), params["report_delay_shape"]) if falls_ill else 1
    case["elusiveness"] = uniform(key, _REACHED)
    case["stays_in"] = uniform(key, _STAYS_IN) < params["stay_in_share"]
    case["vomits"] = falls_ill and uniform(key, _VOMITS) < params["vomit_share"]
    case["reported"] = case["confirmed"] = case["apart_from"] = case["apart_until"] = math.inf
    case["admitted"] = case["left"] = math.inf
    case["confirmed_on"] = case["found_on"] = case["result_on"] = case["outcome"] = 0
    for chance in model.people[person]["chances"]:
        case["outcome"] += falls_ill and case["mildness"] < chance
    if case["outcome"]:
        wait = params["admission_days"] * gamma(branch(key, _ADMITTED), params["duration_shape"])
        case["admitted"] = case["onset"] + wait
    return case


@hot_part
def _set_the_stages(case: Record, params: Record, key: Key, boards: bool) -> bool:
    """Set the times of a course, and say whether it has symptoms.

    One who boards at a random stage is the likelier to be in a stage the longer that it lasts, and
    such a gamma distribution has a shape greater by 1. Any other who boards does so as they turn
    infectious, and has the mean course.
    """
    means, shape = params["stage_days"], params["duration_shape"]
    mean_course, at = boards and not params["boards_at_any_stage"], -1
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
    return mean_course or uniform(key, _FALLS_ILL) >= params["asymptomatic_share"]


@hot_part
def is_ill(case: Record, time: float) -> bool:
    """Whether a case has symptoms at a moment."""
    return (case["onset"] <= time) & (time < case["well"])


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
