"""Figures of a ship's decks."""

import math
from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from shapely.geometry.base import BaseGeometry

from shipsim._base.errors import InputError
from shipsim._ship.plan import Ship
from shipsim._views import style
from shipsim._views.plans import one_deck
from shipsim._views.plans.one_deck import draw_deck, frame_ship, points_per_metre

Mark = tuple[int, float, float, str]
"""A deck, x and y, and a short label such as a problem's number."""

_MARGIN_IN = 0.25
_HEADING_IN = 0.28
_LEAST_WIDTH_IN = 6.0
_LEAST_PANEL_IN = 0.8
_LEGEND_ENTRY_IN = 1.05
_LEGEND_ROW_IN = 0.2
_RULER_IN = 0.15


def deck_figure(
    ship: Ship,
    decks: Sequence[int] | None = None,
    *,
    labels: bool = True,
    muted: bool = False,
    size_in: tuple[float, float] = (12.0, 10.0),
    header_in: float = 0.0,
    footer_in: float = 0.0,
    around: Sequence[BaseGeometry] = (),
) -> tuple[Figure, dict[int, Axes]]:
    """The decks drawn to one scale, highest first, and the axes of each.

    The decks take the columns that show them largest within `size_in`, and the figure shrinks to
    fit them. `header_in` and `footer_in` add free strips for a title, a legend or a colour bar.
    The view takes in the shapes in `around` too.
    """
    shown = _chosen(ship, ship.decks if decks is None else decks)
    left, bottom, right, top = one_deck.view_bounds(ship, around)
    length_m, beam_m = right - left, top - bottom

    def inches_per_metre(columns: int) -> float:
        across = (size_in[0] - _MARGIN_IN) / columns - _MARGIN_IN
        down = (size_in[1] - _MARGIN_IN) / math.ceil(len(shown) / columns) - _HEADING_IN
        return min(across / length_m, down / beam_m)

    columns = max(range(1, len(shown) + 1), key=inches_per_metre)
    rows = math.ceil(len(shown) / columns)
    # A small room does not need the whole page, and a deck is never reduced to nothing.
    scale = max(min(inches_per_metre(columns), 0.8), _LEAST_PANEL_IN / max(length_m, beam_m))
    panel_width, panel_height = length_m * scale, beam_m * scale
    step = max(panel_width, _LEAST_PANEL_IN) + _MARGIN_IN
    used = columns * step - _MARGIN_IN
    width = max(used + 2 * _MARGIN_IN, min(_LEAST_WIDTH_IN, size_in[0]))
    height = header_in + rows * (panel_height + _HEADING_IN) + _MARGIN_IN + footer_in

    figure = style.new_figure(width, height, constrained=False)
    axes = {}
    for index, deck in enumerate(shown):
        column, row = divmod(index, rows)
        x = (width - used) / 2 + column * step
        y = height - header_in - (row + 1) * (panel_height + _HEADING_IN) - _MARGIN_IN / 2
        ax = figure.add_axes((x / width, y / height, panel_width / width, panel_height / height))
        frame_ship(ax, ship, around)
        title = f"Deck {deck}"
        ax.set_title(title, loc="left", y=1, pad=3, fontsize=style.TEXT_PT, color=style.INK)
        draw_deck(ax, ship, deck, labels=labels, muted=muted)
        axes[deck] = ax
    return figure, axes


def ship_picture(
    ship: Ship,
    marks: Iterable[Mark] = (),
    *,
    decks: Sequence[int] | None = None,
    rulers: bool = False,
    around: Sequence[BaseGeometry] = (),
) -> Figure:
    """The whole plan with room names, a legend and a scale bar, and a ring at each mark.

    `rulers` shows x and y in metres beside the decks.
    """
    left, bottom, right, top = ship.bounds
    # Large enough, within reason, for the cabins' numbers to be read.
    page_in = min(max(math.sqrt((right - left) * (top - bottom) * len(ship.decks)) / 14, 12), 26)
    page_in = max(page_in, min(max(right - left, top - bottom) / 14, 20)) if rulers else page_in
    footer_in = 0.3 + 3 * _LEGEND_ROW_IN + _RULER_IN * rulers
    figure, axes = deck_figure(
        ship, decks, size_in=(page_in, page_in), header_in=0.4, footer_in=footer_in, around=around
    )
    if rulers:
        _rulers(list(axes.values()))
    width, height = figure.get_size_inches()
    figure.text(
        *(_MARGIN_IN / width, 1 - 0.2 / height, ship.name),
        va="top",
        color=style.INK,
        fontsize=style.TITLE_PT + 2,
        fontweight="bold",
        **style.PLAIN,
    )
    style.add_legend(
        figure,
        _legend_entries(ship),
        loc="upper left",
        bbox_to_anchor=(_MARGIN_IN / width, (0.1 + 3 * _LEGEND_ROW_IN) / height),
        borderaxespad=0,
        borderpad=0,
        columnspacing=1.4,
        handlelength=1.5,
        ncols=int(width / _LEGEND_ENTRY_IN),
    )
    _scale_bar(figure, points_per_metre(axes[min(axes)]) / 72)
    for deck, x, y, label in marks:
        _chosen(ship, [deck])
        _mark(axes[deck], x, y, label)
    return figure


def _chosen(ship: Ship, decks: Sequence[int]) -> list[int]:
    unknown = [deck for deck in decks if deck not in ship.decks]
    if unknown or not decks:
        fault = f"{ship.name} has no deck {unknown[0]}" if unknown else "No deck is chosen"
        raise InputError(f"{fault}. Choose from: {', '.join(map(str, ship.decks))}.")
    return sorted(set(decks), reverse=True)


def _legend_entries(ship: Ship) -> dict[str, Patch | Line2D]:
    present = {one_deck.floor_name(room) for room in ship.rooms}
    entries: dict[str, Patch | Line2D] = {
        name: Patch(facecolor=colour, edgecolor=style.GREY, linewidth=0.5)
        for name, colour in one_deck.FLOORS.items()
        if name in present
    }
    if ship.doors:
        entries["Door"] = Line2D([], [], color=one_deck.DOOR, linewidth=1.2)
    if not all(obstacle.wall for obstacle in ship.obstacles):
        entries["Furniture"] = Patch(facecolor=one_deck.FURNITURE, linewidth=0)
    if ship.counters:
        entries["Buffet line"] = Line2D([], [], color=one_deck.COUNTER, linewidth=1.8)
    if ship.seats:
        entries["Seat"] = Line2D([], [], color=one_deck.SEAT, marker="o", markersize=3, ls="")
    return entries


def _scale_bar(figure: Figure, inches_per_metre: float) -> None:
    longest_m = 2.0 / inches_per_metre
    unit = 10.0 ** math.floor(math.log10(longest_m))
    length_m = max(step * unit for step in (1, 2, 5) if step == 1 or step * unit <= longest_m)
    start, end, y = _MARGIN_IN, _MARGIN_IN + length_m * inches_per_metre, 0.3 + 3 * _LEGEND_ROW_IN
    inches = figure.dpi_scale_trans
    bar = Line2D([start, end], [y, y], color=style.INK, linewidth=1, marker="|", transform=inches)
    figure.add_artist(bar)
    style.add_text(figure, end + 0.08, y, f"{length_m:g} m", va="center", fontsize=style.SMALL_PT)


def _rulers(axes: list[Axes]) -> None:
    """Ticks on every deck, numbered along x only where no deck is drawn below."""
    for ax, after in zip(axes, [*axes[1:], None], strict=True):
        lowest = after is None or after.get_position().y0 > ax.get_position().y0 - 1e-6
        ax.set_axis_on()
        ax.set_frame_on(False)
        ax.tick_params(colors=style.GREY, labelsize=6, length=2, pad=1, labelbottom=lowest)
        for axis, pixels in ((ax.xaxis, ax.bbox.width), (ax.yaxis, ax.bbox.height)):
            ticks = max(2, int(pixels / style.DPI / 0.35))
            axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True))
        ax.ticklabel_format(style="plain", useOffset=False)


def _mark(ax: Axes, x: float, y: float, label: str) -> None:
    ax.plot(x, y, "o", markersize=11, mfc="none", mec=style.VERMILION, mew=1.8, clip_on=False)
    ax.annotate(
        label,
        (x, y),
        xytext=(7, 7),
        textcoords="offset points",
        color=style.PAPER,
        fontsize=style.SMALL_PT,
        fontweight="bold",
        bbox={"boxstyle": "round,pad=0.25", "fc": style.VERMILION, "lw": 0},
        annotation_clip=False,
        **style.PLAIN,
    )
