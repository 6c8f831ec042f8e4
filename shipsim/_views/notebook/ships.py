"""A ship's card and its figure."""

from matplotlib.figure import Figure

from shipsim._ship.plan import CABIN_KINDS, ROOM_KINDS, Ship
from shipsim._views.notebook.card import card
from shipsim._views.panels import Grid
from shipsim._views.plans.whole_ship import deck_figure, ship_picture
from shipsim._views.text.wording import counted

_CARD_IN = (8.4, 6.0)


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
    return card(
        kind="ship",
        title=ship.name,
        finding=(
            f"{counted(len(ship.decks), 'deck')}, {right - left:,.0f} by {top - bottom:,.0f} m, "
            f"with {counted(berths['cabin'], 'berth')} for passengers and "
            f"{crew} for crew."
        ),
        table=Grid("Rooms", header, rows),
        figure=deck_figure(ship, labels=False, size_in=_CARD_IN)[0],
        figure_title="The decks",
        caption="",
        footer="Use .plot() or .plot(deck) for the plan, with its names and legend.",
    )
