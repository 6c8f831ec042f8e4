"""An outcome against the swept values: a line for one key, a heat map for two, or ranked rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shipsim._views import style
from shipsim._views.charts.curves import chart, named_rows, share_axis, spread_out
from shipsim._views.panels import Picture
from shipsim._views.text import claims
from shipsim._views.text.settings import Setting, fewest_runs
from shipsim._views.text.wording import amount, small_percent, value_text

_FIGURES = ("mean", "low", "high", "mean_low", "mean_high")
_MOST_TICKS = 12
_MOST_ANNOTATED = 132
MOST_SETTINGS = 30


def sweep_picture(
    settings: Sequence[Setting],
    outcome: str = "infection_ratio",
    heading: str = "Infection ratio",
    threshold: float | None = None,
) -> Picture:
    """Draw one outcome over the sweep, with a line where it crosses `threshold`."""
    summary = settings[0].findings.summary
    runs, rows, unknown = fewest_runs(settings), [], (np.nan, np.nan)
    for setting in settings:
        values = setting.values(outcome)
        ends = claims.spread(values, runs) if len(values) else unknown
        interval = claims.mean_interval(values, setting.lumpy, setting.any_large) or unknown
        figures = dict(zip(_FIGURES, (values.mean(), *ends, *interval), strict=True))
        rows.append({**setting.result["values"], **figures})
    table = pd.DataFrame(rows)
    is_share = outcome.endswith(("_ratio", "_share"))
    keys = [key for key in summary["varied"] if table[key].nunique() > 1] or summary["varied"][:1]
    if len(keys) == 1 or summary.get("listed"):
        caption = f"The {'mean' if runs > 1 else 'value'} at the end of the voyage."
        if len(keys) == 1:
            figure = _line(table, keys[0], heading, is_share, threshold)
        else:
            labels = [setting.name for setting in settings]
            figure = ranked_settings(table, labels, heading, is_share, threshold)
            if len(labels) > MOST_SETTINGS:
                caption += f" These are {MOST_SETTINGS} of the settings, from lowest to highest."
        if runs > 1:
            bars = ", and bars the mean's 95% interval" * bool(table["mean_low"].notna().any())
            caption += f" The band is the {claims.spread_name(runs)}{bars}."
    else:
        figure = _heat_map(table, keys[0], keys[1], heading, is_share, threshold)
        caption = "The mean at the end of the voyage."
        if keys[2:]:
            caption += f" Each cell is averaged over {' and '.join(keys[2:])}."
    name = "sweep" if outcome == "infection_ratio" else f"sweep-{outcome}"
    return Picture(name, f"{heading} across the sweep", caption, figure)


def _line(
    table: pd.DataFrame, key: str, heading: str, is_share: bool, threshold: float | None
) -> Figure:
    figure, ax = chart(f"{heading} by {key}", key, heading)
    numeric = table[key].dtype.kind in "if"
    table = table.sort_values(key) if numeric else table
    x = table[key].to_numpy() if numeric else np.arange(len(table))
    if numeric:
        ax.fill_between(x, table["low"], table["high"], color=style.BLUE, alpha=0.16, linewidth=0)
    else:
        ax.vlines(x, table["low"], table["high"], color=style.BLUE, alpha=0.16, linewidth=14)
        _label(ax.xaxis, list(table[key]))
        ax.set_xlim(-0.5, len(x) - 0.5)
    ax.vlines(x, table["mean_low"], table["mean_high"], color=style.BLUE, linewidth=1.2)
    size = 5 if len(x) < 40 else 0
    ax.plot(x, table["mean"], "o-" if numeric else "o", color=style.BLUE, markersize=size)
    if threshold is not None:
        ax.axhline(threshold, color=style.GREY, linestyle="--", linewidth=1)
    if is_share:
        share_axis(ax)
    return figure


def _heat_map(
    table: pd.DataFrame, across: str, up: str, heading: str, is_share: bool, threshold: float | None
) -> Figure:
    figure, ax = chart(f"{heading} by {across} and {up}", across, up, height_in=5.0)
    xs, ys = (
        sorted(set(table[key])) if table[key].dtype.kind in "if" else list(table[key].unique())
        for key in (across, up)
    )
    means = table.groupby([up, across])["mean"].mean().unstack()
    cells = means.reindex(index=ys, columns=xs).to_numpy()
    image = ax.imshow(cells, origin="lower", aspect="auto", cmap=style.RISK_COLOURMAP)
    ax.grid(False)
    _label(ax.xaxis, xs)
    _label(ax.yaxis, ys)
    bar = figure.colorbar(image, format=PercentFormatter(1) if is_share else None)
    bar.ax.tick_params(labelsize=style.SMALL_PT)
    bar.ax.set_frame_on(False)
    crosses = threshold is not None and means.min(axis=None) < threshold < means.max(axis=None)
    if cells.size <= _MOST_ANNOTATED and len(xs) <= _MOST_TICKS and not crosses:
        shades = np.asarray(image.norm(cells))
        for (row, column), value in np.ndenumerate(cells):
            if np.isfinite(value):
                text = small_percent(value) if is_share else amount(value)
                ink = style.PAPER if shades[row, column] > 0.6 else style.INK
                ax.text(column, row, text, ha="center", va="center", color=ink, fontsize=7.5)
    if crosses:
        line = ax.contour(cells, [threshold], colors=style.INK, linewidths=1.4, linestyles="--")
        ax.clabel(line, fmt=f"{heading} = %g", fontsize=style.SMALL_PT)
    return figure


def _label(axis: Axis, values: Sequence[Any]) -> None:
    """Name the positions 0, 1, 2 ... by their values, leaving some out if there are many."""
    shown = list(range(0, len(values), -(-len(values) // _MOST_TICKS)))
    texts = [value_text(values[i]) for i in shown]
    texts = [text if len(text) < 30 else f"...{text[-26:]}" for text in texts]
    crowded = isinstance(axis, XAxis) and sum(map(len, texts)) > 70
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
    axis.set_ticks(shown, texts, **slant, **style.PLAIN)


def ranked_settings(
    table: pd.DataFrame, names: Sequence[str], heading: str, is_share: bool, threshold: float | None
) -> Figure:
    """The lowest mean comes first. Of too many, it draws some from the lowest to the highest."""
    table = table.assign(label=names).sort_values("mean", kind="stable")
    table = table.iloc[list(spread_out(range(len(table)), MOST_SETTINGS))]
    figure, ax = named_rows(f"{heading} by setting", heading, list(table["label"]))
    rows = range(len(table))
    ax.hlines(rows, table["low"], table["high"], color=style.BLUE, alpha=0.16, linewidth=10)
    ax.hlines(rows, table["mean_low"], table["mean_high"], color=style.BLUE, linewidth=1.2)
    ax.plot(table["mean"], rows, "o", color=style.BLUE, markersize=5, clip_on=False)
    if threshold is not None:
        ax.axvline(threshold, color=style.GREY, linestyle="--", linewidth=1)
    if is_share:
        ax.set_xlim(left=0)
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    return figure
