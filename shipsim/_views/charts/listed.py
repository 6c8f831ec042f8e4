"""An outcome at each of a list of settings, which need form no line or grid."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shipsim._views import style
from shipsim._views.charts.curves import spread_out
from shipsim._views.charts.rows import named_rows

MOST_SETTINGS = 30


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
