"""The facts of the Diamond Princess's outbreak, each as it is measured on a simulated one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shipsim._disease.outbreak.arrays import BOARDED, BY_AIR
from shipsim._disease.outbreak.care import give_tests
from shipsim._disease.outbreak.constants import curve_of
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.sailing import outbreaks
from shipsim._scenario.schema import Scenario

FEBRUARY = 12
"""Add this to a date in February for its day number."""
COUNTS = {7: 61, 10: 135, 13: 218, 16: 355}
LAST_COUNT = 621
TARGETS = {
    **{f"confirmed by {day} February": (0.8 * n, 1.2 * n) for day, n in COUNTS.items()},
    "passengers finally confirmed": (0.18, 0.24),
    "crew finally confirmed": (0.11, 0.17),
    "peak of passengers' onsets": (7, 9),
    "peak of the crew's onsets": (9.5, 19),
    "no symptoms when tested": (0.45, 0.6),
    "a case infects their cabin mate": (0.2, 0.5),
    "dispersion k": (0.1, 0.5),
    "food service among the first 20 crew": (11, 20),
}
LEAST_DYING_OUT = 0.45
_OTHERS = ("infected", "by air", "not yet ill when tested", "critical", "deaths")


def facts(scenario: Scenario, runs: int) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
    """A row for each run within 20% of the last count, and every run's infected and confirmed."""
    rows, infected, confirmed = [], [], []
    for first in range(1, runs + 1, 500):
        batch = range(first, min(first + 500, runs + 1))
        for course in outbreaks(scenario, library_of(scenario), batch):
            infected.append(course.daily["infected"][-1])
            confirmed.append(np.transpose(course.daily["confirmed"]))
            rows += _matched(course)
    every_run = {"infected": np.concatenate(infected), "confirmed": np.concatenate(confirmed)}
    return pd.DataFrame(rows, columns=[*TARGETS, *_OTHERS]), every_run


def _matched(course: Outbreaks) -> Iterator[list[float]]:
    batch, confirmed = course.batch, np.transpose(course.daily["confirmed"])
    never_tested = batch.state.tested_on == 0
    give_tests(batch.state, never_tested, FEBRUARY + 20, curve_of(batch.scenario, "pcr"), 0)
    roster, jobs = batch.setup.roster, batch.setup.particulars["job"]
    for row in np.flatnonzero(abs(confirmed[:, -1] / LAST_COUNT - 1) <= 0.2):
        cases = batch.cases(row)
        known, crew = cases["confirmed_on"] > 0, roster.crew[cases["person"]]
        swabbed, counted = cases["found_on"] - 1, known & (cases["confirmed_on"] <= batch.day)
        first_crew = np.argsort(cases["confirmed"][crew], kind="stable")[:20]
        yield [
            *(confirmed[row, FEBRUARY + day - 1] for day in COUNTS),
            *((known & role).sum() / n for role, n in zip((~crew, crew), batch.heads, strict=True)),
            *(_peak(cases["onset"][known & role]) for role in (~crew, crew)),
            np.mean(((swabbed < cases["onset"]) | (cases["well"] <= swabbed))[counted]),
            _cabin_attack_rate(cases, roster.cabins, ~crew),
            _dispersion(cases),
            np.isin(jobs[cases["person"][crew][first_crew]], ["cook", "waiter"]).sum(),
            len(cases),
            np.mean(cases["route"] == BY_AIR),
            np.mean((swabbed < cases["onset"])[counted]),
            *((cases["outcome"][known] > n).sum() for n in (1, 2)),
        ]


def _peak(onsets: np.ndarray) -> int:
    """The date in February at the middle of the three days with most."""
    by_day = np.bincount(onsets[onsets < FEBRUARY + 20].astype(int) + 1, minlength=3)
    return np.convolve(by_day, np.ones(3), "same").argmax() - FEBRUARY


def _cabin_attack_rate(cases: np.ndarray, cabins: np.ndarray, passengers: np.ndarray) -> float:
    """Of the mates of those who were first in their cabin before 10 February."""
    cabin = cabins[cases["person"]]
    first = np.unique(cabin, return_index=True)[1]
    first = first[passengers[first] & (cases["infected"][first] < FEBRUARY + 9)]
    first = first[cases["route"][first] != BOARDED]
    by_a_mate = np.isin(cases["source"], first) & (cabin[cases["source"]] == cabin)
    return by_a_mate.sum() / (np.bincount(cabins)[cabin[first]] - 1).sum()


def _dispersion(cases: np.ndarray) -> float:
    """By moments, from the onward infections of those infected before 31 January."""
    onward = np.bincount(cases["source"][cases["source"] >= 0], minlength=len(cases))
    onward = onward[cases["infected"] < FEBRUARY - 1]
    excess = onward.var(ddof=1) - onward.mean() if len(onward) > 1 else 0
    return onward.mean() ** 2 / excess if excess > 0 else np.inf
