"""Fitting the SEIR model to case counts, in any of three ways, and forecasting from the fit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from shipsim._base.errors import InputError, suggest
from shipsim._base.progress import Advance
from shipsim._base.random import stream
from shipsim._base.records import Columns, RunRecord
from shipsim._inference import likelihoods, optimum
from shipsim._inference.priors import Floats, Prior, from_scores
from shipsim._modes.base import Mode
from shipsim._modes.fits import PRIOR_DRAWS, Fit, FitRequest, Observations, Parameter, observe
from shipsim._modes.seir.model import Model, Values
from shipsim._params.fitting import FIXED
from shipsim._params.seir import Seir
from shipsim._scenario.schema import Scenario, day_number
from shipsim._tables.kinds.cases import read_cases

DISPERSION_PRIOR = "lognormal(1, 1.5)"

_TRACED_WALKERS = 8
_TRACED_STEPS = 400
_FORECASTS = 400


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


def fit(scenario: Scenario, request: FitRequest, mode: Mode) -> Fit:
    """Fit by MCMC, maximum likelihood or least squares."""
    method = request.method_among("mcmc", "mle", "least-squares")
    params = scenario.seir.model_copy(update=request.options)
    people = int(Model(scenario).people.sum())
    undated = scenario.days if params.until is None else day_number(scenario, params.until)
    read = partial(read_cases, deck_day=undated if params.decks else None)
    seen = observe(scenario, params, people, read=read)
    seen = replace(seen, notes=[*seen.notes, *mode.check(seen.scenario)])
    problem, rng = Problem(seen, method), stream(scenario.seed, 0, "fit")
    for note in seen.notes:
        request.runner.progress.note(note)
    request.runner.progress.start(f"Fitting by {method}", 1)
    if method == "mcmc":
        found = by_chains(problem, rng, request.runner.progress.advance)
    else:
        found = by_optimum(problem, rng)

    draws, best = _with_r0(problem, found.draws), _with_r0(problem, found.best[None])
    prior = _with_r0(problem, rng.standard_normal((PRIOR_DRAWS, len(problem.priors))))
    parameters = {
        name: Parameter(
            draws[name],
            prior[name],
            judged=name in problem.priors and name != "dispersion",
            estimate=None if method == "mcmc" else float(best[name][0]),
            figures=found.figures.get(name, {}),
        )
        for name in draws
    }
    chosen = problem.values(rng.permutation(_representative(problem, found.draws)))
    runs, tables = problem.model.records(chosen), dict(found.tables)
    if params.decks:
        tables["deck_fit"] = _attribute_cases(problem, chosen, runs)
    else:
        _judge_containment(problem.model, seen, chosen, runs)
    expected = np.median(problem.expected(chosen), axis=0)
    return Fit(
        method,
        seen,
        parameters,
        {_key(problem.model, n): float(best[n][0]) for n in problem.priors if n != "dispersion"},
        runs,
        convergence=found.convergence,
        tables=tables,
        details={} if method == "least-squares" else {"likelihood": problem.likelihood},
        warnings=list(_doubts(problem, seen)),
        expected=expected,
        advice=_advice(problem),
    )


def _with_r0(problem: Problem, scores: Floats) -> dict[str, Floats]:
    """R0, the betas, and whatever else was fitted."""
    values, model = problem.values(scores), problem.model
    rates = model.rates(values)
    betas = {name: rates.beta[:, at, at] for at, name in enumerate(model.betas)}
    return {"r0": rates.r0, **betas, **values}


def _representative(problem: Problem, draws: Floats) -> Floats:
    """Draws spread evenly through the order of their totals, so that few give a steady mean."""
    order = np.argsort(problem.expected(problem.values(draws))[:, -1], kind="stable")
    count = min(_FORECASTS, len(draws))
    return draws[order[((np.arange(count) + 0.5) * len(draws) / count).astype(int)]]


def _key(model: Model, name: str) -> str:
    return f"seir.decks.{model.betas[name]}.beta" if model.betas.get(name) else f"seir.{name}"


def _judge_containment(
    model: Model, seen: Observations, values: Values, runs: list[RunRecord]
) -> None:
    """Set the last count against an outbreak left alone, if anything could have contained it."""
    last = seen.rows[-1]
    if last.day > seen.until or last.day >= model.quarantine_day:
        uncontained = model.uncontained_cases(model.rates(values), last.day)
        for run, cases in zip(runs, uncontained.tolist(), strict=True):
            run.outcomes.update(uncontained_cases=cases, effectiveness=1 - last.total / cases)


def _attribute_cases(problem: Problem, values: Values, runs: list[RunRecord]) -> Columns:
    """The paper's split: cases that a deck would have had alone, and the rest of those seen."""
    rates = problem.model.rates(values)
    closed = replace(rates, beta=rates.beta * np.eye(len(problem.model.people)))
    last = np.append(problem.decks[1:] != problem.decks[:-1], True)
    days, decks, observed = problem.days[last], problem.decks[last], problem.totals[last]
    within = np.minimum(problem.model.cases(closed, problem.until)[:, days, decks], observed)
    for run, share in zip(runs, (within.sum(axis=1) / observed.sum()).tolist(), strict=True):
        run.outcomes.update(within_deck_cases_share=share, between_deck_cases_share=1 - share)
    return {
        "deck": np.array([*problem.model.decks])[decks],
        "observed": observed.astype(int),
        "r0": (rates.beta[:, decks, decks] / rates.alpha[:, None]).mean(axis=0),
        "within_deck": within.mean(axis=0),
        "between_deck": observed - within.mean(axis=0),
    }


def _advice(problem: Problem) -> str:
    """The commonest miss is an outbreak that something stopped, which the plain model cannot do."""
    advice = (
        "If measures began, fit up to that day with --until, or set seir.quarantine_from. Check "
        "start, seir.population and seir.infectious too."
    )
    people, totals = problem.model.people.sum(), problem.totals
    slowed = totals[-1] - totals[3 * (len(totals) - 1) // 4] < 0.1 * totals[-1] < 0.05 * people
    if slowed and not problem.model.params.decks and problem.model.quarantine_day > problem.until:
        return (
            f"The counts level off at {totals[-1]:,.0f} of {people:,.0f} people, but in this model "
            f"an outbreak slows only when it runs short of people to infect. {advice}"
        )
    return advice


def _doubts(problem: Problem, seen: Observations) -> Iterator[str]:
    params = problem.model.params
    if not (seen.bundled or params.decks) and params.population == Seir().population:
        yield (
            f"The fit assumes {params.population:,} people, as on the Diamond Princess. For "
            "another ship, use --set seir.population=N."
        )
    if problem.likelihood == "paper" and not seen.bundled and problem.method != "least-squares":
        yield "The paper's likelihood suits only its own data, so these intervals may mislead."
