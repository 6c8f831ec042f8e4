"""Markov chain Monte Carlo with emcee, run until it has enough effective draws."""

from collections.abc import Callable
from dataclasses import dataclass

import emcee
import numpy as np

from shipsim._inference.optimum import Batched, curvature_covariance, maximise
from shipsim._inference.priors import Floats

MOST_STEPS = 20_000
GOOD_R_HAT = 1.05
_LEAST_WALKERS = 32
_STEPS_AT_A_TIME = 300
_WARM_UP_SHARE = 0.25
_LENGTH_IN_TIMES = 40
"""An autocorrelation time can be trusted once the chain is so many times as long."""


@dataclass(frozen=True)
class Chains:
    """The walkers' paths in standard scores, by step, walker and parameter."""

    scores: Floats
    log_posterior: Floats
    warm_up: int
    """The steps at the start that are left out of the draws."""
    times: Floats
    """Each parameter's autocorrelation time, in steps."""

    @property
    def kept(self) -> Floats:
        return self.scores[self.warm_up :]

    @property
    def effective(self) -> Floats:
        """The independent draws that each parameter's chains are worth."""
        return self.kept[..., 0].size / self.times

    @property
    def r_hat(self) -> Floats:
        """Gelman and Rubin's ratio over the halves of every walker's path. Near 1 is good."""
        half = len(self.kept) // 2
        parts = np.concatenate([self.kept[:half], self.kept[-half:]], axis=1)
        within, between = parts.var(axis=0, ddof=1).mean(axis=0), parts.mean(axis=0).var(axis=0)
        return np.sqrt((half - 1) / half + between / np.maximum(within, 1e-300))

    @property
    def converged(self) -> bool:
        long_enough = len(self.kept) >= _LENGTH_IN_TIMES * self.times.max()
        return bool(long_enough and self.r_hat.max() <= GOOD_R_HAT)

    @property
    def draws(self) -> Floats:
        """Nearly independent draws, a row each."""
        return self.kept[:: max(1, int(self.times.max() / 2))].reshape(-1, self.scores.shape[2])

    @property
    def best(self) -> Floats:
        """The point of highest posterior density that a walker reached."""
        return self.scores.reshape(-1, self.scores.shape[2])[self.log_posterior.argmax()]


def sample(
    log_likelihood: Batched,
    size: int,
    wanted: int,
    rng: np.random.Generator,
    advance: Callable[[float], None] = lambda share: None,
) -> Chains:
    """Sample the posterior of `size` scores whose prior is standard normal."""

    def log_posterior(scores: Floats) -> Floats:
        return log_likelihood(scores) - 0.5 * (scores**2).sum(axis=1)

    peak, walkers = maximise(log_posterior, size, rng), max(_LEAST_WALKERS, 4 * size)
    start = rng.multivariate_normal(peak, curvature_covariance(log_posterior, peak), walkers)
    moves = [(emcee.moves.DEMove(), 0.8), (emcee.moves.StretchMove(), 0.2)]
    sampler = emcee.EnsembleSampler(walkers, size, log_posterior, moves=moves, vectorize=True)
    state = emcee.State(start, random_state=np.random.RandomState(rng.integers(2**32)).get_state())
    done = 0.0
    while True:
        steps = min(max(_STEPS_AT_A_TIME, sampler.iteration // 4), MOST_STEPS - sampler.iteration)
        state = sampler.run_mcmc(state, steps, skip_initial_state_check=True)
        scores, warm_up = sampler.get_chain(), int(_WARM_UP_SHARE * sampler.iteration)
        with np.errstate(invalid="ignore"):  # A walker that never moved has no autocorrelation.
            times = emcee.autocorr.integrated_time(scores[warm_up:], tol=0)
        times = np.maximum(np.nan_to_num(times, nan=len(scores)), 1)
        chains = Chains(scores, sampler.get_log_prob(), warm_up, times)
        share = max(done, min(chains.effective.min() / wanted, 1))
        advance(share - done)
        done = share
        if (chains.converged and chains.effective.min() >= wanted) or len(scores) >= MOST_STEPS:
            return chains
