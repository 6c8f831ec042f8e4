"""A chart with a named row for each of several things, from the top down."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shipsim._views import style

_NAME_WIDTH = 52


def named_rows(title: str, xlabel: str, names: Sequence[str]) -> tuple[Figure, Axes]:
    """The rows lie at 0, 1, 2 and so on."""
    wrapped = [textwrap.wrap(name, _NAME_WIDTH, max_lines=4, placeholder=" ...") for name in names]
    row_in = 0.18 + 0.14 * max(map(len, wrapped))
    figure = style.new_figure(7.6, 1.3 + row_in * len(names))
    ax = figure.add_subplot()
    style.style_axes(ax, xlabel=xlabel)
    style.add_title(figure, title)
    ax.grid(axis="y", visible=False)
    ax.grid(axis="x", color=style.FAINT, linewidth=0.6)
    ax.set_yticks(range(len(names)), ["\n".join(lines) for lines in wrapped], **style.PLAIN)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(names) - 0.4, -0.6)
    return figure, ax
