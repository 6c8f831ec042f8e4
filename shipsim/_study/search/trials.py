"""What bundles did in their runs, and which of them deserve more."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shipsim._results.statistics import clopper_pearson
from shipsim._study.search.aim import Aim
from shipsim._study.search.menu import Bundle


@dataclass(frozen=True)
class Trial:
    """One bundle's runs. `cost` and `mean`, of the aim's outcome, are means over them."""

    bundle: Bundle
    runs: int
    hits: int
    cost: float
    mean: float

    @property
    def chance(self) -> float:
        """The share of them that met the aim."""
        return self.hits / self.runs


Try = Callable[[Sequence[Bundle]], list[Trial]]


def trial_of(bundle: Bundle, runs: pd.DataFrame, aim: Aim) -> Trial:
    """From its rows of runs.csv."""
    values = aim.values(runs)
    cost, mean = round(float(runs["cost"].mean()), 6), float(values.mean())
    return Trial(bundle, len(values), aim.hits(values), cost, mean)


def by_cost(trial: Trial) -> tuple[float, ...]:
    """Of two that cost the same, the surer, and then the one with fewer parts."""
    return trial.cost, -trial.chance, int(np.count_nonzero(trial.bundle)), trial.mean


def by_nearness(trial: Trial) -> tuple[float, ...]:
    """The surest first. Where none ever meets the aim, the one with the least of the outcome."""
    return -trial.chance, trial.mean * (trial.hits == 0), *by_cost(trial)


def ranked(trials: Iterable[Trial], target: float) -> list[Trial]:
    """Those that reach a chance, cheapest first, and then the rest, nearest first."""
    return sorted(
        trials, key=lambda t: (0, *by_cost(t)) if t.chance >= target else (1, *by_nearness(t))
    )


def front(trials: Iterable[Trial], merit: Callable[[Trial], Any]) -> list[Trial]:
    """Those that are better than all that cost no more, cheapest first."""
    found: list[Trial] = []
    for trial in sorted(trials, key=by_cost):
        if not found or merit(trial) > merit(found[-1]):
            found = [*(other for other in found if other.cost < trial.cost), trial]
    return found


def contenders(trials: Sequence[Trial], aim: Aim, target: float, most: int) -> list[Bundle]:
    """The cheapest that looks safe, the surest in case it is not, and cheaper ones that may do.

    `target` is the share of their fresh runs that finalists will need.
    """
    ends = {trial: clopper_pearson(trial.hits, trial.runs) for trial in trials}
    surest, strongest = min(trials, key=by_nearness), max(trials, key=_strength)
    safe = min((t for t in trials if ends[t][0] >= target), key=by_cost, default=strongest)
    hopeful = [t for t in trials if ends[t][1] >= aim.chance and by_cost(t) < by_cost(safe)]
    leading = [t for t in front(hopeful, _strength) if t.chance >= aim.chance and t != surest]
    if len(leading) > (room := most - len({safe, surest})):
        # Close together at the cheap end, where the winner most likely is.
        places = np.arange(room) + (len(leading) - room) * (np.arange(room) / room) ** 2
        leading = [leading[round(place)] for place in places]
    cheaper = [t for t in hopeful if not leading or t.cost < leading[0].cost]
    others = [*sorted(cheaper, key=by_nearness)[:2], *ranked(hopeful, aim.chance)]
    return list(dict.fromkeys(t.bundle for t in [safe, surest, *leading, *others]))[:most]


def _strength(trial: Trial) -> tuple[float, ...]:
    return trial.chance, -trial.mean, -trial.cost
