"""Ages: the manifest's, or else drawn. They are the same in every run and voyage."""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.random import stream
from shipsim._crowd.roster import Roster
from shipsim._scenario.schema import Scenario

_PASSENGER_RANGE, _CREW_RANGE, _CREW_SD = (0, 95), (18, 66), 10
_WITHIN_A_CABIN = 0.15
"""How far cabin mates' ranks differ, against the range of the cabins'."""


def ages_of(scenario: Scenario, roster: Roster) -> NDArray[np.float64]:
    """Each role's are evenly spaced quantiles of a beta distribution, and cabin mates' are near."""
    keys, ages = scenario.people, roster.ages.copy()
    of_cabins, own = stream(scenario.seed, 0, "ages").random((2, len(roster)))
    draws = of_cabins[roster.cabin_heads] + _WITHIN_A_CABIN * own
    for role, params in (
        (~roster.crew, (keys.passenger_age, keys.passenger_age_sd, *_PASSENGER_RANGE)),
        (roster.crew, (keys.crew_age, _CREW_SD, *_CREW_RANGE)),
    ):
        people = np.flatnonzero(role & np.isnan(ages))
        ages[people[np.argsort(draws[people])]] = _quantiles(len(people), *params)
    return ages


def _quantiles(count: int, mean: float, sd: float, low: float, high: float) -> NDArray[np.float64]:
    """By the method of moments: on a range of 1, a + b = mean * (1 - mean) / sd**2 - 1."""
    from scipy.special import betaincinv

    middle, width = (mean - low) / (high - low), max(sd, 0.01) / (high - low)
    size = max(middle * (1 - middle) / width**2 - 1, 2)
    shares = betaincinv(middle * size, (1 - middle) * size, (np.arange(count) + 0.5) / count)
    return np.round(low + (high - low) * shares)
