"""Draws river-cruiser.geojson, a five-deck ship in the style of those on the Yangtze.

Run `python decks/river_cruiser.py` after changing it.
"""

from pathlib import Path
from typing import Any

from shipsim._making.drafting import Deck, assemble, hull
from shipsim._making.furniture import Span, row, station, table
from shipsim._ship.geojson.collection import ship_to_geojson, with_about
from shipsim._ship.plan import Ship

# The seating decides how many people sit within a metre of each other. Each room is filled with
# as many of its groups as fit, and its capacity follows.
MAIN_DINING_TABLE = table(8, apart_m=0.6).turned()
UPPER_DINING_TABLE = table(8, apart_m=0.6)
LOUNGE_TABLE = table(8, apart_m=0.6)
SMALL_TABLE = table(4, apart_m=0.6)
THEATRE_ROW = row(10, apart_m=0.6).turned()
DECK_CHAIRS = row(4)

BEAM_M = 17.6
CABIN_M = 3.2
STAIRS_WALK_M = 7.0

# Across the ship.
STARBOARD, CORRIDOR, PORT = (0.0, 7.6), (7.6, 10.0), (10.0, BEAM_M)
CENTRE_DOOR = (8.0, 9.6)
# Along the ship.
STERN, AFT, FORWARD, BOW = (0.0, 28.0), (32.0, 64.0), (72.0, 104.0), (108.0, 136.0)
LOBBIES = {"Aft": (28.0, 32.0), "Main": (64.0, 72.0), "Forward": (104.0, 108.0)}
STAIRS = {"Aft": (28.0, 32.0), "Main": (65.6, 70.4), "Forward": (104.0, 108.0)}
STAIRS_Y = (12.8, 16.0)


def draw() -> Ship:
    """The whole ship."""
    return assemble("river-cruiser", [_deck_1(), _deck_2(), _deck_3(), _deck_4(), _deck_5()])


def _deck_1() -> Deck:
    deck = _cabin_deck(1, (0.0, 136.0), corridor_x=(28.0, 116.0), pointed=True)
    _dining_room(deck, "Yangtze Dining Room")
    deck.furnish("Yangtze Dining Room", MAIN_DINING_TABLE, x=(5.6, 21.6), aisle_m=1.6)

    galley = _side_room(deck, "Galley", "work", (32.0, 48.0), STARBOARD, "galley", crew_only=True)
    deck.counter((32.0, 48.0), (0.0, 0.8))
    deck.furnish(galley, table(4, width_m=1.2, apart_m=1.6), y=(2.4, 5.6), centre_aisle_m=0)
    clinic = _side_room(deck, "Medical Centre", "medical", (32.0, 38.4), PORT, "clinic")
    deck.furnish(clinic, station(2.0), y=(14.0, 16.8), centre_aisle_m=0)
    _cabins(deck, starboard=[(48.0, 64.0), FORWARD], port=[(38.4, 64.0), FORWARD])

    gym = _side_room(deck, "Gym", "leisure", (108.0, 116.0), STARBOARD, "gym")
    deck.furnish(gym, station(), aisle_m=0.8, centre_aisle_m=0)
    spa = _side_room(deck, "Spa", "leisure", (108.0, 116.0), PORT, "spa")
    deck.furnish(spa, row(2), aisle_m=2.0, centre_aisle_m=0)
    foredeck = _end_room(deck, "Foredeck", (116.0, 136.0), "deck", outdoor=True)
    deck.furnish(foredeck, row(2).turned(), x=(119.2, 128.0), aisle_m=2.0)
    return deck


def _deck_2() -> Deck:
    deck = _cabin_deck(2, (1.2, 126.0), corridor_x=(28.0, 116.0))
    _dining_room(deck, "Three Gorges Restaurant")
    deck.furnish(
        "Three Gorges Restaurant",
        UPPER_DINING_TABLE,
        x=(6.4, 22.4),
        aisle_m=1.6,
        centre_aisle_m=2.4,
    )
    _cabins(deck, starboard=[AFT, FORWARD], port=[AFT, FORWARD])
    library = _side_room(deck, "Library", "leisure", (108.0, 116.0), STARBOARD, "library")
    deck.furnish(library, SMALL_TABLE, centre_aisle_m=0)
    cards = _side_room(deck, "Mahjong Room", "leisure", (108.0, 116.0), PORT, "games")
    deck.furnish(cards, SMALL_TABLE, centre_aisle_m=0)
    deck.furnish(_end_room(deck, "Café", (116.0, 126.0), "cafe"), SMALL_TABLE, aisle_m=1.6)
    return deck


def _deck_3() -> Deck:
    deck = _upper_cabin_deck(3, (2.0, 124.8), "Lower Terrace")
    deck.furnish(_end_room(deck, "Observation Lounge", BOW, "lounge"), LOUNGE_TABLE, aisle_m=1.6)
    return deck


def _deck_4() -> Deck:
    deck = _upper_cabin_deck(4, (2.8, 122.4), "Upper Terrace")
    deck.furnish(_end_room(deck, "Tea House", BOW, "tea"), SMALL_TABLE, aisle_m=2.0)
    return deck


def _deck_5() -> Deck:
    deck = Deck(5, hull((4.0, 120.0), BEAM_M, stern_m=6.0, bow_m=12.0))
    _stairs(deck)
    deck.room("Aft Lobby 5", "corridor", LOBBIES["Aft"], (10.0, BEAM_M))
    deck.door((29.2, 30.8), 10.0)
    for name in ("Main", "Forward"):
        deck.room(f"{name} Lobby 5", "corridor", LOBBIES[name])
    deck.room("Gallery", "corridor", FORWARD, (0.0, 2.4))

    sun_deck = deck.room("Sun Deck", "leisure", (0.0, 64.0), use="deck", outdoor=True)
    deck.door(64.0, CENTRE_DOOR)
    deck.furnish(sun_deck, SMALL_TABLE, x=(8.0, 25.6), aisle_m=2.8, centre_aisle_m=4.0)
    deck.furnish(sun_deck, DECK_CHAIRS, x=(34.4, 61.6), aisle_m=2.8, centre_aisle_m=6.4)

    theatre = deck.room("Theatre", "leisure", FORWARD, use="theatre")
    deck.door(72.0, (9.2, 10.8))
    deck.door((95.2, 96.8), 2.4)
    deck.counter((98.4, 104.0), (4.8, 15.2))
    deck.furnish(theatre, THEATRE_ROW, x=(79.2, 91.2))

    bar = _end_room(deck, "Sky Bar", BOW, "bar")
    deck.counter((116.8, 117.6), (6.8, 10.8))
    deck.furnish(bar, SMALL_TABLE, x=(109.6, 115.6), centre_aisle_m=3.2)
    return deck


def _cabin_deck(number: int, x: Span, *, corridor_x: Span, pointed: bool = False) -> Deck:
    """A deck with its stairs, its lobbies and the corridor that joins them."""
    deck = Deck(number, hull(x, BEAM_M, stern_m=6.0, bow_m=x[1] - BOW[0], pointed=pointed))
    _stairs(deck)
    for name, lobby_x in LOBBIES.items():
        deck.room(f"{name} Lobby {number}", "corridor", lobby_x)
    stretches = {
        "Stern": (corridor_x[0], STERN[1]),
        "Aft": AFT,
        "Forward": FORWARD,
        "Bow": (BOW[0], corridor_x[1]),
    }
    for name, (start, end) in stretches.items():
        if start < end:
            deck.room(f"{name} Corridor {number}", "corridor", (start, end), CORRIDOR)
    return deck


def _upper_cabin_deck(number: int, x: Span, terrace: str) -> Deck:
    deck = _cabin_deck(number, x, corridor_x=(8.8, BOW[0]))
    blocks = [(8.8, STERN[1]), AFT, FORWARD]
    _cabins(deck, starboard=blocks, port=blocks)
    deck.room(terrace, "leisure", (0.0, 8.8), use="deck", outdoor=True)
    deck.door(8.8, CENTRE_DOOR)
    deck.furnish(terrace, SMALL_TABLE, x=(5.2, 6.8), centre_aisle_m=4.0)
    return deck


def _stairs(deck: Deck) -> None:
    for name, x in STAIRS.items():
        y = STAIRS_Y if name == "Main" else (STAIRS_Y[0], BEAM_M)
        deck.room(f"{name} Stairs", "stairs", x, y, length_m=STAIRS_WALK_M)


def _cabins(deck: Deck, *, starboard: list[Span], port: list[Span]) -> None:
    """Cabins numbered from the bow: odd to starboard and even to port."""
    for first, blocks, y, door_y in ((1, starboard, STARBOARD, 7.6), (2, port, PORT, 10.0)):
        number = 100 * deck.number + first
        for start, end in reversed(blocks):
            numbers = range(number, number + 2 * round((end - start) / CABIN_M), 2)
            deck.cabins(map(str, reversed(numbers)), start, CABIN_M, y, door_y)
            number = numbers.stop


def _dining_room(deck: Deck, name: str) -> None:
    deck.room(name, "restaurant", STERN, use="dining")
    for y in ((5.6, 7.6), (10.0, 12.0)):
        deck.door(STERN[1], y)
    for y in ((1.2, 4.4), (13.2, 16.4)):
        deck.counter((24.8, 26.0), y)


def _side_room(deck: Deck, name: str, kind: str, x: Span, y: Span, use: str, **flags: Any) -> str:
    deck.door((x[0] + 0.8, x[0] + 2.4), CORRIDOR[0] if y == STARBOARD else CORRIDOR[1])
    return deck.room(name, kind, x, y, use=use, **flags)


def _end_room(deck: Deck, name: str, x: Span, use: str, **flags: Any) -> str:
    deck.door(x[0], CENTRE_DOOR)
    return deck.room(name, "leisure", x, use=use, **flags)


ABOUT = {"listed": "A river cruiser, for 354 passengers", "called": "the river cruiser"}

if __name__ == "__main__":
    path = Path(__file__).with_name("river-cruiser.geojson")
    path.write_text(with_about(ship_to_geojson(draw()), ABOUT), encoding="utf-8", newline="\n")
    print(f"Wrote {path}")
