"""Groups of seats and furniture that fit the walking grid, and where to repeat them.

The groups at the end are the seating of the Diamond Princess and of made ships, which decides who
sits close to whom. Their tables are 0.8 m across, so people face each other at 1.2 m. All are
chosen values.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import shapely

CELL_M = 0.4

Span = tuple[float, float]
Corner = tuple[int, int]

NARROW_AISLE_M, WIDE_AISLE_M = 1.2, 1.6


@dataclass(frozen=True)
class Group:
    """Seats and furniture that are placed together, measured in cells from their corner."""

    seats: tuple[tuple[int, int], ...]
    furniture: tuple[tuple[int, int, int, int], ...] = ()
    """The least x and y of each piece, then the greatest."""

    @cached_property
    def size(self) -> tuple[int, int]:
        """The cells that the group spans in x and y."""
        corners = [(x + 1, y + 1) for x, y in self.seats] + [piece[2:] for piece in self.furniture]
        return max(x for x, _ in corners), max(y for _, y in corners)

    def turned(self) -> "Group":
        """The group running across the ship instead of along it."""
        return Group(
            tuple((y, x) for x, y in self.seats),
            tuple((y0, x0, y1, x1) for x0, y0, x1, y1 in self.furniture),
        )

    def length_m(self, copies: int, aisle_m: float) -> float:
        """How much of x a line of copies takes."""
        return copies * (self.size[0] * CELL_M + aisle_m) - aisle_m

    def footprints(self, corners: list[Corner]) -> np.ndarray:
        """The rectangle in metres that the group takes, with its corner at each cell."""
        return _boxes(corners, ((0, 0, *self.size),))

    def at(self, corners: list[Corner]) -> tuple[np.ndarray, np.ndarray]:
        """The furniture and seats in metres, with the group's corner at each cell."""
        seats = (np.reshape(corners, (-1, 1, 2)) + self.seats + 0.5) * CELL_M
        return _boxes(corners, self.furniture), shapely.points(seats.reshape(-1, 2))


def row(seats: int, *, apart_m: float = 0.8) -> Group:
    """Seats side by side. A pitch of 0.6 m falls on the grid as gaps of 0.4 and 0.8 m in turn."""
    return Group(tuple((_along(index, apart_m), 0) for index in range(seats)))


def table(seats: int, *, width_m: float = 0.4, apart_m: float = 0.8) -> Group:
    """A table with seats along both sides. People face each other at `width_m` plus 0.4 m."""
    far = _cells(width_m) + 1
    places = tuple((_along(index // 2, apart_m), index % 2 * far) for index in range(seats))
    return Group(places, ((0, 1, places[-1][0] + 1, far),))


def station(length_m: float = 1.2) -> Group:
    """One spot at the end of a bed, a desk or a machine."""
    return Group(((0, 0),), ((0, 1, 2, 1 + _cells(length_m)),))


def lattice(group: Group, x: Span, y: Span, aisle_m: float, centre_aisle_m: float) -> list[Corner]:
    """Corners for copies of a group, centred in x, and mirrored about any aisle amid y."""
    (length, width), aisle = group.size, _cells(aisle_m)
    columns = _centred(_cells(x[0]), _cells(x[1]), length, aisle)
    low, high = _cells(y[0]), _cells(y[1])
    if not centre_aisle_m:
        return list(product(columns, _centred(low, high, width, aisle)))
    upper = range((low + high + _cells(centre_aisle_m) + 1) // 2, high - width + 1, width + aisle)
    rows = sorted([*upper, *(low + high - width - start for start in upper)])
    return list(product(columns, rows))


def in_line(span: Span, size: int, aisle_m: float) -> int:
    """How many copies of a size in cells `lattice` puts along a span."""
    return len(_centred(_cells(span[0]), _cells(span[1]), size, _cells(aisle_m)))


def _boxes(corners: list[Corner], pieces: tuple[tuple[int, int, int, int], ...]) -> np.ndarray:
    cells = np.tile(np.reshape(corners, (-1, 1, 2)), 2) + np.reshape(pieces, (-1, 4))
    return shapely.box(*(cells.reshape(-1, 4).T * CELL_M))


def _centred(low: int, high: int, size: int, aisle: int) -> range:
    spare = (high - low + aisle) % (size + aisle)
    return range(low + spare // 2, high - size + 1, size + aisle)


def _along(index: int, apart_m: float) -> int:
    return int(index * apart_m / CELL_M + 1e-9)


def _cells(metres: float) -> int:
    return round(metres / CELL_M)


TABLE_OF_8 = table(8, width_m=0.8, apart_m=0.6).turned()
TABLE_OF_6 = table(6, width_m=0.8, apart_m=0.6).turned()
TABLE_OF_4 = table(4, width_m=0.8, apart_m=0.6)
DECK_CHAIRS = row(4)
BENCH = row(2)
WORKTOP = table(4, width_m=1.2, apart_m=1.6)
DESKS = table(2, width_m=1.2)
STAND = station()
BED = station(2.0)
MACHINE = station(2.4)
