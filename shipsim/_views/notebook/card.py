"""A card: some HTML that sits among a notebook's cells, and takes its colours from the theme."""

from base64 import b64encode
from collections.abc import Sequence

from matplotlib.figure import Figure

from shipsim._views import style
from shipsim._views.pages import render
from shipsim._views.panels import Grid, Tile

_MOST_ROWS = 12


def card(
    *,
    kind: str,
    title: str,
    finding: str,
    table: Grid | None,
    figure: Figure,
    figure_title: str,
    caption: str,
    footer: str,
    tiles: Sequence[Tile] = (),
    remarks: Sequence[str] = (),
    warnings: Sequence[str] = (),
    doubted: bool = False,
) -> str:
    """A finding that is `doubted` looks like a warning."""
    html = render(
        "card.html",
        kind=kind,
        title=title,
        finding=finding,
        doubted=doubted,
        tiles=tiles,
        remarks=remarks,
        warnings=warnings,
        table=table,
        most_rows=_MOST_ROWS,
        png=b64encode(style.png_of(figure)).decode(),
        width_px=style.shown_width_px(figure),
        figure_title=figure_title,
        caption=caption,
        footer=footer,
    )
    return html.strip()
