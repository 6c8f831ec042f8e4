"""The network mode's pictures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from shipsim._views import style
from shipsim._views.charts.curves import (
    MOST_CURVES,
    add_series_legend,
    band_caption,
    chart,
    date_axis,
    draw_band,
    share_axis,
    spread_out,
)
from shipsim._views.modes.network.shown import Shown
from shipsim._views.panels import Picture

_PEOPLE_ILL = "People with symptoms"
_SIZE_BINS = 40


def illness(shown: Sequence[Shown], styles: Sequence[dict[str, Any]], settings: int) -> Picture:
    """The people ill on each day: one chart of the groups, or a chart for each of them."""
    runs = min(len(each.runs) for each in shown)
    groups = max((each.groups for each in shown), key=len)
    lines = {}
    if len(shown) == 1:
        figure, ax = chart("People ill on board", ylabel=_PEOPLE_ILL)
        for (ending, group), colour in zip(groups.items(), style.SERIES, strict=False):
            lines[group] = draw_band(ax, shown[0].daily, f"symptomatic{ending}", colour)
    else:
        figure = style.new_figure(7.6, 1.6 + 2 * len(groups))
        for row, (ending, group) in enumerate(groups.items(), 1):
            ax = figure.add_subplot(len(groups), 1, row)
            style.style_axes(ax, title=group, ylabel=_PEOPLE_ILL)
            for each, look in zip(shown, styles, strict=True):
                if ending in each.groups:
                    lines[each.name] = draw_band(
                        ax, each.daily, f"symptomatic{ending}", among=len(shown), runs=runs, **look
                    )
    for ax in figure.axes:
        date_axis(ax)
        ax.set_ylim(bottom=0)
    add_series_legend(figure, lines)
    caption = "At the end of each day. " + band_caption(
        runs, len(lines) if shown[1:] else min(len(lines), 2)
    )
    if len(shown) < settings:
        caption += f" {len(shown)} of the {settings:,} settings are shown."
    return Picture("symptomatic", "People ill", caption, figure)


def sizes(shown: Shown) -> Picture:
    """How many runs ended at each size."""
    figure, ax = chart("Sizes of the outbreaks", "People ever infected", "Runs", height_in=3.2)
    infected, died = shown.runs["infected"], shown.runs["died_out"] == 1
    width = infected.max() // _SIZE_BINS + 1
    bins = np.arange(0, infected.max() + width + 1, width) - 0.5
    parts = [infected[died].to_numpy(), infected[~died].to_numpy()]
    ax.hist(parts, bins.tolist(), stacked=True, color=[style.ORANGE, style.BLUE], rwidth=0.9)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    bars = dict(zip(("Died out", "Other runs"), ax.containers, strict=True))
    style.add_legend(figure, bars, loc="outside right upper")
    caption = "Where runs fall into two heaps, their mean describes neither."
    return Picture("sizes", "From run to run", caption, figure)


def degrees(graphs: Mapping[str, pd.DataFrame]) -> Picture:
    """The share of people who have at least so many contacts, on each graph."""
    figure, ax = chart("Degree distribution", "Contacts", "People with at least so many")
    names, lines = spread_out(list(graphs), MOST_CURVES // 2), {}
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
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    share_axis(ax)
    caption = "A contact is another person, however often met. The scale is logarithmic."
    add_series_legend(figure, lines)
    if len(lines) > len(names):
        caption += " Dashed lines count only those with whom so long is spent in a day."
    if len(names) < len(graphs):
        caption += f" {len(names)} of the graphs are shown."
    return Picture("degrees", "Who meets how many", caption, figure)
