"""Drawing the decks of an arrangement."""

from collections import Counter
from dataclasses import replace
from itertools import groupby
from math import ceil

from shapely import Polygon

from shipsim._making.berthing import berth
from shipsim._making.frame import Frame
from shipsim._making.liner import DOOR_M, LinerDeck
from shipsim._making.needs import Venue
from shipsim._making.packing import Plot
from shipsim._making.services import SEATS_PER_STALL, TOILET_DEPTH_M, servery, toilet
from shipsim._making.stacking import Arrangement, Bay

_RAIL_M2 = 25.0
"""Of a deck at the bow or stern, for each person who stands there."""
_BRIDGE_SPOTS = 4


def draw_decks(arrangement: Arrangement) -> list[LinerDeck]:
    """Every deck, numbered from 1, with a foredeck, terraces at the stern, and the bridge."""
    lines, hull_decks = arrangement.lines, arrangement.hull_decks
    names, decks = Counter[str](), []
    indoors = [n for n, bays in enumerate(arrangement.decks, 1) if not bays[0].outdoor]
    for number, bays in enumerate(arrangement.decks, 1):
        stern = min(bays, key=lambda bay: bay.x)
        if number <= hull_decks:
            outline = lines.hull((hull_decks - number) / hull_decks)
        else:
            lobbies = [x[0] for x in lines.frame.lobbies.values() if x[1] == stern.x[0]]
            height = (number - hull_decks - 1) / max(indoors[-1] - hull_decks - 1, 1)
            outline = lines.house(min(height, 1), min([stern.x[0], *lobbies]))
        decks.append(deck := draw_deck(lines.frame, number, outline, bays, names))
        aft, fore = (0.0, lines.body[0]), (lines.body[1], lines.length_m)
        if number >= hull_decks and stern.x[0] == aft[1] and not (stern.crew_only or stern.cabins):
            _end(deck, f"Stern Terrace {number}", "deck", aft)
        if number == hull_decks:
            _end(deck, "Foredeck", "deck", fore)
        if number == indoors[-1]:
            _end(deck, "Bridge", "bridge", fore)
    return decks


def draw_deck(
    frame: Frame, number: int, outline: Polygon, bays: list[Bay], names: Counter[str]
) -> LinerDeck:
    """One deck. `names` counts the rooms of each name so far, so that the next can be numbered."""
    narrow = frame.twin and all(bay.cabins for bay in bays)
    deck = LinerDeck(frame, number, outline, None if narrow else 0.0)
    plots = [plot for bay in bays for plot in bay.plots]
    seats = sum(plot.venue.seats for plot in plots if plot.venue)
    stalls = ceil(seats / SEATS_PER_STALL / max(sum(not plot.venue for plot in plots), 1))
    for bay in bays:
        along = frame.corridor if bay.cabins else frame.spine
        spine, *_ = deck.corridors(bay.x, along, crew_only=bay.crew_only, outdoor=bay.outdoor)
        for plot in bay.plots:
            if plot.venue:
                _room(deck, _numbered(plot.venue.name, names), plot, plot.venue, spine)
            else:
                name = _numbered("Crew Toilet" if bay.crew_only else "Toilet", names)
                depth_m = min(TOILET_DEPTH_M, plot.y[1] - plot.y[0])
                y = plot.door_y, plot.door_y - plot.inward * depth_m
                toilet(deck, name, plot.x, *y, max(stalls, 2), crew_only=bay.crew_only)
    # Outside cabins run on past a lobby only where it leaves them the floor.
    for _, run in groupby(bays, lambda bay: bay.grades if narrow else bay.x):
        if (first := (found := list(run))[0]).cabins:
            x = min(bay.x[0] for bay in found), max(bay.x[1] for bay in found)
            berth(deck, x, sum(bay.cabins for bay in found), first.grades)
    return deck


def _room(deck: LinerDeck, name: str, plot: Plot, venue: Venue, spine: str) -> None:
    apart_m = 8.0 if venue.use == "theatre" else 16.0
    deck.venue(name, venue.use, plot.x, plot.y, onto=spine, doors_apart_m=apart_m)
    if venue.height_m and deck.frame.twin:
        deck.rooms[name] = replace(deck.rooms[name], height_m=venue.height_m)
    if venue.use == "buffet":
        servery(deck, plot.x, plot.back_y, plot.inward, venue.seats)
    elif venue.fixture_m:
        x = (plot.x[1] - venue.fixture_m + 0.8, plot.x[1] - 1.2 * (venue.use == "pool"))
        deck.counter(x, (plot.y[0] + 2.0, plot.y[1] - 2.0))
    aisle_m = venue.aisle_m if venue.use in ("theatre", "dining", "buffet") else None
    deck.seat(name, venue.group, venue.seats, aisle_m, plot.floor(venue))


def _end(deck: LinerDeck, name: str, use: str, x: tuple[float, float]) -> None:
    """A room in the curve of the bow or stern, where people stand."""
    frame = deck.frame
    door_m = min(DOOR_M, *(y[1] - y[0] for y in (frame.corridor, frame.spine)))
    room = deck.rooms[deck.venue(name, use, x, door_m=door_m)]
    spots = _BRIDGE_SPOTS if use == "bridge" else max(2, round(room.polygon.area / _RAIL_M2))
    deck.rooms[name] = replace(room, capacity=spots)


def _numbered(name: str, names: Counter[str]) -> str:
    names[name] += 1
    return name if names[name] == 1 else f"{name} {names[name]}"
