"""The decks, with each cabin's risk and the places where it was passed on."""

import json
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from shipsim._ship.geojson.collection import parse_ship, ship_to_geojson
from shipsim._ship.plan import CABIN_KINDS, Ship
from shipsim._views import style
from shipsim._views.plans.room_names import points_per_metre
from shipsim._views.plans.whole_ship import deck_figure

_LARGEST_DOT_M = 2.0


_drawn_ahead: dict[str, tuple[Ship, Figure, dict[int, Axes]]] = {}


def draw_ahead(ship: Ship) -> None:
    """Have the bare decks ready for the next map of this ship."""
    _drawn_ahead.clear()
    ready = _drawn_ahead[ship_to_geojson(ship)] = _bare_decks(ship)
    style.draw_backdrop(ready[1])


def _bare_decks(ship: Ship) -> tuple[Ship, Figure, dict[int, Axes]]:
    size_in = (10.0, max(8.5, 1.35 * len(ship.decks)))
    return ship, *deck_figure(ship, muted=True, size_in=size_in, footer_in=0.75)


def risk_map(geojson: str, places: pd.DataFrame, cabins: pd.DataFrame) -> Figure:
    """`places` has deck, x, y and infected, and `cabins` has cabin and risk."""
    ready = _drawn_ahead.pop(geojson, None)
    ship, figure, axes = ready or _bare_decks(parse_ship(json.loads(geojson), "ship"))
    risk = dict(zip(cabins["cabin"], cabins["risk"], strict=True))
    # Where cabins are all alike, the usual one is no darker than the middle of the scale.
    darkest = max(0.01, min(2 * cabins["risk"].median(), 1), *risk.values())
    shade = ScalarMappable(Normalize(0, darkest), style.RISK_COLOURMAP)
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
