"""Giving each lift and staircase one name on all its decks, and adding stairs where none are."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise

import numpy as np
import shapely
from scipy import ndimage
from scipy.optimize import linear_sum_assignment

from shipsim._base.errors import InputError
from shipsim._importing.brochure.cells import FLOOR, NO_ROOM, OUTSIDE, Cells, Space, middle
from shipsim._importing.brochure.pixels import distance_transform
from shipsim._importing.decks.stairs import LANDING_M
from shipsim._importing.options import Rule
from shipsim._making.furniture import CELL_M
from shipsim._ship.floor.stairs import DEFAULT_LENGTH_M

_ONE_SHAFT_M = {"lift": 5.0, "stairs": 6.0}
_BANK_M = 12.0
_STAMPED_M = {"lift": 2.0, "toilet": 2.8, "stairs": LANDING_M}


def stamp_signs(deck: Cells) -> None:
    """Make a small room where the word for one is printed on open floor."""
    for sign in [sign for sign in deck.signs if sign.kind in _STAMPED_M]:
        deck.signs.remove(sign)
        square = sign.box.centroid.buffer(_STAMPED_M[str(sign.kind)] / 2, cap_style="square")
        if sign.kind == "stairs" and (deck.under(square.buffer(2)) & deck.of_kind("stairs")).any():
            continue
        cells = deck.under(square) & (deck.room == NO_ROOM)
        astray = len(sign.text) < 3 and not (deck.under(square.buffer(1)) & _walls(deck)).any()
        if astray or cells.sum() * CELL_M**2 < square.area / 2:
            deck.note("Doubtful", "Labels with no room", sign.box, sign.text)
            continue
        deck.add(Space(str(sign.kind), sign.text, dict(sign.properties)), cells, unwalled=True)
        deck.note("Added", "Rooms for labels that no lines go round", cells, sign.text)


def _walls(deck: Cells) -> np.ndarray:
    return ~deck.clear.all(axis=0) | (deck.ground < FLOOR)


def place_stairs(decks: list[Cells], rules: Sequence[Rule]) -> None:
    """Put a landing on each deck that has open floor at the place."""
    for rule in rules:
        landings = [(deck, deck.under(rule.area(LANDING_M)) & deck.free) for deck in decks]
        if len(served := [(deck, cells) for deck, cells in landings if cells.any()]) < 2:
            raise InputError(
                f"{rule.source}: stairs need open floor on two decks, and {len(served)} of "
                f"{len(decks)} have any there. Read the place off the picture, in metres."
            )
        for deck, cells in served:
            deck.add(Space("stairs"), cells, unwalled=True)
            deck.note("Added", "Landings", cells)


def name_shafts(decks: list[Cells]) -> None:
    """What matches nothing on any other deck is left out, unless there is no other deck."""
    for kind, word in (("lift", "Lift"), ("stairs", "Stairs")):
        names = (f"{word} {number}" for number in count(1))
        for shaft in sorted(_shafts(decks, kind), key=lambda shaft: tuple(shaft[0][2].round())):
            name = next(names) if len(shaft) > 1 or len(decks) == 1 else ""
            for deck, number, _ in shaft:
                deck.spaces[number].name, cells = name, deck.room == number
                if not name and kind == "lift":
                    deck.note("Doubtful", "Lifts that are on no other deck, left out", cells)
                    deck.remove(cells)
                elif not name:
                    deck.note("Left out", "Steps that lead to no other deck", cells)
                    deck.room[cells] = NO_ROOM
    added = (f"Added Stairs {number}" for number in count(1))
    for index, (lower, upper) in enumerate(pairwise(decks)):
        apart = not _staircases(decks[: index + 1]) & _staircases(decks[index + 1 :])
        islands, many = ndimage.label(upper.ground != OUTSIDE)
        for island in (islands == number for number in range(1, many + 1)):
            if apart or not upper.of_kind("stairs")[island].any():
                _add_stairs(lower, upper, island, added)
    for index, deck in enumerate(decks):
        for space in (deck.spaces[number] for number in deck.numbers("stairs")):
            above = [d.number for d in decks[index + 1 :] if space.name in _staircases([d])]
            if above:  # The flight also climbs past any decks that are not shown.
                space.properties["length_m"] = DEFAULT_LENGTH_M * min(above[0] - deck.number, 20)


def _staircases(decks: list[Cells]) -> set[str]:
    return {deck.spaces[number].name for deck in decks for number in deck.numbers("stairs")}


def _shafts(decks: list[Cells], kind: str) -> list[list[tuple[Cells, int, np.ndarray]]]:
    shafts: list[list[tuple[Cells, int, np.ndarray]]] = []
    for deck in decks:
        rooms = [(deck, number, middle(deck.room == number)) for number in deck.numbers(kind)]
        tops, own = (
            np.reshape([r[2] for r in rs], (-1, 2)) for rs in ([s[-1] for s in shafts], rooms)
        )
        apart = np.linalg.norm(own[:, None] - tops, axis=2)
        pairs = zip(*linear_sum_assignment(np.minimum(apart, _ONE_SHAFT_M[kind]) ** 2), strict=True)
        below = {room: shaft for room, shaft in pairs if apart[room, shaft] < _ONE_SHAFT_M[kind]}
        for index, room in enumerate(rooms):
            if index in below:
                shafts[below[index]].append(room)
            else:
                shafts.append([room])
    return shafts


def _add_stairs(lower: Cells, upper: Cells, island: np.ndarray, names: Iterator[str]) -> None:
    """Up to a part of a deck: beside each bank of lifts, or else where both have the most floor."""
    floors = [_main_floor(lower, lower.free), _main_floor(upper, upper.free & island)]
    if min(floor.sum() for floor in floors) * CELL_M**2 < LANDING_M**2:
        return
    lifts = lower.of_kind("lift") & upper.of_kind("lift") & island
    banks, _ = ndimage.label(ndimage.maximum_filter1d(lifts.any(axis=1), round(_BANK_M / CELL_M)))
    both = floors[0] & floors[1]
    depth = distance_transform(~(both if both.any() else floors[1]))[0]
    deepest = np.arange(depth.size).reshape(depth.shape) == depth.argmax()
    for place in [lifts & (banks == n)[:, None] for n in range(1, banks.max() + 1)] or [deepest]:
        at = shapely.Point(middle(place))
        below = lower.room[lower.under(at.buffer(_BANK_M)) & lower.of_kind("stairs")]
        name = lower.spaces[below[0]].name if len(below) else ""
        carried_on = name and name not in _staircases([upper])
        name = name if carried_on else next(names)
        for deck, floor in [*zip((lower, upper), floors, strict=True)][bool(carried_on) :]:
            if len(cells := (np.argwhere(floor & deck.free) + 0.5) * CELL_M):
                spot = shapely.Point(cells[np.hypot(*(cells - middle(place)).T).argmin()])
                square = spot.buffer(LANDING_M / 2, cap_style="square")
                deck.add(Space("stairs", name), deck.under(square) & floor & deck.free, True)
                deck.note("Doubtful", "Stairs that are not drawn, added to join the decks", square)


def _main_floor(deck: Cells, floor: np.ndarray) -> np.ndarray:
    """The larger stretches of some floor, indoors if any is."""
    indoors = floor & (deck.ground == FLOOR)
    pieces = deck.pieces(indoors if indoors.any() else floor)
    sizes = np.bincount(pieces.ravel(), minlength=2)
    return (pieces > 0) & (sizes[pieces] >= sizes[1:].max() / 10)
