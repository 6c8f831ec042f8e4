"""A fit in a few sentences and one table."""

import math
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from shipsim._results.findings import POOR_FIT, Findings
from shipsim._views.panels import Grid
from shipsim._views.text import claims
from shipsim._views.text.wording import amount, people, percent

_FEW_PARAMETERS = 3
_DAYS_SHOWN = 6
NEXT_STEP = "To go on with the fitted values, give fitted.toml to run, sweep or compare."


def with_interval(found: Mapping[str, Any], show: Callable[[Any], str] = amount) -> str:
    """An estimate, and after it the middle 95% of draws or runs if they differ."""
    low, high, estimate = show(found["low"]), show(found["high"]), _estimate(found)
    if low == high:
        return low
    return f"{low} to {high}" if estimate is None else f"{show(estimate)} ({low} to {high})"


def _estimate(found: Mapping[str, Any]) -> float | None:
    """None if there is only a mean, and far values have pulled it out of the interval."""
    value = found.get("estimate", found["mean"])
    if value is None or found["low"] == found["high"]:
        return found["low"]
    return value if found["low"] <= value <= found["high"] else None


def as_supported(findings: Findings, outcome: str) -> dict[str, Any]:
    """An outcome of the fit's runs, with the widest spread that they can mark out."""
    found, values = findings.summary["outcomes"][outcome], findings.table("runs")[outcome].dropna()
    return found | dict(
        zip(("low", "high"), claims.spread(values) if len(values) else (), strict=False)
    )


def missed(findings: Findings) -> bool:
    """Whether a fit does not follow its data. An older result says so only among its warnings."""
    older = (POOR_FIT, "Even the nearest replays")
    warned = any(text.startswith(older) for text in findings.summary.get("warnings", []))
    return not findings.summary["fit"].get("follows_data", not warned)


def shows_the_kept(findings: Findings) -> bool:
    """Whether its runs are the outbreaks that came nearest the data. Once they were fresh ones."""
    return (
        "replays" in findings.summary.get("fit", {})
        and "boarded_infected" in findings.summary["outcomes"]
    )


def day_text(findings: Findings, day: float) -> str:
    """A day of the first scenario's voyage, such as "26 Feb"."""
    when = date.fromisoformat(findings.summary["scenarios"][0]["start"]) + timedelta(round(day) - 1)
    return f"{when.day} {when:%b}"


def finding(findings: Findings) -> list[str]:
    """The leading estimate, the forecast, and whether the sampler settled."""
    summary = findings.summary
    parameters, fit = summary["parameters"], summary["fit"]
    name = "r0" if "r0" in parameters else next(iter(parameters))
    if missed(findings):
        what = _heading(name) if name == "r0" or len(parameters) == 1 else "estimates"
        lead = f"The model does not follow these data, so the fit gives no {what} and no forecast."
        return [f"{lead} {fit.get('miss') or ''}".strip()]
    lines = [_leading(name, parameters[name], fit)]
    if fit["cases_column"] in summary["outcomes"]:
        end = day_text(findings, summary["scenarios"][0]["days"])
        cases = as_supported(findings, fit["cases_column"])
        which = (
            "The outbreaks that were kept have"
            if shows_the_kept(findings)
            else "The fitted model has"
        )
        lines.append(f"{which} {with_interval(cases, people)} cases by {end}.")
        if name != "r0" and len(parameters) > _FEW_PARAMETERS:
            del lines[0]  # No one of many parameters stands for the fit.
    if summary["convergence"].get("converged"):
        lines.append(summary["convergence"]["text"])
    return lines


def _leading(name: str, found: Mapping[str, Any], fit: Mapping[str, Any]) -> str:
    span, estimate = f"{amount(found['low'])} to {amount(found['high'])}", _estimate(found)
    edge = fit.get("at_prior_edge", [])
    if name in edge or (name == "r0" and "beta" in edge):
        return (
            f"The cases up to {fit['until']} do not settle {_heading(name)}: the fit stops near "
            f"{amount(estimate)}, at the edge of what the prior allows."
        )
    value = (
        f"{span} (95% interval)"
        if estimate is None
        else f"{amount(estimate)} (95% interval {span})"
    )
    return f"{_heading(name)} is {value}, from the cases up to {fit['until']}."


def estimates(findings: Findings, labels: Mapping[str, str]) -> Grid:
    """A row for each parameter and outcome. A fit that misses its data shows the miss instead."""
    if missed(findings):
        return _against_the_data(findings)
    parameters, runs = findings.summary["parameters"], len(findings.table("runs"))
    named = [(_heading(name), name, found) for name, found in parameters.items()]
    named += [
        (text, name, as_supported(findings, name))
        for name, text in labels.items()
        if name not in parameters
    ]
    rows = []
    for text, name, found in named:
        show = percent if name.endswith(("_ratio", "_share", "effectiveness")) else amount
        whole = show is amount and name not in parameters and _is_count(findings, name)
        span = claims.between((found["low"], found["high"]), people if whole else show)
        rows.append([text, show(_estimate(found)), span])
    caption = "The parameters, and then the outcomes at the end of the voyage under them."
    if shows_the_kept(findings):
        caption = f"The scale, and then the outcomes of the {runs:,} outbreaks that were kept."
    if claims.spread_level(runs) != 95 and runs > 1:
        caption += f" For outcomes, the interval is only the {claims.spread_name(runs)}."
    return Grid("Estimates", ["Quantity", "Estimate", "95% interval"], rows, caption)


def _is_count(findings: Findings, outcome: str) -> bool:
    return bool((findings.table("runs")[outcome].dropna() % 1 == 0).all())


def _against_the_data(findings: Findings) -> Grid:
    seen = whole_ship(findings.table("observed")).query("fitted")
    model = findings.table("daily").groupby("day")[findings.summary["fit"]["cases_column"]].median()
    shown = seen.iloc[:: -max(math.ceil(len(seen) / _DAYS_SHOWN), 1)][::-1]
    rows = [
        [day_text(findings, day), people(cases), people(model[day]) if day in model else "n/a"]
        for day, cases in zip(shown["day"], shown["cases"], strict=True)
    ]
    caption = "Running totals of cases. The values that were tried are in summary.json."
    return Grid("How the model misses", ["By", "Counted", "Modelled"], rows, caption)


def whole_ship(observed: pd.DataFrame) -> pd.DataFrame:
    """The totals over any decks, the days that each count covers, and its new cases a day."""
    wide = observed.assign(deck=observed.get("deck", "")).pivot(
        index=["day", "date", "fitted"], columns="deck", values="cases"
    )
    seen = wide.ffill().sum(axis=1).rename("cases").reset_index()
    days = np.diff(seen["day"], prepend=0)
    return seen.assign(days=days, new=np.diff(seen["cases"], prepend=0) / days)


def _heading(name: str) -> str:
    return "R0" if name == "r0" else name
