"""From a sheet's pixels to the cells of the walking grid.

First the colour of the floor is told from that of the shaded space. Then each cell takes after a
pixel. Last, the small rooms get back the straight walls that doorways and symbols have frayed.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from shipsim._base.errors import InputError
from shipsim._importing.affine import applied, moved
from shipsim._importing.brochure.cells import (
    FLOOR,
    NO_ROOM,
    OUTSIDE,
    PLANKS,
    SHADED,
    TINTED,
    Cells,
    Space,
)
from shipsim._importing.brochure.pixels import (
    closed,
    differs,
    dilated,
    distance_transform,
    opened,
    widened,
)
from shipsim._importing.brochure.segmentation import LARGEST_M2, PIXEL_M, commonest
from shipsim._importing.brochure.sheet import Sheet
from shipsim._importing.options import Rule
from shipsim._importing.report import Report
from shipsim._making.furniture import CELL_M
from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS

_THROUGH_A_WALL, _NARROWEST = 8, 7
"""In pixels. Whatever is narrower than a corridor is a thick wall."""
_INK = 70
"""No floor is darker in every channel."""
_VOTES = {"lift": 5, "stairs": 5, "name": 3}
_OWN_COLOUR = 4
_LEAST_LISTED = 2000
"""In pixels: 20 m2."""

_LINE = -1
_THICKEST_WALL = 13
"""In pixels. Rooms reach to the middle of their walls."""
_CORRIDOR, _CLUTTER = 7, 25
_SCRAP_M2 = 1.5
_PROBES = 9

_SPECK_M2 = 6.0
_CUT_OUT_M2 = 20.0
"""The blank behind a symbol, among cabins."""
_BALCONY = 7
"""In cells."""
_FOUR_WAYS = ndimage.generate_binary_structure(2, 1)


def floor_colours(
    sheets: list[Sheet], rules: Sequence[Rule], report: Report
) -> list[list[np.ndarray]]:
    """For each deck, the colour on which most cabins and lifts open, as --layer amends it."""
    votes, areas = [Counter[str]() for _ in sheets], Counter[str]()
    for sheet, own in zip(sheets, votes, strict=True):
        names = [_as_hex(colour) for colour in sheet.paint.colours]
        for patch, count in _votes(sheet).items():
            own[names[patch]] += count
        free = np.bincount(sheet.paint.patch[sheet.owner == 0], minlength=len(names))
        for patch in range(1, len(names)):
            areas[names[patch]] += int(free[patch])
    usual = [name for name, _ in (sum(votes, Counter()) or areas).most_common(1)]
    # A deck may have a colour of its own.
    floors = [
        [name for name, n in own.most_common(1) if n > _OWN_COLOUR * own[usual[0]]] or usual
        for own in votes
    ]
    listed = [name for name, pixels in areas.most_common(8) if pixels > _LEAST_LISTED]
    for rule in rules:
        if rule.kind not in ("corridor", "skip") or (colour := rule.what.lower()) not in areas:
            raise InputError(
                f"{rule.source}: in a PDF, a layer is a colour of the floor, and is `corridor` or "
                f"`skip`. The colours are {', '.join(listed)}. Change rooms with --label."
            )
        added = [colour] if rule.kind == "corridor" else []
        floors = [[name for name in own if name != colour] + added for own in floors]
    used = list(dict.fromkeys(name for own in floors for name in own))
    report.say("Read", f"The colour {' and '.join(used) or 'of nothing'} as floor")
    if shades := [
        name for name in listed if all(differs(_parse_hex(name), _parse_hex(c)) for c in used)
    ]:
        report.say("Left out", f"Space with no label, shaded {', '.join(shades)}")
    return [list(map(_parse_hex, own)) for own in floors]


def _votes(sheet: Sheet) -> Counter[int]:
    """For each patch, the small rooms beside it, and the names and stairs on it."""
    patch, owner, pairs = sheet.paint.patch * (sheet.owner == 0), sheet.owner, []
    patch *= sheet.paint.wide(_NARROWEST) & (sheet.paint.colours.max(axis=1) > _INK)[patch]
    for axis in (0, 1):
        for step in (_THROUGH_A_WALL, -_THROUGH_A_WALL):
            beyond = np.roll(patch, step, axis)
            meeting = (owner > 0) & (beyond > 0)
            pairs.append(owner[meeting].astype(np.int64) << 32 | beyond[meeting])
    votes = Counter[int]()
    for pair in np.unique(np.concatenate(pairs)).tolist():
        votes[pair & 0xFFFFFFFF] += _VOTES.get(str(sheet.small_rooms[(pair >> 32) - 1].kind), 1)
    under = [(stairs.buffer(0.5), "stairs") for stairs in sheet.stairs]
    under += [(sign.box, "name") for sign in sheet.signs if sign.kind in (*VENUE_KINDS, "corridor")]
    for shape, what in under:
        found = np.bincount(patch[sheet.pixels(shape)], minlength=2)[1:]
        votes[int(found.argmax()) + 1] += _VOTES[what] * bool(found.any())
    # Each cabin may have a balcony of its own, but a corridor serves many.
    return Counter({patch: count for patch, count in votes.items() if count > 2})


def _parse_hex(name: str) -> np.ndarray:
    return np.frombuffer(bytes.fromhex(name[1:]), np.uint8)


def _as_hex(colour: np.ndarray) -> str:
    return "#" + bytes(colour.astype(np.uint8)).hex()


def sample(sheet: Sheet, floors: list[np.ndarray], size: tuple[int, int], report: Report) -> Cells:
    """A cell takes after the nearest pixel that is clear of the lines."""
    owner = _with_clutter(sheet, floors)
    ground = _ground(sheet, owner, floors)
    apart, pixel = distance_transform(ndimage.minimum_filter(ground != _LINE, 3))
    to_pixels = sheet.to_pixels @ np.linalg.inv(sheet.to_ship)
    middles = applied(to_pixels, (np.moveaxis(np.indices(size), 0, -1) + 0.5) * CELL_M)
    at = tuple(np.moveaxis(middles.astype(int).clip(0, np.array(ground.shape) - 1), -1, 0))
    places = np.stack([side[at] for side in pixel])
    under, room = ground[tuple(places)], owner[tuple(places)] - 1
    lost = apart[at] > _THICKEST_WALL * 0.7
    under[lost], room[lost] = SHADED, -1
    rim = np.pad(np.zeros(np.subtract(size, 2), bool), 1, constant_values=True)
    beyond = ~sheet.paint.inside[at] | rim
    under[beyond], room[beyond] = OUTSIDE, -1
    clear = np.ones((2, *size), bool)
    for axis in (0, 1):
        for share in np.linspace(0, 1, _PROBES):
            probe = places + share * (np.roll(places, -1, axis + 1) - places)
            clear[axis] &= ground[tuple(probe.round().astype(int))] != _LINE
    signs = [replace(sign, box=moved(sheet.to_ship, sign.box)) for sign in sheet.signs]
    cells = Cells(
        *(sheet.number, report, moved(sheet.to_ship, sheet.outline), under, room, clear),
        [Space(str(sign.kind), sign.text, dict(sign.properties)) for sign in sheet.small_rooms],
        [sign for sign in signs if sign.kind not in (*LARGEST_M2, "skip", None)],
    )
    _tidy_small_rooms(cells, apart[at] > 0)
    _report_undivided_cabins(cells, sheet.paint.patch[tuple(places)])
    present = set(cells.numbers(*LARGEST_M2))
    for number, sign in enumerate(sheet.small_rooms):
        if number not in present:
            box = moved(sheet.to_ship, sign.box)
            if sign.kind in CABIN_KINDS:
                cells.note("Doubtful", "Labels with no room", box, sign.text)
            else:
                cells.signs.append(replace(sign, box=box))
    for stairs in sheet.stairs:
        landing = cells.under(moved(sheet.to_ship, stairs)) & cells.free
        if landing.any():
            cells.add(Space("stairs"), landing, unwalled=True)
    return cells


def _report_undivided_cabins(cells: Cells, patch: np.ndarray) -> None:
    """Point out the cabins that lie side by side on one colour, with no line between them."""
    rooms = cells.sides(cells.room)
    between = cells.sides(cells.of_kind(*CABIN_KINDS)).all(axis=0) & (rooms[0] != rooms[1])
    undrawn = between & cells.clear & np.equal(*cells.sides(patch))
    whole = np.bincount(rooms[:, between].ravel(), minlength=len(cells.spaces))
    unlined = np.bincount(rooms[:, undrawn].ravel(), minlength=len(cells.spaces))
    for number in np.flatnonzero(unlined > 0.45 * whole):
        what = "Cabins that no lines divide, cut between their numbers"
        cells.note("Doubtful", what, cells.room == number, cells.spaces[number].name)


def _with_clutter(sheet: Sheet, floors: list[np.ndarray]) -> np.ndarray:
    """The small rooms, each with the scraps of its colour that lie among its symbols."""
    paint, (apart, index) = sheet.paint, distance_transform(sheet.owner > 0)
    scraps = (sheet.owner == 0) & (apart < _CLUTTER) & ~differs(paint.image, paint.image[index])
    scraps &= (paint.patch == 0) | (paint.areas_m2 < _SCRAP_M2)[paint.patch]
    for colour in floors:
        scraps &= differs(paint.image, colour)
    return np.where(scraps, sheet.owner[index], sheet.owner)


def _ground(sheet: Sheet, owner: np.ndarray, floors: list[np.ndarray]) -> np.ndarray:
    paint = sheet.paint
    steps = np.zeros(owner.shape, bool)
    for stairs in sheet.stairs:
        steps[sheet.pixels(stairs.buffer(-PIXEL_M, join_style="mitre"))] = True
    planks, shading = paint.hatching((owner == 0) & ~steps)
    by_patch = np.full(len(paint.colours), SHADED)
    for colour in floors:
        by_patch[~differs(paint.colours, colour)] = FLOOR
    for sign in sheet.signs:
        under = (paint.patch * ~planks)[sheet.pixels(sign.box)]
        if sign.kind in (*VENUE_KINDS, "corridor") and sign.kind not in LARGEST_M2 and under.any():
            patch = commonest(under)
            if by_patch[patch] == SHADED and (under == patch).mean() > 0.4:
                next_tint = max(TINTED, by_patch.max() + 1)
                by_patch[patch] = FLOOR if sign.kind == "corridor" else next_tint
    # The strips between planks, or between the two lines of a wall, are no floor.
    bare = paint.patch * ~planks
    whole = np.bincount(bare.ravel(), minlength=len(by_patch))
    wide = np.bincount((bare * paint.wide(_CORRIDOR)).ravel(), minlength=len(by_patch))
    by_patch[wide < whole / 3] = SHADED
    ground = np.where(paint.patch > 0, by_patch[paint.patch], _LINE)
    ground[(ground == SHADED) & ~opened((ground == SHADED) & (owner == 0), _THICKEST_WALL)] = _LINE
    ground[shading], ground[planks], ground[steps | (owner > 0)] = SHADED, PLANKS, FLOOR
    ground[~paint.inside] = OUTSIDE
    return ground


def _tidy_small_rooms(deck: Cells, inked: np.ndarray) -> None:
    """`inked` marks the cells whose middles lie on a line."""
    _fill_specks(deck)
    for fill in (False, True):
        for number, window in enumerate(ndimage.find_objects(deck.room + 1)):
            if window is not None:
                _straighten(deck, number, window, inked[window], fill)
    _fill_specks(deck)
    pieces = deck.pieces(deck.room >= 0, np.equal(*deck.sides(deck.room)))
    ranks = np.bincount(pieces.ravel())[pieces] * 1e6 + pieces
    largest = ndimage.maximum(ranks, deck.room, range(len(deck.spaces) + 1))
    deck.remove((deck.room >= 0) & (ranks < np.take(largest, deck.room)))
    _drop_balconies(deck)
    rooms = deck.sides(deck.room)
    deck.clear |= (rooms[0] == rooms[1]) & (rooms[0] >= 0)


def _straighten(deck: Cells, number: int, window: tuple, inked: np.ndarray, fill: bool) -> None:
    """Drop a ragged outer row of cells, or else fill the gaps along the walls."""
    room, ground = deck.room[window], deck.ground[window]
    own = room == number
    if min(own.shape) < 5:
        return
    if fill:
        gaps = (room == NO_ROOM) & (ground != OUTSIDE) & inked & closed(own, 7)
        for turns in range(4):
            rows = np.rot90(own, turns)
            if rows[0].mean() >= 0.5:
                np.rot90(gaps, turns)[0] |= rows[1] & np.rot90(inked & (room == NO_ROOM), turns)[0]
        room[gaps], ground[gaps] = number, FLOOR
        return
    for turns in range(4):
        rows = np.rot90(own, turns)
        if rows[0].sum() < 0.5 * rows[1].sum() and rows[1].sum() > 0.8 * rows[2].sum():
            np.rot90(room, turns)[0][rows[0]] = NO_ROOM
    # What is left in a doorway is open to any floor beyond.
    around, left = widened(window, 1), np.zeros(deck.room.shape, bool)
    left[window] = own & (room != number)
    floor = (deck.room[around] == NO_ROOM) & (deck.ground[around] >= FLOOR) & ~left[around]
    deck.ground[around][left[around] & ~ndimage.binary_dilation(floor)] = SHADED
    for axis in (0, 1):
        dropped = np.argwhere(left[window]) + [side.start for side in window]
        for cells in (dropped, dropped - np.eye(2, dtype=int)[axis]):
            beyond = cells + np.eye(2, dtype=int)[axis]
            bare = (deck.room[tuple(cells.T)] < 0) & (deck.room[tuple(beyond.T)] < 0)
            deck.clear[axis][tuple(cells[bare].T)] = True


def _drop_balconies(deck: Cells) -> None:
    """Narrow planking beside cabins is theirs alone, and a strip of one cell is no floor."""
    planks = deck.free & (deck.ground == PLANKS)
    narrow = planks & ~opened(planks, _BALCONY)
    deck.remove(narrow & dilated(deck.of_kind(*CABIN_KINDS), 2 * _BALCONY))
    wide = ndimage.binary_opening(deck.free, np.ones((2, 2)))
    deck.remove(deck.free & ~ndimage.binary_dilation(wide))


def _fill_specks(deck: Cells) -> None:
    specks, _ = ndimage.label(deck.room < 0)
    for number, window in enumerate(ndimage.find_objects(specks), 1):
        window = widened(window, 1)
        speck, room, ground = specks[window] == number, deck.room[window], deck.ground[window]
        shaded = (ground[speck] <= SHADED).mean() > 0.5
        if speck.sum() * CELL_M**2 < (_SPECK_M2 if shaded else _CUT_OUT_M2) and ground[speck].all():
            ground[speck] = FLOOR
            while (left := speck & (room < 0)).any():
                room[left] = ndimage.grey_dilation(room, footprint=_FOUR_WAYS)[left]
