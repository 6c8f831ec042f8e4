"""Outbreaks at the voyage's end: how many fall ill run by run, and who was infected and how."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from shipsim._params.outbreak import CABIN_STATES
from shipsim._results.statistics import clopper_pearson
from shipsim._views import style
from shipsim._views.charts.curves import series_of, wrapped
from shipsim._views.panels import Picture
from shipsim._views.text import claims
from shipsim._views.text.settings import CHANCES, Setting, fewest_runs
from shipsim._views.text.wording import chance, mean_count, only_some, people, small_percent

_MOST_BINS = 30
_MARKERS = "os^"


def histogram(setting: Setting) -> Picture:
    """One scenario's runs, by their number of ill."""
    ill, took_off = setting.values("symptomatic"), setting.values("took_off") == 1
    parts = [("Stays small", ill[~took_off], style.GREY), ("Takes off", ill[took_off], style.BLUE)]
    parts = [part for part in parts if len(part[1])]
    figure = style.new_figure(7.6, 3.1)
    axes = figure.subplots(1, len(parts), squeeze=False)[0]
    for ax, (name, values, colour) in zip(axes, parts, strict=True):
        title = f"{name}: {chance(len(values) / len(ill))} of runs"
        style.style_axes(ax, title=title, xlabel="People who fall ill in a run", ylabel="Runs")
        _size_bars(ax, values, colour)
    caption = f"Each of the {len(ill):,} runs is one way that things could go."
    if parts[1:] and ill.any():
        caption += (
            " The two charts have their own scales. The runs that take off hold "
            f"{chance(ill[took_off].sum() / ill.sum())} of all the ill, and lift the mean from "
            f"{mean_count(ill[~took_off].mean())} to {mean_count(ill.mean())}."
        )
    return Picture("ill", "How large it gets", caption, figure)


def _size_bars(ax: Axes, ill: pd.Series, colour: str) -> None:
    width = -(-(int(ill.max()) + 1) // min(_MOST_BINS, max(15, len(ill) // 8)))
    bins = np.arange(0, ill.max() + 1 + width, width) - 0.5
    counts = np.histogram(ill, bins)[0]
    ax.bar((bins[:-1] + width / 2)[counts > 0], counts[counts > 0], 0.9 * width, color=colour)
    middle = f"Median {people(ill.median())}, mean {mean_count(ill.mean())}"
    words = f"{middle}, most {people(ill.max())}"
    ax.text(1, 0.99, words, transform=ax.transAxes, ha="right", va="top", size=style.SMALL_PT)
    ax.set(xlim=(bins[0] - 0.2 * width, max(bins[-1], 4.5)), ylim=(0, 1.15 * counts.max()))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def side_by_side(settings: list[Setting]) -> Picture:
    """A row for each setting."""
    shown = series_of(settings)
    every, settings = len(settings), [s for s in settings if s.point in shown]
    figure, keys = style.new_figure(7.6, 1.5 + 0.46 * len(settings)), {}
    any_large = any(len(setting.large) for setting in settings)
    left, right, *last = axes = figure.subplots(1, 2 + any_large, sharey=True)
    style.style_axes(left, title="Fall ill", xlabel="Mean of all runs")
    style.style_axes(right, title="Chances", xlabel="Share of runs")
    for ax in last:
        style.style_axes(ax, title="If it takes off", xlabel="People who fall ill")
    for y, setting in enumerate(settings):
        ill, colour = setting.values("symptomatic"), shown[setting.point]["color"]
        ends = claims.mean_interval(ill, True, setting.any_large)
        _dot(left, y, ill.mean(), mean_count(ill.mean()), ends, colour)
        if len(large := setting.large["symptomatic"]):
            median = large.median()
            _dot(last[0], y, median, people(median), large.agg(["min", "max"]), colour)
        for row, (outcome, heading) in enumerate(CHANCES.items()):
            if len(values := setting.values(outcome)):
                at, ends = y + 0.22 * (row - 1), clopper_pearson(values.sum(), len(values))
                right.plot(ends, [at, at], color=colour, linewidth=1)
                right.plot(values.mean(), at, _MARKERS[row], color=colour, ms=4.5, clip_on=False)
                (keys[heading],) = right.plot([], [], _MARKERS[row], color=style.GREY, ms=4.5)
    left.set_yticks(range(len(settings)), [wrapped(s.name, 26) for s in settings], **style.PLAIN)
    left.set_ylim(len(settings) - 0.5, -0.7)
    for ax in axes:
        most = ax.dataLim.x1 or 1
        ax.set_xlim(-0.05 * most, 1.1 * most)
        ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter((lambda x, _: f"{100 * x:g}%") if ax is right else "{x:,g}")
        ax.grid(False)
        ax.grid(axis="x", color=style.FAINT, linewidth=0.6)
        ax.tick_params(axis="y", length=0)
    style.add_legend(figure, keys, loc="outside lower center", ncols=len(keys))
    caption = (
        f"From {fewest_runs(settings):,} runs each. Lines through means and chances are 95% "
        "intervals, and a mean has none if too few runs carry it."
    )
    if any_large:
        caption += " On the right are the median and the range of the runs that take off."
    caption += only_some(len(settings), every)
    return Picture("ill", "How large it gets", caption, figure)


def _dot(ax: Axes, y: int, value: float, text: str, ends: Any, colour: Any) -> None:
    if ends is not None:
        ax.plot(np.maximum(ends, 0), [y, y], color=colour, linewidth=1.6)
    ax.plot(value, y, "o", color=colour, ms=5.5)
    ax.text(value, y - 0.18, text, ha="center", size=style.SMALL_PT)


def breakdown(groups: pd.DataFrame, decks: set[str], which: str) -> Picture:
    """Attack rates by role, deck and cabin mates, and infections by place and route.

    `decks` are those that differ by more than chance. With none, there is no chart by deck.
    """
    counts = groups.pivot_table("count", ["by", "group"], "of", fill_value=0)
    figure = style.new_figure(7.6, 6.6)
    layout = [[by, *["deck"] * bool(decks)] for by in ("role", "cabin mates", "kind", "route")]
    shown = {by: counts.loc[by] for by in counts.index.unique("by")}
    if len(shown["role"]) > 1:
        jobs = shown["job"].drop("passenger", errors="ignore").rename(lambda job: f"job: {job}")
        shown["role"] = pd.concat([shown["role"].iloc[::-1], jobs.iloc[: 8 * (len(jobs) > 1)]])
    shown["deck"] = shown["deck"].sort_index(key=lambda decks: -decks.astype(int))
    shown["cabin mates"] = shown["cabin mates"].reindex(CABIN_STATES).dropna()
    heights = [len(shown.get(by, ())) + 1.5 for by, *_ in layout]
    axes = figure.subplot_mosaic(layout, height_ratios=heights)  # type: ignore[arg-type]
    titles = {"role": "role", "cabin mates": "state of cabin mates", "deck": "cabin's deck"}
    for by, title in [pair for pair in titles.items() if pair[0] in axes]:
        table = shown[by]
        rates = table["infected"] / table["people"]
        pairs = zip(rates, table["people"], strict=True)
        texts = [f"{small_percent(rate)} of {mean_count(count)}" for rate, count in pairs]
        distinct = [by != "deck" or name in decks for name in table.index]
        colours = [style.BLUE if each else style.PALE for each in distinct]
        _bars(axes[by], f"Attack rate by {title}", rates, texts, colours, 14 if by == "deck" else 1)
        axes[by].xaxis.set_major_formatter(PercentFormatter(1))
    for by, title in (("kind", "kind of place"), ("route", "route")):
        found = shown[by]["infected"].sort_values(ascending=False) if by in shown else pd.Series()
        found = found.rename(lambda name: name.replace("_", " "))
        texts = list(map(mean_count, found))
        _bars(axes[by], f"Infections by {title}", found, texts, style.VERMILION)
    caption = (
        f"Means over runs{which}. Attack rates include those who boarded infected. "
        "Cabin mates are judged at the voyage's end, so that panel counts "
        "those who infected a mate as well as those infected by one. "
        f"{'Grey decks differ' if decks else 'No deck differs'} from others of the same role by "
        f"{'no ' * bool(decks)}more than chance."
    )
    return Picture("infections", "Who was infected, where and how", caption, figure)


def _bars(
    ax: Axes, title: str, values: pd.Series, texts: list[str], colour: Any, rows: int = 1
) -> None:
    style.style_axes(ax)
    ax.set_title(title, loc="left", color=style.INK, fontsize=style.TEXT_PT, fontweight="bold")
    bars = ax.barh(range(len(values)), values.to_numpy(float), 0.68, color=colour)
    ax.bar_label(bars, texts, padding=3, fontsize=7.5, color=style.INK)
    ax.set_yticks(range(len(values)), [str(name)[:24] for name in values.index], **style.PLAIN)
    ax.set(xlim=(0, 1.6 * max([*values, 1e-3])), ylim=(max(len(values), rows) - 0.4, -0.6))
    ax.xaxis.set_visible(False)
    ax.spines["bottom"].set_visible(False)
    ax.tick_params(length=0)
    ax.grid(False)
