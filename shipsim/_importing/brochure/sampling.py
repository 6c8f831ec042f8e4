"""From a sheet's pixels to the cells of the walking grid."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from shipsim._importing.affine import applied, moved
from shipsim._importing.brochure.cells import FLOOR, OUTSIDE, PLANKS, SHADED, TINTED, Cells, Space
from shipsim._importing.brochure.closets import LARGEST_M2
from shipsim._importing.brochure.paint import PIXEL_M
from shipsim._importing.brochure.pixels import differs, nearest, opened
from shipsim._importing.brochure.sheet import Sheet
from shipsim._importing.brochure.tidying import tidy_closets
from shipsim._importing.report import Report
from shipsim._making.seating import CELL_M
from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS

_LINE = -1
_THICKEST_WALL = 13
"""In pixels. Rooms reach to the middle of their walls."""
_CORRIDOR, _CLUTTER = 7, 25
_SCRAP_M2 = 1.5
_PROBES = 9


def sample(sheet: Sheet, floors: list[np.ndarray], size: tuple[int, int], report: Report) -> Cells:
    """A cell takes after the nearest pixel that is clear of the lines."""
    owner = _with_clutter(sheet, floors)
    ground = _ground(sheet, owner, floors)
    apart, pixel = nearest(ndimage.minimum_filter(ground != _LINE, 3))
    to_pixels = sheet.to_pixels @ np.linalg.inv(sheet.to_ship)
    middles = applied(to_pixels, (np.moveaxis(np.indices(size), 0, -1) + 0.5) * CELL_M)
    at = tuple(np.moveaxis(middles.astype(int).clip(0, np.array(ground.shape) - 1), -1, 0))
    places = np.stack([side[at] for side in pixel])
    under, room = ground[tuple(places)], owner[tuple(places)] - 1
    lost = apart[at] > _THICKEST_WALL * 0.7
    under[lost], room[lost] = SHADED, -1
    beyond = ~sheet.paint.inside[at] | np.pad(
        np.zeros(np.subtract(size, 2), bool), 1, constant_values=True
    )
    under[beyond], room[beyond] = OUTSIDE, -1
    clear = np.ones((2, *size), bool)
    for axis in (0, 1):
        for share in np.linspace(0, 1, _PROBES):
            probe = places + share * (np.roll(places, -1, axis + 1) - places)
            clear[axis] &= ground[tuple(probe.round().astype(int))] != _LINE
    signs = [replace(sign, box=moved(sheet.to_ship, sign.box)) for sign in sheet.signs]
    cells = Cells(
        *(sheet.number, report, moved(sheet.to_ship, sheet.outline), under, room, clear),
        [Space(str(sign.kind), sign.text, dict(sign.properties)) for sign in sheet.closets],
        [sign for sign in signs if sign.kind not in (*LARGEST_M2, "skip", None)],
    )
    tidy_closets(cells, apart[at] > 0)
    _doubt_open_sides(cells, sheet.paint.patch[tuple(places)])
    present = set(cells.numbers(*LARGEST_M2))
    for number, sign in enumerate(sheet.closets):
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


def _doubt_open_sides(cells: Cells, patch: np.ndarray) -> None:
    """Point out the cabins that lie side by side on one colour, with no line between them."""
    rooms = cells.sides(cells.room)
    between = cells.sides(cells.of_kind(*CABIN_KINDS)).all(axis=0) & (rooms[0] != rooms[1])
    undrawn = between & cells.clear & np.equal(*cells.sides(patch))
    whole, unlined = (
        np.bincount(rooms[:, e].ravel(), minlength=len(cells.spaces)) for e in (between, undrawn)
    )
    for number in np.flatnonzero(unlined > 0.45 * whole):
        what = "Cabins that no lines divide, cut between their numbers"
        cells.note("Doubtful", what, cells.room == number, cells.spaces[number].name)


def _with_clutter(sheet: Sheet, floors: list[np.ndarray]) -> np.ndarray:
    """The small rooms, each with the scraps of its colour that lie among its symbols."""
    paint, (apart, index) = sheet.paint, nearest(sheet.owner > 0)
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
            patch = np.bincount(under[under > 0]).argmax()
            if by_patch[patch] == SHADED and (under == patch).mean() > 0.4:
                by_patch[patch] = (
                    FLOOR if sign.kind == "corridor" else max(TINTED, by_patch.max() + 1)
                )
    # The strips between planks, or between the two lines of a wall, are no floor.
    bare = paint.patch * ~planks
    wide, whole = (
        np.bincount(p.ravel(), minlength=len(by_patch))
        for p in (bare * paint.wide(_CORRIDOR), bare)
    )
    by_patch[wide < whole / 3] = SHADED
    ground = np.where(paint.patch > 0, by_patch[paint.patch], _LINE)
    ground[(ground == SHADED) & ~opened((ground == SHADED) & (owner == 0), _THICKEST_WALL)] = _LINE
    ground[shading], ground[planks], ground[steps | (owner > 0)] = SHADED, PLANKS, FLOOR
    ground[~paint.inside] = OUTSIDE
    return ground
