"""The Diamond Princess's frame, cabins and outlines, and where its main rooms lie."""

from shapely import Polygon

from shipsim._making.drafting import hull, toilet
from shipsim._making.furniture import row
from shipsim._making.liner import Frame, Grade, Lift, LinerDeck

BEAM_M = 37.5
CABINS = {5: 83, 6: 14, 8: 187, 9: 208, 10: 269, 11: 282, 12: 239, 14: 69}
CREW_CABINS = {2: 116, 3: 200, 4: 94}
THEATRE_ROW = row(10, apart_m=0.6).turned()

# Along the ship.
AFT, MID, FORWARD = (44.4, 54.0), (122.8, 132.4), (186.4, 196.0)
DINING, ATRIUM, THEATRE = (96.4, MID[0]), (MID[1], 160.0), (220.0, 250.0)
POOLS = {"Lido": (96.0, MID[0]), "Main": (MID[1], 159.6), "Garden": (159.6, FORWARD[0])}
# Across the ship, to starboard.
CORRIDOR, SPINE = (6.8, 8.4), (16.8, 20.8)

_SHAFTS_Y = (14.8, 20.8, 12.8, 22.8, 10.8, 24.8)
FRAME = Frame(
    centre_y=18.8,
    amidships_x=145.0,
    lobbies={"Aft": AFT, "Midship": MID, "Forward": FORWARD},
    corridor=CORRIDOR,
    spine=SPINE,
    stairs={"Starboard Stairs": (12.8, 16.8), "Port Stairs": (20.8, 24.8)},
    lifts=tuple(
        Lift(f"{lobby} Lift {number}", lobby, y)
        for lobby, cars in {"Aft": 4, "Midship": 6, "Forward": 4}.items()
        for number, y in enumerate(_SHAFTS_Y[:cars], 1)
    ),
)
across, both_sides = FRAME.across, FRAME.both_sides

# Beside the centre corridor, and between or outside the two others.
STARBOARD, PORT = both_sides((0.0, SPINE[0])).values()
INBOARD, OUTBOARD = across(8.4), (0.0, 8.4)

# The outside cabins, then the inside ones.
GRADES = (Grade("cabin", 2, 2.8, (0.0, CORRIDOR[0])), Grade("cabin", 2, 2.8, (CORRIDOR[1], 13.6)))
CREW_GRADES = (
    Grade("crew_cabin", 2, 2.4, (2.4, CORRIDOR[0])),
    Grade("crew_cabin", 4, 3.2, (CORRIDOR[1], 12.8)),
)


def public_deck(
    number: int, outline: Polygon, stalls: dict[str, int], side_y: float = 0.0
) -> LinerDeck:
    """A deck whose lobbies reach to `side_y`, some with a toilet of so many stalls at each end."""
    deck = LinerDeck(FRAME, number, outline, side_y)
    for lobby, count in stalls.items():
        x = FRAME.lobbies[lobby]
        depth_m = 1.2 * (1 + (count + 1) // 2)
        backs, doors = across(side_y), across(side_y + depth_m)
        for side, back, door in zip(("Starboard", "Port"), backs, doors, strict=True):
            name = f"{lobby} {side} Toilet {number}"
            deck.clear((x[0] + 2.8, x[1] - 2.8), (min(door, back), max(door, back)))
            toilet(deck, name, (x[0] + 2.8, x[1] - 2.8), door, back, count)
    return deck


def hull_outline(number: int) -> Polygon:
    """The hull, which lengthens at both ends up to the promenade."""
    below = 7 - number
    x = (2.0 * max(below - 1, 0), 290.0 - 4.0 * below)
    return hull(x, BEAM_M, stern_m=8.0, bow_m=x[1] - 218.0 + 2.0 * below, pointed=True)


def superstructure_outline(number: int) -> Polygon:
    """The decks above the promenade, whose front slopes back."""
    x = (24.0, 238.0) if number == 15 else (4.0, 270.0 - 1.6 * (number - 8))
    return hull(x, BEAM_M, stern_m=6.0, bow_m=18.0)
