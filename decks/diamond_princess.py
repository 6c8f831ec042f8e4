"""Draws diamond-princess.geojson, a plan of our own to that ship's size and cabin counts.

Run `python decks/diamond_princess.py` after changing it.
"""

from itertools import pairwise
from pathlib import Path

from berthing import berth
from drafting import assemble, hull
from liner import (
    AFT,
    BEAM_M,
    FORWARD,
    MID,
    SPINE,
    LinerDeck,
    across,
    both_sides,
)
from seating import Span, row, station, table
from shapely import Polygon
from shapely.affinity import translate

from shipsim._ship.geojson import ship_to_geojson
from shipsim._ship.plan import Ship

CABINS = {5: 83, 6: 14, 8: 187, 9: 208, 10: 269, 11: 282, 12: 239, 14: 69}
CREW_CABINS = {2: 116, 3: 200, 4: 94}

# The seating decides how many people sit close to each other.
TABLE_OF_8 = table(8, apart_m=0.6).turned()
TABLE_OF_6 = table(6, apart_m=0.6).turned()
TABLE_OF_4 = table(4, apart_m=0.6)
NARROW_AISLE_M, WIDE_AISLE_M = 1.2, 1.6
THEATRE_ROW = row(10, apart_m=0.6).turned()
DECK_CHAIRS = row(4)
BENCH = row(2)
WORKTOP = table(4, width_m=1.2, apart_m=1.6)
DESKS = table(2, width_m=1.2)
STAND = station()

# Across the ship: beside the centre corridor, and between or outside the two others.
STARBOARD, PORT = both_sides((0.0, SPINE[0])).values()
INBOARD, OUTBOARD = across(8.4), (0.0, 8.4)
# Along the ship.
DINING, ATRIUM, THEATRE = (100.4, MID[0]), (MID[1], 160.0), (220.0, 250.0)
POOLS = {"Lido": (96.0, MID[0]), "Main": (MID[1], 159.6), "Garden": (159.6, FORWARD[0])}


def draw() -> Ship:
    """The whole ship."""
    lower = [_deck_2(), _deck_3(), _deck_4(), _deck_5(), _deck_6(), _deck_7()]
    return assemble(
        "diamond-princess", [*lower, *map(_cabin_deck, range(8, 13)), _deck_14(), _deck_15()]
    )


def _deck_2() -> LinerDeck:
    deck = _crew_deck(2, (MID[1], 228.0))
    deck.corridors((16.0, MID[0]), SPINE, crew_only=True)
    for side, y in both_sides(STARBOARD).items():
        deck.fit_out(f"{side} Motor Room", "engine", (16.0, AFT[0]), y, station(2.4), 20)
        deck.fit_out(f"{side} Engine Room", "engine", (AFT[1], 94.0), y, station(2.4), 35)
    deck.fit_out("Laundry", "laundry", (94.0, MID[0]), STARBOARD, WORKTOP, 52)
    deck.fit_out("Technical Office", "office", (106.0, MID[0]), PORT, DESKS, 20)
    return deck


def _deck_3() -> LinerDeck:
    return _crew_deck(3, (AFT[1], 230.4))


def _deck_4() -> LinerDeck:
    deck = _crew_deck(4, (152.4, 232.8))
    deck.corridors((26.0, MID[0]), SPINE, crew_only=True)
    deck.fit_out("Crew Bar", "crew_bar", (AFT[1], 80.0), PORT, TABLE_OF_6, 150)
    deck.fit_out("Crew Galley", "galley", (76.0, 90.0), STARBOARD, WORKTOP, 24)
    deck.fit_out("Crew Mess", "mess", (90.0, MID[0]), STARBOARD, TABLE_OF_8, 320, NARROW_AISLE_M)
    deck.fit_out("Crew Office", "office", (106.0, MID[0]), PORT, DESKS, 20)
    deck.fit_out("Bakery", "galley", (26.0, AFT[0]), STARBOARD, WORKTOP, 24)
    deck.fit_out("Stores Office", "office", (34.0, AFT[0]), PORT, DESKS, 10)
    deck.fit_out("Medical Centre", "clinic", (MID[1], 148.4), INBOARD, station(2.0), 20)
    return deck


def _deck_5() -> LinerDeck:
    deck = LinerDeck(5, _hull(5), lobby_y=0.0)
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
    berth(deck, (ATRIUM[1], 238.0), CABINS[5])
    return deck


def _deck_6() -> LinerDeck:
    deck = LinerDeck(6, _hull(6), lobby_y=0.0)
    foyer = (215.6, THEATRE[0])
    deck.passage("Dining Foyer", (26.0, 30.0), across(4.0))
    deck.passage("Theatre Foyer", foyer, across(3.6))
    deck.passage("Theatre Walk", (FORWARD[1], foyer[0]), across(14.8))
    deck.corridors((FORWARD[1], foyer[0]))
    _public_corridors(deck, 30.0)

    stern = deck.venue("Stern Dining Room", "dining", (0.0, 26.0), doors_apart_m=10.0)
    deck.seat(stern, TABLE_OF_8, 504, WIDE_AISLE_M)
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
    berth(deck, (FORWARD[1], foyer[0]), CABINS[6])
    return deck


def _deck_7() -> LinerDeck:
    promenade_m, stern = 3.2, 12.0
    deck = LinerDeck(7, _hull(7), lobby_y=promenade_m)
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


def _cabin_deck(number: int) -> LinerDeck:
    deck = LinerDeck(number, _superstructure(number))
    bow = deck.outline.bounds[2]
    x = (AFT[0] - 13 * 2.8, bow - 10.0)
    deck.corridors(x)
    berth(deck, x, CABINS[number])
    return deck


def _deck_14() -> LinerDeck:
    deck = LinerDeck(14, _superstructure(14), lobby_y=0.0)
    cabins, buffet = (FORWARD[1], 249.2), {"Aft": (22.0, AFT[0]), "Forward": (AFT[1], 76.4)}
    deck.corridors((buffet["Aft"][0], 92.0), SPINE)
    deck.passage("Lido Foyer", (92.0, POOLS["Lido"][0]), across(5.2))
    deck.corridors((POOLS["Lido"][0], FORWARD[0]), (5.2, 8.4), outdoor=True)
    deck.corridors(cabins)
    deck.passage("Bridge Passage", (cabins[1], 251.2), across(6.8), crew_only=True)
    deck.fit_out("Bridge", "office", (251.2, 290.0), None, DESKS, 10)

    for end, x in buffet.items():
        for side, y in both_sides(STARBOARD).items():
            name = deck.venue(f"{end} {side} Buffet", "buffet", x, y)
            servery = (x[0] + 4.0, x[1] - 4.0), (0.0, 1.2) if y == STARBOARD else (36.4, BEAM_M)
            deck.counter(*servery)
            deck.seat(name, TABLE_OF_8, 176, WIDE_AISLE_M)
    deck.fit_out("Buffet Galley", "galley", (76.4, 92.0), STARBOARD, WORKTOP, 36)
    deck.fit_out("Lido Bar", "bar", (76.4, 92.0), PORT, TABLE_OF_4, 48)
    _pool(deck, "Terrace Pool", (0.0, buffet["Aft"][0]), None, 56)
    for name, x in POOLS.items():
        _pool(deck, f"{name} Pool", x, INBOARD, 72)
        for side, y in both_sides((0.0, 5.2)).items():
            deck.fit_out(f"{name} {side} Terrace", "deck", x, y, BENCH, 12)
    berth(deck, cabins, CABINS[14])
    return deck


def _deck_15() -> LinerDeck:
    deck = LinerDeck(15, _superstructure(15), lobby_y=0.0)
    deck.corridors((FORWARD[1], 220.0), SPINE)
    deck.corridors((AFT[1], POOLS["Lido"][0]), SPINE, outdoor=True)
    deck.fit_out("Gym", "gym", (FORWARD[1], 220.0), STARBOARD, STAND, 50)
    deck.fit_out("Spa", "spa", (FORWARD[1], 220.0), PORT, station(2.0), 36)
    deck.fit_out("Observation Deck", "deck", (220.0, 290.0), None, DECK_CHAIRS, 48)
    deck.fit_out("Sports Deck", "deck", (0.0, AFT[0]), None, BENCH, 40)
    for side, y in both_sides(STARBOARD).items():
        sun_deck = deck.venue(f"{side} Sun Deck", "deck", (AFT[1], POOLS["Lido"][0]), y)
        edge = both_sides(OUTBOARD)[side]
        lido = deck.venue(f"{side} Lido Balcony", "deck", POOLS["Lido"], edge)
        deck.join(sun_deck, lido)
        deck.seat(sun_deck, DECK_CHAIRS, 56)
        deck.seat(lido, DECK_CHAIRS, 16)
        deck.fit_out(f"{side} Pool Balcony", "deck", (MID[1], FORWARD[0]), edge, DECK_CHAIRS, 32)
    return deck


def _hull(number: int) -> Polygon:
    """The hull, which lengthens at both ends up to the promenade."""
    below = 7 - number
    x = (2.0 * max(below - 1, 0), 290.0 - 4.0 * below)
    return hull(x, BEAM_M, stern_m=8.0, bow_m=x[1] - 218.0 + 2.0 * below, pointed=True)


def _superstructure(number: int) -> Polygon:
    """The decks above the promenade, whose front slopes back."""
    x = (24.0, 238.0) if number == 15 else (4.0, 270.0 - 1.6 * (number - 8))
    return hull(x, BEAM_M, stern_m=6.0, bow_m=18.0)


def _crew_deck(number: int, cabins_x: Span) -> LinerDeck:
    deck = LinerDeck(number, _hull(number))
    deck.corridors((min(cabins_x[0], MID[1]), cabins_x[1]), crew_only=True)
    berth(deck, cabins_x, CREW_CABINS[number], crew=True)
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
    for side, y, group, aisle_m in (
        ("Starboard", STARBOARD, TABLE_OF_8, NARROW_AISLE_M),
        ("Port", PORT, TABLE_OF_6, NARROW_AISLE_M),
    ):
        room = deck.venue(f"{level} {side} Dining Room", "dining", DINING, y)
        galley = deck.venue(f"{level} {side} Galley", "galley", (70.0, DINING[0]), y)
        deck.join(room, galley)
        deck.seat(room, group, 230, aisle_m)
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


def _pool(deck: LinerDeck, name: str, x: Span, y: Span | None, seats: int) -> None:
    """Deck chairs round a basin."""
    deck.venue(name, "pool", x, y)
    deck.counter((x[0] + 8.0, x[1] - 8.0), across(15.6))
    deck.seat(name, DECK_CHAIRS, seats)


if __name__ == "__main__":
    path = Path(__file__).with_name("diamond-princess.geojson")
    path.write_text(ship_to_geojson(draw()), encoding="utf-8", newline="\n")
    print(f"Wrote {path}")
