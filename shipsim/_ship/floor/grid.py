"""The 0.4 m grid: every deck, and every flight of stairs, as a band of rows in one canvas."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from shipsim._base.errors import InputError
from shipsim._base.jit import lean_kernel
from shipsim._ship.floor.stairs import Flight, flights
from shipsim._ship.floor.walls import Walls, deck_walls, doorway
from shipsim._ship.plan import PASSAGE_KINDS, Ship

CELL_M = 0.4
DECK_HEIGHT_M = 3.0
MAX_CELLS = 20_000_000
DIRECTIONS = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
"""Anticlockwise, so that odd directions are diagonal and k + 4 is the reverse of k."""

_MARGIN_ROWS = 17
"""Empty rows at both ends, so that a look around a cell never leaves the canvas."""
_NUDGE_M = (0.00137, 0.00071)
"""Keeps cell centres off walls that were drawn at round coordinates."""
_STEPS = np.array([(dx, dy, 0, k, 0, k + 4) for k, (dx, dy) in enumerate(DIRECTIONS[:4])])

Cells = NDArray[np.int64]
Barriers = dict[int, NDArray[np.float64]]
CORNER_CLEARANCE = 0.125
"""In cells: a diagonal step stays this far from any wall."""


@dataclass(frozen=True)
class Strip:
    """A flight of stairs on the canvas: a row for each lane, and columns that climb."""

    flight: Flight
    cells: Cells


class Grid:
    """A cell is one number, row * columns + column."""

    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        left, bottom, right, top = ship.bounds
        self.origin = np.array([left, bottom]) - CELL_M / 2 + _NUDGE_M
        self.deck_rows = math.ceil((top - bottom) / CELL_M) + 2
        climbs = [(f.lanes(CELL_M), f.treads(CELL_M)) for f in flights(ship)]
        self.columns = max([math.ceil((right - left) / CELL_M), *(t for _, t in climbs)]) + 2
        rows = self.deck_rows * len(ship.decks) + sum(lanes + 1 for lanes, _ in climbs)
        size = (rows + 2 * _MARGIN_ROWS) * self.columns
        if size > MAX_CELLS:
            raise InputError(
                f"The ship {ship.name!r} spans {right - left:,.0f} x {top - bottom:,.0f} m, which "
                f"takes {size:,} cells; the limit is {MAX_CELLS:,}. Check that it is in metres."
            )
        self.offsets = np.array([dy * self.columns + dx for dx, dy in DIRECTIONS])
        self.room = np.full(size, -1, np.int32)
        """Each cell's index in `ship.rooms`, or -1 where nobody can stand."""
        walls = {deck: deck_walls(ship, deck) for deck in ship.decks}
        for deck in ship.decks:
            self._paint(deck, walls[deck])
        for strip in self.strips:
            self.room[strip.cells] = strip.flight.lower
        self.floor = np.flatnonzero(self.room >= 0)
        self.doors_in_walls = np.array([d for w in walls.values() for d in w.doors_in_walls], int)
        self._solid = np.vstack([w.solid for w in walls.values()])
        self._solid_deck = np.repeat(ship.decks, [len(w.solid) for w in walls.values()])
        barriers = {d: np.vstack([w.solid, w.furniture]) for d, w in walls.items()}
        steps = self._cut(self._floor_lines(_STEPS, 1), _STEPS, barriers, CORNER_CLEARANCE)
        self.moves = steps[:, 0].astype(np.uint8)
        """Bit k is set where a step in direction k is open."""

    @cached_property
    def strips(self) -> list[Strip]:
        """The flights of stairs, which lie after the decks."""
        row, strips = _MARGIN_ROWS + self.deck_rows * len(self.ship.decks), []
        for flight in flights(self.ship):
            rows = row + np.arange(flight.lanes(CELL_M))
            treads = 1 + np.arange(flight.treads(CELL_M))
            strips.append(Strip(flight, rows[:, None] * self.columns + treads))
            row += len(rows) + 1
        return strips

    def moves_clear_of(self, barriers: Barriers) -> NDArray[np.uint8]:
        """Those of `moves` that cross none of these segments either."""
        steps = self.moves.astype(np.uint32).reshape(-1, 1)
        return self._cut(steps, _STEPS, barriers)[:, 0].astype(np.uint8)

    def sight(self, distance_m: float) -> NDArray[np.uint32]:
        """The cells within a distance with no wall between, as bit dx + r of word dy + r."""
        r = int(distance_m / CELL_M + 1e-9)
        lines = [
            (dx, dy, r + dy, r + dx, r - dy, r - dx)
            for dy in range(r + 1)
            for dx in range(-r if dy else 1, r + 1)
            if math.hypot(dx, dy) * CELL_M <= distance_m + 1e-9
        ]
        table = np.array(lines, np.int64).reshape(-1, 6)
        barriers = {deck: self._solid[self._solid_deck == deck] for deck in self.ship.decks}
        return self._cut(self._floor_lines(table, 2 * r + 1), table, barriers)

    def cells_in(self, deck: int, shape: BaseGeometry) -> Cells:
        """The cells of a deck whose centres lie in a shape."""
        low, high = (np.reshape(shape.bounds, (2, 2)) - self.origin) / CELL_M
        xs = np.arange(max(math.ceil(low[0]), 0), min(math.floor(high[0]) + 1, self.columns))
        ys = np.arange(max(math.ceil(low[1]), 0), min(math.floor(high[1]) + 1, self.deck_rows))
        x, y = self.origin[0] + xs * CELL_M, self.origin[1] + ys[:, None] * CELL_M
        inside = shapely.contains_xy(shape, x, y)
        return ((self._first_row(deck) + ys[:, None]) * self.columns + xs)[inside]

    def xy(self, cells: NDArray[np.integer]) -> NDArray[np.float64]:
        """The centres of cells on decks, in metres."""
        row, column = np.divmod(cells, self.columns)
        return self.origin + np.stack([column, (row - _MARGIN_ROWS) % self.deck_rows], -1) * CELL_M

    def deck(self, cells: NDArray[np.integer]) -> NDArray[np.int64]:
        """The deck of each cell. A flight belongs to the deck at its foot."""
        return self._room_decks[self.room[cells]]

    @cached_property
    def _room_decks(self) -> NDArray[np.int64]:
        return np.array([room.deck for room in self.ship.rooms])

    @cached_property
    def on_deck(self) -> NDArray[np.bool_]:
        """True for the cells of decks, and false for those of flights."""
        last_row = _MARGIN_ROWS + self.deck_rows * len(self.ship.decks)
        return np.arange(len(self.room)) < last_row * self.columns

    @cached_property
    def cells_by_room(self) -> tuple[Cells, Cells]:
        """The cells of the rooms, without the flights, and the bounds of each room's."""
        cells = self.floor[self.on_deck[self.floor]]
        cells = cells[np.argsort(self.room[cells], kind="stable")]
        return cells, np.searchsorted(self.room[cells], np.arange(len(self.ship.rooms) + 1))

    @cached_property
    def room_cells(self) -> list[Cells]:
        """The same, room by room."""
        cells, bounds = self.cells_by_room
        return np.split(cells, bounds[1:-1])

    def _first_row(self, deck: int) -> int:
        return _MARGIN_ROWS + self.ship.decks.index(deck) * self.deck_rows

    def _paint(self, deck: int, walls: Walls) -> None:
        """Give each cell its room. Where rooms overlap, the smaller takes the floor."""
        rooms = {i: room for i, room in enumerate(self.ship.rooms) if room.deck == deck}
        ranks = {i: (r.kind not in PASSAGE_KINDS, -r.polygon.area) for i, r in rooms.items()}
        for i in sorted(rooms, key=ranks.__getitem__):
            self.room[self.cells_in(deck, rooms[i].polygon)] = i
        # Doorways through thick walls, and hairline gaps between corridors, are floor too.
        tree = shapely.STRtree([room.polygon for room in rooms.values()])
        patches = doorway(np.array([d.line for d in self.ship.doors if d.deck == deck], object))
        touched = np.bincount(tree.query(patches, "intersects")[0], minlength=len(patches))
        between = patches[touched > 1]
        for patch in [*between, *shapely.get_parts(walls.passages)]:
            if patch.is_empty:
                continue
            cells = self.cells_in(deck, patch)
            if len(cells := cells[self.room[cells] < 0]):
                self.room[cells] = np.array([*rooms])[tree.nearest(shapely.points(self.xy(cells)))]
        for obstacle in self.ship.obstacles:
            if obstacle.deck == deck and obstacle.shape.area > 0:
                self.room[self.cells_in(deck, obstacle.shape)] = -1

    def _floor_lines(self, lines: Cells, words: int) -> NDArray[np.uint32]:
        """For each cell, a bit for each line from it that runs from floor to floor."""
        masks = np.zeros((len(self.room), words), np.uint32)
        is_floor = self.room >= 0
        band = np.arange(len(self.room) // self.columns)
        band = (band - _MARGIN_ROWS) // self.deck_rows
        for number, strip in enumerate(self.strips):
            band[strip.cells[:, 0] // self.columns] = -2 - number
        row, column = np.divmod(self.floor, self.columns)
        for dx, dy, word, bit, far_word, far_bit in lines:
            far = self.floor + dy * self.columns + dx
            within = (band[row] == band[row + dy]) & (column + dx >= 0)
            within &= (column + dx < self.columns) & is_floor[far]
            masks[self.floor[within], word] |= np.uint32(1 << bit)
            masks[far[within], far_word] |= np.uint32(1 << far_bit)
        return masks

    def _cut(
        self, masks: NDArray[np.uint32], lines: Cells, barriers: Barriers, clearance: float = 0.0
    ) -> NDArray[np.uint32]:
        """Clear, in place, the bits of the lines that cross a barrier."""
        canvas = masks.reshape(-1, self.columns, masks.shape[1])
        for deck, found in barriers.items():
            first = self._first_row(deck)
            in_cells = (found - np.tile(self.origin, 2)) / CELL_M
            cut_lines(in_cells, lines, canvas[first : first + self.deck_rows], clearance)
        return masks


@lean_kernel
def cut_lines(
    walls: NDArray[np.float64], lines: NDArray[np.int64], masks: NDArray[np.uint32], clear: float
) -> None:
    """Clear the bit of each line that a wall crosses, or whose middle is within `clear` of one.

    Coordinates are in cells, with centres at whole numbers. `masks` is indexed by row, column
    and word. A row of `lines` is dx, dy, then the word and bit for this line seen from its start,
    then the word and bit for it seen from its end.
    """
    rows, columns = masks.shape[0], masks.shape[1]
    for w in range(len(walls)):
        x0, y0, x1, y1 = walls[w, 0], walls[w, 1], walls[w, 2], walls[w, 3]
        ex, ey = x1 - x0, y1 - y0
        for k in range(len(lines)):
            dx, dy = lines[k, 0], lines[k, 1]
            first_x = max(math.ceil(min(x0, x1) - max(dx, 0)), 0, -dx)
            last_x = min(math.floor(max(x0, x1) - min(dx, 0)), columns - 1, columns - 1 - dx)
            first_y = max(math.ceil(min(y0, y1) - max(dy, 0)), 0, -dy)
            last_y = min(math.floor(max(y0, y1) - min(dy, 0)), rows - 1, rows - 1 - dy)
            for y in range(first_y, last_y + 1):
                for x in range(first_x, last_x + 1):
                    side = ex * (y - y0) - ey * (x - x0)
                    turn = dx * (y0 - y) - dy * (x0 - x)
                    skew = ex * dy - ey * dx
                    cut = skew != 0 and side * (side + skew) <= 0 and turn * (turn - skew) <= 1e-12
                    if not cut and clear > 0 and dx != 0 and dy != 0:
                        mx, my = x + dx / 2 - x0, y + dy / 2 - y0
                        t = min(max((mx * ex + my * ey) / (ex * ex + ey * ey), 0.0), 1.0)
                        cut = (mx - t * ex) ** 2 + (my - t * ey) ** 2 < clear * clear
                    if cut:
                        masks[y, x, lines[k, 2]] &= ~(1 << lines[k, 3])
                        masks[y + dy, x + dx, lines[k, 4]] &= ~(1 << lines[k, 5])
