"""The search against problems whose true best is known."""

import numpy as np
import pytest
from builders import crewed_ferry, scenario_on
from scipy.stats import binom

import shipsim
from shipsim._study.options import Option
from shipsim._study.search.aim import Aim
from shipsim._study.search.menu import Menu
from shipsim._study.search.trials import Trial, contenders, explore, ranked, winner

AIM = Aim("infected", 10, False, False, 0.9)


def test_luck_seldom_makes_a_winner_of_five_that_just_miss():
    def wins(hits):
        return winner([Trial((n,), 2000, hits * (n == 0), 1, 1) for n in range(5)], AIM)[1]

    least = round(2000 * AIM.needs(2000, 5))
    assert wins(least)
    assert not wins(least - 1)
    assert 0.01 < 5 * binom.sf(least - 1, 2000, 0.9) <= 0.025


def test_the_finalists_are_the_cheap_that_may_do_and_one_that_is_safe():
    hits = [100, 800, 905, 920, 915, 960, 970, 1000, 1000]
    trials = [Trial((n,), 1000, count, n, 1000 - count) for n, count in enumerate(hits)]
    assert sorted(contenders(trials, AIM, 0.917, 4)) == [(2,), (3,), (5,), (7,)]


def excess_cost(seed):
    """Of a search of 120 among 45,360 made-up bundles, over their true best's."""
    sizes, random = [6, 4, 3, 2, 1, 2, 2, 5], np.random.default_rng(seed)
    menu = Menu([[Option("", {})] * size for size in sizes])
    effects = [np.r_[0, random.uniform(0.02, 0.5, size)] for size in sizes]
    prices = [e * random.lognormal(0, 0.9) * random.lognormal(0, 0.4, len(e)) for e in effects]
    means, costs = 0.3 + np.exp(-sum(np.ix_(*effects))), sum(np.ix_(*prices))
    hits = np.searchsorted(np.sort(random.lognormal(0, 0.25, 250)), 0.9 / means)

    def run(bundles):
        return [Trial(b, 250, int(hits[b]), float(costs[b]), float(means[b])) for b in bundles]

    tried = explore(menu, run(menu.first_bundles(120)), run, 0.92, 120, seed)
    assert len(tried) <= 120
    return ranked(tried, 0.92)[0].cost / costs[hits >= 230].min() - 1


@pytest.mark.parametrize("problems", [3, pytest.param(100, marks=pytest.mark.slow)])
def test_a_long_menu_is_searched_to_near_its_true_best(problems):
    excess = np.array([excess_cost(seed) for seed in range(problems)])
    print(f"true best in {(excess < 1e-9).sum()}; excess", np.quantile(excess, [0.5, 0.9, 1]))
    assert np.median(excess) < 0.01
    assert np.quantile(excess, 0.9) < 0.3


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_short_menu_gives_its_true_best_as_often_as_reported(tmp_path):
    keys = {"infection.rule": "outbreak", "infection.carriers": 6, "days": 3, "detail_runs": 0}
    scenario = scenario_on(tmp_path, crewed_ferry(), walks=2, **keys)
    menu = {"immunity.passengers": [0.25, 0.5, 0.75], "masks.ratio": [1]}
    every = {key: [0, *values] for key, values in menu.items()}
    runs = shipsim.sweep(scenario, every, runs=2000, seed=99, jobs=1).runs
    bound = round(runs.groupby([*menu])["infected"].quantile(0.96)[0.75, 0])
    truth = runs.assign(met=runs["infected"] <= bound).groupby([*menu])[["met", "cost"]].mean()
    print(truth)
    best = truth[truth["met"] >= 0.9]["cost"].idxmin()
    assert truth["met"].iloc[0] < 0.9
    covered = 0
    for seed in range(1, 4):
        found = shipsim.optimise(
            scenario, f"infected<={bound}", menu=menu, runs=1000, seed=seed, jobs=1
        )
        reported = found.summary["best"]
        print(reported)
        assert tuple(reported["settings"].get(key, 0) for key in menu) == best
        covered += reported["chance_low"] <= truth.loc[best, "met"] <= reported["chance_high"]
    assert covered >= 2
