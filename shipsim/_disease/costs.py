"""What some runs have used so far, and what that costs at the scenario's prices."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import joined
from shipsim._disease.course import Course
from shipsim._disease.state import State
from shipsim._disease.symptoms import fell_ill
from shipsim._scenario.prices import PRICES

_UNDER_EITHER_RULE = ("mask_days", "doses", "closed_seat_days", "staggered_days", "lost_days")


def cost_of(course: Course) -> NDArray[np.float64]:
    """By run, from day 1 to the end of the last day sailed.

    An admission is charged from the day of the infection, wherever and whenever it will come.
    """
    prices, state = course.scenario.prices, course.state
    used = uses_of(course)
    if state.is_outbreak and (prices.illness or prices.admission):
        used |= _harms(state)
    total = np.zeros(len(state.runs))
    for name, amounts in used.items():
        total += getattr(prices, PRICES[name]) * amounts
    return total.round(6)


def uses_of(course: Course) -> dict[str, NDArray[Any]]:
    """By run, all that has a price but the cases themselves, each in its own unit."""
    state, runs = course.state, course.state.board.runs
    tallied = [name for name in PRICES if state.is_outbreak or name in _UNDER_EITHER_RULE]
    found = {name: state.used[name].round(6) for name in tallied}
    found["confined_days"] = sum(course.daily["confined"], np.zeros(len(runs), np.int64))
    found["evacuated"] = runs["evacuated"].copy()
    if state.is_outbreak:
        found["turned_away"] = runs["turned_away"].copy()
        del found["symptomatic"], found["admitted"]
    return found


def _harms(state: State) -> dict[str, NDArray[Any]]:
    rows = range(len(state.runs))
    cases, row = joined([state.cases(r) for r in rows]), np.repeat(rows, state.board.runs["cases"])
    which = {"symptomatic": fell_ill(state, cases), "admitted": cases["outcome"] > 0}
    return {name: np.bincount(row[among], minlength=len(rows)) for name, among in which.items()}
