"""What is known of norovirus on cruise ships, each fact as it is measured on simulated voyages."""

import numpy as np
import pandas as pd

import shipsim
from shipsim._disease.outbreak.arrays import BOARDED, BY_MEAL, NO_CASE
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.records import Cases
from shipsim._modes.crowd.sailing import outbreaks
from shipsim._params.outbreak import ROUTES
from shipsim._scenario.schema import Scenario, origin

LENGTHS = {7: 1 / 2, 10: 1 / 6, 12: 1 / 6, 14: 1 / 6}
"""The share of voyages of each number of days."""
TARGETS = {
    "stay under 2% reported": (0.98, 1),
    "pass 3%": (0.003, 0.008),
    "in those, passengers reported: lower quartile": (0.033, 0.045),
    "median": (0.044, 0.062),
    "upper quartile": (0.06, 0.1),
    "the crew's median": (0.009, 0.017),
    "relative risk with an ill cabin mate": (2, 5),
}


def on_the_diamond_princess(**keys: object) -> Scenario:
    """`cruise-norovirus` on her plan, with her people and routines."""
    hers = origin(shipsim.load_scenario("diamond-princess")).written
    crowd = {key: hers[key] for key in ("ship", "people", "routines")}
    reach = {"infection.distance_m": hers["infection"]["distance_m"]}
    return shipsim.load_scenario("cruise-norovirus", crowd | reach | keys)


def voyages(scenario: Scenario, count: int) -> pd.DataFrame:
    """A row for each voyage, of the usual mix of lengths."""
    found, first = [], 1
    for days, share in LENGTHS.items():
        of_that_length, end = (
            shipsim.load_scenario(scenario, {"days": days}),
            first + round(share * count),
        )
        for start in range(first, end, 1000):
            runs = range(start, min(start + 1000, end))
            found += map(_rows, outbreaks(of_that_length, library_of(of_that_length), runs))
        first = end
    return pd.concat(found, ignore_index=True)


def facts(found: pd.DataFrame) -> pd.Series:
    """Those of TARGETS."""
    worst = found[["passengers", "crew"]].max(axis=1)
    over = found[worst >= 0.03]
    values = [(worst < 0.02).mean(), len(over) / len(found)]
    values += over["passengers"].quantile([0.25, 0.5, 0.75]).tolist()
    return pd.Series([*values, over["crew"].median(), over["mate_risk"].median()], list(TARGETS))


def _rows(course) -> pd.DataFrame:
    cases, batch = Cases(course), course.batch
    records, shares = cases.records, batch.state.runs["known"] / batch.heads
    in_a_cabin = batch.model.rooms["weight"][batch.setup.layout.grid.room[records["cell"]]] < 1
    outside = cases.count_by(records["route"], BOARDED + 1, ~in_a_cabin)[:, : len(ROUTES)]
    large = shares.max(axis=1) >= 0.03
    return pd.DataFrame(outside, columns=ROUTES).assign(
        days=batch.day,
        passengers=shares[:, 0],
        crew=shares[:, 1],
        ill=cases.count(cases.ill),
        had_a_meal=cases.count((records["route"] == BY_MEAL) & (records["source"] == NO_CASE)) > 0,
        mate_risk=[_mate_risk(course, row) if over else np.nan for row, over in enumerate(large)],
    )


def _mate_risk(course, row: int) -> float:
    """As in a survey: illness among passengers with an ill cabin mate, over that in the rest."""
    batch, roster = course.batch, course.batch.setup.roster
    ill = batch.among(row, batch.cases(row)["onset"] <= batch.day)
    exposed = np.bincount(roster.cabins, ill)[roster.cabins] > ill
    rest = ill[~exposed & ~roster.crew].mean()
    return (
        ill[exposed & ~roster.crew].mean() / rest
        if rest and exposed[~roster.crew].any()
        else np.nan
    )
