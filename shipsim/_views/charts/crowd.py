"""The crowd: where people walk, how full rooms are, who waits, and who is at risk."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, NullLocator, PercentFormatter, StrMethodFormatter

from shipsim._params.values import clock_text
from shipsim._ship.geojson.collection import parse_ship, ship_to_geojson
from shipsim._ship.plan import CABIN_KINDS, SQUARE_M, Ship
from shipsim._views import style
from shipsim._views.charts.curves import chart
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.plans.one_deck import points_per_metre
from shipsim._views.plans.whole_ship import deck_figure
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import amount

_WALKED = LinearSegmentedColormap.from_list("walked", ["#e4edf4", style.SKY, "#08306b"])
_MOST_DOTS, _LEAST_MINUTES, _LARGEST_DOT_PT = 400, 0.5, 11
_GAP_SQUARES = 0.3
"""Between decks, as a share of the beam."""
_MOST_ROOMS = 24
_WAITS_OF_A_KIND = 4
_KINDS = {"door": "Door of", "lift": "Landing of", "buffet": "Counter in"}
_LARGEST_DOT_M = 2.0
_SMALL_INK: dict[str, Any] = {"size": style.SMALL_PT, "color": style.INK}

_drawn_ahead: dict[str, tuple[Ship, Figure, dict[int, Axes]]] = {}


def crowd_panels(setting: Setting) -> Iterator[Panel]:
    """Nothing, for a result that has no survey of its crowd."""
    traffic, occupancy, waits = map(setting.table, ("traffic", "occupancy", "waits"))
    whose = f"in the first run{setting.which}"
    if not traffic.empty:
        yield _map(traffic, whose)
    if not occupancy.empty and occupancy["most"].any():
        yield _occupancy(occupancy, whose)
    if not waits.empty:
        yield _waits(waits, whose)


def _map(traffic: pd.DataFrame, whose: str) -> Picture:
    """All the decks are tiles of one image, which draws many times faster than their plans."""
    decks = np.unique(traffic["deck"])
    x, y = (
        ((traffic[a] - traffic[a].min()) / SQUARE_M).round().astype(int).to_numpy() for a in "xy"
    )
    length, beam = x.max() + 1, y.max() + 1
    across = int(np.clip(round(np.sqrt(len(decks) * beam / length) - 0.4), 1, len(decks)))
    down = -(-len(decks) // across)
    gap = int(np.ceil(max(_GAP_SQUARES * beam, length * across / 40)))
    column, row = np.divmod(len(decks) - 1 - np.arange(len(decks)), down)
    left, bottom = column * (length + gap), (down - 1 - row) * (beam + gap)
    level = np.searchsorted(decks, traffic["deck"])
    x, y = x + left[level], y + bottom[level]
    image = np.full((down * (beam + gap), across * (length + gap) - gap), np.nan)
    image[y, x] = traffic["steps"].where(traffic["steps"] > 0)
    height_in = min(7.4 * image.shape[0] / image.shape[1], 13)
    figure = style.new_figure(7.6, height_in + 0.85, constrained=False)
    share = 1 / figure.get_figheight()
    ax = figure.add_axes((0.013, 0.8 * share, 0.974, height_in * share))
    ax.set_axis_off()
    most = max(np.nanmax(image, initial=0), 10)
    scale = LogNorm(max(most / 1000, 1), most, clip=False)
    shades = ax.imshow(image, _WALKED, scale, origin="lower", interpolation="nearest")
    for deck, at_x, at_y in zip(decks, left, bottom, strict=True):
        ax.text(at_x, at_y + beam, f"Deck {deck}", va="bottom", **_SMALL_INK)
    box, label = (0.03, 0.5 * share, 0.36, 0.12 * share), "Steps a day in each square"
    bar_axes = _colour_bar(figure, shades, box, label, StrMethodFormatter("{x:,.0f}"))
    bar_axes.xaxis.set_minor_locator(NullLocator())
    minutes = traffic["held_up_s"].to_numpy() / 60
    count = min(_MOST_DOTS, (minutes >= _LEAST_MINUTES).sum())
    worst = np.argsort(-minutes, kind="stable")[:count]
    if len(worst):
        areas = _LARGEST_DOT_PT**2 * minutes[worst] / minutes.max()
        ax.scatter(x[worst], y[worst], areas, style.VERMILION, alpha=0.7, linewidths=0)
        (key,) = ax.plot([], [], "o", ms=_LARGEST_DOT_PT, mew=0, color=style.VERMILION, alpha=0.7)
        entry = {f"{amount(minutes.max())} person-minutes a day held up here": key}
        style.add_legend(figure, entry, loc="center left", bbox_to_anchor=(0.45, 0.5 * share))
    caption = (
        f"Means for a day {whose}, in squares of {SQUARE_M} m. The area of each dot is the time "
        "that people spent there behind others or in a queue."
    )
    return Picture("traffic", "Where people walk, and where they are held up", caption, figure)


def _occupancy(occupancy: pd.DataFrame, whose: str) -> Picture:
    rooms = occupancy.groupby(["deck", "place"], sort=False)
    peaks = rooms.agg({"most": "max", "seats": "first", "kind": "first"}).query("most > 0")
    busiest = peaks.nlargest(_MOST_ROOMS, "most")
    shown = busiest.sort_values(["kind", "most"], ascending=[True, False])
    people = occupancy.pivot_table("people", ["deck", "place"], "time_s").loc[shown.index]
    shares = people.to_numpy() / np.maximum(shown[["seats"]].to_numpy(), 1)
    figure, ax = chart("", height_in=1.35 + 0.21 * len(shown))
    extent = (-1 / 8, 24 - 1 / 8, len(shown) - 0.5, -0.5)
    image = ax.imshow(
        shares, "Blues", vmin=0, vmax=1, aspect="auto", extent=extent, interpolation="nearest"
    )
    ax.grid(False)
    ax.set_xticks(range(0, 24, 3), [f"{hour:02}:00" for hour in range(0, 24, 3)])
    ax.set_yticks(range(len(shown)), [place[:28] for _, place in shown.index], **style.PLAIN)
    ax.tick_params(axis="y", length=0)
    for y, (most, seats) in enumerate(shown[["most", "seats"]].to_numpy()):
        ax.text(24.2, y, f"{most:,} of {seats:,}", va="center", **_SMALL_INK)
    ax.text(24.2, -0.7, "Most, of seats", size=style.SMALL_PT, color=style.GREY)
    ticks = PercentFormatter(1)
    bar = figure.colorbar(image, location="bottom", shrink=0.5, aspect=30, format=ticks)
    bar.set_label("People in the room, as a share of its seats", fontsize=style.SMALL_PT)
    bar.ax.tick_params(labelsize=style.SMALL_PT, length=2)
    bar.ax.set_frame_on(False)
    caption = f"Means over the days {whose}. Staff and people passing through count too."
    if len(shown) < len(peaks):
        caption += f" These are the {len(shown)} busiest of {len(peaks):,} rooms."
    return Picture("occupancy", "How full the rooms are", caption, figure)


def _waits(waits: pd.DataFrame, whose: str) -> Grid:
    worst = waits.sort_values("longest_s", ascending=False, kind="stable")
    rows = []
    for row in worst.groupby("kind", sort=False).head(_WAITS_OF_A_KIND).itertuples():
        where = f"{_KINDS[row.kind]} {row.place}, deck {row.deck}"
        when = f"day {row.longest_day}, {clock_text(row.longest_time_s // 60 * 60)}"
        rows.append([where, _span(row.longest_s), when, _span(row.mean_s), amount(row.people)])
    header = ["Where", "Longest wait", "When", "Mean wait", "People a day"]
    return Grid("The longest waits", header, rows, f"The worst places of each kind {whose}.")


def _span(seconds: float) -> str:
    return f"{seconds:.{int(seconds < 2)}f} s" if seconds < 120 else f"{seconds / 60:.1f} min"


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
        shaded = PolyCollection(outlines, facecolors=fills, edgecolors=style.GREY, linewidths=0.3)
        ax.add_collection(shaded, autolim=False)
        here = spots[(spots["deck"] == deck) & (spots["infected"] > largest / 500)]
        size_pt = min(_LARGEST_DOT_M * points_per_metre(ax), 22)
        areas = size_pt**2 * here["infected"].to_numpy(float) / largest
        ax.scatter(here["x"], here["y"], areas, linewidths=0, zorder=3, **dot)
    width, height = figure.get_size_inches()
    box = (0.3 / width, 0.45 / height, 2.6 / width, 0.12 / height)
    _colour_bar(figure, shade, box, "Mean risk of the cabin's occupants", PercentFormatter(1))
    if len(spots):
        key = Line2D([], [], marker="o", markersize=size_pt, linestyle="", mew=0, **dot)
        entry = {f"{largest:.2g} infections passed on here": key}
        anchor = (3.3 / width, 0.5 / height)
        style.add_legend(figure, entry, loc="center left", bbox_to_anchor=anchor)
    return figure


def _colour_bar(figure: Figure, shades: Any, box: Any, label: str, ticks: Formatter) -> Axes:
    """A thin bar in a box of the figure, under a map."""
    ax = figure.add_axes(box)
    bar = figure.colorbar(shades, ax, orientation="horizontal", format=ticks)
    bar.set_label(label, fontsize=style.SMALL_PT, color=style.INK)
    ax.tick_params(labelsize=style.SMALL_PT, length=2, pad=1)
    ax.set_frame_on(False)
    return ax
