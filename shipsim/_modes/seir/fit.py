"""Fitting the SEIR model to case counts, and forecasting from the fit."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from shipsim._base.random import stream
from shipsim._base.records import Columns, RunRecord
from shipsim._inference.priors import Floats
from shipsim._modes.base import Mode
from shipsim._modes.fits import PRIOR_DRAWS, Fit, FitRequest, Parameter
from shipsim._modes.observations import Observations, observe
from shipsim._modes.seir.estimation import Problem, by_chains, by_optimum
from shipsim._modes.seir.model import Model, Values
from shipsim._params.seir import Seir
from shipsim._scenario.schema import Scenario, day_number
from shipsim._tables.kinds.cases import read_cases

_FORECASTS = 400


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
