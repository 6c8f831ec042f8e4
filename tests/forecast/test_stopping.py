"""Stopping the outbreaks that can no longer match the log must leave the weights unbiased."""

from functools import partial

import numpy as np
import pytest
from builders import crewed_ferry, write_ship
from scipy.stats import nbinom

from shipsim._base.progress import Silent
from shipsim._forecast.candidates import simulate_logs
from shipsim._forecast.posterior import best_log_likelihoods
from shipsim._forecast.prior import SIDES, draws_at
from shipsim._forecast.question import Asked, Count, Known, question_of
from shipsim._inference.importance_sampling import (
    Stopping,
    effective_sample,
    importance_sampling,
    temper,
)
from shipsim._runner.runner import Runner

RUNNER = Runner(1, None, None, Silent())


def known(clock, *cases):
    counts = tuple(Count(day, day, (0, 1), n) for day, n in enumerate(cases, 1))
    return Known(len(cases), clock, counts, sum(cases), (0, 0))


def test_the_best_case_lets_only_the_counts_to_come_rise():
    """After day 1, the first run has too few cases and the second too many on both days."""
    logs = np.array([[[0, 0], [1, 0]], [[9, 0], [8, 0]]])

    def by_hand(means, totals):
        by_day = nbinom.logpmf([2, 5], 10, 10 / (10 + np.array(means))).sum(axis=1)
        return by_day + nbinom.logpmf(7, 40, 40 / (40 + np.array(totals)))

    by_report, by_onset = (
        best_log_likelihoods(known(clock, 2, 5), logs, 1) for clock in ("report", "onset")
    )
    assert by_report == pytest.approx(by_hand([[0.5, 5], [9.5, 8.5]], [7, 17.5]))
    assert by_onset == pytest.approx(by_hand([[2, 5], [9.5, 8.5]], [7, 17.5]))


def test_a_light_run_goes_on_by_chance_and_a_stopped_one_stays_stopped():
    """At half power, a likelihood a quarter of the level goes on half the time."""
    stopping = Stopping(np.zeros(6), np.full(6, 0.5), np.array([0.9, 0.4, 0.6, 0.04, 0.06, 0.1]))
    best, before = np.log([3, 0.25, 0.25, 1e-30, 1e-30, 3]), np.array([1, 1, 1, 1, 1, 0])
    assert stopping.after(before, best) == pytest.approx([1, 0.5, 0, 0.05, 0, 0])


def test_a_survivor_stands_for_those_that_were_stopped():
    weights = temper(np.zeros(4), least=1, survival=np.array([1, 0.25, 0, 0])).weights
    assert weights == pytest.approx([0.2, 0.8, 0, 0])


def test_heavy_survivors_never_drive_the_power_to_nothing():
    """No power leaves 50. At 0.3 the survivors weigh as much as the others, which leaves all 28."""
    survival = np.repeat([1, 0.05, 0], [20, 8, 172])
    weights, power = temper(np.where(survival == 1, 0, -10.0), survival=survival)
    assert power == pytest.approx(np.log(20) / 10, rel=0.2)
    assert effective_sample(weights) == pytest.approx(28, abs=0.5)


@pytest.mark.parametrize("error", [0, -1.5], ids=["a true bound", "a bound that is too low"])
def test_the_sampler_finds_a_known_posterior_while_it_stops_the_light_runs(error):
    """The likelihood x^9 of a uniform x gives Beta(10, 1). A stopped run's data look perfect."""
    means, tails, stopped = [], [], []

    def simulate(runs, points, stopping):
        x = points[:, 0]
        survival = stopping.after(np.ones(len(x)), 9 * np.log(x) + error * (x < 0.9))
        stopped.append(np.mean(survival[x < 0.5] == 0))
        return np.where(survival > 0, x, 1), survival

    for random in map(np.random.default_rng, range(40)):
        found = importance_sampling(simulate, lambda x: 9 * np.log(x), 3, 5000, random)
        means.append(found.weights @ found.data)
        tails.append(found.weights @ (found.data < 0.7))
    assert max(stopped) > 0.8
    assert np.mean(means) == pytest.approx(10 / 11, abs=0.002)
    assert np.mean(tails) == pytest.approx(0.7**10, rel=0.12)


@pytest.mark.parametrize("clock", ["report", "onset"])
def test_stopping_some_outbreaks_changes_no_other_and_no_mean(tmp_path, clock):
    (tmp_path / "log.csv").write_text("date,new cases\n2026-03-01,0\n2026-03-04,1\n")
    asked = {"cases": tmp_path / "log.csv", "disease": "norovirus", "passengers": 24, "crew": 8}
    asked |= {"ship": write_ship(tmp_path / "ferry.geojson", crewed_ferry())}
    scenario = question_of(Asked(**asked, sailed="2026-03-01", arrives="2026-03-05")).scenario
    random, count = np.random.default_rng(1), 8000
    inputs = {"run": 1 + np.arange(count)}
    inputs |= draws_at(random.random((count, len(SIDES))), scenario, 4)
    whole = simulate_logs(scenario, 4, clock, inputs, RUNNER)["counts"]
    best_case = partial(best_log_likelihoods, known(clock, 0, 0, 0, 1))
    inputs |= Stopping(np.full(count, -3.0), np.full(count, 0.3), random.random(count))._asdict()
    found = simulate_logs(scenario, 4, clock, inputs, RUNNER, best_case)
    went_on, totals = found["survival"] > 0, whole.sum(axis=(1, 2))
    assert np.array_equal(found["counts"][went_on], whole[went_on])
    assert totals[went_on].sum() < 0.7 * totals.sum()
    assert found["counts"][~went_on].sum() < totals[~went_on].sum()
    weighted = (totals[went_on] / found["survival"][went_on]).sum()
    assert weighted == pytest.approx(totals.sum(), rel=0.08)
