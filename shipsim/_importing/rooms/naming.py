"""The names of rooms, and the kinds of the spaces that were found between walls."""

from collections import Counter, defaultdict

import shapely

from shipsim._importing.formats.drawing import Item
from shipsim._importing.rooms.deck import Deck, shapes_of
from shipsim._importing.words import is_cabin_number, is_measure, kind_in
from shipsim._ship.plan import CABIN_KINDS, ROOM_KINDS

_CORRIDOR_WIDTH_M = 3.0
_CORRIDOR_NEIGHBOURS = 4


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
        central = min(
            found, key=lambda label: label.shape.distance(room.shape.centroid), default=None
        )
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
