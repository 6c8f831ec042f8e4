"""A search's report: the front of cost against illness, and the tables of its winner."""

from collections.abc import Iterator
from typing import Any

from matplotlib.ticker import FuncFormatter, PercentFormatter

from shipsim._results.findings import Findings
from shipsim._views import style
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text import prices, search
from shipsim._views.text.wording import counted, percent

_PALE = "#b8c0c9"
_WIDE = 30
"""Costs that span more than so many times the least go on a logarithmic scale."""


def panels(findings: Findings) -> Iterator[Panel]:
    """All of its report."""
    answer = search.Answer(findings)
    yield _front(findings, answer)
    yield search.overview(findings)
    yield from search.parts(findings)
    yield from prices.bill(answer.results[answer.chosen["bundle"]], answer.keys["prices"])
    leading = findings.table("bundles").query("on_front == 1").sort_values("cost")
    rows = [
        [
            row["measures"],
            prices.money(row["cost"]),
            answer.show(row["mean"]),
            percent(row["chance"]),
        ]
        for row in leading.to_dict("records")
    ]
    caption = "No bundle that was tried has a lower mean for less, though one may be surer. "
    caption += "These figures are the search's own, so luck flatters them."
    yield Grid("The front", ["Bundle", "Cost", answer.heading, "Chance"], rows, caption)


def _front(findings: Findings, answer: search.Answer) -> Picture:
    tried, figure = findings.table("bundles").sort_values("cost"), style.new_figure(7.6, 6.4)
    upper, lower = figure.subplots(2, sharex=True)
    style.style_axes(upper, title="What money buys", ylabel=f"{answer.heading}, mean")
    style.style_axes(lower, xlabel="Mean cost", ylabel="Chance of meeting the aim")
    leading, chosen = tried[tried["on_front"] == 1], answer.chosen
    marks: dict[str, Any] = {}
    for ax, column in ((upper, "mean"), (lower, "chance")):
        (marks["Tried"],) = ax.plot(tried["cost"], tried[column], "o", color=_PALE, ms=3.5)
        (marks["The front"],) = ax.plot(
            leading["cost"], leading[column], "o-", color=style.BLUE, ms=4, lw=1.2, ds="steps-post"
        )
        (marks[f"{'Best' if answer.met else 'Nearest'}, on a fresh seed"],) = ax.plot(
            chosen["cost"], chosen[column], "*", color=style.VERMILION, ms=14, mec=style.PAPER
        )
    marks["The aim"] = lower.axhline(answer.aim.chance, color=style.INK, lw=1, ls="--")
    lower.set_ylim(-0.04, 1.06)
    upper.set_ylim(bottom=0)
    for ax in [lower, upper][: 1 + answer.aim.is_share]:
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    paid = tried["cost"][tried["cost"] > 0]
    if wide := bool(len(paid) and paid.max() > _WIDE * paid.min()):
        lower.set_xscale("symlog", linthresh=10 ** len(f"{paid.min():.0f}") / 10, linscale=0.4)
        lower.set_xlim(tried["cost"].min() / 1.5 or -paid.min() / 10, 1.5 * paid.max())
    lower.xaxis.set_major_formatter(FuncFormatter(lambda value, _: prices.money(value)))
    style.add_legend(figure, marks, loc="outside lower center", ncols=len(marks))
    caption = f"Each dot is a bundle, from {counted(answer.search['search_runs'], 'run')}."
    caption += " The scale of cost is logarithmic." * wide
    return Picture("front", "Cost against illness", caption, figure)
