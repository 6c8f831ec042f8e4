"""How many fall ill, run by run: the median and the spread, and the chances beside them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from shipsim._study.findings import Findings
from shipsim._views import style
from shipsim._views.charts.curves import chart, series_of, wrapped
from shipsim._views.panels import Picture
from shipsim._views.text import claims
from shipsim._views.text.outbreak import CHANCES
from shipsim._views.text.settings import Setting, fewest_runs
from shipsim._views.text.wording import chance, people

_MOST_BINS = 45
_MARKERS = "os^"


def histogram(setting: Setting) -> Picture:
    """One scenario's runs, by their number of ill."""
    ill, took_off = setting.values("symptomatic"), setting.values("took_off") == 1
    figure, ax = chart("How many fall ill", "People who fall ill in a run", "Share of runs", 3.6)
    width = -(-(int(ill.max()) + 1) // min(_MOST_BINS, max(12, len(ill) // 8)))
    bins = np.arange(0, ill.max() + 1 + width, width) - 0.5
    parts = {"Stayed small": (~took_off, style.GREY), "Took off": (took_off, style.BLUE)}
    entries: dict[str, Any] = {}
    below = np.zeros(len(bins) - 1)
    for name, (which, colour) in parts.items():
        if which.any():
            shares = np.histogram(ill[which], bins)[0] / len(ill)
            bars = ax.bar(bins[:-1] + width / 2, shares, 0.9 * width, bottom=below, color=colour)
            entries[f"{name} ({chance(which.mean())})"], below = bars, below + shares
    ends, top = claims.spread(ill), 1.12 * below.max()
    name = f"{claims.spread_name(len(ill)).capitalize()}: {claims.between(ends, people)}"
    (entries[name],) = ax.plot(ends, [top, top], color=style.INK, linewidth=1.4, marker="|")
    median = f"Median: {people(ill.median())}"
    (entries[median],) = ax.plot(ill.median(), top, "o", color=style.INK)
    ax.set_ylim(0, 1.08 * top)
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0 if top > 0.08 else 1))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    _count_axis(ax)
    style.add_legend(figure, entries, loc="outside lower center", ncols=len(entries))
    caption = f"Each of the {len(ill):,} runs is one way that the same voyage could go."
    return Picture("ill", "How large it gets", caption, figure)


def side_by_side(findings: Findings, settings: list[Setting]) -> Picture:
    """A row for each setting."""
    shown, runs = series_of(findings, [s.point for s in settings]), fewest_runs(settings)
    every, settings = len(settings), [s for s in settings if s.point in shown]
    if findings.summary["kind"] == "compare":
        settings.sort(key=lambda setting: setting.result["rank"])
    figure, keys = style.new_figure(7.6, 1.5 + 0.46 * len(settings)), {}
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[5, 3])
    style.style_axes(left, title="How many fall ill", xlabel="People")
    style.style_axes(right, title="Chances", xlabel="Share of runs")
    for y, setting in enumerate(settings):
        ill, colour = setting.values("symptomatic"), shown[setting.point]["color"]
        left.plot(claims.spread(ill, runs), [y, y], color=colour, linewidth=1.4)
        if claims.spread_level(runs):
            half = claims.spread(ill, level=50)
            left.plot(half, [y, y], color=colour, linewidth=7, solid_capstyle="butt")
        left.plot(ill.median(), y, "o", color=style.INK, mfc=style.PAPER, ms=5.5)
        left.text(ill.median(), y - 0.2, people(ill.median()), ha="center", size=style.SMALL_PT)
        for row, (outcome, heading) in enumerate(CHANCES.items()):
            if len(values := setting.values(outcome)):
                at, ends = y + 0.22 * (row - 1), claims.chance_interval(values.sum(), len(values))
                right.plot(ends, [at, at], color=colour, linewidth=1)
                right.plot(values.mean(), at, _MARKERS[row], color=colour, ms=4.5)
                (keys[heading],) = right.plot([], [], _MARKERS[row], color=style.GREY, ms=4.5)
    left.set_yticks(range(len(settings)), [wrapped(s.name) for s in settings], **style.PLAIN)
    left.set_ylim(len(settings) - 0.5, -0.7)
    _count_axis(left)
    right.set_xlim(-0.04, 1.04)
    right.xaxis.set_major_formatter(PercentFormatter(1))
    for ax in (left, right):
        ax.grid(False)
        ax.grid(axis="x", color=style.FAINT, linewidth=0.6)
        ax.tick_params(axis="y", length=0)
    style.add_legend(figure, keys, loc="outside lower right", ncols=len(keys))
    thick = "thick bars the middle 50%, " * bool(claims.spread_level(runs))
    caption = (
        f"On the left, dots are medians, {thick}and lines the {claims.spread_name(runs)}. On the "
        "right, lines are the chances' 95% intervals."
    )
    if len(settings) < every:
        caption += f" {len(settings)} of the {every:,} settings are shown."
    return Picture("ill", "How large it gets", caption, figure)


def _count_axis(ax: Axes) -> None:
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
