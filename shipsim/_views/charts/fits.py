"""The pictures of a fit: data against model, posterior beside prior, and convergence."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from shipsim._results.findings import Findings
from shipsim._views import style
from shipsim._views.charts.curves import band_caption, chart, date_axis, draw_band
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text.fit_digest import missed, shows_the_kept, whole_ship

_MOST_PANELS = 24
_BINS = 28
_LOOKS: dict[str, dict[str, Any]] = {
    "Prior": {"color": style.GREY, "linewidth": 1.1, "zorder": 2},
    "Posterior": {"color": style.BLUE, "fill": True, "alpha": 0.7},
}


def data_against_fit(findings: Findings) -> Picture:
    """The running total and the new cases, as counted and as fitted, with the forecast."""
    fit = findings.summary["fit"]
    daily, column = findings.table("daily"), fit["cases_column"]
    daily = daily.assign(new=daily.groupby("run")[column].diff().fillna(daily[column]))
    seen = whole_ship(findings.table("observed"))
    figure = style.new_figure(7.6, 6.2)
    above, below = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    title = "The model misses the counts" if missed(findings) else "Cases, counted and fitted"
    style.style_axes(above, title=title, ylabel="Running total")
    style.style_axes(below, ylabel="New cases a day")
    entries = {}
    for ax, fitted, counted in ((above, column, "cases"), (below, "new", "new")):
        entries["Model"] = draw_band(ax, daily, fitted, style.BLUE, median=True)
        for used, rows in seen.groupby("fitted"):
            name, face = ("Counts fitted", style.INK) if used else ("Later counts", style.PAPER)
            dates = rows["date"].to_numpy().astype("datetime64[D]")
            if counted == "new":
                dates = dates - (rows["days"].to_numpy() // 2).astype("timedelta64[D]")
            (entries[name],) = ax.plot(dates, rows[counted], "o", color=style.INK, mfc=face, ms=3.5)
        if fit["until"] < daily["date"].max():
            ax.axvline(np.datetime64(fit["until"]), color=style.GREY, linewidth=1, linestyle=":")
        ax.set_ylim(bottom=-0.02 * ax.get_ylim()[1])
    date_axis(below)
    style.add_legend(above, entries, loc="upper left")
    forecasts = fit["until"] < daily["date"].max()
    ahead = "Past a dotted line, the model is a forecast. "
    runs = "Each run has its own draw from the fit."
    if shows_the_kept(findings):
        runs = "The runs are the outbreaks that were kept for coming nearest the fitted counts."
    caption = (
        f"{band_caption(daily['run'].nunique(), median=True)} {runs} "
        f"Single days' counts scatter more widely. {ahead * (forecasts and not missed(findings))}"
        "A count that covers several days is shown as their mean, in their middle."
    )
    return Picture("fit", "The data against the fit", caption, figure)


def diagnostics(findings: Findings) -> Iterator[Panel]:
    """What the data taught, and whether the sampler settled."""
    yield _posterior(findings.table("samples"), findings.table("prior"), missed(findings))
    convergence = findings.summary["convergence"]
    if not (chains := findings.table("chains")).empty:
        yield _chains(chains, convergence.get("warm_up", 0), convergence.get("text", ""))
    if not (generations := findings.table("generations")).empty:
        yield _generations(generations, convergence.get("text", ""))
    rows = [
        [name, f"{found['effective_draws']:,.0f}", f"{found['r_hat']:.3f}"]
        for name, found in findings.summary["parameters"].items()
        if "r_hat" in found
    ]
    if rows:
        yield Grid("Convergence by parameter", ["Parameter", "Effective draws", "R-hat"], rows)


def _small_charts(names: Sequence[str], across: int) -> tuple[Figure, dict[str, Axes]]:
    names = names[:_MOST_PANELS]
    across = min(across, len(names))
    down = math.ceil(len(names) / across)
    figure, charts = style.new_figure(7.6, 0.4 + 1.55 * down), {}
    for at, name in enumerate(names, 1):
        charts[name] = ax = figure.add_subplot(down, across, at)
        style.style_axes(ax)
        ax.set_title(name, loc="left", color=style.INK, fontsize=style.TEXT_PT, **style.PLAIN)
    return figure, charts


def _posterior(samples: pd.DataFrame, prior: pd.DataFrame, miss: bool) -> Picture:
    names = [name for name in samples if name in prior] or list(samples)
    figure, charts = _small_charts(names, 4 if len(names) > 9 else 2 if len(names) == 4 else 3)
    entries = {}
    for name, ax in charts.items():
        sets = {"Prior": prior[name]} if name in prior else {}
        sets["Posterior"] = samples[name]
        low = min(values.quantile(0.005) for values in sets.values())
        high = max(values.quantile(0.995) for values in sets.values())
        high = max(high, 1.01 * low + 1e-9)
        skewed = low > 0 and high > 10 * next(iter(sets.values())).median()
        for label, values in sets.items():
            ends = values.quantile([0.002, 0.998]).clip(low, high).tolist()
            ends = [ends[0], max(ends[1], 1.01 * ends[0] + 1e-9)]
            count = min(_BINS, math.isqrt(values.nunique()) + 2)
            bins = (np.geomspace if skewed else np.linspace)(ends[0], ends[1], count)
            heights = np.histogram(values, bins)[0]
            entries[label] = ax.stairs(heights / heights.max(initial=1), bins, **_LOOKS[label])
        ax.set(yticks=[], xscale="log" if skewed else "linear")
        ax.xaxis.set_major_locator(LogLocator(numticks=5) if skewed else MaxNLocator(4))
        ax.xaxis.set_minor_locator(NullLocator())
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        ax.spines["left"].set_visible(False)
    style.add_legend(figure, entries, loc="outside upper right", ncols=2)
    caption = (
        "The outline is what was assumed and blue what the fit found, drawn to one height. Where "
        "they are equally wide, the data say little about that parameter."
    )
    if miss:
        caption = f"The model does not follow the data, so these are no estimates. {caption}"
    return Picture("posterior", "The posterior beside the prior", caption, figure)


def _chains(chains: pd.DataFrame, warm_up: int, text: str) -> Picture:
    names = [name for name in chains if name not in ("step", "walker")]
    figure, charts = _small_charts(names, 2 if len(names) == 4 else 3)
    for name, ax in charts.items():
        paths = chains.pivot(index="step", columns="walker", values=name)
        ax.plot(paths.index, paths.to_numpy(), linewidth=0.5, alpha=0.6)
        ax.axvspan(0, warm_up, color=style.FAINT, linewidth=0)
        ax.margins(x=0)
    caption = (
        f"{text} Each line follows one walker, step by step. They should overlap in a level band. "
        "The shaded steps are left out."
    )
    return Picture("convergence", "Convergence", caption, figure)


def _generations(generations: pd.DataFrame, text: str) -> Picture:
    figure, ax = chart("The tolerance, by generation", "Simulations so far", "Distance", 3.2)
    spent, tolerances = generations["simulations"].cumsum(), generations["tolerance"]
    ax.plot(spent, tolerances, "o-", color=style.BLUE)
    if (tolerances > 0).all():
        ax.set_yscale("log")
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_minor_locator(NullLocator())
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    caption = f"{text} Each generation keeps only values whose distance is within its tolerance."
    return Picture("convergence", "Convergence", caption, figure)
