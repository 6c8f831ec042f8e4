"""From a mode's fit to the summary and tables of a result."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, time
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from shipsim._modes.fits import Fit, Parameter
from shipsim._modes.records import stack
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, date_of, origin, settings
from shipsim._study.design import Design, Point
from shipsim._study.findings import Findings
from shipsim._study.finished_runs import Store
from shipsim._study.gather import gather
from shipsim._study.statistics import describe
from shipsim._study.tasks import Done, batches

FITTED = "fitted.toml"
FIT_FILES = (FITTED, "prior.csv", "observed.csv", "chains.csv", "generations.csv", "fit.png")
_UNMOVED_SHARE = 0.8
"""The data say little if the 95% interval still holds this share of the prior."""
_WIDEST_RATIO = 10


def fit_findings(fit: Fit) -> Findings:
    """A run's findings for the fit's voyages, with the parameters and the data added."""
    seen = fit.observations
    findings = _as_a_study(fit)
    fitted = {**seen.changes, **fit.fitted}
    summary: dict[str, Any] = findings.summary | {
        "kind": "fit",
        "scenarios": [settings(seen.scenario)],
        "parameters": {name: _summarise(found) for name, found in fit.parameters.items()},
        "fitted": {key: str(v) if isinstance(v, date) else v for key, v in fitted.items()},
        "fit": {
            "method": fit.method,
            "data": seen.data,
            "until": str(date_of(seen.scenario, seen.until)),
            "cases_column": fit.cases_column,
            **fit.details,
        },
        "convergence": dict(fit.convergence),
        "warnings": [*seen.warnings, *fit.warnings, *_doubts(fit)],
    }
    summary["results"][0]["attachments"][FITTED] = FITTED
    draws = {name: found.draws for name, found in fit.parameters.items()}
    priors = {n: found.prior for n, found in fit.parameters.items() if found.prior is not None}
    tables = {"samples": draws, "prior": priors, "observed": _observed(fit), **fit.tables}
    sources = {name: partial(iter, [pd.DataFrame(t)]) for name, t in tables.items() if len(t)}
    attachments = {**findings.attachments, FITTED: _toml(seen.scenario, fit.fitted)}
    return replace(
        findings, summary=summary, sources={**findings.sources, **sources}, attachments=attachments
    )


def _as_a_study(fit: Fit) -> Findings:
    piece = fit.runs if isinstance(fit.runs, dict) else stack(dict(enumerate(fit.runs, 1)))
    scenario = load_scenario(fit.observations.scenario, {"runs": len(piece["runs"]["run"])})
    store = Store()
    for number, runs in enumerate(batches(scenario)):
        store.put(Done(0, runs, {} if number else piece, {}))
    design = Design("run", [scenario], [Point(scenario, {})])
    return gather(design, store, {}, fit.observations.notes)


def _summarise(parameter: Parameter) -> dict[str, Any]:
    spread = describe(parameter.draws)
    found = {name: spread[name] for name in ("mean", "sd", "low", "high")}
    if parameter.estimate is not None:
        found["mean"] = parameter.estimate
    return found | dict(parameter.figures)


def _observed(fit: Fit) -> dict[str, Any]:
    seen = fit.observations
    decks = {"deck": [row.deck for row in seen.rows]} if seen.rows[0].deck else {}
    return decks | {
        "day": [row.day for row in seen.rows],
        "date": [str(date_of(seen.scenario, row.day)) for row in seen.rows],
        "cases": [row.total for row in seen.rows],
        "fitted": [row.day <= seen.until for row in seen.rows],
    }


def _doubts(fit: Fit) -> Iterator[str]:
    """Plain words for chains that have not settled, and for what the data leave open."""
    if not fit.convergence.get("converged", True):
        yield f"{fit.convergence['text']} Do not rely on these estimates."
    unmoved, wide, pressed = [], [], []
    for name, found in fit.parameters.items():
        if not found.judged or found.prior is None:
            continue
        low, middle, high = np.quantile(found.draws, [0.025, 0.5, 0.975])
        if np.mean((low <= found.prior) & (found.prior <= high)) > _UNMOVED_SHARE:
            unmoved.append(name)
        elif high > _WIDEST_RATIO * low:
            wide.append(name)
        elif not 0.005 < np.mean(found.prior < middle) < 0.995:
            pressed.append(name)
    for names, text in (
        (unmoved, "The data do not determine {}: the fit says little more than the prior did."),
        (wide, "The data do not determine {}: the interval spans more than a factor of ten."),
        (pressed, "The fit puts {} at or past the edge of the prior. Check the prior and data."),
    ):
        if names:
            yield text.format(" and ".join(filter(None, [", ".join(names[:-1]), names[-1]])))


def _toml(scenario: Scenario, fitted: Mapping[str, Any]) -> str:
    """The scenario as it was written, with the fitted values in place."""
    keys = origin(load_scenario(scenario, {**fitted, "name": f"{scenario.name}-fitted"})).written
    heading = (
        "# The scenario with its best-fitting values. Give this file to run, sweep or compare."
    )
    return "\n".join([heading, *_lines(keys, "")]) + "\n"


def _lines(table: Mapping[str, Any], path: str) -> Iterator[str]:
    inner = {key: value for key, value in table.items() if isinstance(value, Mapping)}
    yield from (f"{_key(k)} = {_value(v)}" for k, v in table.items() if k not in inner)
    for key, value in inner.items():
        yield f"\n[{path}{_key(key)}]"
        yield from _lines(value, f"{path}{_key(key)}.")


def _key(key: Any) -> str:
    return str(key) if re.fullmatch(r"[\w-]+", str(key), re.ASCII) else _value(str(key))


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + "}"
    if isinstance(value, date | time):
        return value.isoformat()
    plain = value.item() if isinstance(value, np.generic) else getattr(value, "name", value)
    return json.dumps(plain, ensure_ascii=False, default=str)
