"""What a network run adds to its report: the peak, the groups, dying out, and the graph."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd

from shipsim._params.network import DIED_OUT_BELOW
from shipsim._results.findings import mean_of
from shipsim._results.statistics import clopper_pearson
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text.settings import Setting, fewest_runs, range_headings
from shipsim._views.text.wording import amount, label, only_some, percent

_GROUPS = {"": "All", "_passengers": "Passengers", "_crew": "Crew"}
"""By the ending of their columns' names."""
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
_PEOPLE_ILL = "People with symptoms"
_SIZE_BINS = 40


def remarks(settings: Sequence[Setting]) -> Iterator[str]:
    """The peak, the share that died out, and what came of the measures."""
    (setting,) = settings
    result, several = setting.result, setting.result["runs"] > 1
    peak, when = _peak(setting, "")
    if when:
        last = ", the last day" * (when.isoformat() == setting.table("daily")["date"].max())
        yield (
            f"{'On average, ' * several}{amount(mean_of(result, 'cases'))} fall ill on board. The "
            f"{'mean ' * several}number ill at once peaks at {peak} on {_date_text(when)}{last}."
        )
    if several:
        yield f"Outbreaks that died out, having {_DIED_OUT}: {_died_out(setting)}."
    for measure in ("isolation", "evacuation"):
        keys = setting.keys["network"][measure]
        began = setting.runs[f"{measure}_day"].dropna()
        if len(began) and keys["at_cases"]:
            yield (
                f"{measure.capitalize()} began in {len(began):,} of {len(setting.runs):,} runs, "
                f"on day {began.mean():.0f} on average."
            )
        elif keys["at_cases"]:
            yield f"{measure.capitalize()} never began."
    if evacuated := mean_of(result, "evacuated"):
        infected = amount(mean_of(result, "evacuated_infected"))
        yield f"Of {amount(evacuated)} evacuated, {infected} left while infected."


def panels(settings: Sequence[Setting]) -> Iterator[Panel]:
    """Curves and totals for each group, the sizes of outbreaks, and the degree distribution."""
    from shipsim._views.charts import curves

    shown = curves.spread_out(settings, _MOST_SETTINGS)
    yield _illness(settings)
    yield _peaks(shown, only_some(len(shown), len(settings)))
    if len(shown) == 1 and len(_groups(shown[0])) > 1:
        yield _by_group(shown[0])
    if len(shown) == 1 and len(shown[0].runs) > 1:
        yield _sizes(shown[0])
    graphs = _distinct_graphs(shown)
    yield _degrees(graphs)
    yield _graphs(graphs)


def _name(setting: Setting) -> str:
    """Its label, with no table before a swept key and no folder before an edge list."""
    values = {key.removeprefix("network."): v for key, v in setting.result["values"].items()}
    if "graph" in values:
        values["graph"] = PureWindowsPath(values["graph"]).name  # Splits at either slash.
    return label({**setting.result, "values": values})


def _groups(setting: Setting) -> dict[str, str]:
    """Passengers and crew are told apart only where there are both."""
    both = all(mean_of(setting.result, f"embarked{ending}") for ending in _GROUPS)
    return _GROUPS if both else {"": _GROUPS[""]}


def _peak(setting: Setting, ending: str) -> tuple[str, date | None]:
    """The height and the date of the mean curve's peak. There is no date if nobody is ill."""
    curve = setting.table("daily").groupby("date")[f"symptomatic{ending}"].mean()
    return amount(curve.max()), date.fromisoformat(curve.idxmax()) if curve.any() else None


def _date_text(day: date | None) -> str:
    return f"{day.day} {day:%b %Y}" if day else "n/a"


def _died_out(setting: Setting) -> str:
    """The share, with Clopper and Pearson's interval."""
    runs, died = len(setting.runs), int(setting.runs["died_out"].sum())
    low, high = clopper_pearson(died, runs)
    return f"{percent(died / runs)} (95% interval {percent(low)} to {percent(high)})"


def _peaks(shown: Sequence[Setting], some: str) -> Grid:
    totals = ["infected", "cases"]
    if any(mean_of(each.result, "evacuated") for each in shown):
        totals += ["evacuated", "evacuated_infected"]
    rows = []
    for each in shown:
        for ending, group in _groups(each).items():
            peak, when = _peak(each, ending)
            unbroken = _date_text(when).replace(" ", "\N{NO-BREAK SPACE}")
            figures = [amount(mean_of(each.result, total + ending)) for total in totals]
            died = "" if ending else _died_out(each).replace("95% interval ", "")
            rows.append(["" if ending else _name(each), group, peak, unbroken, *figures, died])
    header = ["Scenario", "Group", "Peak", "Its date", *map(_BY_GROUP.__getitem__, totals)]
    caption = (
        "Totals are means over runs. The peak is that of the mean curve, which is lower than the "
        "mean of the runs' own peaks when they fall on different days. An outbreak died out if it "
        f"{_DIED_OUT}; the brackets hold that share's 95% interval.{some}"
    )
    return Grid("Peaks and totals", [*header, "Died out"], rows, caption)


def _by_group(setting: Setting) -> Grid:
    rows = []
    for outcome, heading in _BY_GROUP.items():
        if outcome.startswith("evacuated") and not mean_of(setting.result, "evacuated"):
            continue
        for ending, group in _groups(setting).items():
            mean = amount(mean_of(setting.result, outcome + ending))
            ranges = setting.ranges(outcome + ending, amount, len(setting.runs))
            rows.append(["" if ending else heading, group, mean, *ranges])
    header = ["Outcome", "Group", "Mean", *range_headings(len(setting.runs))]
    caption = "The runs' spread is what one voyage might give. More runs narrow only the interval."
    return Grid("Passengers and crew", header, rows, caption)


def _distinct_graphs(shown: Sequence[Setting]) -> dict[str, pd.DataFrame]:
    """The degree table of each different graph, under the first scenario that has it."""
    found: dict[bytes, Setting] = {}
    for each in shown:
        table = each.table("degrees")[["least_minutes", "degree", "people"]]
        found.setdefault(table.to_numpy(float).tobytes(), each)
    if len(found) == 1:
        return {shown[0].result["scenario"]: shown[0].table("degrees")}
    return {_name(each): each.table("degrees") for each in found.values()}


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


def _illness(settings: Sequence[Setting]) -> Picture:
    """The people ill on each day: one chart of the groups, or a chart for each of them."""
    from shipsim._views import style
    from shipsim._views.charts import curves

    looks = curves.series_of(settings)
    shown = [setting for setting in settings if setting.point in looks]
    runs = fewest_runs(shown)
    groups = max((_groups(each) for each in shown), key=len)
    lines = {}
    if len(shown) == 1:
        figure, ax = curves.chart("People ill on board", ylabel=_PEOPLE_ILL)
        daily = shown[0].table("daily")
        for (ending, group), colour in zip(groups.items(), style.SERIES, strict=False):
            lines[group] = curves.draw_band(ax, daily, f"symptomatic{ending}", colour)
    else:
        figure = style.new_figure(7.6, 1.6 + 2 * len(groups))
        for row, (ending, group) in enumerate(groups.items(), 1):
            ax = figure.add_subplot(len(groups), 1, row)
            style.style_axes(ax, title=group, ylabel=_PEOPLE_ILL)
            for each in shown:
                if ending in _groups(each):
                    look: dict[str, Any] = looks[each.point] | {"among": len(shown), "runs": runs}
                    daily = each.table("daily")
                    lines[_name(each)] = curves.draw_band(ax, daily, f"symptomatic{ending}", **look)
    for ax in figure.axes:
        curves.date_axis(ax)
        ax.set_ylim(bottom=0)
    curves.add_series_legend(figure, lines)
    among = len(lines) if shown[1:] else min(len(lines), 2)
    caption = f"At the end of each day. {curves.band_caption(runs, among)}"
    caption += only_some(len(shown), len(settings))
    return Picture("symptomatic", "People ill", caption, figure)


def _sizes(setting: Setting) -> Picture:
    """How many runs ended at each size."""
    from matplotlib.ticker import MaxNLocator

    from shipsim._views import style
    from shipsim._views.charts import curves

    figure, ax = curves.chart("Sizes of the outbreaks", "People ever infected", "Runs", 3.2)
    infected, died = setting.runs["infected"], setting.runs["died_out"] == 1
    width = infected.max() // _SIZE_BINS + 1
    bins = np.arange(0, infected.max() + width + 1, width) - 0.5
    parts = [infected[died].to_numpy(), infected[~died].to_numpy()]
    ax.hist(parts, bins.tolist(), stacked=True, color=[style.ORANGE, style.BLUE], rwidth=0.9)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axis.set_major_formatter("{x:,.0f}")
    bars = dict(zip(("Died out", "Other runs"), ax.containers, strict=True))
    style.add_legend(figure, bars, loc="outside right upper")
    caption = "Where runs fall into two heaps, their mean describes neither."
    return Picture("sizes", "From run to run", caption, figure)


def _degrees(graphs: Mapping[str, pd.DataFrame]) -> Picture:
    """The share of people who have at least so many contacts, on each graph."""
    from shipsim._views import style
    from shipsim._views.charts import curves

    figure, ax = curves.chart("Degree distribution", "Contacts", "People with at least so many")
    names, lines = curves.spread_out(list(graphs), curves.MOST_CURVES // 2), {}
    for name, colour in zip(names, style.SERIES, strict=False):
        for minutes, part in graphs[name].groupby("least_minutes"):
            at_least = part["people"][::-1].cumsum()[::-1] / part["people"].sum()
            x, y = [0, *part["degree"], part["degree"].max()], [1, *at_least, 0]
            which = f"{name}: {minutes:g} minutes or more" if minutes else name
            dashes = "--" if minutes else "-"
            (lines[which],) = ax.step(x, y, dashes, where="pre", color=colour, linewidth=1.8)
    ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    left = min(graphs[name]["degree"].min() for name in names) // 2
    right = 1.15 * max(ax.dataLim.x1, 2)
    ax.set_xlim(left, right)
    ticks = [0, *(first * 10**power for power in range(7) for first in (1, 2, 5))]
    ax.set_xticks([tick for tick in ticks if left <= tick <= right])
    ax.xaxis.set_major_formatter("{x:,.0f}")
    curves.share_axis(ax)
    caption = "A contact is another person, however often met. The scale is logarithmic."
    curves.add_series_legend(figure, lines)
    if len(lines) > len(names):
        caption += " Dashed lines count only those with whom so long is spent in a day."
    if len(names) < len(graphs):
        caption += f" {len(names)} of the graphs are shown."
    return Picture("degrees", "Who meets how many", caption, figure)
