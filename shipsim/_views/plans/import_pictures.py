"""Pictures of a drawing's layers before an import, and of the ship after it."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from shipsim._importing.affine import affine
from shipsim._importing.finishing import Print
from shipsim._importing.formats.drawing import Item
from shipsim._importing.rooms.deck import lines_of, shapes_of
from shipsim._importing.survey import Survey
from shipsim._ship.plan import Ship
from shipsim._views import style
from shipsim._views.plans.whole_ship import Mark, ship_picture

if TYPE_CHECKING:
    from shipsim._importing.brochure.reading import Brochure

_COLOURS = (*style.SERIES, "#8c564b", "#7b3fb5", "#9aa012")
_PENS: list[dict[str, Any]] = [
    {"color": colour, "linestyle": dash} for dash in ("-", "--", ":") for colour in _COLOURS
]
_MOST_LABELS = 400
_WIDTH_IN = 14.0


def survey_picture(survey: Survey, title: str) -> Figure:
    """A panel for each deck, with a colour for each visible layer."""
    layers = [layer for layer in survey.layers if not layer.hidden] or survey.layers
    items = [item for layer in layers for item in layer.items]
    decks = sorted({item.deck for item in items}, key=lambda deck: -(deck or 0))
    left, bottom, right, top = shapely.total_bounds(shapes_of(items))
    margin = 0.02 * max(right - left, top - bottom) or 1.0
    shape = (top - bottom + 2 * margin) / (right - left + 2 * margin)
    columns = min(len(decks), max(1, round(math.sqrt(len(decks) * shape))))
    rows = math.ceil(len(decks) / columns)
    panel_in = min(_WIDTH_IN / columns * shape, 14 if shape > 2 else 9, 60 / rows)
    width_in = min(max(panel_in / shape * columns + 1, 7), _WIDTH_IN)
    listed = list(zip(layers, _PENS, strict=False))
    legend_columns = int(width_in / 3)
    legend_in = 0.2 * math.ceil(len(listed) / legend_columns)
    figure = style.new_figure(width_in, rows * (panel_in + 0.7) + legend_in + 0.6)
    figure.suptitle(title, color=style.INK, fontweight="bold", **style.PLAIN)
    for index, deck in enumerate(decks, 1):
        ax = figure.add_subplot(rows, columns, index)
        heading = f"Deck {deck}" if len(decks) > 1 and deck is not None else ""
        style.style_axes(ax, title=heading, xlabel="m" if survey.in_metres else "The file's units")
        ax.set(xlim=(left - margin, right + margin), ylim=(bottom - margin, top + margin), aspect=1)
        ax.grid(color=style.FAINT, linewidth=0.6)
        for layer, pen in zip(layers, cycle(_PENS)):
            here = [item for item in layer.items if item.deck == deck]
            _trace(ax, here, linewidth=0.7, **pen)
            _points(ax, here, pen["color"])
    entries = {layer.name[-48:]: Line2D([], [], **pen) for layer, pen in listed}
    style.add_legend(figure, entries, loc="outside lower center", ncols=legend_columns)
    return figure


def brochure_picture(brochure: "Brochure") -> Figure:
    """Each deck that was found, as it is printed, with its number."""
    decks = sorted(zip(brochure.numbers, brochure.figures, strict=True), key=lambda d: -d[0])
    scale = _WIDTH_IN * style.DPI / brochure.length
    heights = [deck.size[1] * scale / style.DPI + 0.35 for _, deck in decks]
    figure = style.new_figure(_WIDTH_IN + 0.2, sum(heights))
    axes = figure.subplots(len(decks), squeeze=False, height_ratios=heights)[:, 0]
    for ax, (number, deck) in zip(axes, decks, strict=True):
        size = 2 * scale * np.array([brochure.length, deck.size[1]])
        frame = affine(shift=size / 2) @ deck.frame(2 * scale)
        ax.imshow(deck.page.render(frame, size, text=True).swapaxes(0, 1), origin="lower")
        ax.set_title(f"Deck {number}", loc="left", fontsize=style.TEXT_PT, color=style.INK)
        ax.set_axis_off()
    return figure


def import_picture(ship: Ship, marks: Sequence[Mark], backdrop: Sequence[Item | Print]) -> Figure:
    """The ship with rulers, over the brochure or the lines that the import did not use."""
    unused = [thing for thing in backdrop if isinstance(thing, Item)]
    prints = [thing for thing in backdrop if isinstance(thing, Print)]
    extent = shapely.box(*ship.bounds)
    near = extent.buffer(extent.length / 8)
    shapes = [*(item.shape for item in unused), *(item.shape for item in ship.obstacles)]
    figure = ship_picture(ship, marks, rulers=True, around=[s for s in shapes if near.covers(s)])
    for ax, deck in zip(figure.axes, reversed(ship.decks), strict=True):
        here = [item for item in unused if item.deck == deck]
        _trace(ax, here, color=style.GREY, linewidth=0.3, alpha=0.5, zorder=0.45)
        for _, image, to_ship in (found for found in prints if found.deck == deck):
            limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
            grey = image.mean(axis=2, dtype=np.float32).T
            ax.imshow(
                1 - 0.45 * (1 - grey / 255),
                cmap="gray",
                vmin=0,
                vmax=1,
                origin="lower",
                zorder=0,
                extent=(0, grey.shape[1], 0, grey.shape[0]),
                transform=Affine2D(to_ship) + ax.transData,
            )
            ax.set(**limits)
    return figure


def _trace(ax: Axes, items: Sequence[Item], **pen: Any) -> None:
    """Draw the lines and outlines of some shapes."""
    lines = [shapely.get_coordinates(line) for line in lines_of(item.shape for item in items)]
    ax.add_collection(LineCollection(lines, **pen), autolim=False)


def _points(ax: Axes, items: list[Item], colour: str) -> None:
    points = [item for item in items if isinstance(item.shape, shapely.Point)]
    dots = np.reshape([item.shape.coords[0] for item in points if not item.text], (-1, 2))
    ax.plot(*dots.T, ".", color=colour, markersize=3)
    size = 6 if len(points) < 60 else 3.5
    for item in [item for item in points if item.text][:_MOST_LABELS]:
        x, y = item.shape.x, item.shape.y
        ax.text(x, y, item.text[:24], color=colour, size=size, in_layout=False, **style.ON_A_PLAN)
