"""Draws diamond-princess.geojson, a plan of our own to that ship's size and cabin counts.

Run `python decks/diamond_princess.py` after changing it.
"""

from pathlib import Path

from particulars import (
    AFT,
    CABINS,
    CREW_CABINS,
    CREW_GRADES,
    FRAME,
    GRADES,
    INBOARD,
    MID,
    PORT,
    SPINE,
    STARBOARD,
    both_sides,
    hull_outline,
    superstructure_outline,
)
from public_decks import deck_5, deck_6, deck_7
from top_decks import deck_14, deck_15

from shipsim._making.drafting import assemble, toilet
from shipsim._making.furniture import (
    BED,
    DESKS,
    MACHINE,
    NARROW_AISLE_M,
    TABLE_OF_6,
    TABLE_OF_8,
    WORKTOP,
    Span,
)
from shipsim._making.liner import LinerDeck, berth
from shipsim._ship.geojson.collection import ship_to_geojson, with_about
from shipsim._ship.plan import Ship


def draw() -> Ship:
    """The whole ship."""
    lower = [_deck_2(), _deck_3(), _deck_4(), deck_5(), deck_6(), deck_7()]
    return assemble(
        "diamond-princess", [*lower, *map(_cabin_deck, range(8, 13)), deck_14(), deck_15()]
    )


def _deck_2() -> LinerDeck:
    deck = _crew_deck(2, (MID[1], 228.0))
    deck.corridors((16.0, MID[0]), SPINE, crew_only=True)
    for side, y in both_sides(STARBOARD).items():
        deck.fit_out(f"{side} Motor Room", "engine", (16.0, AFT[0]), y, MACHINE, 20)
        deck.fit_out(f"{side} Engine Room", "engine", (AFT[1], 94.0), y, MACHINE, 35)
    deck.fit_out("Laundry", "laundry", (94.0, MID[0]), STARBOARD, WORKTOP, 52)
    deck.fit_out("Technical Office", "office", (106.0, MID[0]), PORT, DESKS, 20)
    return deck


def _deck_3() -> LinerDeck:
    return _crew_deck(3, (AFT[1], 230.4))


def _deck_4() -> LinerDeck:
    deck = _crew_deck(4, (152.4, 232.8))
    deck.corridors((26.0, MID[0]), SPINE, crew_only=True)
    deck.fit_out("Crew Bar", "crew_bar", (AFT[1], 80.0), PORT, TABLE_OF_6, 150)
    deck.fit_out("Crew Galley", "galley", (78.0, 92.0), STARBOARD, WORKTOP, 24)
    deck.fit_out("Crew Mess", "mess", (92.0, MID[0]), STARBOARD, TABLE_OF_8, 320, NARROW_AISLE_M)
    for name, x in (("Aft Crew Toilet", (80.0, 84.0)), ("Forward Crew Toilet", (84.0, 88.0))):
        toilet(deck, name, x, SPINE[1], SPINE[1] + 4.8, 5, crew_only=True)
    deck.fit_out("Crew Office", "office", (106.0, MID[0]), PORT, DESKS, 20)
    deck.fit_out("Bakery", "galley", (26.0, AFT[0]), STARBOARD, WORKTOP, 24)
    deck.fit_out("Stores Office", "office", (34.0, AFT[0]), PORT, DESKS, 10)
    deck.fit_out("Medical Centre", "clinic", (MID[1], 148.4), INBOARD, BED, 20)
    return deck


def _cabin_deck(number: int) -> LinerDeck:
    deck = LinerDeck(FRAME, number, superstructure_outline(number))
    bow = deck.outline.bounds[2]
    x = (AFT[0] - 13 * 2.8, bow - 10.0)
    deck.corridors(x)
    berth(deck, x, CABINS[number], GRADES)
    return deck


def _crew_deck(number: int, cabins_x: Span) -> LinerDeck:
    deck = LinerDeck(FRAME, number, hull_outline(number))
    deck.corridors((min(cabins_x[0], MID[1]), cabins_x[1]), crew_only=True)
    berth(deck, cabins_x, CREW_CABINS[number], CREW_GRADES)
    return deck


ABOUT = {
    "listed": "The Diamond Princess, with 3,711 on board",
    "called": "the Diamond Princess",
    "scenario": "diamond-princess",
    "distance_m": 1.5,
    "since_format_1": "lifts, toilets and wider tables",
}

if __name__ == "__main__":
    path = Path(__file__).with_name("diamond-princess.geojson")
    path.write_text(with_about(ship_to_geojson(draw()), ABOUT), encoding="utf-8", newline="\n")
    print(f"Wrote {path}")
