"""A study in a few sentences and one table, for the terminal and the head of the report."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from shipsim._results.findings import Findings, mean_of
from shipsim._views.kinds import fit as fit_digest
from shipsim._views.kinds import forecast as briefing
from shipsim._views.kinds import search, sensitivity
from shipsim._views.modes import view_of
from shipsim._views.panels import Grid, Tile
from shipsim._views.text import (
    claims,
    outbreak,
    outbreaks_compared,
)
from shipsim._views.text.prices import money
from shipsim._views.text.settings import Setting, fewest_runs, range_headings, settings_of
from shipsim._views.text.wording import (
    amount,
    counted,
    label,
    mean_count,
    percent,
    points,
    small_percent,
    value_text,
)

_MOST_FAILURES = 5
_LONGEST_LIST = 60
_MOST_LEADING_KEYS = 3


def title(findings: Findings) -> str:
    """What was studied."""
    summary = findings.summary
    if summary["kind"] == "forecast":
        return briefing.title(findings)
    names = [scenario["name"] for scenario in summary["scenarios"]]
    if summary["kind"] == "sensitivity":
        return sensitivity.title(findings)
    if summary["kind"] == "optimise":
        return search.title(findings)
    if summary.get("listed"):
        return f"{names[0]}: sweep of {counted(len(summary['results']), 'setting')}"
    if summary["kind"] == "sweep":
        return f"{names[0]}: sweep of {' and '.join(summary['varied'])}"
    if summary["kind"] == "fit":
        return f"{names[0]}: fit by {summary['fit']['method']}"
    if len(others := ", ".join(names[1:])) > _LONGEST_LIST and names[2:]:
        others = counted(len(names) - 1, "scenario")
    return f"{others} against {names[0]}" if others else names[0]


def sentences(findings: Findings) -> list[str]:
    """The finding first, then what qualifies it."""
    if findings.summary["kind"] == "forecast":
        return list(briefing.sentences(findings))
    if findings.summary["kind"] == "sensitivity":
        return list(sensitivity.finding(findings))
    if findings.summary["kind"] == "optimise":
        return list(search.finding(findings))
    settings = settings_of(findings)
    lines = _finding(findings, settings)
    for mode in dict.fromkeys(setting.keys["mode"] for setting in settings):
        if assumptions := getattr(view_of(mode), "assumptions", None):
            lines += assumptions(findings, [s for s in settings if s.keys["mode"] == mode])
    return lines


def _finding(findings: Findings, settings: list[Setting]) -> list[str]:
    kind, (first, *others) = findings.summary["kind"], settings
    outbreaks = all(setting.is_outbreak for setting in settings)
    if kind == "sweep":
        return (
            list(outbreaks_compared.sweep_finding(settings))
            if outbreaks
            else [_sweep_finding(settings)]
        )
    if kind == "compare":
        if first.point or not others:
            return ["Too many runs failed for any scenario to be compared with the first."]
        return list(
            (outbreaks_compared.comparison_finding if outbreaks else _comparison)(first, others)
        )
    if kind == "fit" and fit_digest.missed(findings):
        return fit_digest.finding(findings)
    remarks = getattr(view_of(first.keys["mode"]), "remarks", None)
    remarked = remarks(findings, 0) if remarks else ()
    if kind == "fit":
        return [*fit_digest.finding(findings), *remarked, fit_digest.NEXT_STEP]
    return [*(outbreak.finding if outbreaks else _run_finding)(first), *remarked]


def tiles(findings: Findings) -> list[Tile]:
    """The leading figures of a single scenario, if it has any beside its finding."""
    if findings.summary["kind"] == "forecast":
        return briefing.tiles(findings)
    if findings.summary["kind"] == "optimise":
        return search.tiles(findings)
    if findings.summary["kind"] != "run":
        return []
    first = settings_of(findings)[0]
    return outbreak.tiles(first) if first.is_outbreak else []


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
    """A row for each outcome of a single scenario, or else for each setting."""
    if findings.summary["kind"] == "sensitivity":
        return sensitivity.overview(findings)
    if findings.summary["kind"] == "optimise":
        return search.overview(findings)
    summary, labels, settings = findings.summary, outcome_labels(findings), settings_of(findings)
    if summary["kind"] == "fit":
        return fit_digest.estimates(findings, labels)
    if summary["kind"] not in ("sweep", "compare"):
        return _outcomes(settings[0], labels)
    if summary["kind"] == "compare":
        ranked = sorted(settings, key=lambda setting: setting.result["rank"])
        rows = [[s.name, str(s.result["rank"])] for s in ranked]
        return _by_setting(findings, ranked, ["Scenario", "Rank"], rows)
    if apart := _settings_apart(findings):
        return _by_setting(findings, settings, ["Setting"], [[row[0]] for row in apart.rows])
    return _by_setting(findings, settings, list(summary["varied"]), list(map(_cells, settings)))


def outcome_grids(findings: Findings) -> list[Grid]:
    """The overview, and the settings if it only names them."""
    return [grid for grid in (overview(findings), _settings_apart(findings)) if grid]


def _settings_apart(findings: Findings) -> Grid | None:
    """The keys of a list of settings, if they have names or would crowd out the outcomes."""
    keys, settings = findings.summary["varied"], settings_of(findings)
    if "name" in keys:
        return Grid("Settings", ["Setting", *keys[1:]], list(map(_cells, settings)))
    if findings.summary.get("listed") and keys[_MOST_LEADING_KEYS:]:
        rows = [[str(setting.point + 1), *_cells(setting)] for setting in settings]
        return Grid("Settings", ["Setting", *keys], rows)
    return None


def _cells(setting: Setting) -> list[str]:
    return list(map(value_text, setting.result["values"].values()))


def _by_setting(
    findings: Findings, settings: list[Setting], header: list[str], rows: list[list[str]]
) -> Grid:
    """The outcomes, after the cells that name each setting."""
    summary, labels, runs = findings.summary, outcome_labels(findings), fewest_runs(settings)
    first = min(settings, key=lambda setting: setting.point)
    if summary["kind"] == "compare" and any(mean_of(s.result, "cost") for s in settings):
        header.append("Cost")
        for row, setting in zip(rows, settings, strict=True):
            row.append(money(mean_of(setting.result, "cost")))
    if all(setting.is_outbreak for setting in settings):
        return outbreaks_compared.overview(settings, header, rows)
    others = [name for name in labels if name != "infection_ratio"][:4]
    header.append("Infection ratio")
    if summary["kind"] == "compare":
        header += ["Difference, points", *["Its 95% interval"] * (runs > 1)]
    elif runs > 1:
        header += range_headings(runs)
    for row, setting in zip(rows, settings, strict=True):
        row.append(percent(mean_of(setting.result)))
        if summary["kind"] == "compare":
            row += _difference(setting, first)[: 1 + (runs > 1)]
        elif runs > 1:
            row += setting.ranges("infection_ratio", percent, runs)
        row += [amount(mean_of(setting.result, outcome)) for outcome in others]
    caption = f"Means of {counted(runs, 'run')} each, on the same seeds." * (runs > 1)
    return Grid("Outcomes", header + [labels[name] for name in others], rows, caption)


def _outcomes(setting: Setting, labels: Mapping[str, str]) -> Grid:
    runs, rows = len(setting.runs), []
    apart = setting.is_outbreak and 0 < len(setting.large) < runs
    shows = (mean_count, small_percent) if setting.is_outbreak else (amount, percent)
    for outcome, text in labels.items():
        show: Callable[[Any], str] = shows[outcome.endswith(("_ratio", "_share"))]
        rows.append([text, show(mean_of(setting.result, outcome))])
        if runs > 1:
            spread, interval = setting.ranges(outcome, show, runs)
            median = setting.in_a_run(outcome, show)(setting.values(outcome).median())
            rows[-1] += [interval, median, spread]
        if apart:
            rows[-1].append(show(setting.large[outcome].mean()))
    spread, interval = range_headings(runs)
    header = ["Mean", interval, "Median", spread] if runs > 1 else ["Value"]
    return Grid("Outcomes", ["Outcome", *header, *["Mean if it takes off"] * apart], rows)


def _difference(setting: Setting, first: Setting) -> list[str]:
    if setting is first and first.point == 0:
        return ["baseline", ""]
    if first.point or (found := setting.difference(first, "infection_ratio")) is None:
        return ["n/a", "n/a"]
    return [points(found[0]), claims.between(found[1], points)]


def _run_finding(setting: Setting) -> Iterator[str]:
    ratios, infected = setting.values("infection_ratio"), setting.values("infected").mean()
    among = f" of {infected / ratios.mean():,.0f}" if ratios.mean() else ""
    yield (
        f"After {counted(setting.keys['days'], 'day')} the infection ratio is "
        f"{percent(ratios.mean())}: {amount(infected)}{among} people."
    )
    if len(ratios) > 1:
        ends = claims.between(claims.spread(ratios), percent)
        yield (
            f"Over {len(ratios):,} runs, that is the mean, and the standard deviation is "
            f"{100 * ratios.std():.1f} points. The {claims.spread_name(len(ratios))} is {ends}."
        )


def _sweep_finding(settings: list[Setting]) -> str:
    ordered = sorted(settings, key=lambda setting: mean_of(setting.result) or 0)
    lowest, highest = (mean_of(setting.result) for setting in (ordered[0], ordered[-1]))
    if lowest == highest:
        return f"The infection ratio is {percent(lowest)} at every setting."
    return (
        f"The infection ratio runs from {percent(highest)} ({ordered[-1].name}) "
        f"down to {percent(lowest)} ({ordered[0].name})."
    )


def _comparison(first: Setting, others: list[Setting]) -> Iterator[str]:
    best = min(others, key=lambda setting: setting.result["rank"])
    if (found := best.difference(first, "infection_ratio")) is None:
        yield "Too many runs failed for any scenario to be compared with the first."
        return
    gap, ends = found
    if gap == 0:
        yield f"{best.called} and {first.called} both give {percent(mean_of(first.result))}."
        return
    winner, loser = (best, first) if gap < 0 else (first, best)
    text = (
        f"{winner.called} has the {'lowest' if len(others) > 1 else 'lower'} infection ratio, "
        f"{percent(mean_of(winner.result))} against {percent(mean_of(loser.result))} for "
        f"{loser.called}: a difference of {points(gap)} points"
    )
    if ends is not None:
        doubt = ", which could be chance" * (ends[0] <= 0 <= ends[1])
        yield f"{text} (95% interval {claims.between(ends, points)}){doubt}."
    elif any(s.keys["mode"] in ("crowd", "network") for s in (first, best)):
        yield f"{text}. The runs are too few to say whether that is chance."
    else:
        yield f"{text}."
