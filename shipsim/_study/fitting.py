"""Running a fit: check the options, call the mode, and make findings of what it returns."""

import hashlib
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import ValidationError

from shipsim._base.errors import Caution, InputError, listing
from shipsim._base.records import stack
from shipsim._disk.bundled import bundled
from shipsim._disk.reading import read_bytes, read_text
from shipsim._disk.writing import WORK_FOLDER
from shipsim._inference.priors import Floats
from shipsim._modes import mode_named
from shipsim._modes.fits import Fit, FitRequest, Observations, Parameter, table_path
from shipsim._params.fitting import BUNDLED_TABLES, CaseData
from shipsim._results.findings import Findings
from shipsim._results.fit import FITTED, POOR_FIT, FitDetails, FitFindings, FitSummary, Posterior
from shipsim._results.folder import require_room
from shipsim._results.statistics import describe
from shipsim._runner.runner import Runner
from shipsim._runner.store import Store, fingerprint
from shipsim._runner.task import Done
from shipsim._scenario import faults
from shipsim._scenario.load import input_files, load_scenario, named_files, with_options
from shipsim._scenario.schema import Scenario, date_of, origin, settings
from shipsim._study.budget import announce
from shipsim._study.design import Design, Point
from shipsim._study.fitted_file import fitted_toml
from shipsim._study.gather import gather
from shipsim._study.tasks import batches
from shipsim._study.unread_keys import check_keys

_UNMOVED_SHARE = 0.8
"""The data say little if the 95% interval still holds this share of the prior."""
_WIDEST_RATIO = 10
_TYPICAL_SHARE = 0.2
_WORST_SHARE = 0.4
"""A fit misses if its running total is out by these shares of all the cases, beyond chance."""


def run_fit(
    scenario: Scenario,
    options: Mapping[str, Any],
    method: str | None,
    seed: int | None,
    runner: Runner,
) -> FitFindings:
    """Fit a scenario. `options` are keys of `CaseData`, of which None means not given."""
    scenario = with_options(scenario, seed=seed)
    unread = [*origin(scenario).notes, *check_keys([scenario])]
    given, out = _checked(options), runner.out
    tables = [path for key, path in named_files(scenario).items() if key.endswith(".data")]
    tables = [table_path(given["data"])] if "data" in given else tables
    paths = [*input_files(scenario).values(), *tables]
    digest = hashlib.sha256(b"".join(map(read_bytes, paths)))
    checkpoint = None
    if out is not None:
        require_room(out, FitFindings.files, [*paths, Path(origin(scenario).label)])
        digest.update(f"{fingerprint(scenario)} {given} {method}".encode())
        checkpoint = out / WORK_FOLDER / f"fit-{digest.hexdigest()[:24]}.npz"
    mode = mode_named(scenario.mode)
    announce(mode.fit_cost(scenario, method), runner.workers, out)
    request = FitRequest(given, method, runner, checkpoint)
    for note in unread:
        runner.progress.note(note)
    findings = fit_findings(mode.fit(scenario, request))
    for note in unread:
        findings.summary["warnings" if isinstance(note, Caution) else "notes"].append(str(note))
    return findings


def _checked(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in options.items() if value is not None}
    if "data" in given and given["data"] not in BUNDLED_TABLES:
        given["data"] = str(Path(given["data"]).expanduser().absolute())
    try:
        return CaseData(**given).model_dump(include={*given})
    except ValidationError as error:
        key, fault = faults.describe(error.errors()[0])
        name = str(error.errors()[0]["loc"][0]).replace("_", "-")
        raise InputError(f"--{name}{fault.removeprefix(key)}") from None


def fit_findings(fit: Fit) -> FitFindings:
    """A run's findings for the fit's voyages, with the parameters and the data added."""
    seen = _described(fit.observations)
    findings = _as_a_study(replace(fit, observations=seen))
    runs = findings.table("runs")
    typical_gap, miss = _posterior_predictive_check(fit, findings.table("daily"))
    missed = [f"{POOR_FIT}. {miss} {fit.advice}".strip()] if miss else []
    fitted = {**seen.changes, **fit.fitted}
    (result,) = findings.summary["results"]
    result["attachments"][FITTED] = FITTED
    for name, outcome in result["outcomes"].items():
        outcome["estimate"] = _estimate(outcome, runs[name])
    summary: FitSummary = {
        **findings.summary,
        "outcomes": result["outcomes"],
        "scenarios": [settings(seen.scenario)],
        "parameters": {name: _summarise(found) for name, found in fit.parameters.items()},
        "fitted": {key: str(v) if isinstance(v, date) else v for key, v in fitted.items()},
        "fit": {
            "method": fit.method,
            "data": seen.data,
            "until": str(date_of(seen.scenario, seen.until)),
            "cases_column": fit.cases_column,
            "data_sha256": hashlib.sha256(read_bytes(table_path(seen.data))).hexdigest(),
            "cases": sum({row.deck: row.total for row in seen.fitted}.values()),
            "follows_data": miss is None,
            "typical_gap": typical_gap,
            "miss": miss,
            "at_prior_edge": [name for name, found in fit.parameters.items() if _at_edge(found)],
            **cast(FitDetails, fit.details),
        },
        "convergence": dict(fit.convergence),
        "warnings": [*missed, *seen.warnings, *fit.warnings, *_fit_warnings(fit)],
    }
    draws = {name: found.draws for name, found in fit.parameters.items()}
    priors = {n: found.prior for n, found in fit.parameters.items() if found.prior is not None}
    tables = {"samples": draws, "prior": priors, "observed": _observed(fit), **fit.tables}
    sources = {name: partial(iter, [pd.DataFrame(t)]) for name, t in tables.items() if len(t)}
    text = fitted_toml(seen.scenario, fit.fitted, miss is None)
    attachments = {**findings.attachments, FITTED: text}
    return FitFindings(summary, {**findings.sources, **sources}, attachments)


def _described(seen: Observations) -> Observations:
    """A bundled scenario's description is of its own outbreak, and not of the user's."""
    stock = (tomllib.loads(read_text(p)).get("description") for p in bundled("scenario").values())
    if seen.bundled or seen.scenario.description not in stock:
        return seen
    description = f"The {seen.scenario.mode} model, fitted to {Path(seen.data).name}"
    return replace(seen, scenario=load_scenario(seen.scenario, {"description": description}))


def _as_a_study(fit: Fit) -> Findings:
    piece = fit.runs if isinstance(fit.runs, dict) else stack(dict(enumerate(fit.runs, 1)))
    scenario = load_scenario(fit.observations.scenario, {"runs": len(piece["runs"]["run"])})
    store = Store()
    for number, runs in enumerate(batches(scenario)):
        store.put(Done(0, runs, {} if number else piece, {}))
    design = Design(FitFindings, [scenario], [Point(scenario, {})])
    return gather(design, store, {}, fit.observations.notes)


def _summarise(parameter: Parameter) -> Posterior:
    spread: Mapping[str, Any] = describe(parameter.draws)
    found = Posterior(mean=spread["mean"], sd=spread["sd"], low=spread["low"], high=spread["high"])
    if (best := parameter.estimate) is not None:
        # The data cannot rule out the value that fits them best.
        found |= {"mean": best, "low": min(found["low"], best), "high": max(found["high"], best)}
    found["estimate"] = _estimate(found, parameter.draws)
    return found | cast(Posterior, parameter.figures)


def _estimate(found: Mapping[str, Any], values: ArrayLike) -> float | None:
    """The mean, or the median where a few far values pull the mean out of the interval."""
    if found["mean"] is None or found["low"] <= found["mean"] <= found["high"]:
        return found["mean"]
    sample = np.asarray(values, float)
    return float(np.median(sample[np.isfinite(sample)]))


def _at_edge(parameter: Parameter) -> bool:
    if not parameter.judged or parameter.prior is None:
        return False
    return not 0.005 < np.mean(parameter.prior < np.median(parameter.draws)) < 0.995


def _observed(fit: Fit) -> dict[str, Any]:
    seen = fit.observations
    decks = {"deck": [row.deck for row in seen.rows]} if seen.rows[0].deck else {}
    return decks | {
        "day": [row.day for row in seen.rows],
        "date": [str(date_of(seen.scenario, row.day)) for row in seen.rows],
        "cases": [row.total for row in seen.rows],
        "fitted": [row.day <= seen.until for row in seen.rows],
    }


def _fit_warnings(fit: Fit) -> Iterator[str]:
    """Plain words for chains that have not settled, and for what the data leave open."""
    if not fit.convergence.get("converged", True):
        yield f"{fit.convergence['text']} Do not rely on these estimates."
    unmoved, wide, pressed = [], [], []
    for name, found in fit.parameters.items():
        if not found.judged or found.prior is None:
            continue
        low, high = np.quantile(found.draws, [0.025, 0.975])
        if np.mean((low <= found.prior) & (found.prior <= high)) > _UNMOVED_SHARE:
            unmoved.append(name)
        elif high > _WIDEST_RATIO * low:
            wide.append(name)
        elif _at_edge(found):
            pressed.append(name)
    for names, text in (
        (unmoved, "The data do not determine {}: the fit says little more than the prior did."),
        (wide, "The data do not determine {}: the interval spans more than a factor of ten."),
        (pressed, "The fit puts {} at or past the edge of the prior. Check the prior and data."),
    ):
        if names:
            yield text.format(listing(names))


def _posterior_predictive_check(fit: Fit, daily: pd.DataFrame) -> tuple[float, str | None]:
    """The root mean square gap between the running totals, and a sentence if the model misses.

    With N the largest count, that gap may be 0.2 N + √N, and any one day's 0.4 N + 3 √N. A model of
    chance is judged only by the first, in its nearest run, since many outbreaks die out.
    """
    rows = fit.observations.fitted
    totals = np.array([row.total for row in rows], float)
    curve = _nearest_run(fit, daily, totals) if fit.expected is None else fit.expected
    gaps, most = np.abs(curve - totals), totals.max()
    typical, worst = float(np.sqrt(np.mean(gaps**2))), int(gaps.argmax())
    allowed = _TYPICAL_SHARE * most + np.sqrt(most)
    if fit.expected is None:  # Its few runs may all be unlucky, where its many trials were not.
        follows = min(typical, fit.convergence.get("tolerance", typical)) <= allowed
    else:
        follows = typical <= allowed and gaps[worst] <= _WORST_SHARE * most + 3 * np.sqrt(most)
    if follows:
        return typical, None
    row, who = rows[worst], "its nearest run" if fit.expected is None else "it"
    return typical, (
        f"By {date_of(fit.observations.scenario, row.day)} {who} has {curve[worst]:,.0f} cases"
        f"{row.deck and f' on deck {row.deck}'}, where {row.total:,} were counted."
    )


def _nearest_run(fit: Fit, daily: pd.DataFrame, totals: Floats) -> Floats:
    days = [row.day for row in fit.observations.fitted]
    curves = daily.pivot(index="run", columns="day", values=fit.cases_column)[days].to_numpy(float)
    return curves[((curves - totals) ** 2).sum(axis=1).argmin()]
