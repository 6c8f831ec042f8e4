"""The SEIR fits against Lai et al. (2021), doi:10.1007/s00477-020-01968-w."""

from functools import cache

import pytest
from pytest import approx

import shipsim
from shipsim._views.kinds import view_of

slow = pytest.mark.slow
TABLE_2_MEANS = {
    13: [35.8, 44.6, 55.5, 68.9, 85.5, 106.0, 131.1, 161.9, 199.3],
    16: [35.2, 43.7, 54.2, 67.2, 83.3, 103.0, 127.2, 156.7, 192.7, 236.3, 288.8, 351.4],
    19: [
        *(35.9, 44.6, 55.4, 68.8, 85.3, 105.5, 130.4, 160.9),
        *(198.0, 242.9, 297.0, 361.7, 438.2, 527.9, 631.9),
    ],
}
"""From 5 February, by the last day of February that was fitted."""


@cache
def fitted(day, method="mcmc"):
    return shipsim.fit("seir", until=f"2020-02-{day}" if day < 19 else None, method=method)


def daily_means(day):
    return fitted(day).daily.groupby("date").mean(numeric_only=True)


@pytest.mark.parametrize(("day", "r0"), [(13, 5.54), (16, 5.44), (19, 5.46)])
def test_least_squares_matches_an_independent_implementation(day, r0):
    assert fitted(day, "least-squares").summary["parameters"]["r0"]["mean"] == approx(r0, abs=0.03)


@pytest.mark.parametrize(("day", "r0"), [(13, 5.39), (16, 5.38), (19, 5.43)])
def test_the_likelihood_fit(day, r0):
    assert fitted(day, "mle").summary["parameters"]["r0"]["mean"] == approx(r0, abs=0.03)


@pytest.mark.parametrize(
    ("day", "r0"),
    [pytest.param(13, 5.67, marks=slow), pytest.param(16, 5.66, marks=slow), (19, 5.70)],
)
def test_the_bayesian_fit_and_table_2(day, r0):
    summary = fitted(day).summary
    assert summary["parameters"]["r0"]["mean"] == approx(r0, abs=0.15)
    assert summary["convergence"]["converged"]
    assert summary["convergence"]["effective_draws"] >= 1000
    cases = daily_means(day).loc["2020-02-05" : f"2020-02-{day}", "cases"]
    assert list(cases) == approx(TABLE_2_MEANS[day], rel=0.02)


def test_the_interval_of_r0():
    r0 = fitted(19).summary["parameters"]["r0"]
    assert [r0["low"], r0["high"]] == approx([4.23, 7.79], abs=0.3)


def test_the_forecast():
    means = daily_means(19)
    state = means.loc["2020-02-19", ["exposed", "infectious", "removed"]]
    assert list(state) == approx([598, 365, 267], rel=0.03)
    assert means["exposed"].idxmax() == "2020-02-26"
    assert means["exposed"].max() == approx(974, rel=0.03)
    assert list(means.loc[["2020-02-28", "2020-03-07"], "cases"]) == approx([2079, 3128], rel=0.01)


def test_the_effectiveness_of_containment():
    assert fitted(19).summary["outcomes"]["effectiveness"]["mean"] == approx(0.63, abs=0.01)


def test_the_report_says_that_only_the_priors_hold_sigma_and_alpha():
    (warning,) = fitted(19).summary["warnings"]
    assert "do not determine sigma and alpha" in warning


def test_the_sentence_and_the_table_give_one_interval_for_containment():
    findings = shipsim.fit("seir", "lai-2021", until="2020-02-13", method="mle")._findings
    (row,) = [row for row in view_of(findings).overview().rows if "containment" in row[0]]
    assert f"Containment was {row[1]} ({row[2]})" in " ".join(view_of(findings).sentences())
