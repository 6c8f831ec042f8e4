"""Rows of cabins along a deck's corridors."""

from dataclasses import dataclass
from itertools import compress, count

import shapely

from shipsim._making.frame import Frame
from shipsim._making.liner import LinerDeck
from shipsim._making.seating import Span
from shipsim._ship.plan import CABIN_KINDS

_LEAST_SHARE = 0.75
"""Of a cabin's floor, where the hull cuts into it."""


@dataclass(frozen=True)
class Grade:
    """A size of cabin, and where its row lies to starboard."""

    kind: str
    berths: int
    width_m: float
    y: Span

    def fits(self, x: Span) -> int:
        """How many stand in one row."""
        return int((x[1] - x[0]) / self.width_m + 1e-6)


@dataclass(frozen=True)
class _Plot:
    grade: Grade
    x: float
    y: Span
    door_y: float


def berth(deck: LinerDeck, x: Span, cabins: int, grades: tuple[Grade, ...]) -> None:
    """Add so many cabins, of the first grade while any fits, and those nearest amidships first.

    They are numbered from the bow, odd to starboard and even to port.
    """
    frame, amidships = deck.frame, deck.frame.amidships_x
    plots = _free(deck, [plot for grade in grades for plot in _plots(frame, grade, x)])
    if len(plots) < cabins:
        raise ValueError(f"Deck {deck.number} has room for {len(plots)} cabins, not {cabins}.")
    plots.sort(key=lambda plot: (grades.index(plot.grade), abs(plot.x - amidships)))
    used = [int(room.name) % 1000 for room in deck.rooms.values() if room.kind in CABIN_KINDS]
    first = max(used, default=0) + 1 | 1
    numbers = {True: count(first, 2), False: count(first + 1, 2)}
    for plot in sorted(plots[:cabins], key=lambda plot: -plot.x):
        name = f"{deck.number}{next(numbers[plot.door_y < frame.centre_y]):03}"
        grade = plot.grade
        deck.cabins([name], plot.x, grade.width_m, plot.y, plot.door_y, grade.kind, grade.berths)


def _plots(frame: Frame, grade: Grade, x: Span) -> list[_Plot]:
    """The places for a grade of cabin, on both sides. Outside twin corridors, they pass lobbies."""
    wall = next(y for y in grade.y if y in frame.corridor)
    sides = ((grade.y, wall), (frame.mirrored(grade.y), frame.across(wall)[1]))
    blocks = [x] if frame.twin and wall == frame.corridor[0] else list(frame.bays(x).values())
    return [
        _Plot(grade, round(block[0] + index * grade.width_m, 3), y, door_y)
        for block in blocks
        for index in range(grade.fits(block))
        for y, door_y in sides
    ]


def _free(deck: LinerDeck, plots: list[_Plot]) -> list[_Plot]:
    free = deck.outline - shapely.union_all([room.polygon for room in deck.rooms.values()])
    corners = [(plot.x, plot.y[0], plot.x + plot.grade.width_m, plot.y[1]) for plot in plots]
    floors = shapely.box(*zip(*corners, strict=True))
    share = shapely.area(shapely.intersection(floors, free)) / shapely.area(floors)
    return list(compress(plots, share >= _LEAST_SHARE))
