"""Decks 5 to 7 of the Diamond Princess: dining rooms, theatre, bars and promenade."""

from itertools import pairwise

from particulars import (
    AFT,
    ATRIUM,
    CABINS,
    DINING,
    FORWARD,
    GRADES,
    INBOARD,
    MID,
    OUTBOARD,
    PORT,
    SPINE,
    STARBOARD,
    THEATRE,
    THEATRE_ROW,
    across,
    both_sides,
    hull_outline,
    public_deck,
)
from shapely.affinity import translate

from shipsim._making.drafting import hull
from shipsim._making.furniture import (
    BENCH,
    DECK_CHAIRS,
    DESKS,
    NARROW_AISLE_M,
    STAND,
    TABLE_OF_4,
    TABLE_OF_6,
    TABLE_OF_8,
    WORKTOP,
    Span,
)
from shipsim._making.liner import LinerDeck, berth


def deck_5() -> LinerDeck:
    deck = public_deck(5, hull_outline(5), {"Aft": 2, "Midship": 6})
    deck.corridors((AFT[1], MID[0]), SPINE)
    deck.corridors((MID[1], 238.0))
    _dining_rooms(deck, "Lower", galley_spots=32)
    deck.fit_out("Hotel Office", "office", (AFT[1], 70.0), PORT, DESKS, 20)
    deck.fit_out("Card Room", "lounge", (AFT[1], 70.0), STARBOARD, TABLE_OF_4, 48)
    atrium = deck.venue("Atrium", "atrium", ATRIUM, INBOARD, height_m=8.5)
    deck.seat(atrium, TABLE_OF_4, 140)
    starboard, port = both_sides((0.0, 6.8)).values()
    deck.fit_out("Coffee Bar", "bar", ATRIUM, starboard, TABLE_OF_4, 32)
    deck.fit_out("Art Gallery", "shop", ATRIUM, port, STAND, 16)
    berth(deck, (ATRIUM[1], 238.0), CABINS[5], GRADES)
    return deck


def deck_6() -> LinerDeck:
    deck = public_deck(6, hull_outline(6), {"Aft": 8, "Midship": 6, "Forward": 8})
    foyer = (215.6, THEATRE[0])
    deck.passage("Dining Foyer", (26.0, 30.0), across(4.0))
    deck.passage("Theatre Foyer", foyer, across(3.6))
    deck.passage("Theatre Walk", (FORWARD[1], foyer[0]), across(14.8))
    deck.corridors((FORWARD[1], foyer[0]))
    _public_corridors(deck, 30.0)

    stern = deck.venue("Stern Dining Room", "dining", (0.0, 26.0), doors_apart_m=10.0)
    deck.seat(stern, TABLE_OF_8, 504, NARROW_AISLE_M)
    deck.fit_out("Stern Galley", "galley", (30.0, AFT[0]), STARBOARD, WORKTOP, 32)
    deck.fit_out("Wine Bar", "bar", (30.0, AFT[0]), PORT, TABLE_OF_4, 48)
    _dining_rooms(deck, "Upper", galley_spots=40)
    deck.fit_out("Photo Gallery", "shop", (AFT[1], 70.0), STARBOARD, STAND, 24)
    deck.fit_out("Tea Lounge", "lounge", (AFT[1], 70.0), PORT, TABLE_OF_4, 48)
    for name, y in zip(("Boutique", "Gift Shop"), both_sides(OUTBOARD).values(), strict=True):
        deck.fit_out(name, "shop", ATRIUM, y, STAND, 24)
    deck.fit_out("Casino", "casino", (ATRIUM[1], FORWARD[0]), STARBOARD, TABLE_OF_6, 150)
    deck.fit_out("Piano Bar", "bar", (ATRIUM[1], FORWARD[0]), PORT, TABLE_OF_4, 88)

    theatre = deck.venue(
        "Theatre", "theatre", THEATRE, across(3.6), doors_apart_m=6.0, height_m=6.0
    )
    deck.counter((246.0, THEATRE[1]), across(10.0))
    for block in ((5.2, 10.8), (12.4, 18.0)):
        for y in both_sides(block).values():
            rows = (222.8, 243.6 if block[0] > 10.0 else 242.4)
            deck.furnish(theatre, THEATRE_ROW, x=rows, y=y, aisle_m=0.8, centre_aisle_m=0)
    berth(deck, (FORWARD[1], foyer[0]), CABINS[6], GRADES)
    return deck


def deck_7() -> LinerDeck:
    promenade_m, stern = 3.2, 12.0
    deck = public_deck(7, hull_outline(7), {"Aft": 4, "Midship": 4, "Forward": 4}, promenade_m)
    _public_corridors(deck, stern)
    starboard, port = both_sides((promenade_m, SPINE[0])).values()
    for x, *pair in (
        ((stern, AFT[0]), ("Show Lounge", "lounge", 132), ("Night Club", "bar", 120)),
        ((AFT[1], 88.4), ("Ocean Lounge", "lounge", 120), ("Sports Bar", "bar", 96)),
        ((88.4, MID[0]), ("Cocktail Bar", "bar", 96), ("Voyager Lounge", "lounge", 120)),
        ((ATRIUM[1], FORWARD[0]), ("Harbour Bar", "bar", 84), ("Club Lounge", "lounge", 84)),
    ):
        for (name, use, seats), y in zip(pair, (starboard, port), strict=True):
            deck.fit_out(name, use, x, y, TABLE_OF_6 if use == "lounge" else TABLE_OF_4, seats)
    deck.corridors((FORWARD[1], 212.0), SPINE)
    deck.fit_out("Cruise Office", "office", (FORWARD[1], 212.0), starboard, DESKS, 10)
    deck.fit_out("Writing Room", "lounge", (FORWARD[1], 212.0), port, TABLE_OF_4, 24)
    starboard, port = both_sides((promenade_m, OUTBOARD[1])).values()
    deck.fit_out("Library", "lounge", ATRIUM, starboard, BENCH, 16)
    deck.fit_out("Jeweller", "shop", ATRIUM, port, BENCH, 12)
    _promenade(deck, (stern, 256.0), promenade_m)
    return deck


def _public_corridors(deck: LinerDeck, stern: float) -> None:
    """The centre corridor, which parts to go round the well of the atrium."""
    deck.corridors((stern, MID[0]), SPINE)
    landing = (ATRIUM[1] - 4.0, ATRIUM[1])
    deck.corridors((ATRIUM[0], landing[0]), (8.4, 11.6))
    deck.passage("Atrium Landing", landing, INBOARD)
    deck.corridors((ATRIUM[1], FORWARD[0]), SPINE)


def _dining_rooms(deck: LinerDeck, level: str, galley_spots: int) -> None:
    """Two dining rooms abreast, each with its galley behind it."""
    for side, y, group in (("Starboard", STARBOARD, TABLE_OF_8), ("Port", PORT, TABLE_OF_6)):
        room = deck.venue(f"{level} {side} Dining Room", "dining", DINING, y)
        galley = deck.venue(f"{level} {side} Galley", "galley", (70.0, DINING[0]), y)
        deck.join(room, galley)
        deck.seat(room, group, 230, NARROW_AISLE_M)
        deck.seat(galley, WORKTOP, galley_spots)


def _promenade(deck: LinerDeck, x: Span, width_m: float) -> None:
    """A walk round the ship, in stretches that each reach a lobby."""
    house = hull((-8.0, 282.0), across(width_m)[1] - width_m, stern_m=8.0, bow_m=64.0, pointed=True)
    ring = deck.outline - translate(house, yoff=width_m)
    stern = deck.venue("Stern Terrace", "deck", (0.0, x[0]))
    bow = deck.venue("Foredeck", "deck", (x[1], 290.0))
    stretches = {"Aft": (x[0], 88.4), "Midship": (88.4, ATRIUM[1]), "Forward": (ATRIUM[1], x[1])}
    for side, y in both_sides(STARBOARD).items():
        walks = [
            deck.venue(f"{name} {side} Promenade", "deck", stretch, y, within=ring)
            for name, stretch in stretches.items()
        ]
        for pair in pairwise([stern, *walks, bow]):
            deck.join(*pair)
        for walk in walks:
            deck.seat(walk, BENCH, 16)
    deck.seat(stern, TABLE_OF_4, 40)
    deck.seat(bow, DECK_CHAIRS, 24)
