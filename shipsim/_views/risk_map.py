"""The decks, with each cabin's risk and the places where it was passed on."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from shipsim._ship.plan import CABIN_KINDS, Ship
from shipsim._views import style
from shipsim._views.deck_labels import points_per_metre
from shipsim._views.decks import deck_figure

_LARGEST_DOT_M = 2.6


def risk_map(ship: Ship, places: pd.DataFrame, cabins: pd.DataFrame) -> Figure:
    """`places` has deck, x, y and infected, and `cabins` has cabin and risk."""
    size_in = (11.0, max(9.0, 1.35 * len(ship.decks)))
    figure, axes = deck_figure(ship, muted=True, size_in=size_in, footer_in=0.75)
    risk = dict(zip(cabins["cabin"], cabins["risk"], strict=True))
    shade = ScalarMappable(Normalize(0, max(0.01, *risk.values())), style.RISK_COLOURMAP)
    spots = places.groupby(["deck", "x", "y"], as_index=False)["infected"].sum()
    largest = spots["infected"].max()
    dot: dict[str, Any] = {"color": style.BLUE, "alpha": 0.7}
    for deck, ax in axes.items():
        rooms = [r for r in ship.rooms if r.deck == deck and r.kind in CABIN_KINDS]
        rooms = [room for room in rooms if room.name in risk]
        outlines = [np.asarray(room.polygon.exterior.coords) for room in rooms]
        fills = shade.to_rgba(np.array([risk[room.name] for room in rooms]))
        ax.add_collection(
            PolyCollection(outlines, facecolors=fills, edgecolors=style.GREY, linewidths=0.3),
            autolim=False,
        )
        here = spots[(spots["deck"] == deck) & (spots["infected"] > largest / 500)]
        size_pt = min(_LARGEST_DOT_M * points_per_metre(ax), 22)
        areas = size_pt**2 * here["infected"].to_numpy(float) / largest
        ax.scatter(here["x"], here["y"], areas, linewidths=0, zorder=3, **dot)
    width, height = figure.get_size_inches()
    bar_axes = figure.add_axes((0.3 / width, 0.45 / height, 2.6 / width, 0.12 / height))
    bar = figure.colorbar(shade, bar_axes, orientation="horizontal", format=PercentFormatter(1))
    bar.set_label("Mean risk of the cabin's occupants", fontsize=style.SMALL_PT, color=style.INK)
    bar_axes.tick_params(labelsize=style.SMALL_PT, length=2, pad=1)
    bar_axes.set_frame_on(False)
    if len(spots):
        key = Line2D([], [], marker="o", markersize=size_pt, linestyle="", mew=0, **dot)
        entry = {f"{largest:.2g} infections passed on here": key}
        style.add_legend(
            figure, entry, loc="center left", bbox_to_anchor=(3.3 / width, 0.5 / height)
        )
    return figure
