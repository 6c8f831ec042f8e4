"""What an SEIR fit is to find, how well any values match the data, and the three ways to fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shipsim._base.errors import InputError, suggest
from shipsim._base.progress import Advance
from shipsim._base.records import Columns
from shipsim._inference import likelihoods, optimum
from shipsim._inference.priors import Floats, Prior, from_scores
from shipsim._modes.observations import Observations
from shipsim._modes.seir.model import Model, Values
from shipsim._params.fitting import FIXED

DISPERSION_PRIOR = "lognormal(1, 1.5)"

_TRACED_WALKERS = 8
_TRACED_STEPS = 400


class Problem:
    """The functions of standard scores that the optimiser and the sampler work on."""

    def __init__(self, seen: Observations, method: str) -> None:
        self.model, self.method, self.until = Model(seen.scenario), method, seen.until
        params, rows = self.model.params, seen.fitted
        usual = "paper" if seen.data == "lai-2021" else "negative-binomial"
        self.likelihood = params.likelihood or ("poisson" if params.decks else usual)
        self.days = np.array([row.day for row in rows])
        self.decks = np.array([self._deck(row.deck, row.total, row.where) for row in rows])
        self.totals = np.array([row.total for row in rows], float)
        earlier = (self.decks[:, None] == self.decks) & (self.days[:, None] >= self.days)
        self.accumulate = earlier.astype(float)
        """The matrix that turns each row's new cases into running totals."""
        self._follows = np.append(False, self.decks[1:] == self.decks[:-1])
        self.priors = self._priors()

    def values(self, scores: Floats) -> Values:
        """The parameters at rows of scores."""
        return from_scores(self.priors, scores)

    def expected(self, values: Values) -> Floats:
        """The model's running total for each row of the data."""
        return self.model.cases(self.model.rates(values), self.until)[:, self.days, self.decks]

    def residuals(self, scores: Floats) -> Floats:
        """The model's running totals less the data's."""
        return self.expected(self.values(scores)) - self.totals

    def objective(self, scores: Floats) -> Floats:
        """The log-likelihood, or minus the sum of squares."""
        if self.method == "least-squares":
            return -(self.residuals(scores) ** 2).sum(axis=1)
        values = self.values(scores)
        expected = self.expected(values)
        if self.likelihood == "paper" and self.method == "mle":
            return likelihoods.binomial(self.totals, expected, self.model.people[self.decks])
        if self.likelihood == "paper":
            return likelihoods.twin_normal(self.totals, expected)
        counts, means = self._new(self.totals), self._new(expected)
        if self.likelihood == "poisson":
            return likelihoods.poisson(counts, means)
        return likelihoods.negative_binomial(counts, means, values["dispersion"])

    def _new(self, totals: Floats) -> Floats:
        return totals - np.roll(totals, 1, axis=-1) * self._follows

    def _priors(self) -> dict[str, Prior]:
        model, given = self.model, self.model.params.priors
        texts = dict.fromkeys(model.betas, given.beta)
        if self.method == "mcmc":
            # One curve cannot tell these from beta, so only priors make them fit to vary.
            texts |= {"sigma": given.sigma, "alpha": given.alpha}
        if not model.params.decks:
            texts["infectious"] = given.infectious
        if model.quarantine_day <= self.until:
            texts["quarantine_efficacy"] = given.quarantine_efficacy
        priors = {name: Prior(text) for name, text in texts.items() if text != FIXED}
        if not priors:
            raise InputError("Every parameter is fixed. Give seir.priors.beta a distribution.")
        if "infectious" not in priors and not model.cases(model.rates({}), 1).any():
            raise InputError("Nobody is infected at the start. Set seir.infectious to 1 or more.")
        if self.likelihood == "negative-binomial" and self.method != "least-squares":
            priors["dispersion"] = Prior(DISPERSION_PRIOR)
        return priors

    def _deck(self, name: str, total: int, where: str) -> int:
        names = [*self.model.decks]
        plain = [_plain(known) for known in names]
        if _plain(name) not in plain:
            raise InputError(f"{where}: seir.decks has no deck {name!r}. {suggest(name, names)}")
        at = plain.index(_plain(name))
        if total > self.model.people[at]:
            raise InputError(
                f"{where}: that makes {total:,} cases, more than the {self.model.people[at]:,.0f} "
                f"people on deck {name}. Correct the counts, or seir.decks.{names[at]}.people."
            )
        return at


def _plain(deck: str) -> str:
    return deck.casefold().removeprefix("deck").strip()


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
    half = rng.multivariate_normal(0 * best, spread, problem.model.params.draws // 2, method="eigh")
    return Estimate(best + np.vstack([half, -half]), best)


def by_chains(problem: Problem, rng: np.random.Generator, advance: Advance) -> Estimate:
    """Draws from the posterior."""
    from shipsim._inference import mcmc

    size, wanted = len(problem.priors), problem.model.params.draws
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
