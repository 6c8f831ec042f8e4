"""Which bundles to try, of a menu too long to try whole: Optuna's, then those near the best."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product

import numpy as np
from numpy.typing import NDArray

from shipsim._study.search.menu import Bundle, Menu, less_each_part
from shipsim._study.search.trials import Trial, Try, front, ranked

_ROUND = 10
"""Bundles that run side by side. It is fixed, so that the number of workers changes nothing."""
_ASKS_PER_BUNDLE = 4
_PARENTS = 3
_MISSED = 1e30


def first_bundles(menu: Menu, most: int) -> list[Bundle]:
    """All of a short menu. Of a long one: nothing, each option alone, and all the measures."""
    if menu.size <= most:
        return menu.every_bundle()
    all_at_once = (1,) * (len(menu.measures) - menu.own) + (0,) * menu.own
    return list(dict.fromkeys([menu.nothing, *menu.around(menu.nothing), all_at_once]))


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
        if near := [
            b for b in menu.around(parent, changes) if b not in trials and b not in guesses
        ]:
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
