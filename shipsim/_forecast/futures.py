"""Carrying the kept outbreaks on from today, as things are and under each option."""

import numpy as np

from shipsim._base.records import Table
from shipsim._disease.outbreak.arrays import BOARDED, BY_MEAL, IN_PORT
from shipsim._forecast.candidates import Candidates
from shipsim._modes.crowd.outbreak_cases import Cases


def future(today: int, course: Candidates) -> Table:
    """What holds today in each run, and what comes of it by the day of arrival."""
    course.sail(today)
    now, cost_so_far = Cases(course), course.cost()
    records, tests = now.records, course.batch.state.runs["tests"].copy()
    unknown = (records["confirmed_on"] == 0) & np.isinf(records["left"])
    found = {
        "infected_so_far": course.batch.state.runs["cases"].copy(),
        "unknown_today": now.count(unknown & (today < records["recovered"])),
        "boarded_infected": now.count(records["route"] == BOARDED),
        "by_a_meal": now.count(~now.has_source & (records["route"] == BY_MEAL)),
        "in_port": now.count(records["route"] == IN_PORT),
        "responded_on": course.responded_on.copy(),
    }
    course.sail(course.scenario.days)
    cases, known = Cases(course), np.stack(course.known, axis=1)
    severe = cases.count(cases.records["outcome"] > 0) * (
        1 if course.scenario.outbreak.severity else np.nan
    )
    return found | {
        "past": known[:, :today],
        "to_come": known[:, today - 1 :] - known[:, today - 1 : today],
        "infected": course.batch.state.runs["cases"],
        "left_infected": cases.count(cases.left_infected & (cases.left > today - 1)),
        "admitted": severe,
        "cost": course.cost() - cost_so_far,
        "confined_days": np.stack(course.daily["confined"], axis=1)[:, today:].sum(axis=1),
        "tests": course.batch.state.runs["tests"] - tests,
    }
