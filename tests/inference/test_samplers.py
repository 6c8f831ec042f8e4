"""The samplers against posteriors that are known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from shipsim._inference import likelihoods, mcmc, optimum
from shipsim._inference.abc_pmc import Sampler
from shipsim._inference.priors import Prior, from_scores

COUNTS = np.array([3.0, 7, 4, 6])
PRIORS = {"rate": Prior("gamma(2, 1)")}
POSTERIOR = stats.gamma(2 + COUNTS.sum(), scale=1 / (1 + len(COUNTS)))
SHARES = [0.025, 0.5, 0.975]


def rates(scores):
    return from_scores(PRIORS, scores)["rate"][:, None]


def log_likelihood(scores):
    return likelihoods.poisson(COUNTS, rates(scores) * np.ones(len(COUNTS)))


def sampler(**changes):
    def distances(values, rng):
        return np.abs(rng.poisson(len(COUNTS) * np.maximum(values[:, 0], 0)) - COUNTS.sum())

    return replace(Sampler(1, rates, distances, 3000, (8, 3, 0.5), False, 1, 10**7, 1), **changes)


def test_mcmc_recovers_a_gamma_posterior():
    chains = mcmc.sample(log_likelihood, 1, 3000, np.random.default_rng(1))
    assert chains.converged
    assert np.quantile(rates(chains.draws), SHARES) == approx(POSTERIOR.ppf(SHARES), rel=0.03)


def test_walkers_that_stay_apart_have_not_converged():
    paths = np.random.default_rng(1).normal(size=(1000, 8, 1)) + np.arange(8)[:, None]
    assert not mcmc.Chains(paths, np.zeros((1000, 8)), 100, np.ones(1)).converged


def test_the_likelihoods_peak_and_curvature():
    peak = optimum.maximise(log_likelihood, 1, np.random.default_rng(1))
    sd = np.sqrt(optimum.curvature_covariance(log_likelihood, peak)[0])
    assert rates(peak[None]) == approx(COUNTS.mean(), rel=1e-5)
    spread = np.ptp(rates(np.array([peak - sd, peak + sd]))) / 2
    assert spread == approx(np.sqrt(COUNTS.mean() / len(COUNTS)), rel=0.01)


def test_importance_weights_recover_a_gamma_posterior():
    *_, last = sampler().generations()
    draws = rates(last.positions[last.resampled(3000)])
    assert np.quantile(draws, SHARES) == approx(POSTERIOR.ppf(SHARES), rel=0.03)


def test_the_papers_weights_are_right_for_one_generation_and_then_too_narrow():
    def distances(values, rng):
        return np.where(sampler().distances(values, rng) == 0, 1.0, np.inf)

    paper = sampler(paper_weights=True, kernel_variance=0.1, distances=distances)
    first, _, third = replace(paper, tolerances=(4, 3, 2)).generations()
    assert np.quantile(first.positions, SHARES) == approx(POSTERIOR.ppf(SHARES), rel=0.03)
    assert third.positions.std() < 0.8 * POSTERIOR.std()


def test_abc_is_the_same_on_two_workers_and_after_resuming():
    first, _, last = sampler(particles=200).generations()
    *_, resumed = sampler(particles=200).generations(first, workers=2)
    assert np.array_equal(last.positions, resumed.positions)
    assert np.array_equal(last.weights, resumed.weights)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("uniform(2, 5)", stats.uniform(2, 3)),
        ("log-uniform(0.1, 9)", stats.loguniform(0.1, 9)),
        ("Gamma(53,278)", stats.gamma(53, scale=1 / 278)),
        ("lognormal(3, 0.5)", stats.lognorm(0.5, scale=3)),
    ],
)
def test_priors_agree_with_scipy(text, exact):
    assert Prior(text).quantile(np.array(SHARES)) == approx(exact.ppf(SHARES))


def test_the_negative_binomial_agrees_with_scipy():
    found = likelihoods.negative_binomial(COUNTS, np.full((1, 4), 6.0), np.array([0.5]))
    assert found == approx(stats.nbinom(12, 2 / 3).logpmf(COUNTS).sum())
