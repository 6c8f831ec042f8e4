"""Rows of cabins on both sides of the Diamond Princess's two corridors."""

from dataclasses import dataclass
from itertools import count

import shapely
from liner import CENTRE_Y, CORRIDOR, LOBBIES, LinerDeck, mirrored
from seating import Span
from shapely import box

_AMIDSHIPS_X = 145.0
_LEAST_SHARE = 0.75
"""Of a cabin's floor, where the hull cuts into it."""


@dataclass(frozen=True)
class Grade:
    """A size of cabin, and where its row lies to starboard."""

    kind: str
    berths: int
    width_m: float
    y: Span


OUTSIDE = Grade("cabin", 2, 2.8, (0.0, CORRIDOR[0]))
INSIDE = Grade("cabin", 2, 2.8, (CORRIDOR[1], 13.6))
CREW_OUTSIDE = Grade("crew_cabin", 2, 2.4, (2.4, CORRIDOR[0]))
CREW_INSIDE = Grade("crew_cabin", 4, 3.2, (CORRIDOR[1], 12.8))


@dataclass(frozen=True)
class _Plot:
    grade: Grade
    x: float
    y: Span
    door_y: float


def berth(deck: LinerDeck, x: Span, cabins: int, *, crew: bool = False) -> None:
    """Add so many cabins: every outside one that fits, then the inside ones nearest amidships.

    They are numbered from the bow, odd to starboard and even to port.
    """
    outside, inside = (CREW_OUTSIDE, CREW_INSIDE) if crew else (OUTSIDE, INSIDE)
    plots = _plots(deck, outside, x)
    for block in _between_lobbies(x):
        plots += _plots(deck, inside, block)
    if len(plots) < cabins:
        raise ValueError(f"Deck {deck.number} has room for {len(plots)} cabins, not {cabins}.")
    plots.sort(key=lambda plot: (plot.grade is inside, abs(plot.x - _AMIDSHIPS_X)))
    numbers = {True: count(1, 2), False: count(2, 2)}
    for plot in sorted(plots[:cabins], key=lambda plot: -plot.x):
        name, grade = f"{deck.number}{next(numbers[plot.door_y < CENTRE_Y]):03}", plot.grade
        deck.cabins([name], plot.x, grade.width_m, plot.y, plot.door_y, grade.kind, grade.berths)


def _plots(deck: LinerDeck, grade: Grade, x: Span) -> list[_Plot]:
    """The free places for a grade of cabin, on both sides of the ship."""
    free = deck.outline - shapely.union_all([room.polygon for room in deck.rooms.values()])
    wall = next(y for y in grade.y if y in CORRIDOR)
    plots = []
    for index in range(int((x[1] - x[0]) / grade.width_m + 1e-6)):
        left = round(x[0] + index * grade.width_m, 3)
        for y, door_y in ((grade.y, wall), (mirrored(grade.y), mirrored((wall, wall))[0])):
            floor = box(left, y[0], left + grade.width_m, y[1])
            if (floor & free).area >= _LEAST_SHARE * floor.area:
                plots.append(_Plot(grade, left, y, door_y))
    return plots


def _between_lobbies(x: Span) -> list[Span]:
    ends = [x[0], *(end for lobby in LOBBIES.values() for end in lobby), x[1]]
    return [(max(a, x[0]), min(b, x[1])) for a, b in zip(ends[::2], ends[1::2], strict=True)]
