"""Fitting an outbreak's one transmission scale.

The sampler is rejection ABC. Each run has its own scale, a fresh carrier and fresh courses of
illness, and its distance from the data is the root mean square error of its running total.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shipsim._base.errors import Caution, InputError
from shipsim._base.random import stream
from shipsim._base.records import Piece, Table, merged
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._inference.priors import Floats, Prior
from shipsim._inference.rejection_abc import kept_count, rejection_abc
from shipsim._modes.crowd.checks import check
from shipsim._modes.crowd.crowds import library_of, setup_of
from shipsim._modes.crowd.records import outbreak_piece
from shipsim._modes.crowd.sailing import make_ready, outbreaks
from shipsim._modes.fits import PRIOR_DRAWS, Fit, FitRequest, Observations, Parameter, observe
from shipsim._params.fitting import FIXED
from shipsim._params.outbreak import Outbreak
from shipsim._runner.runner import Job
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, day_number, origin

_RUNS_PER_TASK = 200


def fit_scale(scenario: Scenario, request: FitRequest) -> Fit:
    """Fit `outbreak.scale` to the running total of confirmed cases."""
    method = request.method_among("abc")
    _require_fittable(scenario)
    params = scenario.outbreak.model_copy(update=request.options)
    sizes = {"walks": params.fit_walks, "runs": params.fit_replays}
    notes = check(load_scenario(scenario, sizes))
    seen = _within_the_voyage(scenario, params, len(setup_of(scenario).roster))
    seen = replace(seen, notes=[*notes, *seen.notes])
    for note in seen.notes:
        request.runner.progress.note(note)
    prior, random = Prior(params.scale_prior), stream(scenario.seed, 0, "fit")
    sized = load_scenario(seen.scenario, sizes)
    runner, made = request.runner, 0
    make_ready([sized], runner)
    days, totals = np.array([(row.day - 1, row.total) for row in seen.fitted]).T

    def errors_at(scales: Floats) -> Floats:
        nonlocal made
        inputs = {"run": made + 1 + np.arange(len(scales)), "scale": scales}
        made += len(scales)
        (found,) = runner.simulate([Job(confirmed_by_day, [sized], _RUNS_PER_TASK)], inputs)
        gaps = found["runs"]["confirmed"][:, days.astype(int)] - totals
        return np.sqrt(np.mean(gaps**2, axis=1))

    in_all = params.fit_replays + kept_count(params.fit_replays)
    runner.progress.start("Simulating outbreaks", in_all)
    runs, draws, tolerance = rejection_abc(errors_at, prior, params.fit_replays, random)
    kept = {"run": runs, "scale": draws, "number": 1 + np.arange(len(runs))}
    (in_full,) = runner.simulate([Job(_in_full, [sized], _RUNS_PER_TASK)], kept)
    best = float(np.exp(np.log(draws).mean()))
    text = (
        f"The {len(runs)} nearest of {params.fit_replays:,} outbreaks were kept, whose running "
        f"totals miss the data by at most {tolerance:,.0f} (root mean square). They are the "
        "voyages shown, so their agreement is no prediction: at the same scale, others may die out."
    )
    return Fit(
        method,
        seen,
        {"scale": Parameter(draws, prior.quantile(random.random(PRIOR_DRAWS)), estimate=best)},
        {"outbreak.scale": float(f"{best:.3g}")},
        in_full,
        cases_column="confirmed",
        convergence={"converged": True, "text": text, "tolerance": tolerance},
        details={"walks": params.fit_walks, "replays": params.fit_replays},
        warnings=[str(note) for note in notes if isinstance(note, Caution)],
        advice="Check the start, the first carriers, the testing, outbreak.reported_share and "
        "outbreak.scale_prior.",
    )


def confirmed_by_day(inputs: Table, scenario: Scenario) -> Piece:
    """For each `run` at its `scale`, a row with its running total of confirmed cases."""
    return merged(
        {"runs": {"run": course.batch.runs, "confirmed": np.transpose(course.daily["confirmed"])}}
        for course in _outbreaks(inputs, scenario)
    )


def _in_full(inputs: Table, scenario: Scenario) -> Piece:
    """All the tables of some runs, each under a new `number`."""
    numbers = dict(zip(inputs["run"].tolist(), inputs["number"].tolist(), strict=True))
    return merged(
        outbreak_piece(course, [numbers[run] for run in course.batch.runs])
        for course in _outbreaks(inputs, scenario)
    )


def _outbreaks(inputs: Table, scenario: Scenario) -> Iterator[Outbreaks]:
    scales = dict(zip(inputs["run"].tolist(), inputs["scale"].tolist(), strict=True))
    return outbreaks(scenario, library_of(scenario), list(scales), scales)


def _within_the_voyage(scenario: Scenario, params: Outbreak, people: int) -> Observations:
    """The counts up to the last day. Later ones are left out, since each day is a costly walk."""
    until = scenario.days if params.until is None else day_number(scenario, params.until)
    params = params.model_copy(update={"until": min(until, scenario.days)})
    seen = observe(scenario, params, people, forecast_days=None)
    return replace(seen, rows=[row for row in seen.rows if row.day <= scenario.days])


def _require_fittable(scenario: Scenario) -> None:
    label = origin(scenario).label
    if scenario.infection.rule != "outbreak":
        raise InputError(
            f"{label} uses the risk rule, which has no cases to fit. Add --set "
            "infection.rule=outbreak, or estimate R0 with: shipsim fit seir --data FILE."
        )
    if scenario.voyages > 1:
        raise InputError(f"{label}: a fit is to one voyage. Add --set voyages=1.")
    if scenario.outbreak.scale_prior == FIXED:
        raise InputError(f"{label}: outbreak.scale_prior is fixed. Give it a range.")
