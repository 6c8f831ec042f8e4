"""The chart that the compartment models share."""

from collections.abc import Mapping

from shipsim._results.findings import Findings
from shipsim._views import style
from shipsim._views.charts.curves import chart, date_axis, draw_band
from shipsim._views.panels import Picture
from shipsim._views.text.claims import spread_name
from shipsim._views.text.wording import label


def which(findings: Findings, point: int) -> str:
    """Words that name a point in a caption, if the study has several."""
    results = findings.summary["results"]
    return f", for {label(results[point])}" if len(results) > 1 else ""


def compartments(findings: Findings, point: int, curves: Mapping[str, str]) -> Picture:
    """The people in each compartment by date. `curves` gives each column's name in the legend."""
    daily = findings.by_point("daily")[point]
    mode = findings.settings(findings.summary["results"][point])["mode"]
    figure, ax = chart("People in each compartment", ylabel="People")
    lines = {
        name: draw_band(ax, daily, column, colour)
        for (column, name), colour in zip(curves.items(), style.SERIES, strict=False)
    }
    date_axis(ax)
    ax.set_ylim(bottom=0)
    style.add_legend(figure, lines, loc="outside right upper")
    caption = f"At the end of each day{which(findings, point)}."
    if findings.summary["kind"] == "fit":
        caption += (
            f" Bands are the {spread_name(daily['run'].nunique())}, each a draw from the fit."
        )
    return Picture(f"compartments-{mode}", "The course of the outbreak", caption, figure)
