"""The palette and the look of every figure. Nothing here changes Matplotlib's global state."""

from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "#000000")

INK = "#1f2933"
GREY = "#66727f"
PALE = "#b8c0c9"
FAINT = "#e1e5ea"
PAPER = "#ffffff"

RISK_COLOURMAP = "YlOrRd"

DPI = 150
_SHOWN_PX_PER_IN = 110
TITLE_PT = 11.0
TEXT_PT = 9.0
SMALL_PT = 8.0

PLAIN: Mapping[str, Any] = {"parse_math": False, "usetex": False}
"""Keywords for any call that draws text, so that a name such as "$5 to $10" shows as written."""
ON_A_PLAN: Mapping[str, Any] = {"ha": "center", "va": "center", "clip_on": True, **PLAIN}
"""The same, for a label that is centred on its place in a drawing."""

_backdrops: WeakKeyDictionary[Figure, WeakSet[Artist]] = WeakKeyDictionary()


class ShownFigure(Figure):
    """A notebook knows how to show a plain figure only once pyplot has been used."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return png_of(self), {"width": shown_width_px(self)}


def new_figure(width_in: float, height_in: float, *, constrained: bool = True) -> Figure:
    """A white figure that needs no display, and that pyplot does not keep alive."""
    figure = ShownFigure(figsize=(width_in, height_in), dpi=DPI, facecolor=PAPER)
    figure.set_layout_engine("constrained" if constrained else "none")
    FigureCanvasAgg(figure)
    return figure


def draw_backdrop(figure: Figure) -> None:
    """Draw a figure as it stands, so that `save_png` need draw only what is then put on top."""
    figure.canvas.draw()
    _backdrops[figure] = WeakSet(a for part in (figure, *figure.axes) for a in part.get_children())


def save_png(figure: Figure, path: Path | BytesIO) -> None:
    """Quicker than `savefig`, which lays the figure out twice and keeps an alpha channel."""
    canvas: Any = figure.canvas
    if (drawn := _backdrops.pop(figure, None)) is None:
        canvas.draw()
    else:
        for parent in [*(ax for ax in figure.axes if ax in drawn), figure]:
            for artist in sorted(parent.get_children(), key=Artist.get_zorder):
                if artist not in drawn:
                    figure.draw_artist(artist)
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    picture.save(path, "PNG", compress_level=2, dpi=(figure.dpi, figure.dpi))


def png_of(figure: Figure) -> bytes:
    """The figure as the bytes of a PNG file."""
    save_png(figure, file := BytesIO())
    return file.getvalue()


def shown_width_px(figure: Figure) -> int:
    """How wide a page shows the figure."""
    return round(_SHOWN_PX_PER_IN * figure.get_figwidth())


def style_axes(ax: Axes, *, title: str = "", xlabel: str = "", ylabel: str = "") -> None:
    """Give a chart the project's look. Call it before plotting, since it sets the colours."""
    ax.set_prop_cycle(color=SERIES)
    ax.set_facecolor(PAPER)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelcolor=INK, labelsize=SMALL_PT, length=3)
    ax.grid(axis="y", color=FAINT, linewidth=0.6)
    ax.set_axisbelow(True)
    ax.set_title(title, loc="left", color=INK, fontsize=TITLE_PT, fontweight="bold", **PLAIN)
    ax.set_xlabel(xlabel, color=INK, fontsize=TEXT_PT, **PLAIN)
    ax.set_ylabel(ylabel, color=INK, fontsize=TEXT_PT, **PLAIN)


def add_title(figure: Figure, title: str) -> None:
    """A title from the figure's left edge, for a chart with long names down its side."""
    figure.suptitle(title, x=0.008, ha="left", color=INK, size=TITLE_PT, weight="bold", **PLAIN)


def add_legend(target: Axes | Figure, entries: Mapping[str, Any], **options: Any) -> None:
    """Add a frameless legend of labels and their artists, with the labels shown as written."""
    options = {"frameon": False, "fontsize": SMALL_PT, "labelcolor": INK, **options}
    # Matplotlib drops labels that begin with "_", and parses the rest while it builds the legend.
    legend = target.legend(list(entries.values()), [" "] * len(entries), **options)
    for text, label in zip(legend.get_texts(), entries, strict=True):
        text.set(text=label, **PLAIN)


def add_text(figure: Figure, x_in: float, y_in: float, text: str, **look: Any) -> Text:
    """A line of text, placed in inches from the bottom left corner."""
    look = {"color": INK, "fontsize": TEXT_PT, **look, **PLAIN}
    return figure.text(x_in, y_in, text, transform=figure.dpi_scale_trans, **look)
