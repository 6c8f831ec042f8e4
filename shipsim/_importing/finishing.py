"""What every import ends with: the crew's decks, the routines, and doubts about the result."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from shipsim._importing.crew import add_crew
from shipsim._importing.formats.drawing import Item
from shipsim._importing.options import Options
from shipsim._importing.report import Report
from shipsim._importing.routines import routines_for
from shipsim._ship.floor.spots import MAX_SHARED_BERTHS
from shipsim._ship.plan import CABIN_KINDS, Ship

_CABIN_M2 = (3, 80)
_TYPICAL_CABIN_M2 = (6, 60)
_LONGEST_SHIP_M = 460


class Print(NamedTuple):
    """A deck as the brochure shows it: colours by x and y, and the matrix from pixels to metres."""

    deck: int
    image: np.ndarray
    to_ship: np.ndarray


class Imported(NamedTuple):
    """`backdrop` is what the ship was made from: the prints, or the shapes that got no kind."""

    ship: Ship
    report: Report
    backdrop: Sequence[Item | Print]


def finished(ship: Ship, options: Options, report: Report, routines: bool = True) -> Ship:
    """A ship that comes with routines keeps them, unless it gains a crew."""
    _doubt_the_sizes(ship, report)
    if options.crew:
        ship = add_crew(ship, options.crew, report)
    if options.crew or routines:
        ship = replace(ship, defaults=routines_for(ship, options.crew, report))
    return ship


def _doubt_the_sizes(ship: Ship, report: Report) -> None:
    left, bottom, right, top = ship.bounds
    if (length_m := max(right - left, top - bottom)) > _LONGEST_SHIP_M:
        report.say("Doubtful", f"At {length_m:,.0f} m, it is longer than any ship. Check the scale")
    cabins = [room for room in ship.rooms if room.kind in CABIN_KINDS]
    cabins = [room for room in cabins if (room.capacity or 0) <= MAX_SHARED_BERTHS]
    typical_m2 = median(room.polygon.area for room in cabins) if cabins else _TYPICAL_CABIN_M2[0]
    if not _TYPICAL_CABIN_M2[0] <= typical_m2 <= _TYPICAL_CABIN_M2[1]:
        report.say("Doubtful", f"A typical cabin has {typical_m2:,.1f} m2. Check the scale")
        return
    for room in cabins:
        if not max(_CABIN_M2[0], typical_m2 / 4) <= (area := room.polygon.area) <= _CABIN_M2[1]:
            what = (
                "Cabins that are very large" if area > typical_m2 else "Cabins that are very small"
            )
            report.at("Doubtful", what, room.deck, room.polygon, f"{room.name} of {area:,.0f} m2")
