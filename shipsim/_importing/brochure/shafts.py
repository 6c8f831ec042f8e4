"""Lifts and stairs, by which a brochure's decks are laid one over another at the ship's length.

Each then gets one name on all its decks, and stairs are added where none are drawn.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

import numpy as np
import shapely
from scipy import ndimage
from scipy.optimize import linear_sum_assignment

from shipsim._base.errors import InputError
from shipsim._importing.affine import affine, applied, moved, scale_of
from shipsim._importing.brochure.cells import FLOOR, NO_ROOM, OUTSIDE, Cells, Space, middle
from shipsim._importing.brochure.figures import Figure
from shipsim._importing.brochure.pixels import distance_transform
from shipsim._importing.brochure.sheet import Sheet
from shipsim._importing.decks.registration import IN_LINE_M, Fit, Marks, find_fits
from shipsim._importing.decks.stairs import LANDING_M
from shipsim._importing.options import Options, Rule
from shipsim._importing.report import Report
from shipsim._making.furniture import CELL_M
from shipsim._ship.floor.stairs import DEFAULT_LENGTH_M

_CLEARLY = 1.25
"""A deck is turned round or rescaled only if so much more then agrees."""
_REDRAWN = 0.1
"""A deck whose scale was out by this share is read again."""
_SLACK_M = 15.0
"""How far a deck may reach past the others, if it is not the longest."""
_NARROW = 1.4
_AS_PRINTED, _HALF_TURN = affine(), affine(turn=math.pi)
_ONE_SHAFT_M = {"lift": 5.0, "stairs": 6.0}
_BANK_M = 12.0
_STAMPED_M = {"lift": 2.0, "toilet": 2.8, "stairs": LANDING_M}


def align_decks(
    figures: list[Figure], numbers: list[int], unit_m: float, options: Options, report: Report
) -> list[Sheet]:
    """The decks, each with its `to_ship`."""
    frames = [figure.frame(unit_m) for figure in figures]
    sheets = [Sheet(*deck, options) for deck in zip(figures, numbers, frames, strict=True)]
    _fit(sheets, options, first_try := Report())
    before = list(sheets)
    for index, sheet in enumerate(sheets):
        if abs((scale := scale_of(sheet.to_ship)) - 1) > _REDRAWN and 0.3 < scale < 3:
            report.say("Repaired", f"Deck {sheet.number} was printed at another scale")
            sheets[index] = Sheet(sheet.figure, sheet.number, affine(scale) @ sheet.frame, options)
    if sheets == before:
        report.extend(first_try)
    else:
        _fit(sheets, options, report)
    return sheets


def _fit(sheets: list[Sheet], options: Options, report: Report) -> None:
    marks = {s.number: {kind: s.middles(kind) for kind in ("lift", "stairs")} for s in sheets}
    first, *rest = sorted(sheets, key=lambda sheet: -sheet.outline.bounds[2])
    first.to_ship, fixed = np.eye(3), dict(marks[first.number])
    for sheet in sorted(rest, key=lambda s: -sum(map(len, marks[s.number].values()))):
        doubt = _place(sheet, marks[sheet.number], fixed, first, report)
        if doubt and sheet.number not in options.shifts:
            remedy = f"If it is out of line, move it with --shift {sheet.number}=X,Y"
            report.say("Doubtful", f"Deck {sheet.number} {doubt}. {remedy}")
        for kind, points in marks[sheet.number].items():
            fixed[kind] = np.vstack([fixed[kind], applied(sheet.to_ship, points)])
    left, _, right, _ = shapely.total_bounds([moved(s.to_ship, s.outline) for s in sheets])
    whole = affine(options.length_m / (right - left) if options.length_m else 1.0)
    for sheet in sheets:
        sheet.to_ship = whole @ sheet.to_ship


def _place(sheet: Sheet, own: Marks, fixed: Marks, first: Sheet, report: Report) -> str:
    """Set a deck's `to_ship`, and return any doubt about it."""
    half_m, ship_half_m = np.array(sheet.outline.bounds[2:]), np.array(first.outline.bounds[2:])

    def aboard(fit: Fit) -> bool:
        reach = np.abs(fit.shift) + fit.scale * half_m
        shorter = fit.scale * half_m[0] < ship_half_m[0]
        return 0.4 < fit.scale * half_m[1] / ship_half_m[1] < 1.3 and (
            reach[0] < ship_half_m[0] + _SLACK_M or not shorter or fit.matched > 4
        )

    # On pages of one size, a deck is likely to be printed in its place along the ship.
    printed_x = applied(first.frame, sheet.figure.outline.envelope.centroid.coords[0])[0]
    ratios = (ship_half_m / half_m).tolist()
    best, turn, rivals = None, _AS_PRINTED, list[Fit]()
    for rescale in (False, True):
        for way in (_AS_PRINTED, _HALF_TURN):
            turned = {kind: applied(way, points) for kind, points in own.items()}
            fits = find_fits(turned, fixed, ratios if rescale else (), ship_half_m[1] / 3)
            found = list(filter(aboard, fits))
            if found and (best is None or found[0].score > _CLEARLY * best.score):
                rivals = [fit for fit in found if fit.score > 0.9 * found[0].score]
                best, turn = min(rivals, key=lambda fit: abs(fit.shift[0] - printed_x)), way
            elif found and best and rescale and way is turn and _sharper(found[0], best):
                best = found[0]
    if best is None:
        sheet.to_ship = np.eye(3)
        return "shares no lift or stairs with the others, so it was centred on them"
    sheet.to_ship = affine(best.scale, shift=best.shift) @ turn
    report.say(
        "Read",
        f"Deck {sheet.number} lined up by {best.matched} lifts and stairs, to within "
        f"{best.apart_m:.1f} m" + (", once turned round" if turn is _HALF_TURN else ""),
    )
    if best.apart_m > IN_LINE_M:
        return f"is out of line: its lifts and stairs lie {best.apart_m:.1f} m from the others"
    if len(rivals) > 1:
        return "fits the other decks' lifts and stairs in several places"
    if sheet.figure.page is not first.figure.page and ratios[1] > _NARROW * best.scale:
        return "is much narrower than the others, and may be printed at another scale"
    return ""


def _sharper(fit: Fit, best: Fit) -> bool:
    """Whether a fit is the same one, with a small error of scale taken out."""
    return abs(fit.scale - best.scale) < 0.03 and fit.score > 1.02 * best.score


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
        tops = np.reshape([shaft[-1][2] for shaft in shafts], (-1, 2))
        own = np.reshape([room[2] for room in rooms], (-1, 2))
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
