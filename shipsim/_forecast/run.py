"""Running a forecast, from the question to the findings."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any, cast

import numpy as np
import pandas as pd

from shipsim._base.cores import starting_workers
from shipsim._base.errors import Caution, InputError
from shipsim._base.records import Table
from shipsim._forecast import answer
from shipsim._forecast.candidates import simulate_futures
from shipsim._forecast.options import notes_on_option, options_for
from shipsim._forecast.posterior import posterior_predictive_check, sample_posterior, usual_runs
from shipsim._forecast.prior import Draws, assumed, draws_at
from shipsim._forecast.question import Asked, Question, question_of
from shipsim._inference.importance_sampling import MOST_KEPT, PosteriorSample
from shipsim._modes.base import WALK_S, Cost
from shipsim._modes.crowd.checks import check
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.sailing import make_ready
from shipsim._results.findings import RESULT_FORMAT
from shipsim._results.folder import require_room
from shipsim._results.forecast import Forecast, ForecastFindings, ForecastSummary
from shipsim._runner.runner import Runner
from shipsim._scenario.load import input_files, load_scenario
from shipsim._scenario.schema import Scenario, date_of, origin, settings
from shipsim._study.budget import announce, study_cost
from shipsim._study.options import Option, own_options
from shipsim._study.unread_keys import check_keys
from shipsim._version import __version__

FEWEST_RUNS, MOST_RUNS = 500, 1_000_000
_SAMPLING_S = 0.05e-6
"""For one person and day of an outbreak from the prior, on one core."""
_FEWER = "Fewer --runs would shorten it."
_PILOT_RUNS = 6


def run_forecast(asked: Asked, runs: int | None, runner: Runner) -> ForecastFindings:
    """Raise InputError before any long work."""
    question, own = question_of(asked), own_options(asked.options)
    scenario, known, progress = question.scenario, question.known, runner.progress
    if runs is not None and not FEWEST_RUNS <= runs <= MOST_RUNS:
        raise InputError(f"runs is {runs}. Give {FEWEST_RUNS} to {MOST_RUNS:,}, or leave it out.")
    if runner.out is not None:
        inputs = [asked.cases, *input_files(scenario).values()]
        require_room(runner.out, ForecastFindings.files, inputs)
    progress.start("Making the ship ready", 1)
    with starting_workers(runner.workers if runner.starts_processes else 1, sample_posterior):
        notes = [*known.notes, *origin(scenario).notes, *check_keys([scenario]), *check(scenario)]
    notes += map(Caution, known.warnings)
    options = options_for(scenario, known.today, own)
    for option in options[len(options) - len(own) :]:
        for note in notes_on_option(scenario, option, known.today):
            notes.append(note)
            progress.note(note)
    changed = [option.applied_to(scenario) for option in options]
    most = runs or usual_runs(question)
    plain = [scenario, *(each for each in changed if not origin(each).policies)]
    _announce(_cost(question, plain, most), runner)
    make_ready(plain, runner)

    posterior = sample_posterior(question, most, runner)
    draws = draws_at(posterior.points, scenario, known.today)
    _announce_own_walks(question, options, posterior, draws, runner)
    kept, passes = {"run": posterior.runs, **draws}, 1 + sum(bool(o.policies) for o in options)
    progress.start("Carrying them on under each measure", len(posterior.runs) * passes)
    futures = simulate_futures(scenario, [scenario, *changed], known.today, kept, runner)

    heads, missed = setup_of(scenario).roster.heads, posterior_predictive_check(question, posterior)
    measures = answer.ranked(known, heads, options, futures, posterior.weights)
    forecast = answer.as_things_are(known, heads, futures[0], posterior, draws) | {
        "measures": measures,
        "follows_data": missed is None,
        "miss": missed,
        "assumed": list(assumed(scenario, known.today, draws, posterior.weights)),
        **_particulars(asked, question, heads.tolist()),
    }
    tables = {
        "runs": _runs(question, posterior, futures[0] | draws),
        "daily": _dated(scenario, answer.fan(known, heads, futures[0], posterior)),
        "observed": _dated(scenario, answer.observed(known)),
        "measures": pd.json_normalize([m | {"settings": None} for m in measures], sep="_").drop(
            columns="settings", errors="ignore"
        ),
    }
    summary: ForecastSummary = {
        "format": RESULT_FORMAT,
        "product": "shipsim",
        "version": __version__,
        "kind": ForecastFindings.kind,
        "forecast": cast(Forecast, forecast),
        "scenarios": [settings(scenario)],
        "varied": [],
        "results": [],
        "failures": [],
        "notes": list(map(str, notes)),
        "warnings": [
            *_loose_matches(posterior),
            *(str(n) for n in notes if isinstance(n, Caution)),
        ],
    }
    return ForecastFindings(summary, {n: partial(iter, [t]) for n, t in tables.items() if len(t)})


def _cost(question: Question, scenarios: Sequence[Scenario], most: int) -> Cost:
    """Of sampling the posterior, and of carrying it on under scenarios that have no policy."""
    today, people = question.known.today, len(setup_of(question.scenario).roster)
    futures = [load_scenario(scenario, {"runs": MOST_KEPT}) for scenario in scenarios]
    seconds = most * today * people * _SAMPLING_S
    sampling = Cost(seconds, piece_bytes=most * (today + 1) * 8, on_time=(_FEWER,) * (seconds > 60))
    return study_cost(futures, 1, lean=True) + sampling


def _announce_own_walks(
    question: Question,
    options: Sequence[Option],
    posterior: PosteriorSample,
    draws: Draws,
    runner: Runner,
) -> None:
    """A policy that moves different people in each outbreak needs those days walked for each.

    Only its orders can show whether it does, so it is first tried on a few.
    """
    scenario, today = question.scenario, question.known.today
    rows = slice(None, None, -(-len(posterior.runs) // _PILOT_RUNS))
    runs, few = posterior.runs[rows], {name: values[rows] for name, values in draws.items()}
    for option in (option for option in options if option.policies):
        runner.progress.start(f"Trying “{option.name}” on a few outbreaks", len(runs))
        changed = option.applied_to(scenario)
        (found,) = simulate_futures(scenario, [changed], today, {"run": runs, **few}, runner)
        checksums, counts = np.unique(found["own_days"], return_counts=True)
        days = np.sum((checksums > 0) & (counts == 1)) / len(runs) * len(posterior.runs)
        why = f"“{option.name}” moves different people in each outbreak, so each is walked anew."
        _announce(Cost(days * len(setup_of(scenario).roster) * WALK_S, on_time=(why,)), runner)


def _announce(cost: Cost, runner: Runner) -> None:
    announce(cost, None if runner.scheduler else runner.workers, runner.out)


def _particulars(asked: Asked, question: Question, heads: list[int]) -> dict[str, Any]:
    scenario, known = question.scenario, question.known
    dates: dict[str, date] = {
        "sailed": scenario.start,
        "today": date_of(scenario, known.today),
        "arrives": date_of(scenario, scenario.days),
    }
    return {name: str(day) for name, day in dates.items()} | {
        "today_was_given": asked.today is not None,
        "passengers": heads[0],
        "crew": heads[1],
        "counted_by": known.clock,
        "by_role": len(known.counts[0].roles) == 1,
    }


def _loose_matches(posterior: PosteriorSample) -> Iterator[str]:
    if posterior.power < 1:
        yield (
            "Few simulated outbreaks match the log closely, so looser matches were kept too. The "
            "ranges are wider than the counts alone would make them."
        )


def _runs(question: Question, posterior: PosteriorSample, found: Table) -> pd.DataFrame:
    heads = setup_of(question.scenario).roster.heads
    flat = {name: values for name, values in found.items() if values.ndim == 1}
    on_arrival = answer.totals(question.known, heads, found)[:, -1]
    return pd.DataFrame(
        {"run": posterior.runs, "weight": posterior.weights, "confirmed": on_arrival} | flat
    )


def _dated(scenario: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    dates = [str(date_of(scenario, day)) for day in table["day"].tolist()]
    table.insert(list(table).index("day") + 1, "date", dates)
    return table.reset_index(drop=True)
