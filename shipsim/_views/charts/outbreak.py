"""An outbreak's pictures: who was infected and how."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from shipsim._params.outbreak import CABIN_STATES
from shipsim._views import style
from shipsim._views.panels import Picture
from shipsim._views.text.wording import mean_count, small_percent

_CHANCE = "#b8c0c9"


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
        texts = [
            f"{small_percent(r)} of {mean_count(n)}"
            for r, n in zip(rates, table["people"], strict=True)
        ]
        colours = [style.BLUE if by != "deck" or name in decks else _CHANCE for name in table.index]
        _bars(axes[by], f"Attack rate by {title}", rates, texts, colours, 14 if by == "deck" else 1)
        axes[by].xaxis.set_major_formatter(PercentFormatter(1))
    for by, title in (("kind", "kind of place"), ("route", "route")):
        found = shown[by]["infected"].sort_values(ascending=False) if by in shown else pd.Series()
        found = found.rename(lambda name: name.replace("_", " "))
        _bars(
            axes[by], f"Infections by {title}", found, list(map(mean_count, found)), style.VERMILION
        )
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
