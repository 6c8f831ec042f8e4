"""What a network run adds to its report: the peak, the groups, dying out, and the graph."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import pandas as pd

from shipsim._params.network import DIED_OUT_BELOW
from shipsim._results.findings import Findings
from shipsim._views.modes.network.shown import Shown
from shipsim._views.panels import Grid, Panel
from shipsim._views.text.claims import chance_interval
from shipsim._views.text.settings import Setting, range_headings, settings_of
from shipsim._views.text.wording import amount, mean_of, percent

LABELS = {
    "cases": "Cases with symptoms",
    "peak": "Most ill at once",
    "evacuated": "Evacuated",
    "evacuated_infected": "Left while infected",
    "r0": "R0",
}

_BY_GROUP = {
    "embarked": "Embarked",
    "infected": "Infected",
    "cases": LABELS["cases"],
    "peak": LABELS["peak"],
    "peak_day": "Day of that peak",
    "evacuated": LABELS["evacuated"],
    "evacuated_infected": LABELS["evacuated_infected"],
}
_DIED_OUT = f"ended before reaching {DIED_OUT_BELOW:.0%} of the people"
_MOST_SETTINGS = 60


def remarks(findings: Findings, point: int) -> Iterator[str]:
    """The peak, the share that died out, and what came of the measures."""
    (shown,) = _shown(findings, [point])
    result, several = shown.result, shown.result["runs"] > 1
    peak, when = _peak(shown, "")
    if when:
        last = ", the last day" * (when.isoformat() == shown.daily["date"].max())
        yield (
            f"{'On average, ' * several}{amount(mean_of(result, 'cases'))} fall ill on board. The "
            f"{'mean ' * several}number ill at once peaks at {peak} on {_date_text(when)}{last}."
        )
    if several:
        yield f"Outbreaks that died out, having {_DIED_OUT}: {_died_out(shown)}."
    for measure in ("isolation", "evacuation"):
        keys = findings.settings(result)["network"][measure]
        began = shown.runs[f"{measure}_day"].dropna()
        if len(began) and keys["at_cases"]:
            yield (
                f"{measure.capitalize()} began in {len(began):,} of {len(shown.runs):,} runs, "
                f"on day {began.mean():.0f} on average."
            )
        elif keys["at_cases"]:
            yield f"{measure.capitalize()} never began."
    if evacuated := mean_of(result, "evacuated"):
        infected = amount(mean_of(result, "evacuated_infected"))
        yield f"Of {amount(evacuated)} evacuated, {infected} left while infected."


def panels(findings: Findings, points: Sequence[int]) -> Iterator[Panel]:
    """Curves and totals for each group, the sizes of outbreaks, and the degree distribution."""
    from shipsim._views.charts.curves import series_of, spread_out
    from shipsim._views.modes.network import charts

    shown = _shown(findings, spread_out(points, _MOST_SETTINGS))
    some = f" {len(shown)} of the {len(points):,} settings are shown." * (len(shown) < len(points))
    looks = series_of(findings, points)
    yield charts.illness(_shown(findings, list(looks)), list(looks.values()), len(points))
    yield _peaks(shown, some)
    if len(shown) == 1 and len(shown[0].groups) > 1:
        yield _groups(shown[0], next(s for s in settings_of(findings) if s.point == points[0]))
    if len(shown) == 1 and len(shown[0].runs) > 1:
        yield charts.sizes(shown[0])
    graphs = _distinct_graphs(shown)
    yield charts.degrees(graphs)
    yield _graphs(graphs)


def _shown(findings: Findings, points: Sequence[int]) -> list[Shown]:
    tables = [findings.by_point(name) for name in ("runs", "daily", "degrees")]
    return [Shown(findings.summary["results"][p], *(t[p] for t in tables)) for p in points]


def _peak(shown: Shown, ending: str) -> tuple[str, date | None]:
    """The height and the date of the mean curve's peak. There is no date if nobody is ill."""
    curve = shown.daily.groupby("date")[f"symptomatic{ending}"].mean()
    return amount(curve.max()), date.fromisoformat(curve.idxmax()) if curve.any() else None


def _date_text(day: date | None) -> str:
    return f"{day.day} {day:%b %Y}" if day else "n/a"


def _died_out(shown: Shown) -> str:
    """The share, with Clopper and Pearson's interval."""
    runs, died = len(shown.runs), int(shown.runs["died_out"].sum())
    low, high = chance_interval(died, runs)
    return f"{percent(died / runs)} (95% interval {percent(low)} to {percent(high)})"


def _peaks(shown: Sequence[Shown], some: str) -> Grid:
    totals = ["infected", "cases"]
    if any(mean_of(each.result, "evacuated") for each in shown):
        totals += ["evacuated", "evacuated_infected"]
    rows = []
    for each in shown:
        for ending, group in each.groups.items():
            peak, when = _peak(each, ending)
            unbroken = _date_text(when).replace(" ", "\N{NO-BREAK SPACE}")
            figures = [amount(mean_of(each.result, total + ending)) for total in totals]
            died = "" if ending else _died_out(each).replace("95% interval ", "")
            rows.append(["" if ending else each.name, group, peak, unbroken, *figures, died])
    header = ["Scenario", "Group", "Peak", "Its date", *map(_BY_GROUP.__getitem__, totals)]
    caption = (
        "Totals are means over runs. The peak is that of the mean curve, which is lower than the "
        "mean of the runs' own peaks when they fall on different days. An outbreak died out if it "
        f"{_DIED_OUT}; the brackets hold that share's 95% interval.{some}"
    )
    return Grid("Peaks and totals", [*header, "Died out"], rows, caption)


def _groups(shown: Shown, setting: Setting) -> Grid:
    rows = []
    for outcome, heading in _BY_GROUP.items():
        if outcome.startswith("evacuated") and not mean_of(shown.result, "evacuated"):
            continue
        for ending, group in shown.groups.items():
            found = shown.result["outcomes"][outcome + ending]
            figures = [
                amount(found["mean"]),
                *setting.ranges(outcome + ending, amount, len(shown.runs)),
            ]
            rows.append(["" if ending else heading, group, *figures])
    header = ["Outcome", "Group", "Mean", *range_headings(len(shown.runs))]
    caption = "The runs' spread is what one voyage might give. More runs narrow only the interval."
    return Grid("Passengers and crew", header, rows, caption)


def _distinct_graphs(shown: Sequence[Shown]) -> dict[str, pd.DataFrame]:
    """The degree table of each different graph, under the first scenario that has it."""
    found: dict[bytes, Shown] = {}
    for each in shown:
        table = each.degrees[["least_minutes", "degree", "people"]]
        found.setdefault(table.to_numpy(float).tobytes(), each)
    if len(found) == 1:
        return {shown[0].result["scenario"]: shown[0].degrees}
    return {each.name: each.degrees for each in found.values()}


def _graphs(graphs: Mapping[str, pd.DataFrame]) -> Grid:
    rows = []
    for name, table in graphs.items():
        for minutes, part in table.groupby("least_minutes"):
            degree, people = part["degree"], part["people"]
            ends = (degree * people).sum()
            excess = (degree * (degree - 1) * people).sum() / ends if ends else 0
            figures = [people.sum(), ends / 2, ends / people.sum(), excess, degree.max()]
            which = f"{minutes:g} minutes or more" if minutes else "all"
            rows.append(["" if minutes else name, which, *map(amount, figures)])
    header = ["Graph of", "Contacts", "People", "Edges", "Mean degree", "Excess degree", "Largest"]
    caption = (
        "Before any isolation. The excess degree is the mean number of other contacts of someone "
        "who is reached along an edge. R0 goes by it, and not by the mean degree."
    )
    return Grid("The graph", header, rows, caption)
