"""What is assumed of an outbreak before its cases are seen. All these ranges are chosen.

Each outbreak is a point in a unit cube, so that more can be drawn where the first ones fitted.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit, logit, ndtri

from shipsim._base.random import stream
from shipsim._inference.importance_sampling import quantiles
from shipsim._inference.priors import Floats, log_normal, log_uniform, uniform
from shipsim._scenario.schema import Scenario, origin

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
_SHOWN = {
    "prevalence": ("The share who boarded infected", "{:.2%}"),
    "scale": ("Rate of spread, against the disease's usual", "{:.1f}"),
    "reported_share": ("The ill who come forward", "{:.0%}"),
    "report_delay": ("Their mean delay, in days", "{:.1f}"),
    "crew_susceptibility": ("The crew's susceptibility, against passengers'", "{:.0%}"),
    "responds_at": ("The ship responds of itself at this share reported", "{:.1%}"),
    "response_cut": ("That response cuts spread by", "{:.0%}"),
}
_WAYS_IN = {"meal_on": "Chance of a contaminated meal", "port_on": "Chance that it came in a port"}
_PRIOR_DRAWS = 20_000


def draws_at(points: Floats, scenario: Scenario, today: int) -> Draws:
    """Some outbreaks' values, from their points. A meal or a port is on a day before today."""
    u, disease, people = dict(zip(SIDES, points.T, strict=True)), scenario.outbreak, scenario.people
    passengers, aboard = people.passengers or 0, (people.passengers or 0) + (people.crew or 0)
    most = max(MOST_CARRIERS_SHARE * aboard, 2)
    share = np.minimum(log_uniform(u["carriers"], FEWEST_CARRIERS, most) / aboard, 1)
    by_meal = (u["way_in"] < MEAL_CHANCE) & (disease.food.chance > 0) & (today > 1)
    in_port = (u["way_in"] > 1 - PORT_CHANCE) & (today > 2)
    reported = logit(np.clip(disease.reported_share, 1e-9, 1 - 1e-9))
    longest = max(DELAY_DAYS[1], 1.25 * disease.report_delay_days)
    portions = passengers * np.where(
        by_meal, log_uniform(u["portions"], *MEAL_SHARES), disease.food.passenger_share
    )
    draws = {
        "prevalence": share * ~in_port,
        "port_share": share * in_port,
        "port_on": in_port * (2 + np.floor(u["day"] * (today - 2))),
        "meal_on": by_meal * (1 + np.floor(u["day"] * (today - 1))),
        "meal_portions": portions,
        "scale": log_normal(u["rate"], disease.scale * RATE_MEDIAN, RATE_SPREAD),
        "reported_share": expit(reported + REPORTED_SPREAD * ndtri(u["reported"])),
        "report_delay": uniform(u["delay"], DELAY_DAYS[0], longest),
        "crew_susceptibility": uniform(u["crew"], *CREW_SUSCEPTIBILITY),
        "responds_at": uniform(u["trigger"], *RESPONSE_SHARES),
        "response_cut": uniform(u["cut"], *RESPONSE_CUTS),
    }
    for key, name in PINNED.items():
        if key in origin(scenario).given:
            draws[name] = np.full(len(points), getattr(disease, key.partition(".")[2]))
    return draws


def assumed(
    scenario: Scenario, today: int, draws: Draws, weights: Floats
) -> Iterator[dict[str, str]]:
    """The prior in words, beside the posterior: each value's middle 90% `before` and `after`."""
    points = stream(0, 0, "assumed").uniform(1e-9, 1 - 1e-9, (_PRIOR_DRAWS, len(SIDES)))
    sides = {
        "before": (draws_at(points, scenario, today), np.ones(len(points))),
        "after": (draws, weights),
    }
    for name, (what, form) in _SHOWN.items():
        ends = {side: quantiles(d[name], w, [0.05, 0.95]) for side, (d, w) in sides.items()}
        yield {"what": what} | {
            side: " to ".join(dict.fromkeys(map(form.format, found)))
            for side, found in ends.items()
        }
    for name, what in _WAYS_IN.items():
        chances = {side: np.average(d[name] > 0, weights=w) for side, (d, w) in sides.items()}
        if chances["before"]:
            yield {"what": what} | {side: f"{chance:.0%}" for side, chance in chances.items()}
