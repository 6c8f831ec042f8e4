"""Carrying out a forecast, from the question to the findings."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, cast

import pandas as pd

from shipsim._base.cores import worker_count
from shipsim._base.errors import Caution, InputError
from shipsim._base.progress import Progress
from shipsim._base.records import Table
from shipsim._forecast import answer
from shipsim._forecast.assumed import assumed
from shipsim._forecast.bank import Kept, find_outbreaks, usual_runs
from shipsim._forecast.candidates import read_each
from shipsim._forecast.doubts import miss
from shipsim._forecast.futures import future
from shipsim._forecast.options import options_for, with_option
from shipsim._forecast.question import Asked, Question, question_of
from shipsim._modes.crowd import ahead
from shipsim._modes.crowd.checks import check
from shipsim._modes.crowd.crowds import setup_of
from shipsim._results.findings import RESULT_FORMAT
from shipsim._results.folder import require_room
from shipsim._results.forecast import Forecast, ForecastFindings, ForecastSummary
from shipsim._scenario.load import input_files
from shipsim._scenario.schema import Scenario, date_of, origin, settings
from shipsim._study.unread_keys import check_keys
from shipsim._version import __version__

FEWEST_RUNS, MOST_RUNS = 500, 1_000_000


def conduct_forecast(
    asked: Asked, runs: int | None, jobs: int | None, out: Path | None, progress: Progress
) -> ForecastFindings:
    """Raise InputError before any long work."""
    question, workers = question_of(asked), worker_count(jobs)
    scenario, known = question.scenario, question.known
    if runs is not None and not FEWEST_RUNS <= runs <= MOST_RUNS:
        raise InputError(f"runs is {runs}. Give {FEWEST_RUNS} to {MOST_RUNS:,}, or leave it out.")
    if out is not None:
        require_room(out, ForecastFindings.files, [asked.cases, *input_files(scenario).values()])
    progress.start("Making the ship ready", 1)
    notes = [*known.notes, *origin(scenario).notes, *check_keys([scenario]), *check(scenario)]
    notes += map(Caution, known.warnings)
    options = options_for(scenario, known.today)
    scenarios = [scenario, *(with_option(scenario, option) for option in options)]
    ahead.walk_ahead(scenarios, workers, progress)
    if workers > 1:
        ahead.warm_up("outbreak")
    kept = find_outbreaks(question, runs or usual_runs(question), workers, progress)
    progress.start("Carrying them on under each measure", len(kept.runs) * len(scenarios))
    each = [(one, partial(future, known.today)) for one in scenarios]
    futures = read_each(each, kept.runs, kept.draws, workers, progress.advance)

    heads, missed = setup_of(scenario).roster.heads, miss(question, kept)
    measures = answer.ranked(known, heads, options, futures, kept.shares)
    forecast = answer.as_things_are(known, heads, futures[0], kept) | {
        "measures": measures,
        "follows_data": missed is None,
        "miss": missed,
        "assumed": list(assumed(scenario, known.today, kept.draws, kept.shares)),
        **_particulars(asked, question, heads.tolist()),
    }
    tables = {
        "runs": _runs(question, kept, futures[0]),
        "daily": _dated(scenario, answer.fan(known, heads, futures[0], kept)),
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
        "warnings": [*_doubts(kept), *(str(n) for n in notes if isinstance(n, Caution))],
    }
    return ForecastFindings(summary, {n: partial(iter, [t]) for n, t in tables.items() if len(t)})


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


def _doubts(kept: Kept) -> Iterator[str]:
    if kept.power < 1:
        yield (
            "Few simulated outbreaks match the log closely, so looser matches were kept too. The "
            "ranges are wider than the counts alone would make them."
        )


def _runs(question: Question, kept: Kept, found: Table) -> pd.DataFrame:
    heads = setup_of(question.scenario).roster.heads
    flat = {name: values for name, values in found.items() if values.ndim == 1}
    on_arrival = answer.totals(question.known, heads, found)[:, -1]
    return pd.DataFrame(
        {"run": kept.runs, "weight": kept.shares, "confirmed": on_arrival} | flat | kept.draws
    )


def _dated(scenario: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    dates = [str(date_of(scenario, day)) for day in table["day"].tolist()]
    table.insert(list(table).index("day") + 1, "date", dates)
    return table.reset_index(drop=True)
