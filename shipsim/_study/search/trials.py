"""What bundles did in their runs, which deserve more, and which others to try.

Of a menu too long to try whole, those are Optuna's choices, and then the ones near the best.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipsim._results.statistics import clopper_pearson
from shipsim._study.search.aim import Aim
from shipsim._study.search.menu import Bundle, Menu, less_each_part

_ROUND = 10
"""Bundles that run side by side. It is fixed, so that the number of workers changes nothing."""
_ASKS_PER_BUNDLE = 4
_PARENTS = 3
_MISSED = 1e30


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


def winner(finalists: Sequence[Trial], aim: Aim) -> tuple[Trial, bool]:
    """The cheapest whose whole interval reaches the chance, or else the nearest, and which."""
    among = len(finalists)
    shown = [t for t in finalists if clopper_pearson(t.hits, t.runs, among)[0] >= aim.chance]
    return (min(shown, key=by_cost), True) if shown else (min(finalists, key=by_nearness), False)


def explore(
    menu: Menu, first: Sequence[Trial], run: Try, target: float, most: int, seed: int
) -> list[Trial]:
    """Go on to at most so many trials, in search of the cheapest that reaches a chance."""
    trials = {trial.bundle: trial for trial in first}
    if len(trials) < min(most, menu.size):
        with _quiet_optuna():
            _sample(menu, trials, run, target, (2 * len(trials) + most) // 3, seed)
    while (left := min(most - len(trials), _ROUND)) > 0:
        if not (near := _near_the_best(menu, trials, target)[:left]):
            break
        trials |= {trial.bundle: trial for trial in run(near)}
    return list(trials.values())


def _sample(
    menu: Menu, trials: dict[Bundle, Trial], run: Try, target: float, most: int, seed: int
) -> None:
    import optuna

    space: dict[str, optuna.distributions.BaseDistribution] = {
        str(place): optuna.distributions.CategoricalDistribution(range(len(options) + 1))
        for place, options in enumerate(menu.measures)
    }

    def loss(trial: Trial) -> float:
        """The sampler reads only the order, in which a miss comes after every hit."""
        return trial.cost if trial.chance >= target else _MISSED * (1 + trial.mean)

    sampler = optuna.samplers.TPESampler(seed=seed % 2**32, constant_liar=True)
    study = optuna.create_study(sampler=sampler)
    for bundle, trial in trials.items():
        params = dict(zip(space, bundle, strict=True))
        study.add_trial(optuna.create_trial(params=params, distributions=space, value=loss(trial)))
    while (size := min(most - len(trials), _ROUND)) > 0:
        asked: dict[Bundle, optuna.Trial] = {}
        for _ in range(_ASKS_PER_BUNDLE * size):
            question = study.ask(space)
            bundle = tuple(question.params[place] for place in space)
            if bundle in trials or bundle in asked or not menu.allows(bundle):
                study.tell(question, state=optuna.trial.TrialState.FAIL)
            else:
                asked[bundle] = question
            if len(asked) == size:
                break
        if not asked:
            return
        for trial in run(list(asked)):
            trials[trial.bundle] = trial
            study.tell(asked[trial.bundle], loss(trial))


def _near_the_best(menu: Menu, trials: dict[Bundle, Trial], target: float) -> list[Bundle]:
    """Changes of one or two measures, the likeliest to beat the best first.

    They are made to the best, and to the cheaper bundles that come nearest, which may be quite
    unlike it. Each is judged as though options' costs added up, and their effects multiplied.
    """
    tried = ranked(trials.values(), target)
    best, met = tried[0], tried[0].chance >= target
    misses = front([t for t in tried if t.cost < best.cost], lambda t: -t.mean)[-_PARENTS:]
    floor = (max(trial.mean for trial in tried) or 1) / 100
    figures = {t.bundle: np.array([t.cost, np.log(t.mean + floor)]) for t in tried}
    slopes = np.linalg.lstsq(_taken(menu, list(figures)), np.array([*figures.values()]))[0]
    guesses: dict[Bundle, list[float]] = {}
    for changes, parent in product((1, 2), [trial.bundle for trial in [best, *misses[::-1]]]):
        near = [b for b in menu.around(parent, changes) if b not in trials and b not in guesses]
        if near:
            found = figures[parent] + (_taken(menu, near) - _taken(menu, [parent])) @ slopes
            guesses |= dict(zip(near, found.round(6).tolist(), strict=True))
    cheaper = [b for b in guesses if guesses[b][0] < best.cost or not met]
    cheaper.sort(key=lambda bundle: guesses[bundle][::-1])
    # First those that no other undercuts, if they should do better than the misses that cost less.
    leading, least = [], np.inf
    for bundle in cheaper:
        cost, outcome = guesses[bundle]
        if cost < least and all(outcome < figures[t.bundle][1] for t in misses if t.cost <= cost):
            leading.append(bundle)
        least = min(least, cost)
    fewer = [b for b in less_each_part(best.bundle) if met and b not in trials]
    return list(dict.fromkeys([*fewer, *leading, *cheaper]))


def _taken(menu: Menu, bundles: Sequence[Bundle]) -> NDArray[np.float64]:
    """A row for each bundle, with 1 for each option that it takes."""
    chosen = np.array(bundles).T
    return np.hstack([np.eye(len(o) + 1)[n] for o, n in zip(menu.measures, chosen, strict=True)])


@contextmanager
def _quiet_optuna() -> Iterator[None]:
    import optuna

    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(before)
