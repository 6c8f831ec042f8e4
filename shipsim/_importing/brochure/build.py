"""The path from a brochure's figures to a ship.

The tables, seats and buffet lines that a brochure does not show are added. All are chosen values.
"""

import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from shipsim._base.errors import InputError, suggest
from shipsim._importing.affine import affine, moved
from shipsim._importing.brochure.cells import NO_ROOM, Cells, Space
from shipsim._importing.brochure.claims import claim_floor
from shipsim._importing.brochure.drafts import draft, join_rooms
from shipsim._importing.brochure.reading import Brochure
from shipsim._importing.brochure.sampling import floor_colours, sample
from shipsim._importing.brochure.shafts import align_decks, name_shafts, place_stairs, stamp_signs
from shipsim._importing.brochure.sheet import Sheet
from shipsim._importing.finishing import Imported, Print, finished
from shipsim._importing.options import Options, Rule, require_deck
from shipsim._making import drafting, furniture
from shipsim._making.furniture import CELL_M, row
from shipsim._ship.geojson.collection import parse_ship, ship_to_geojson
from shipsim._ship.plan import VENUE_KINDS, Room

_LENGTH_M = (15, 600)
_WIDEST_M = 150
_LIKELY = 1.7
_SEATING = {
    "dining": (furniture.TABLE_OF_6, 2.2),
    "buffet": (furniture.TABLE_OF_6, 2.6),
    "theatre": (row(8, apart_m=0.6).turned(), 2.0),
    "lounge": (furniture.TABLE_OF_4, 4.0),
    "bar": (furniture.TABLE_OF_4, 4.0),
    "casino": (furniture.TABLE_OF_6, 5.0),
    "atrium": (furniture.TABLE_OF_4, 8.0),
    "pool": (furniture.DECK_CHAIRS, 7.0),
    "deck": (furniture.DECK_CHAIRS, 12.0),
}
"""By use: the seats that stand together, and the square metres of the room for each seat."""
_STANDING_M2 = {"toilet": 4.0, "restaurant": 2.5}
_USUAL_STANDING_M2 = 10.0
_AISLES_M = (6.0, 4.8, 4.0, 3.2, 2.8, 2.4, 2.0, 1.6, 1.2)


def import_brochure(brochure: Brochure, options: Options, name: str) -> Imported:
    """Make a ship of the decks that a brochure shows."""
    figures, numbers, report = brochure
    files = ", ".join(dict.fromkeys(str(figure.page.path) for figure in figures))
    _require_matches(brochure, options)
    sheets = align_decks(figures, numbers, _unit_m(brochure, options, files), options, report)
    sheets.sort(key=lambda sheet: sheet.number)
    size = _to_origin(sheets, options)
    floors = floor_colours(sheets, options.layers, report)
    decks = [sample(sheet, own, size, report) for sheet, own in zip(sheets, floors, strict=True)]
    _add_rooms(decks, options.rooms)
    for deck in decks:
        stamp_signs(deck)
    place_stairs(decks, options.stairs)
    name_shafts(decks)
    names, drafts = Counter[str](), []
    for deck in decks:
        claim_floor(deck)
        _change_rooms(deck, options.rooms)
        drafts.append(draft(deck, join_rooms(deck), names))
        furnish(drafts[-1])
        if not drafts[-1].rooms:
            report.say("Doubtful", f"Deck {deck.number} has no rooms, and was left out")
    if not (drafts := [deck for deck in drafts if deck.rooms]):
        raise InputError(f"{files}: no rooms were found. Check that --length is the ship's.")
    report.say("Assumed", "Tables, seats and buffet lines, by each room's use and area")
    ship = parse_ship(json.loads(ship_to_geojson(drafting.assemble(name, drafts))), files)
    prints = [Print(s.number, s.image, s.to_ship @ np.linalg.inv(s.to_pixels)) for s in sheets]
    return Imported(finished(ship, options, report), report, prints)


def _require_matches(brochure: Brochure, options: Options) -> None:
    texts = [label.text for figure in brochure.figures for label in figure.labels]
    for rule in options.labels:
        if not rule.matches(*texts):
            raise InputError(f"{rule.source}: no deck has that label. {suggest(rule.what, texts)}")
    for rule in (*options.labels, *options.rooms):
        require_deck(rule.source, rule.deck, brochure.numbers)
    for deck in options.shifts:
        require_deck("--shift", deck, brochure.numbers)


def _unit_m(brochure: Brochure, options: Options, files: str) -> float:
    unit_m = options.unit_m or (options.length_m or 0) / brochure.length
    sizes = np.array([figure.size for figure in brochure.figures]) * unit_m
    length_m, beam_m = sizes.max(axis=0)
    if not _LENGTH_M[0] <= round(length_m, 6) <= _LENGTH_M[1] or beam_m > _WIDEST_M:
        fault = f"it is {length_m:,.6g} by {beam_m:,.3g} m at that scale"
        raise InputError(
            f"{files}: {fault if unit_m else 'a page has no scale'}. Give the ship's length in "
            f"metres with --length. It looks to be about {brochure.likely_length_m()}."
        )
    likely_m = brochure.likely_length_m()
    if not 1 / _LIKELY < length_m / likely_m < _LIKELY and brochure.cabin_width:
        doubt = f"The cabins' numbers suggest a ship of about {likely_m} m. Check --length"
        brochure.report.say("Doubtful", doubt)
    return unit_m


def _to_origin(sheets: list[Sheet], options: Options) -> tuple[int, int]:
    """Move the decks to lie from (0, 0), but for a rim, and return the cells that they span."""
    for sheet in sheets:
        sheet.to_ship = affine(shift=options.shifts.get(sheet.number, (0, 0))) @ sheet.to_ship
    outlines = [moved(sheet.to_ship, sheet.outline) for sheet in sheets]
    low, high = shapely.total_bounds(outlines).reshape(2, 2)
    for sheet in sheets:
        sheet.to_ship = affine(shift=CELL_M - low) @ sheet.to_ship
    along, across = (math.ceil(side / CELL_M) + 2 for side in high - low)
    return along, across


def _add_rooms(decks: list[Cells], rules: Sequence[Rule]) -> None:
    """A box is a new room. A point changes the room around it, once there is one."""
    for rule in rules:
        deck, *others = (deck for deck in decks if rule.deck in (None, deck.number))
        if others:
            raise InputError(f"{rule.source}: say which deck, by adding ,deck={deck.number}.")
        if not (cells := deck.under(rule.area(2 * CELL_M))).any():
            raise InputError(f"{rule.source}: that is off the deck. Read it off the picture.")
        if len(rule.numbers) == 4 and rule.kind in ("skip", "obstacle"):
            deck.remove(cells)
        elif len(rule.numbers) == 4:
            name = rule.properties.get("name", rule.kind.capitalize())
            deck.add(Space(rule.kind, name, dict(rule.properties)), cells, unwalled=True)
        elif not (deck.free | (deck.room != NO_ROOM))[cells].any():
            raise InputError(f"{rule.source}: there is no floor there. Give the room's corners.")
        deck.note("Read", rule.source, cells)


def _change_rooms(deck: Cells, rules: Sequence[Rule]) -> None:
    for rule in rules:
        if len(rule.numbers) == 2 and rule.deck in (None, deck.number):
            if (number := deck.room[deck.under(rule.area(2 * CELL_M))].max()) == NO_ROOM:
                continue
            space = deck.spaces[number]
            if rule.kind in ("skip", "obstacle"):
                deck.remove(deck.room == number)
            own = space.properties if rule.kind == space.kind else {}
            name = space.name or rule.kind.capitalize()
            deck.spaces[number] = Space(rule.kind, name, own | rule.properties)


def furnish(deck: drafting.Deck) -> None:
    """Give each place to go its capacity, and as much of it in seats as fits."""
    for wall in deck.walls:
        if deck.outline.contains_properly(wall):
            corners = shapely.get_coordinates(wall)
            for low, high in np.sort(np.stack([corners[:-1], corners[1:]], axis=1), axis=1):
                deck.keep_clear((low[0] - 1e-3, high[0] + 1e-3), (low[1] - 1e-3, high[1] + 1e-3))
    for name, room in list(deck.rooms.items()):
        if room.kind not in VENUE_KINDS:
            continue
        use = room.use or {"restaurant": "dining"}.get(room.kind, "")
        standing_m2 = _STANDING_M2.get(room.kind, _USUAL_STANDING_M2)
        group, each_m2 = _SEATING.get(use, (None, standing_m2))
        usual = max(1, round(room.polygon.area / each_m2))
        seats = usual if room.capacity is None else room.capacity
        if use == "buffet" and room.kind == "restaurant":
            _serveries(deck, room, max(1, round(seats / drafting.SEATS_PER_LINE)))
        copies, corners = seats // len(group.seats) if group else 0, []
        if group and copies and not room.polygon.buffer(-drafting.LEAST_AISLE_M).is_empty:
            for aisle_m in _AISLES_M:
                if len(corners := deck.spaces(name, group, None, None, aisle_m, 0)) >= copies:
                    break
            if corners:
                chosen = np.linspace(0, len(corners) - 1, min(copies, len(corners))).round()
                deck.place(name, group, [corners[int(index)] for index in chosen])
        # A room that is too narrow for tables has its people spread along it.
        if room.capacity is not None or len(corners) <= copies / 2:
            deck.rooms[name] = replace(room, capacity=seats)


def _serveries(deck: drafting.Deck, room: Room, lines: int) -> None:
    """Counters with their backs to a wall, as near the ship's centre line as they fit."""
    length_m, keel_y = drafting.SERVERY_M + CELL_M, deck.outline.centroid.y
    left, bottom, right, top = np.round(np.array(room.polygon.bounds) / CELL_M)
    x, y = (np.mgrid[left:right:2, bottom : top + 1] * CELL_M).reshape(2, -1)
    x, y, inward = np.tile(x, 2), np.tile(y, 2), np.repeat([1, -1], len(x))
    depth_m = inward * (drafting.SERVERY_DEPTH_M + drafting.LEAST_AISLE_M)
    plots = shapely.box(x, y + inward * 0.01, x + length_m, y + depth_m)
    floor = room.polygon.buffer(0.001)
    shapely.prepare(floor)
    fit = shapely.contains(floor, plots)
    fit[shapely.STRtree(deck.walls).query(plots, "intersects")[0]] = False
    fit[shapely.STRtree(deck.doors).query(plots, "dwithin", drafting.DOOR_CLEARANCE_M)[0]] = False
    backs = shapely.points(x + length_m / 2, y)
    merit = shapely.distance(room.polygon.boundary, backs[fit]).round(1) + abs(y - keel_y)[fit] / 10
    taken: list[shapely.Polygon] = []
    for index in np.flatnonzero(fit)[np.argsort(merit, kind="stable")]:
        if len(taken) < lines and not shapely.intersects(taken, plots[index]).any():
            taken.append(plots[index])
            span = (x[index], x[index] + drafting.LINE_M + drafting.QUEUE_M)
            drafting.servery(deck, span, y[index], int(inward[index]), drafting.SEATS_PER_LINE)
