"""How results and ships show themselves in a notebook.

A card is some HTML that sits among a notebook's cells, and takes its colours from the theme.
"""

from base64 import b64encode
from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from shipsim._base.errors import InputError
from shipsim._results.findings import Findings
from shipsim._ship.plan import CABIN_KINDS, ROOM_KINDS, Ship
from shipsim._views import style
from shipsim._views.kinds import view_of
from shipsim._views.pages import render
from shipsim._views.panels import Grid, Picture
from shipsim._views.plans.whole_ship import deck_figure, ship_picture
from shipsim._views.text.wording import counted

_MOST_ROWS = 12
_CARD_IN = (8.4, 6.0)


def pictures(findings: Findings) -> Iterator[Picture]:
    """In the report's order. Each is drawn as it is reached."""
    return (panel for panel in view_of(findings).panels() if isinstance(panel, Picture))


def picture_named(findings: Findings, name: str | None) -> Picture:
    """With no name, the report's first."""
    names = []
    for picture in pictures(findings):
        if name in (None, picture.name, f"{picture.name}.png"):
            return picture
        names.append(picture.name)
    raise InputError(f"This result has no chart {name!r}. Choose from: {', '.join(names)}.")


def result_card(findings: Findings) -> str:
    """The head of the report, with its main table and its first chart."""
    view, lead = view_of(findings), picture_named(findings, None)
    finding, *remarks = view.sentences()
    return _card(
        kind=findings.summary["kind"],
        title=view.title(),
        finding=finding,
        doubted=view.is_doubted(),
        tiles=view.tiles(),
        remarks=remarks,
        warnings=view.warnings(),
        table=view.overview(),
        figure=lead.figure,
        figure_title=lead.title,
        caption=lead.caption,
        footer="Use .charts and .plot(name) for the charts, or .save(folder) for the whole report.",
    )


def ship_figure(ship: Ship, deck: int | None) -> Figure:
    """The whole plan or one deck, with room names, a legend and a scale bar."""
    return ship_picture(ship, decks=None if deck is None else [deck])


def ship_card(ship: Ship) -> str:
    """Its size, its rooms by kind, and its decks in small."""
    left, bottom, right, top = ship.bounds
    berths = {
        kind: sum(room.capacity or 0 for room in ship.rooms if room.kind == kind)
        for kind in CABIN_KINDS
    }
    crew = f"{berths['crew_cabin']:,}" if berths["crew_cabin"] else "none"
    kinds = {kind: [room.kind == kind for room in ship.rooms] for kind in ROOM_KINDS}
    kinds = {kind: which for kind, which in kinds.items() if any(which)}
    header = ["", *(kind.replace("_", " ").capitalize() for kind in kinds)]
    rows = [
        ["Rooms", *(f"{sum(which):,}" for which in kinds.values())],
        ["Area, m²", *(f"{ship.areas_m2[which].sum():,.0f}" for which in kinds.values())],
    ]
    size = f"{counted(len(ship.decks), 'deck')}, {right - left:,.0f} by {top - bottom:,.0f} m"
    room = f"{counted(berths['cabin'], 'berth')} for passengers and {crew} for crew"
    return _card(
        kind="ship",
        title=ship.name,
        finding=f"{size}, with {room}.",
        table=Grid("Rooms", header, rows),
        figure=deck_figure(ship, labels=False, size_in=_CARD_IN)[0],
        figure_title="The decks",
        caption="",
        footer="Use .plot() or .plot(deck) for the plan, with its names and legend.",
    )


def _card(figure: Figure, **values: Any) -> str:
    """The values are those of card.html. A finding that is `doubted` looks like a warning."""
    values = {"doubted": False, "tiles": (), "remarks": (), "warnings": ()} | values
    png, width_px = b64encode(style.png_of(figure)).decode(), style.shown_width_px(figure)
    return render("card.html", png=png, width_px=width_px, most_rows=_MOST_ROWS, **values).strip()
