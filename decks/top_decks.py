"""Decks 14 and 15 of the Diamond Princess: buffet, pools, gym and open decks."""

from particulars import (
    AFT,
    CABINS,
    FORWARD,
    GRADES,
    INBOARD,
    MID,
    OUTBOARD,
    POOLS,
    PORT,
    SPINE,
    STARBOARD,
    across,
    both_sides,
    public_deck,
    superstructure_outline,
)

from shipsim._making.drafting import servery
from shipsim._making.furniture import (
    BED,
    BENCH,
    DECK_CHAIRS,
    DESKS,
    NARROW_AISLE_M,
    STAND,
    TABLE_OF_4,
    TABLE_OF_8,
    WORKTOP,
    Span,
)
from shipsim._making.liner import LinerDeck, berth


def deck_14() -> LinerDeck:
    deck = public_deck(14, superstructure_outline(14), {"Aft": 8, "Midship": 4})
    cabins, buffet = (FORWARD[1], 249.2), {"Aft": (19.2, AFT[0]), "Forward": (AFT[1], 79.2)}
    deck.corridors((buffet["Aft"][0], 92.0), SPINE)
    deck.passage("Lido Foyer", (92.0, POOLS["Lido"][0]), across(5.2))
    deck.corridors((POOLS["Lido"][0], FORWARD[0]), (5.2, 8.4), outdoor=True)
    deck.corridors(cabins)
    deck.passage("Bridge Passage", (cabins[1], 251.2), across(6.8), crew_only=True)
    deck.fit_out("Bridge", "office", (251.2, 290.0), None, DESKS, 10)

    for end, x in buffet.items():
        for side, y in both_sides(STARBOARD).items():
            name = deck.venue(f"{end} {side} Buffet", "buffet", x, y)
            servery(deck, x, *((0.0, 1) if y == STARBOARD else (37.2, -1)), 176)
            deck.seat(name, TABLE_OF_8, 176, NARROW_AISLE_M)
    deck.fit_out("Buffet Galley", "galley", (79.2, 92.0), STARBOARD, WORKTOP, 36)
    deck.fit_out("Lido Bar", "bar", (79.2, 92.0), PORT, TABLE_OF_4, 48)
    _pool(deck, "Terrace Pool", (0.0, buffet["Aft"][0]), None, 56)
    for name, x in POOLS.items():
        _pool(deck, f"{name} Pool", x, INBOARD, 72)
        for side, y in both_sides((0.0, 5.2)).items():
            deck.fit_out(f"{name} {side} Terrace", "deck", x, y, BENCH, 12)
    berth(deck, cabins, CABINS[14], GRADES)
    return deck


def deck_15() -> LinerDeck:
    deck = public_deck(15, superstructure_outline(15), {"Forward": 4})
    deck.corridors((FORWARD[1], 220.0), SPINE)
    deck.corridors((AFT[1], POOLS["Lido"][0]), SPINE, outdoor=True)
    deck.fit_out("Gym", "gym", (FORWARD[1], 220.0), STARBOARD, STAND, 50)
    deck.fit_out("Spa", "spa", (FORWARD[1], 220.0), PORT, BED, 36)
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


def _pool(deck: LinerDeck, name: str, x: Span, y: Span | None, seats: int) -> None:
    """Deck chairs round a basin."""
    deck.venue(name, "pool", x, y)
    deck.counter((x[0] + 8.0, x[1] - 8.0), across(15.6))
    deck.seat(name, DECK_CHAIRS, seats)
