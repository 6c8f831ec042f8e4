"""Weighing outbreaks against a log, by hand."""

import numpy as np
import pytest
from scipy.stats import nbinom

from shipsim._forecast.posterior import compared, log_likelihoods
from shipsim._forecast.question import Count, Known
from shipsim._inference.importance_sampling import effective_sample, resample, temper


def known(*cases):
    counts = tuple(Count(day, day, (0, 1), n) for day, n in enumerate(cases, 1))
    return Known(len(cases), "report", counts, sum(cases), (0, 0))


def test_each_count_is_negative_binomial_about_the_simulated_one():
    logs = np.array([[[0, 0], [3, 1]], [[2, 0], [9, 0]]])
    means = np.array([[0.5, 4.5], [2.5, 9.5]])
    expected = nbinom.logpmf([2, 5], 10, 10 / (10 + means)).sum(axis=1)
    expected += nbinom.logpmf(7, 40, 40 / (40 + np.array([4.5, 11.5])))
    assert log_likelihoods(logs, known(2, 5)) == pytest.approx(expected)


def test_older_days_are_pooled_only_with_many_cases():
    assert len(compared(known(*[12] * 8))) == 8
    pooled = [(c.first, c.last, c.cases) for c in compared(known(*[13] * 8))]
    assert pooled == [(1, 2, 26), (3, 5, 39), (6, 6, 13), (7, 7, 13), (8, 8, 13)]


def test_weights_that_collapse_are_raised_to_the_greatest_power_that_leaves_200():
    likelihoods = np.random.default_rng(1).normal(size=5000)
    assert temper(likelihoods).power == 1
    weights, power = temper(8 * likelihoods)
    assert effective_sample(weights) == pytest.approx(200, abs=0.1)
    assert np.log(weights[0] / weights[1]) == pytest.approx(
        8 * power * (likelihoods[0] - likelihoods[1])
    )


def test_thinning_keeps_the_mean_and_the_heavy_outbreaks():
    random = np.random.default_rng(2)
    values = random.normal(size=20_000)
    weights = np.exp(2 * values) / np.exp(2 * values).sum()
    rows, kept = resample(weights, random)
    assert len(rows) == pytest.approx(800, abs=2)
    assert set(np.argsort(weights)[-50:]) <= set(rows)
    assert kept @ values[rows] == pytest.approx(weights @ values, abs=0.06)
