"""What all charts share, and the curves of the infection ratio and of compartments."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter, DayLocator
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shipsim._views import style
from shipsim._views.panels import Picture
from shipsim._views.text import claims
from shipsim._views.text.settings import Setting, fewest_runs
from shipsim._views.text.wording import only_some

MOST_CURVES = 12
MOST_BANDS = 3
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)))
_NAME_WIDTH = 52


def chart(
    title: str, xlabel: str = "", ylabel: str = "", height_in: float = 4.0
) -> tuple[Figure, Axes]:
    """A figure with one chart in the project's look."""
    figure = style.new_figure(7.6, height_in)
    ax = figure.add_subplot()
    style.style_axes(ax, title=title, xlabel=xlabel, ylabel=ylabel)
    return figure, ax


def looks(count: int, ordered: bool = False) -> list[dict[str, Any]]:
    """A colour and a dash for each series, or a ramp for series that have an order."""
    if ordered and count > 1:
        return [{"color": colour} for colour in colormaps["viridis"](np.linspace(0, 0.88, count))]
    series = zip(range(count), cycle(style.SERIES), cycle(_DASHES))
    return [{"color": colour, "linestyle": dash} for _, colour, dash in series]


def series_of(settings: Sequence[Setting]) -> dict[int, dict[str, Any]]:
    """The points to draw, and how. A scenario looks the same in every chart."""
    summary, points = settings[0].findings.summary, [setting.point for setting in settings]
    if summary["varied"]:
        shown = spread_out(points, MOST_CURVES)
        return dict(zip(shown, looks(len(shown), ordered=True), strict=True))
    every = looks(len(summary["results"]))
    return {point: every[point] for point in points}


def draw_band(
    ax: Axes,
    daily: pd.DataFrame,
    column: str,
    color: Any,
    *,
    among: int = 1,
    median: bool = False,
    runs: int | None = None,
    **line: Any,
) -> Any:
    """Draw a column's mean or median by date, and return the line. `band_caption` describes it.

    It is one of `among` series in the chart, of which the smallest has `runs`.
    """
    wide = daily.pivot(index="date", columns="run", values=column).dropna(how="all")
    dates, values = wide.index.to_numpy().astype("datetime64[D]"), wide.to_numpy(float)
    if values.shape[1] > 1 and among <= MOST_BANDS:
        band: dict[str, Any] = {"color": color, "alpha": 0.16, "linewidth": 0}
        ax.fill_between(dates, *claims.spread(values, runs), **band)
        if median and among == 1 and claims.spread_level(values.shape[1]):
            ax.fill_between(dates, *claims.spread(values, level=50), **band)
    options = {"linewidth": 1.8, "marker": "o" if len(dates) < 3 else "", **line}
    middle = np.nanmedian(values, axis=1) if median else np.nanmean(values, axis=1)
    return ax.plot(dates, middle, color=color, **options)[0]


def band_caption(runs: int, among: int = 1, median: bool = False) -> str:
    """What `draw_band` drew."""
    if runs == 1:
        return ""
    middle, name = "median" if median else "mean", claims.spread_name(runs)
    if among > 1:
        return f"Lines are {middle}s over runs{f', and bands the {name}' * (among <= MOST_BANDS)}."
    if median and claims.spread_level(runs):
        return f"The line is the median, the dark band the middle 50%, and the pale one the {name}."
    return f"The line is the {middle} over runs, and the band the {name}."


def add_series_legend(figure: Figure, lines: Mapping[str, Any], always: bool = False) -> None:
    """Name several series under the charts, or even one if `always`."""
    if len(lines) > 1 or always:
        columns = max(1, 105 // (max(map(len, lines)) + 10))
        figure.set_figheight(figure.get_figheight() + 0.19 * math.ceil(len(lines) / columns))
        style.add_legend(figure, lines, loc="outside lower center", ncols=columns, handlelength=3)


def date_axis(ax: Axes, most: int | None = None) -> None:
    """Label the x axis with days and months, at `most` so many. Call it after plotting."""
    first, last = ax.dataLim.intervalx
    if last - first < 1:
        ax.set_xlim(first - 1, last + 1)
    short = last - first < 8
    ax.xaxis.set_major_locator(DayLocator() if short else AutoDateLocator(interval_multiples=False))
    if most:
        step = int((last - first) // most) + 1
        ax.set_xticks(np.arange(first, last + 1, step))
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


def curve(settings: Sequence[Setting]) -> Picture:
    """The infection ratio day by day."""
    shown, runs, lines = series_of(settings), fewest_runs(settings), {}
    figure, ax = chart("Infection ratio through the voyage", "", "Share of those who embarked")
    for setting in [setting for setting in settings if setting.point in shown]:
        daily, look = setting.table("daily"), shown[setting.point]
        lines[setting.name] = draw_band(
            ax, daily, "infection_ratio", among=len(shown), runs=runs, **look
        )
    date_axis(ax)
    share_axis(ax)
    add_series_legend(figure, lines)
    caption = f"At the end of each day. {band_caption(runs, len(shown))}"
    caption += only_some(len(shown), len(settings))
    return Picture("curve", "Through the voyage", caption, figure)


def wrapped(name: str, width: int = 36) -> str:
    """A name for the side of a chart."""
    return textwrap.fill(name, width, max_lines=3, placeholder="...")


def named_rows(title: str, xlabel: str, names: Sequence[str]) -> tuple[Figure, Axes]:
    """The rows lie at 0, 1, 2 and so on."""
    wrapped = [textwrap.wrap(name, _NAME_WIDTH, max_lines=4, placeholder=" ...") for name in names]
    row_in = 0.18 + 0.14 * max(map(len, wrapped))
    figure, ax = chart("", xlabel, height_in=1.3 + row_in * len(names))
    style.add_title(figure, title)
    ax.grid(axis="y", visible=False)
    ax.grid(axis="x", color=style.FAINT, linewidth=0.6)
    ax.set_yticks(range(len(names)), ["\n".join(lines) for lines in wrapped], **style.PLAIN)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(names) - 0.4, -0.6)
    return figure, ax


def compartments(setting: Setting, curves: Mapping[str, str]) -> Picture:
    """The people in each compartment by date. `curves` gives each column's name in the legend."""
    daily, mode = setting.table("daily"), setting.keys["mode"]
    figure, ax = chart("People in each compartment", ylabel="People")
    lines = {
        name: draw_band(ax, daily, column, colour)
        for (column, name), colour in zip(curves.items(), style.SERIES, strict=False)
    }
    date_axis(ax)
    ax.set_ylim(bottom=0)
    style.add_legend(figure, lines, loc="outside right upper")
    caption = f"At the end of each day{setting.which}."
    if setting.findings.from_posterior:
        spread = claims.spread_name(daily["run"].nunique())
        caption += f" Bands are the {spread}, each a draw from the fit."
    return Picture(f"compartments-{mode}", "The course of the outbreak", caption, figure)
