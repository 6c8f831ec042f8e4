"""The rest of a briefing: the fan chart, what was assumed, and the diagnostics."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.ticker import MaxNLocator

from shipsim._params.outbreak import THRESHOLDS
from shipsim._results.findings import Findings
from shipsim._scenario.policies import POLICY_TABLES
from shipsim._views import style
from shipsim._views.charts import curves
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text import briefing


def panels(findings: Findings) -> Iterator[Panel]:
    """In the order of the page."""
    facts = findings.summary["forecast"]
    if facts["measures"]:
        yield briefing.ranking(findings)
    yield _fan(findings)
    origins = [[sentence] for sentence in briefing.origins(facts)]
    caption = "Counts alone tell the ways in apart only weakly. This is no investigation."
    yield Grid(
        "How it came on board, and how far it has spread",
        ["As far as the counts tell"],
        origins,
        caption,
    )
    yield _assumed(findings)
    yield _diagnostics(findings)


def _fan(findings: Findings) -> Picture:
    facts, daily, seen = (
        findings.summary["forecast"],
        findings.table("daily"),
        findings.table("observed"),
    )
    figure, ax = curves.chart("", ylabel="Cases, running total", height_in=3.5)
    entries: dict[str, Any] = {}
    fitted, ahead = (daily[daily["part"] == part] for part in ("fitted", "forecast"))
    for used, label, face in (
        (True, "In the log", style.INK),
        (False, "Later, not used", style.PAPER),
    ):
        if len(rows := seen[seen["used"] == used]):
            look: dict[str, Any] = {
                "color": style.INK,
                "markerfacecolor": face,
                "ms": 5,
                "zorder": 4,
                "clip_on": False,
            }
            entries[label] = ax.plot(_dates(rows), rows["cases"], "o", **look)[0]
    entries["Forecast"] = ax.plot(_dates(ahead), ahead["median"], color=style.BLUE, linewidth=2)[0]
    for label, rows, ends, colour, alpha in (
        ("Half the time", ahead, ("lower", "upper"), style.BLUE, 0.3),
        ("9 times in 10", ahead, ("low", "high"), style.BLUE, 0.13),
        ("The kept outbreaks' own past", fitted, ("low", "high"), style.GREY, 0.16),
    ):
        band: dict[str, Any] = {"color": colour, "alpha": alpha, "linewidth": 0}
        entries[label] = ax.fill_between(_dates(rows), rows[ends[0]], rows[ends[1]], **band)
    curves.date_axis(ax)
    top = ax.set_ylim(0, max(ax.get_ylim()[1], 5))[1]
    ax.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    for share in THRESHOLDS.values():
        if 0.06 * top < (level := share * facts["passengers"]) < top:
            ax.axhline(level, color=style.VERMILION, linewidth=0.9, linestyle="--")
            place: dict[str, Any] = {
                "xycoords": ("axes fraction", "data"),
                "va": "center",
                "xytext": (3, 0),
            }
            look = {
                "fontsize": style.SMALL_PT,
                "color": style.VERMILION,
                "textcoords": "offset points",
            }
            ax.annotate(f"{share:.0%}", (1, level), **place, **look)
    style.add_legend(
        figure, entries, loc="outside lower center", ncols=len(entries), columnspacing=1.2
    )
    clock = " up to today, and then by report" * (facts["counted_by"] == "onset")
    caption = (
        f"If nothing more is done than is usual. Cases are by day of {facts['counted_by']}{clock}."
    )
    if any(line.get_linestyle() == "--" for line in ax.lines):
        caption += (
            " Dashed lines are shares of the passengers, and this total has the crew's cases too."
        )
    return Picture("forecast", "The cases so far, and to come", caption, figure)


def _dates(rows: pd.DataFrame) -> Any:
    return rows["date"].to_numpy().astype("datetime64[D]")


def _assumed(findings: Findings) -> Grid:
    facts, keys = findings.summary["forecast"], findings.summary["scenarios"][0]
    rows = [[row["what"], row["before"], row["after"]] for row in facts["assumed"]]
    ship = "a plausible ship made for the head count" if keys["ship"] == "auto" else keys["ship"]
    today = "" if facts["today_was_given"] else ", the log's last day; if it is later, give --today"
    caption = (
        f"The ship is {ship}. Measures in force: {briefing.in_force(keys, POLICY_TABLES)}. The log "
        f"is taken as complete to the end of {briefing.day_text(facts['today'])}{today}. The day "
        "of arrival counts in full. The effects of most measures are assumed, and not measured."
    )
    return Grid("What was assumed", ["", "Before the log", "With it, 9 times in 10"], rows, caption)


def _diagnostics(findings: Findings) -> Grid:
    facts = findings.summary["forecast"]
    rows = [
        ["Outbreaks simulated up to today", f"{facts['simulated']:,}"],
        ["Kept, and carried on", f"{facts['kept']:,}"],
        ["Effective sample", f"{facts['effective_sample']:,.0f}"],
        ["Weight given to the log, of 1", f"{facts['power']:.2g}"],
        ["Passengers and crew counted apart", "yes" if facts["by_role"] else "no"],
        ["The model follows the log", "yes" if facts["follows_data"] else "no"],
    ]
    caption = "A weight below 1 means that few outbreaks matched. More --runs may raise it."
    return Grid("Diagnostics", ["Check", "Result"], rows, caption * (facts["power"] < 1))
