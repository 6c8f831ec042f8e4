"""The keys of a sensitivity study in order, and what each does to the outcome."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter
from matplotlib.ticker import MaxNLocator, PercentFormatter

from shipsim._results.findings import Findings
from shipsim._views import style
from shipsim._views.charts.curves import named_rows
from shipsim._views.panels import Panel, Picture
from shipsim._views.text.sensitivity import Key, Ranking, overview
from shipsim._views.text.wording import mean_of

_PALE = "#b8c0c9"
_MOST_KEYS, _ACROSS, _MOST_LINES = 12, 3, 60


def panels(findings: Findings) -> Iterator[Panel]:
    """All of its report."""
    ranking = Ranking(findings)
    yield _bars(ranking)
    yield overview(findings)
    yield _steps(findings, ranking)


def _colour(key: Key) -> str:
    return style.BLUE if key["effect"] == "clear" else _PALE


def _bars(ranking: Ranking) -> Picture:
    index, scale = ranking.index, 100 if ranking.morris and ranking.is_share else 1
    xlabel = f"Effect over the key's range{ranking.unit}" if ranking.morris else "Share of variance"
    names = [key["key"] for key in ranking.keys]
    figure, ax = named_rows(f"What {ranking.noun} hangs on", xlabel, names)
    marks: dict[str, Any] = {}
    for row, key in enumerate(ranking.keys):
        if key["effect"] == "none":
            ax.text(0, row, "  no effect", va="center", color=style.GREY, size=style.SMALL_PT)
            continue
        name = "Clear effect" if key["effect"] == "clear" else "May be chance"
        marks[name] = ax.barh(row, scale * key[index], 0.62, color=_colour(key))
        if key["effect"] != "untested":
            ends = [scale * key[f"{index}_{end}"] for end in ("low", "high")]
            (marks["95% interval"],) = ax.plot(ends, [row, row], "|-", color=style.INK, lw=1.1)
        if not ranking.morris:
            alone = key["first_order"]
            (marks["Alone"],) = ax.plot(alone, row, "D", color=style.ORANGE, ms=4.5, zorder=3)
    ax.set_xlim(0, max(ax.get_xlim()[1], 0) if marks else 1)
    if not ranking.morris:
        ax.set_xlim(right=min(ax.get_xlim()[1], 1.02))
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    if marks:
        style.add_legend(figure, marks, loc="outside lower center", ncols=len(marks))
    chance = ", and for chance between runs" * ranking.found["stochastic"]
    caption = f"The intervals allow for the sample of settings{chance}."
    return Picture("sensitivity", "The keys in order", caption * ("95% interval" in marks), figure)


def _steps(findings: Findings, ranking: Ranking) -> Picture:
    results, keys = findings.summary["results"], ranking.keys[:_MOST_KEYS]
    values = pd.DataFrame([result["values"] for result in results])
    means = pd.Series([mean_of(result, ranking.outcome) for result in results], dtype=float)
    across = 2 if len(keys) == 4 else min(len(keys), _ACROSS)
    down = math.ceil(len(keys) / across)
    figure = style.new_figure(7.6, 0.5 + 2.1 * down)
    style.add_title(figure, f"What each key does to {ranking.noun}")
    axes = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
    for ax, key in zip(axes, keys, strict=False):
        style.style_axes(ax, xlabel=key["key"])
        ax.xaxis.label.set_fontsize(style.SMALL_PT)
        _draw_steps(ax, key, values, means)
        if ranking.is_share:
            ax.yaxis.set_major_formatter(PercentFormatter(1))
    for ax in axes[len(keys) :]:
        ax.remove()
    caption = (
        "Each line joins settings that differ in that key alone. Lines of one slope show a key "
        "that acts by itself, and a fan one whose effect hangs on the others."
    )
    caption += f" The first {_MOST_KEYS} keys are drawn." * (len(ranking.keys) > _MOST_KEYS)
    return Picture("steps", "One key at a time", caption, figure)


def _draw_steps(ax: Axes, key: Key, values: pd.DataFrame, means: pd.Series) -> None:
    x, others = values[key["key"]], [name for name in values if name != key["key"]]
    if dated := isinstance(key["from"], str):
        x = pd.to_datetime(x)
    elif x.dtype.kind not in "if":  # A key that holds the least and the most, here the same.
        x = x.str.partition(",")[0].astype(float)
    groups = values.groupby(others, sort=False).indices.values() if others else [values.index]
    colour = style.BLUE if key["effect"] == "clear" else style.GREY
    for rows in [rows for rows in groups if len(rows) > 1][:_MOST_LINES]:
        line = x[rows].sort_values()
        ax.plot(line, means[line.index], "o-", color=colour, alpha=0.5, linewidth=0.9, ms=2)
    ax.xaxis.set_major_locator(
        MaxNLocator(3 if dated else 4, integer=dated or bool((x % 1 == 0).all()))
    )
    if dated:
        ax.xaxis.set_major_formatter(DateFormatter("%d %b"))
