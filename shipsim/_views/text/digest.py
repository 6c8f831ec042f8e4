"""A study in a few sentences and one table, for the terminal and the head of the report."""

from collections.abc import Mapping
from typing import Any

from shipsim._study.findings import Findings
from shipsim._views.modes import view_of
from shipsim._views.panels import Grid
from shipsim._views.text import fit_digest
from shipsim._views.text.wording import (
    RANGES,
    amount,
    counted,
    label,
    mean_of,
    percent,
    points,
    ranges,
    value_text,
)

Result = Mapping[str, Any]
_MOST_FAILURES = 5


def title(findings: Findings) -> str:
    """What was studied."""
    summary = findings.summary
    names = [scenario["name"] for scenario in summary["scenarios"]]
    if summary["kind"] == "sweep":
        return f"{names[0]}: sweep of {' and '.join(summary['varied'])}"
    if summary["kind"] == "fit":
        return f"{names[0]}: fit by {summary['fit']['method']}"
    return f"{', '.join(names[1:])} against {names[0]}" if names[1:] else names[0]


def sentences(findings: Findings) -> list[str]:
    """The finding first, then what qualifies it."""
    kind, results = findings.summary["kind"], findings.summary["results"]
    finished = [result for result in results if mean_of(result) is not None]
    if kind == "sweep":
        return [_sweep_finding(finished)]
    if kind == "compare":
        return [_comparison_finding(results[0], finished)]
    remarks = getattr(view_of(findings.settings(results[0])["mode"]), "remarks", None)
    remarked = remarks(findings, 0) if remarks else ()
    if kind == "fit":
        return [*fit_digest.finding(findings), *remarked, fit_digest.NEXT_STEP]
    return [*_run_finding(findings, results[0]), *remarked]


def warnings(findings: Findings) -> list[str]:
    """The runs that failed, and anything else that should lower trust in the result."""
    failures = findings.summary["failures"]
    lines = [f"Run {f['run']} of {label(f)} failed: {f['error']}" for f in failures]
    if len(lines) > _MOST_FAILURES:
        lines[_MOST_FAILURES:] = [f"{len(lines) - _MOST_FAILURES} more failed: see summary.json."]
    return lines + findings.summary.get("warnings", [])


def outcome_labels(findings: Findings) -> dict[str, str]:
    """Headings for the outcomes that the study's modes put forward."""
    labels = {"infection_ratio": "Infection ratio", "infected": "Infected"}
    for scenario in findings.summary["scenarios"]:
        labels |= getattr(view_of(scenario["mode"]), "LABELS", {})
    results = findings.summary["results"]
    # An outcome that is nothing everywhere, such as the cost of a measure not taken, is left out.
    shown = [key for key in labels if any(mean_of(result, key) for result in results)]
    return {key: labels[key] for key in ("infection_ratio", "infected", *shown)}


def overview(findings: Findings) -> Grid:
    """A row for each outcome of a single scenario, or else for each point."""
    summary, labels = findings.summary, outcome_labels(findings)
    if summary["kind"] == "fit":
        return fit_digest.estimates(findings, labels)
    results = summary["results"]
    spread = any(result["runs"] > 1 for result in results)
    headings = RANGES if spread else ()
    if summary["kind"] not in ("sweep", "compare"):
        rows = [[text, *_figures(results[0], name, spread)] for name, text in labels.items()]
        return Grid("Outcomes", ["Outcome", "Mean" if spread else "Value", *headings], rows)
    others = [name for name in labels if name != "infection_ratio"][:4]
    if summary["kind"] == "sweep":
        header = [*summary["varied"], "Infection ratio", *headings]
        rows = [
            [*map(value_text, r["values"].values()), *_figures(r, "infection_ratio", spread)]
            for r in results
        ]
    else:
        first, results = results[0], sorted(results, key=lambda r: r["rank"] or len(results) + 1)
        header = ["Scenario", "Rank", "Infection ratio", "Difference, points", "Its 95% interval"]
        rows = [
            [r["scenario"], str(r["rank"] or "n/a"), percent(mean_of(r))]
            + (["baseline", ""] if r is first else _difference(r))
            for r in results
        ]
    rows = [
        row + [amount(mean_of(r, o)) for o in others] for row, r in zip(rows, results, strict=True)
    ]
    runs = counted(max(result["runs"] for result in results), "run")
    caption = f"Means of {runs} each, on the same seeds." if spread else ""
    return Grid("Outcomes", header + [labels[name] for name in others], rows, caption)


def _figures(result: Result, outcome: str, spread: bool) -> list[str]:
    found = result["outcomes"].get(outcome, {})
    show = percent if outcome.endswith(("_ratio", "_share")) else amount
    if show is percent and found.get("mean_low") is not None and 0 <= found["mean"] <= 1:
        found = found | {
            "mean_low": max(found["mean_low"], 0),
            "mean_high": min(found["mean_high"], 1),
        }
    return [show(found.get("mean")), *(ranges(found, show) if spread else [])]


def _difference(result: Result) -> list[str]:
    found = result["differences"].get("infection_ratio", {})
    if found.get("mean") is None:
        return ["n/a", "n/a"]
    if found["mean_low"] is None:
        return [points(found["mean"]), "n/a"]
    return [points(found["mean"]), f"{points(found['mean_low'])} to {points(found['mean_high'])}"]


def _run_finding(findings: Findings, result: Result) -> list[str]:
    ratio, infected = result["outcomes"]["infection_ratio"], mean_of(result, "infected")
    among = f" of {infected / ratio['mean']:,.0f}" if ratio["mean"] else ""
    lines = [
        f"After {counted(findings.settings(result)['days'], 'day')} the infection ratio is "
        f"{percent(ratio['mean'])}: {amount(infected)}{among} people."
    ]
    if result["runs"] > 1:
        lines.append(
            f"Over {result['runs']:,} runs, the middle 95% lie from {percent(ratio['low'])} to "
            f"{percent(ratio['high'])} (standard deviation {100 * ratio['sd']:.1f} points)."
        )
    return lines


def _sweep_finding(results: list[Result]) -> str:
    ordered = sorted(results, key=lambda result: mean_of(result) or 0)
    lowest, highest = ordered[0], ordered[-1]
    if mean_of(lowest) == mean_of(highest):
        return f"The infection ratio is {percent(mean_of(lowest))} at every setting."
    return (
        f"The infection ratio runs from {percent(mean_of(highest))} at {label(highest)} "
        f"down to {percent(mean_of(lowest))} at {label(lowest)}."
    )


def _comparison_finding(first: Result, results: list[Result]) -> str:
    others = sorted((r for r in results if r is not first), key=lambda result: result["rank"])
    found = others[0]["differences"].get("infection_ratio", {}) if others else {}
    if found.get("mean") is None:
        return "Too many runs failed for any scenario to be compared with the first."
    best, (difference, interval) = others[0], _difference(others[0])
    if found["mean"] == 0:
        return f"{label(best)} and {label(first)} both give {percent(mean_of(first))}."
    winner, loser = (best, first) if found["mean"] < 0 else (first, best)
    least = "lowest" if len(others) > 1 else "lower"
    text = (
        f"{label(winner)} has the {least} infection ratio, {percent(mean_of(winner))} against "
        f"{percent(mean_of(loser))} for {label(loser)}: a difference of {difference} points"
    )
    if found["mean_low"] is None:
        return text + "."
    clear = found["mean_low"] > 0 or found["mean_high"] < 0
    return f"{text} (95% interval {interval}){'' if clear else ', which could be chance'}."
