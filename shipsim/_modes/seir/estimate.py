"""Draws of the SEIR parameters, by each of the three methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shipsim._base.progress import Advance
from shipsim._base.records import Columns
from shipsim._inference import optimum
from shipsim._inference.priors import Floats
from shipsim._modes.seir.problem import Problem

_TRACED_WALKERS = 8
_TRACED_STEPS = 400


@dataclass(frozen=True)
class Estimate:
    """Rows of standard scores, the best of them, and how far they can be trusted."""

    draws: Floats
    best: Floats
    figures: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    convergence: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Columns] = field(default_factory=dict)


def by_optimum(problem: Problem, rng: np.random.Generator) -> Estimate:
    """The best fit, with draws from the normal approximation around it."""
    best = optimum.maximise(problem.objective, len(problem.priors), rng)
    if problem.method == "mle":
        spread = optimum.curvature_covariance(problem.objective, best)
    else:
        spread = optimum.least_squares_covariance(problem.residuals, best, problem.accumulate)
    half = rng.multivariate_normal(0 * best, spread, problem.model.keys.draws // 2, method="eigh")
    return Estimate(best + np.vstack([half, -half]), best)


def by_chains(problem: Problem, rng: np.random.Generator, advance: Advance) -> Estimate:
    """Draws from the posterior."""
    from shipsim._inference import mcmc

    size, wanted = len(problem.priors), problem.model.keys.draws
    chains = mcmc.sample(problem.objective, size, wanted, rng, advance)
    steps, walkers, _ = chains.scores.shape
    effective, r_hat = float(chains.effective.min()), float(chains.r_hat.max())
    text = (
        f"The chains {'converged' if chains.converged else 'have not converged'}: {walkers} "
        f"walkers took {steps:,} steps, worth {effective:,.0f} independent draws, and R-hat is "
        f"{r_hat:.3f} (under {mcmc.GOOD_R_HAT} is good)."
    )
    convergence = {"converged": chains.converged, "text": text, "effective_draws": effective}
    convergence |= {"r_hat": r_hat, "steps": steps, "warm_up": chains.warm_up}
    figures = {
        name: {"effective_draws": float(chains.effective[at]), "r_hat": float(chains.r_hat[at])}
        for at, name in enumerate(problem.priors)
    }
    shown = np.arange(0, steps, -(-steps // _TRACED_STEPS))
    trace: Columns = {
        "step": np.repeat(shown + 1, _TRACED_WALKERS),
        "walker": np.tile(np.arange(_TRACED_WALKERS) + 1, len(shown)),
        **problem.values(chains.scores[shown, :_TRACED_WALKERS].reshape(-1, size)),
    }
    return Estimate(chains.draws, chains.best, figures, convergence, {"chains": trace})
