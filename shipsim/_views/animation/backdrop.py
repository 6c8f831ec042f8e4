"""The parts of a film that stand still: the decks, the heading and the legend."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from shipsim._modes.crowd.replay import Replay
from shipsim._modes.crowd.sickness import vomits
from shipsim._views import style
from shipsim._views.animation import soil
from shipsim._views.animation.framing import plan_size_in
from shipsim._views.animation.legend import QUEUE_COLOUR, bands_of, is_outbreak, subtitle, title
from shipsim._views.plans.whole_ship import deck_figure

MARGIN_IN = 0.25
HEADER_IN = 0.68

_FOOTER_IN = 0.25
_NOTE_IN = 0.2
_LEGEND_PT = 7.0
_TITLE_LETTERS_PER_IN = 7
_LETTER_EM = 0.55


def backdrop(replay: Replay, decks: Sequence[int], note: str) -> tuple[Figure, dict[int, Axes]]:
    """The figure, and the axes of each deck."""
    ship, rows = (
        replay.layout.ship,
        [r for r in (_soil_entries(replay), _legend_entries(replay)) if r],
    )
    figure, axes = deck_figure(
        ship,
        decks,
        muted=True,
        size_in=plan_size_in(ship, len(decks)),
        header_in=HEADER_IN,
        footer_in=_FOOTER_IN + _NOTE_IN * (bool(note) + len(rows) - 1),
    )
    width, height = figure.get_size_inches()
    letters = int((width - 2) * _TITLE_LETTERS_PER_IN)
    name = " ".join(title(replay).split())
    name = name if len(name) <= letters else name[: letters - 1] + "…"
    caption(figure, MARGIN_IN, height - 0.32, name, fontsize=13, fontweight="bold")
    small_pt = min(style.TEXT_PT, 1.05 * width)
    words = subtitle(replay)
    fitting_pt = min(small_pt, 72 * (width - 2.9) / (_LETTER_EM * len(words)))
    caption(figure, MARGIN_IN, height - 0.53, words, color=style.GREY, fontsize=fitting_pt)
    if note:
        caption(figure, MARGIN_IN, 0.12, note, color=style.GREY, fontsize=style.SMALL_PT)
    for row, entries in enumerate(rows, bool(note)):
        style.add_legend(
            figure,
            entries,
            loc="lower left",
            bbox_to_anchor=(MARGIN_IN / width, (0.12 + _NOTE_IN * row) / height),
            ncols=len(entries),
            fontsize=small_pt,
            borderaxespad=0,
            borderpad=0,
            columnspacing=1.1,
            handlelength=1,
            handletextpad=0.4,
        )
    return figure, axes


def caption(figure: Figure, x_in: float, y_in: float, text: str, **look: Any) -> Text:
    """A line of text, placed in inches from the bottom left corner."""
    look = {"color": style.INK, "fontsize": style.TEXT_PT, **look, **style.PLAIN}
    return figure.text(x_in, y_in, text, transform=figure.dpi_scale_trans, **look)


def dots(colour: str, masked: bool, size_pt: float) -> Line2D:
    """The marker for some people: a triangle if they are masked, and otherwise a disc."""
    return Line2D(
        [],
        [],
        linestyle="",
        marker="^" if masked else "o",
        markersize=size_pt * (1.2 if masked else 1),
        markerfacecolor=colour,
        markeredgecolor=style.INK,
        markeredgewidth=min(0.09 * size_pt, 0.5),
    )


def halo(size_pt: float) -> Line2D:
    """The marker behind those who queue for a lift or a buffet."""
    return Line2D([], [], linestyle="", marker="s", markersize=size_pt, color=QUEUE_COLOUR, mew=0)


def ring(size_pt: float) -> Line2D:
    """The marker around the spot where someone vomited."""
    look: dict[str, Any] = {"mfc": "none", "mec": soil.BOUT_COLOUR, "mew": size_pt / 6}
    return Line2D([], [], linestyle="", marker="o", markersize=size_pt, **look)


def _soil_entries(replay: Replay) -> dict[str, Any]:
    entries: dict[str, Any] = {soil.BOUT_LABEL: ring(_LEGEND_PT)} if vomits(replay.scenario) else {}
    if replay.soil:
        entries[soil.SOIL_LABEL] = Line2D([], [], linestyle="")
        for text, colour in soil.SHADE_LABELS.items():
            entries[text] = Patch(facecolor=colour, alpha=soil.SHADE_ALPHA)
    return entries


def _legend_entries(replay: Replay) -> dict[str, Any]:
    entries = {band.label: dots(band.colour, False, _LEGEND_PT) for band in bands_of(replay)}
    if not is_outbreak(replay):
        entries = {"Risk 0": entries.pop("0"), **entries}
    return (
        entries
        | {
            "No mask": dots(style.PAPER, False, _LEGEND_PT),
            "Masked": dots(style.PAPER, True, _LEGEND_PT),
            "Walking": Line2D([], [], color=style.GREY, linewidth=1.2),
        }
        | ({"Queueing": halo(_LEGEND_PT)} if replay.layout.stops.all else {})
    )
