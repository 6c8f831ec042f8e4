"""Giving small rooms back the straight walls that doorways and symbols have frayed."""

import numpy as np
from scipy import ndimage

from shipsim._importing.brochure.cells import FLOOR, NO_ROOM, OUTSIDE, PLANKS, SHADED, Cells
from shipsim._importing.brochure.pixels import closed, grown, opened, widened
from shipsim._making.seating import CELL_M
from shipsim._ship.plan import CABIN_KINDS

_SPECK_M2 = 6.0
_CUT_OUT_M2 = 20.0
"""The blank behind a symbol, among cabins."""
_BALCONY = 7
"""In cells."""
_FOUR_WAYS = ndimage.generate_binary_structure(2, 1)


def tidy_closets(deck: Cells, inked: np.ndarray) -> None:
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
    deck.remove(narrow & grown(deck.of_kind(*CABIN_KINDS), 2 * _BALCONY))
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
