"""The Diamond Princess's cabin counts, outlines and seating, and where its main rooms lie."""

from drafting import hull
from liner import (
    BEAM_M,
    FORWARD,
    MID,
    SPINE,
    across,
    both_sides,
)
from seating import row, station, table
from shapely import Polygon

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


def hull_outline(number: int) -> Polygon:
    """The hull, which lengthens at both ends up to the promenade."""
    below = 7 - number
    x = (2.0 * max(below - 1, 0), 290.0 - 4.0 * below)
    return hull(x, BEAM_M, stern_m=8.0, bow_m=x[1] - 218.0 + 2.0 * below, pointed=True)


def superstructure_outline(number: int) -> Polygon:
    """The decks above the promenade, whose front slopes back."""
    x = (24.0, 238.0) if number == 15 else (4.0, 270.0 - 1.6 * (number - 8))
    return hull(x, BEAM_M, stern_m=6.0, bow_m=18.0)
