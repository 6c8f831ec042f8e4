"""Placing stairs, and giving the landings of one staircase, or of one lift, one name."""

from collections import Counter
from collections.abc import Sequence
from itertools import count

import shapely

from shipsim._base.errors import InputError
from shipsim._importing.formats.drawing import Item
from shipsim._importing.options import Rule
from shipsim._importing.rooms.deck import Deck, shapes_of
from shipsim._importing.rooms.naming import PLACED, name_of, rename

LANDING_M = 2.4
_SHAFT_M = 1.0
"""Landings on two decks that come this near belong to one staircase."""


def place_stairs(decks: list[Deck], rules: Sequence[Rule]) -> None:
    """Put a landing on each deck that has floor at the place."""
    for rule in rules:
        landing = rule.area(LANDING_M)
        served = [d for d in decks if shapely.dwithin(shapes_of(d.rooms), landing, 0.02).any()]
        if len(served) < 2:
            raise InputError(
                f"{rule.source}: stairs need floor on two decks, and {len(served)} of "
                f"{len(decks)} have any there. Read the place off the picture, in metres."
            )
        for deck in served:
            deck.rooms.append(Item(landing, (rule.source,), kind="stairs", tags=(PLACED,)))
            deck.note("Added", "Landings", landing)


def join_shafts(decks: list[Deck], kind: str) -> None:
    """Keep a name that joins stairs or lifts already, and otherwise take that of the one below."""
    landings = [[room for room in deck.rooms if room.kind == kind] for deck in decks]
    names = [Counter(map(name_of, rooms)) for rooms in landings]
    decks_with = Counter(name for counts in names for name, n in counts.items() if name and n == 1)
    fresh = (name for n in count(1) if (name := f"{kind.capitalize()} {n}") not in decks_with)
    below: list[Item] = []
    for rooms, counts in zip(landings, names, strict=True):
        settled = {name for name, n in counts.items() if n == 1 and decks_with[name] > 1}
        used = set(settled)
        for room in rooms:
            own = name_of(room)
            if own in settled:
                continue
            under = [other for other in below if name_of(other) not in used]
            near = [other for other in under if other.shape.distance(room.shape) < _SHAFT_M]
            if near:
                nearest = min(near, key=lambda o: o.shape.centroid.distance(room.shape.centroid))
                name = name_of(nearest)
            else:
                name = own if own and counts[own] == 1 and own not in used else next(fresh)
            used.add(name)
            rename(room, name)
        below += rooms
