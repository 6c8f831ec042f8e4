"""What is assumed of an outbreak before its cases are seen. All these ranges are chosen.

Each outbreak is a point in a unit cube, so that more can be drawn where the first ones fitted.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit, ndtri

from shipsim._scenario.schema import Scenario, origin

Floats = NDArray[np.float64]
Draws = dict[str, Floats]

SIDES = (
    *("carriers", "rate", "way_in", "day", "portions"),
    *("reported", "delay", "crew", "trigger", "cut"),
)
FEWEST_CARRIERS, MOST_CARRIERS_SHARE = 0.3, 0.08
RATE_MEDIAN, RATE_SPREAD = 1.25, 0.6
"""Against the disease's own, and the sd of the logarithm. A ship with cases is no average one."""
MEAL_CHANCE, PORT_CHANCE = 0.25, 0.125
MEAL_SHARES = (0.01, 0.5)
REPORTED_SPREAD = 0.6
"""The sd of the log odds, about the disease's own."""
DELAY_DAYS = (0.2, 2.5)
CREW_SUSCEPTIBILITY = (0.2, 1.0)
RESPONSE_SHARES, RESPONSE_CUTS = (0.005, 0.03), (0.0, 0.9)
PINNED = {
    "outbreak.reported_share": "reported_share",
    "outbreak.report_delay_days": "report_delay",
    "outbreak.crew_susceptibility": "crew_susceptibility",
}
"""A key that the user sets is taken as known."""


def draws_at(points: Floats, scenario: Scenario, today: int) -> Draws:
    """Some outbreaks' values, from their points. A meal or a port is on a day before today."""
    u, keys, people = dict(zip(SIDES, points.T, strict=True)), scenario.outbreak, scenario.people
    passengers, aboard = people.passengers or 0, (people.passengers or 0) + (people.crew or 0)
    most = max(MOST_CARRIERS_SHARE * aboard, 2)
    share = np.minimum(_log_uniform(u["carriers"], FEWEST_CARRIERS, most) / aboard, 1)
    by_meal = (u["way_in"] < MEAL_CHANCE) & (keys.food.chance > 0) & (today > 1)
    in_port = (u["way_in"] > 1 - PORT_CHANCE) & (today > 2)
    reported = logit(np.clip(keys.reported_share, 1e-9, 1 - 1e-9))
    longest = max(DELAY_DAYS[1], 1.25 * keys.report_delay_days)
    portions = passengers * np.where(
        by_meal, _log_uniform(u["portions"], *MEAL_SHARES), keys.food.passenger_share
    )
    draws = {
        "prevalence": share * ~in_port,
        "port_share": share * in_port,
        "port_on": in_port * (2 + np.floor(u["day"] * (today - 2))),
        "meal_on": by_meal * (1 + np.floor(u["day"] * (today - 1))),
        "meal_portions": portions,
        "scale": keys.scale * RATE_MEDIAN * np.exp(RATE_SPREAD * ndtri(u["rate"])),
        "reported_share": expit(reported + REPORTED_SPREAD * ndtri(u["reported"])),
        "report_delay": _uniform(u["delay"], DELAY_DAYS[0], longest),
        "crew_susceptibility": _uniform(u["crew"], *CREW_SUSCEPTIBILITY),
        "responds_at": _uniform(u["trigger"], *RESPONSE_SHARES),
        "response_cut": _uniform(u["cut"], *RESPONSE_CUTS),
    }
    for key, name in PINNED.items():
        if key in origin(scenario).given:
            draws[name] = np.full(len(points), getattr(keys, key.partition(".")[2]))
    return draws


def _uniform(shares: Floats, low: float, high: float) -> Floats:
    return low + (high - low) * shares


def _log_uniform(shares: Floats, low: float, high: float) -> Floats:
    return low * (high / low) ** shares
