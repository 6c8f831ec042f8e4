"""What a search must achieve, and how many runs it takes to show that it has."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipsim._base.errors import InputError, suggest
from shipsim._params.values import share
from shipsim._scenario.schema import Scenario, origin

RATIO = "infection_ratio"
OUTCOMES = {
    "symptomatic": "fall ill",
    "infected": "are infected",
    RATIO: "are infected",
    "confirmed": "are confirmed",
    "confirmed_passengers": "are confirmed passengers",
    "confirmed_crew": "are confirmed crew",
    "left_infected": "leave the ship infected",
    "admitted": "need a hospital",
    "critical": "become critically ill",
    "deaths": "die",
}
"""Each counts people, of whom it says this."""
SEVERE = ("admitted", "critical", "deaths")
_EXAMPLE = 'such as "symptomatic<2%" or "admitted<=3"'


@dataclass(frozen=True)
class Aim:
    """An outcome must stay under a bound in at least a share of runs, the `chance`."""

    outcome: str
    bound: float
    is_share: bool
    or_equal: bool
    chance: float

    def values(self, runs: pd.DataFrame) -> NDArray[np.float64]:
        """What is held against the bound. A share is of everyone who embarked."""
        divided = self.is_share and self.outcome != RATIO
        among = np.maximum(runs["embarked"].to_numpy(), 1) if divided else 1
        return (runs[self.outcome].to_numpy(np.float64) / among).round(12)

    def hits(self, values: NDArray[np.float64]) -> int:
        """The runs that meet it."""
        return int((values <= self.bound if self.or_equal else values < self.bound).sum())

    def needs(self, runs: int, among: int) -> float:
        """The least k / runs with P(X ≥ k) ≤ 0.025 / among, for X ~ Binomial(runs, chance).

        That share of runs shows the aim to be met. If it is above 1, none does.
        """
        from scipy.stats import binom

        return float(binom.isf(0.025 / among, runs, self.chance) + 1) / runs


def aim_of(scenario: Scenario, keep: Any, chance: Any) -> Aim:
    """From the user's words."""
    where = f"--keep {keep}"
    found = re.fullmatch(r"\s*(\w+)\s*(<=?)\s*(\d+\.?\d*|\.\d+)\s*(%?)\s*", str(keep))
    if found is None:
        raise InputError(f"{where}: write an outcome, < or <=, and a bound, in quotes, {_EXAMPLE}.")
    outcome, sign, number, per_cent = found.groups()
    _require_the_outcome(scenario, outcome, where)
    bound, is_share = float(number), bool(per_cent) or outcome == RATIO
    bound = round(bound / 100, 12) if per_cent else bound
    if is_share and bound > 1:
        raise InputError(f"{where}: a share cannot pass 100%. Write one such as {outcome}<2%.")
    if not is_share and bound % 1:
        raise InputError(f"{where}: give a whole number of people, or a share with %, {_EXAMPLE}.")
    if (sign, bound) == ("<", 0):
        raise InputError(f"{where}: nothing is below 0. For none at all, write {outcome}<=0.")
    try:
        wanted = share(chance)
    except ValueError:
        wanted = 0
    if not 0 < wanted < 1:
        raise InputError(
            f"--chance is {chance}, but must be above 0 and below 100%, since no number of runs "
            "shows a certainty. Give one such as 90% or 0.9."
        )
    return Aim(outcome, bound, is_share, sign == "<=", wanted)


def _require_the_outcome(scenario: Scenario, outcome: str, where: str) -> None:
    if outcome not in OUTCOMES:
        raise InputError(f"{where}: {outcome!r} cannot be an aim. {suggest(outcome, OUTCOMES)}")
    label = origin(scenario).label
    if scenario.infection.rule != "outbreak" and outcome not in (RATIO, "infected"):
        raise InputError(
            f"{where}: {label} follows the risk rule, which has no cases. Bound {RATIO}, or set "
            'infection.rule = "outbreak".'
        )
    if outcome in SEVERE and scenario.outbreak.severity is None:
        raise InputError(f"{where}: the disease of {label} has no [severity]. Bound symptomatic.")
