"""A fit in a few sentences and one table."""

from collections.abc import Callable, Mapping
from datetime import date, timedelta
from typing import Any

from shipsim._study.findings import Findings
from shipsim._views.panels import Grid
from shipsim._views.text.wording import amount, percent

_FEW_PARAMETERS = 3
NEXT_STEP = "To go on with the fitted values, give fitted.toml to run, sweep or compare."


def with_interval(found: Mapping[str, Any], show: Callable[[Any], str] = amount) -> str:
    """A mean, and after it the middle 95% of draws or runs if they differ."""
    low, high = show(found["low"]), show(found["high"])
    return show(found["mean"]) + (f" ({low} to {high})" if low != high else "")


def day_text(findings: Findings, day: float) -> str:
    """A day of the first scenario's voyage, such as "26 Feb"."""
    when = date.fromisoformat(findings.summary["scenarios"][0]["start"]) + timedelta(round(day) - 1)
    return f"{when.day} {when:%b}"


def finding(findings: Findings) -> list[str]:
    """The leading estimate, the forecast, and whether the sampler settled."""
    summary = findings.summary
    parameters, fit = summary["parameters"], summary["fit"]
    name = "r0" if "r0" in parameters else next(iter(parameters))
    found = parameters[name]
    lines = [
        f"{_heading(name)} is {amount(found['mean'])} (95% interval {amount(found['low'])} to "
        f"{amount(found['high'])}), from the cases up to {fit['until']}."
    ]
    if cases := summary["outcomes"].get(fit["cases_column"]):
        end = day_text(findings, summary["scenarios"][0]["days"])
        lines.append(f"The fitted model has {with_interval(cases)} cases by {end}.")
        if name != "r0" and len(parameters) > _FEW_PARAMETERS:
            del lines[0]  # No one of many parameters stands for the fit.
    if summary["convergence"].get("converged"):
        lines.append(summary["convergence"]["text"])
    return lines


def estimates(findings: Findings, labels: Mapping[str, str]) -> Grid:
    """A row for each parameter, and then for each outcome of the fitted voyages."""
    parameters, outcomes = findings.summary["parameters"], findings.summary["outcomes"]
    named = [(_heading(name), name, found) for name, found in parameters.items()]
    named += [
        (text, name, outcomes[name]) for name, text in labels.items() if name not in parameters
    ]
    rows = []
    for text, name, found in named:
        show = percent if name.endswith(("_ratio", "_share", "effectiveness")) else amount
        rows.append([text, show(found["mean"]), f"{show(found['low'])} to {show(found['high'])}"])
    caption = "The parameters, and then the outcomes at the end of the voyage under them."
    return Grid("Estimates", ["Quantity", "Estimate", "95% interval"], rows, caption)


def _heading(name: str) -> str:
    return "R0" if name == "r0" else name
