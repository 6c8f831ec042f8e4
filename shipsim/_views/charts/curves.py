"""The charts that every mode shares: curves with bands, sweeps and paired differences."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter, DayLocator
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shipsim._study.findings import Findings
from shipsim._views import style
from shipsim._views.panels import Picture
from shipsim._views.text.wording import label, percent, points

MOST_CURVES = 12
BAND = "Lines are means over runs, and bands hold the middle 95% of runs."


def chart(
    title: str, xlabel: str = "", ylabel: str = "", height_in: float = 4.0
) -> tuple[Figure, Axes]:
    """A figure with one chart in the project's look."""
    figure = style.new_figure(7.6, height_in)
    ax = figure.add_subplot()
    style.style_axes(ax, title=title, xlabel=xlabel, ylabel=ylabel)
    return figure, ax


def colours(count: int, ordered: bool = False) -> list[Any]:
    """Distinct colours, or a ramp for a series that has an order."""
    if count <= len(style.SERIES) and not (ordered and count > 1):
        return list(style.SERIES[:count])
    return list(colormaps["viridis"](np.linspace(0, 0.88, count)))


def draw_band(ax: Axes, daily: pd.DataFrame, column: str, colour: Any, **line: Any) -> Any:
    """Draw a column's mean by date, with the middle 95% of runs, and return the line."""
    wide = daily.pivot(index="date", columns="run", values=column).dropna(how="all")
    dates, values = wide.index.to_numpy().astype("datetime64[D]"), wide.to_numpy(float)
    if values.shape[1] > 1:
        low, high = np.nanquantile(values, [0.025, 0.975], axis=1)
        ax.fill_between(dates, low, high, color=colour, alpha=0.16, linewidth=0)
    options = {"linewidth": 1.8, "marker": "o" if len(dates) < 3 else "", **line}
    return ax.plot(dates, np.nanmean(values, axis=1), color=colour, **options)[0]


def date_axis(ax: Axes) -> None:
    """Label the x axis with days and months. Call it after plotting."""
    first, last = ax.dataLim.intervalx
    if last - first < 1:
        ax.set_xlim(first - 1, last + 1)
    short = last - first < 8
    ax.xaxis.set_major_locator(DayLocator() if short else AutoDateLocator(interval_multiples=False))
    ax.xaxis.set_major_formatter(DateFormatter("%d %b" if last - first < 360 else "%b %Y"))
    ax.margins(x=0.01)


def share_axis(ax: Axes) -> None:
    """Label the y axis in per cent, from zero."""
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_ylim(bottom=0)


def spread_out(items: Sequence[Any], most: int) -> list[Any]:
    """All the items, or so many spread evenly from the first to the last."""
    chosen = np.unique(np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int))
    return [items[i] for i in chosen]


def curve(findings: Findings) -> Picture:
    """The infection ratio day by day."""
    summary = findings.summary
    series = [
        (label(result), daily)
        for result, daily in zip(summary["results"], findings.by_point("daily"), strict=True)
        if not daily.empty
    ]
    shown = spread_out(series, MOST_CURVES)
    figure, ax = chart("Infection ratio through the voyage", ylabel="Share of those who embarked")
    lines = {
        name: draw_band(ax, daily, "infection_ratio", colour)
        for (name, daily), colour in zip(
            shown, colours(len(shown), summary["kind"] == "sweep"), strict=True
        )
    }
    date_axis(ax)
    share_axis(ax)
    if len(lines) > 1:
        longest = max(map(len, lines))
        if longest <= 24:
            style.add_legend(figure, lines, loc="outside right upper")
        else:
            columns = max(1, 110 // (longest + 8))
            figure.set_figheight(figure.get_figheight() + 0.19 * len(lines) / columns)
            style.add_legend(figure, lines, loc="outside lower center", ncols=columns)
    several = any(result["runs"] > 1 for result in summary["results"])
    caption = "The ratio at the end of each day. " + BAND * several
    if len(shown) < len(series):
        caption += f" {len(shown)} of the {len(series):,} settings are shown."
    return Picture("curve", "Through the voyage", caption, figure)


def differences(findings: Findings) -> Iterator[Picture]:
    """Each scenario's paired difference from the first."""
    first, *others = findings.summary["results"]
    rows: list[tuple[str, Mapping[str, Any]]] = [
        (result["scenario"], found)
        for result in others
        if (found := result["differences"].get("infection_ratio", {})).get("mean") is not None
    ]
    if not rows:
        return
    rows.sort(key=lambda row: -row[1]["mean"])
    baseline = f"{first['scenario']} ({percent(first['outcomes']['infection_ratio']['mean'])})"
    xlabel = "Difference in the infection ratio, percentage points"
    figure, ax = chart(f"Against {baseline}", xlabel, height_in=1.5 + 0.45 * len(rows))
    ax.axvline(0, color=style.GREY, linewidth=1)
    for y, (_, found) in enumerate(rows):
        colour = style.BLUE if found["mean"] <= 0 else style.VERMILION
        if found["mean_low"] is not None:
            ends = [100 * found["mean_low"], 100 * found["mean_high"]]
            ax.plot(ends, [y, y], color=colour, linewidth=2.2)
        ax.plot(100 * found["mean"], y, "o", color=colour)
        text = points(found["mean"])
        ax.text(100 * found["mean"], y + 0.16, text, ha="center", fontsize=style.SMALL_PT)
    ax.set_yticks(range(len(rows)), [name for name, _ in rows], **style.PLAIN)
    ax.set_ylim(-0.6, len(rows) - 0.3)
    ax.margins(x=0.08)
    caption = (
        "Each run is set against the first scenario's run on the same seed. Dots are mean "
        "differences, and bars their 95% intervals. A bar that crosses zero could be chance."
    )
    yield Picture("differences", "Paired differences", caption, figure)
