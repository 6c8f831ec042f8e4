"""The names and kinds of rooms, and those that the user changes or adds with --label and --room."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import Point, Polygon

from shipsim._base.errors import InputError, suggest
from shipsim._importing.formats.drawing import Item
from shipsim._importing.options import Rule, require_deck
from shipsim._importing.rooms.deck import Deck, is_floor, lines_of, polygons, shapes_of
from shipsim._importing.rooms.enclosures import enclose
from shipsim._importing.words import is_cabin_number, is_measure, kind_in
from shipsim._ship.plan import CABIN_KINDS, ROOM_KINDS

_CORRIDOR_WIDTH_M = 3.0
_CORRIDOR_NEIGHBOURS = 4
PLACED = "placed"
"""The tag of a room that an option added. It takes its floor from others, and gets a door."""


def name_of(room: Item) -> str:
    """A room's name, or nothing if it has none yet."""
    return str(room.properties.get("name", ""))


def rename(room: Item, name: str) -> None:
    """Items may share their properties, so these are replaced and never changed."""
    room.properties = room.properties | {"name": name}


def read_labels(deck: Deck) -> None:
    """Name each room after the most central label in it, or else after its outline's id."""
    labels = [item for item in deck.drawn if item.text and not is_measure(item.text)]
    tree, inside = shapely.STRtree(shapes_of(deck.rooms)), defaultdict(list)
    for label in labels:
        if len(around := tree.query(label.shape, "within")):
            inside[min(around, key=lambda index: deck.rooms[index].shape.area)].append(label)
    for index, room in enumerate(deck.rooms):
        found = inside[index]
        if room.kind in CABIN_KINDS:
            found = [label for label in found if any(map(str.isdigit, label.text))] or found
        elif room.kind == "corridor" and len(found) > 1:
            found = []
        middle = room.shape.centroid
        central = min(found, key=lambda label: label.shape.distance(middle), default=None)
        if name := name_of(room) or (central.text if central else room.handle):
            rename(room, name)


def guess_kinds(deck: Deck) -> None:
    """Tell the spaces between walls apart, by their labels or else their shapes."""
    tree = shapely.STRtree(shapes_of(deck.rooms))
    for room in deck.rooms:
        if room.kind != "wall":
            continue
        name, shape = name_of(room), room.shape
        room.kind = "cabin" if is_cabin_number(name) else kind_in(name)
        if room.kind in ROOM_KINDS:
            deck.note("Read", f"Spaces as {room.kind}, by their labels", shape)
            continue
        width_m = 2 * shape.area / shape.length
        narrow = width_m < _CORRIDOR_WIDTH_M and shape.area / width_m**2 > 6
        if narrow and len(tree.query(shape, "dwithin", 0.5)) > _CORRIDOR_NEIGHBOURS:
            room.kind = "corridor"
            deck.note("Doubtful", "Long, narrow spaces, taken for corridors", shape)
        else:
            room.kind = "leisure"
            deck.note("Doubtful", "Spaces taken for leisure, until --label or --room says", shape)


def report_unused_labels(deck: Deck) -> None:
    """Point out the cabins' numbers that name no room, on a deck where others do."""
    numbers = [item for item in deck.drawn if is_cabin_number(item.text)]
    names = {name_of(room) for room in deck.rooms}
    lengths = {len(label.text) for label in numbers if label.text in names}
    for label in numbers:
        if label.text not in names and len(label.text) in lengths:
            deck.report.at("Doubtful", "Labels with no room", deck.number, label.shape, label.text)


def finish_names(decks: list[Deck]) -> None:
    """Number the rooms that have no name, and keep cabins' names apart."""
    taken = {name_of(room) for deck in decks for room in deck.rooms}
    cabins: set[str] = set()
    for deck in decks:
        counts: Counter[str | None] = Counter()
        for room in deck.rooms:
            name = first = name_of(room)
            while not name or (room.kind in CABIN_KINDS and name in cabins):
                counts[first or room.kind] += 1
                number = counts[first or room.kind]
                word = str(room.kind).replace("_", " ").capitalize()
                name = f"{first} ({number + 1})" if first else f"{word} {deck.number}.{number}"
                name = "" if name in taken else name
            if first and name != first:
                deck.note("Repaired", "Cabins renamed, because their name was taken", room.shape)
            if room.kind in CABIN_KINDS:
                cabins.add(name)
            taken.add(name)
            rename(room, name)


def apply_labels(decks: list[Deck], rules: Sequence[Rule]) -> None:
    """Change the rooms with a name, and make rooms of the outlines around other labels."""
    if not rules:
        return
    spaces = {deck.number: _Spaces(deck) for deck in decks}
    known = [name_of(room) for deck in decks for room in deck.rooms]
    known += [item.text for deck in decks for item in deck.drawn]
    for rule in rules:
        if not rule.matches(*known):
            hint = suggest(rule.what, filter(None, known)) if any(known) else "It has no labels."
            raise InputError(f"{rule.source}: the drawing has no such label. {hint}")
        changed = 0
        for deck in _decks_meant(decks, rule):
            rooms = {id(room): room for room in deck.rooms if rule.matches(name_of(room))}
            for label in deck.drawn:
                if not rule.matches(label.text):
                    continue
                named = any(room.shape.contains(label.shape) for room in rooms.values())
                if not named and (room := spaces[deck.number].at(label.shape, label.text)):
                    rooms[id(room)] = room
            for room in rooms.values():
                _change(deck, room, rule)
            changed += len(rooms)
        if not changed:
            raise InputError(
                f"{rule.source}: no outline goes round that label. Give the room's corners, with "
                f"--room X1,Y1,X2,Y2={rule.kind}."
            )


def apply_rooms(decks: list[Deck], rules: Sequence[Rule]) -> None:
    """Add each box as a room, and change the space around each point."""
    spaces = {deck.number: _Spaces(deck) for deck in decks}
    for rule in rules:
        deck, *others = _decks_meant(decks, rule)
        if others:
            raise InputError(f"{rule.source}: say which deck, by adding ,deck={deck.number}.")
        if len(rule.numbers) == 4:
            room = Item(shapely.box(*rule.numbers).envelope, (rule.source,), tags=(PLACED,))
            if rule.kind == "skip":
                raise InputError(f"{rule.source}: to skip a room, give a point in it, as X,Y.")
            _require_on_deck(deck, room.shape, rule)
            deck.rooms.append(room)
        elif (found := spaces[deck.number].at(Point(rule.numbers), "")) is not None:
            room = found
        else:
            raise InputError(
                f"{rule.source}: no outline goes round that point. Read it off the picture, in "
                "metres, or give the room's corners as X1,Y1,X2,Y2."
            )
        _change(deck, room, rule)


def _decks_meant(decks: list[Deck], rule: Rule) -> list[Deck]:
    """The deck that a rule names, or else all of them."""
    require_deck(rule.source, rule.deck, [deck.number for deck in decks])
    return [deck for deck in decks if rule.deck in (None, deck.number)]


def _require_on_deck(deck: Deck, shape: Polygon, rule: Rule) -> None:
    """Refuse a place that is nowhere near the drawing."""
    left, bottom, right, top = shapely.total_bounds(shapes_of(deck.drawn + deck.rooms))
    if shape.distance(shapely.box(left, bottom, right, top)) > 1 or shape.length > 4000:
        raise InputError(
            f"{rule.source}: that is off the plan, which runs from ({left:.1f}, {bottom:.1f}) to "
            f"({right:.1f}, {top:.1f}). Read the place off the picture, in metres."
        )


def _change(deck: Deck, room: Item, rule: Rule) -> None:
    room.kind, room.properties = rule.kind, room.properties | rule.properties
    deck.note("Left out" if rule.kind == "skip" else "Read", rule.source, room.shape)
    if PLACED in room.tags:
        _clear_floor(deck, room)
    if rule.kind in ("skip", "obstacle"):
        deck.rooms = [other for other in deck.rooms if other is not room]
        deck.obstacles += [room] if rule.kind == "obstacle" else []


def _clear_floor(deck: Deck, room: Item) -> None:
    """Cut an added room out of any obstacle that fills most of it."""
    kept = []
    for item in deck.obstacles:
        if item.shape.area and (item.shape & room.shape).area > room.shape.area / 2:
            deck.note("Repaired", "Obstacles cut back for an added room", room.shape)
            rest = polygons(item.shape - room.shape)
            kept += [replace(item, shape=piece) for piece in rest if is_floor(piece)]
        else:
            kept.append(item)
    deck.obstacles = kept


class _Spaces:
    """Finds the room at a point, or makes one from the lines around it on any layer."""

    def __init__(self, deck: Deck) -> None:
        self._deck = deck
        self._faces: list[Polygon] | None = None

    def at(self, point: Point, name: str) -> Item | None:
        deck = self._deck
        room = _smallest(deck.rooms, point)
        if room is not None and room.kind != "corridor":
            return room
        drawn = [item for item in deck.drawn if isinstance(item.shape, Polygon)]
        around = [p for i in drawn if i.shape.envelope.contains(point) for p in polygons(i.shape)]
        if self._faces is None:
            faces = enclose(lines_of(shapes_of(deck.drawn))).faces
            self._faces = [polygon for face in faces for polygon in polygons(face)]
        spaces = [Item(shape, ()) for shape in (*around, *self._faces) if shape.contains(point)]
        space = _smallest([space for space in spaces if is_floor(space.shape)], point)
        if space is None or (room is not None and space.shape.area > 0.9 * room.shape.area):
            return room
        # What stands in a space is furniture, and no hole in its floor.
        shell = Polygon(space.shape.exterior)
        shape = space.shape if shell.area > 1.25 * space.shape.area else shell
        deck.rooms.append(replace(space, shape=shape, tags=(PLACED,), properties={"name": name}))
        return deck.rooms[-1]


def _smallest(rooms: list[Item], point: Point) -> Item | None:
    around = (room for room in rooms if room.shape.contains(point))
    return min(around, key=lambda room: room.shape.area, default=None)
