"""Outbreaks beside those of the first release, which added up each person's dose day by day.

stored/format-1/outbreak-rule.csv has that rule's means and standard deviations, on seed 11.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import shipsim

STORED = Path(__file__).parent / "stored" / "format-1" / "outbreak-rule.csv"
FIRST_PLAN = STORED.with_name("diamond-princess.geojson.gz")
SHIPS = {
    "river-cruiser": ("basic", {"infection.rule": "outbreak"}, 8),
    "diamond-princess": (
        "diamond-princess",
        {"quarantine": False, "isolation": False, "testing": False, "ship": FIRST_PLAN}
        | {"masks": False, "infection.distance_m": 1.0, "outbreak.scale": 1.17},
        12,
    ),
}
"""The scenario, its changes, and the first day of quarantine."""


def scenario_of(ship, measure, **keys):
    base, changes, quarantine_from = SHIPS[ship]
    off_in = ["cabin", "crew_cabin", "restaurant"]
    measures = {
        "none": {},
        "masks": {"masks": {"ratio": 0.8, "carriers": True, "off_in": off_in}},
        "quarantine": {"quarantine": {"from": quarantine_from}},
        "isolation": {"isolation": {"who": "symptomatic"}},
    }
    scenario = shipsim.load_scenario(base, {"format": 1, "days": 21, "detail_runs": 0} | changes)
    return shipsim.load_scenario(scenario, measures[measure] | keys)


def beside_the_first(ship, measure, **keys):
    """Both rules' means and spreads, and how many standard errors lie between them."""
    result = shipsim.run(scenario_of(ship, measure, **keys))
    runs, groups = result.runs, result.table("groups").query("of == 'infected'")
    runs["infected_day_10"] = result.daily.query("day == 10")["infected"].to_numpy()
    table = pd.read_csv(STORED).query("ship == @ship and measure == @measure").set_index("outcome")
    table["new_mean"] = runs.mean(numeric_only=True)
    table["new_sd"] = runs.std(numeric_only=True)
    counts = groups.set_index(["by", "group"])["count"]
    table.loc["in_cabins", "new_mean"] = counts["kind"].filter(like="cabin").sum()
    if "crew" in table.index:
        table.loc["crew", "new_mean"] = counts["role", "crew"]
    shares = np.sqrt(1 / table["runs"] + 1 / len(runs))
    table["mean_gap"] = (table["new_mean"] - table["mean"]) / (table["sd"] * shares)
    # The standard error of a standard deviation follows the kurtosis, here the new runs'.
    error = table["sd"] * shares * np.sqrt(runs[table.index[:4]].kurt() + 2) / 2
    table["sd_gap"] = (table["new_sd"] - table["sd"]) / error
    return table
