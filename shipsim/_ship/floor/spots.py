"""The cells where people dwell: berths, seats, and the posts from which crew serve."""

import numpy as np
import shapely
from numpy.typing import NDArray

from shipsim._ship.floor.grid import CELL_M, Cells
from shipsim._ship.floor.zones import Zones
from shipsim._ship.plan import CABIN_KINDS, DEFAULT_BERTHS, SEATLESS_KINDS, Room

AREA_PER_SEAT_M2 = 2.5
"""For a room with neither a capacity nor seat points."""
MAX_SHARED_BERTHS = 6
"""Up to this many sleep within 1 m of each other. A larger cabin is a dormitory."""
_SEATS_PER_POST = 5
_CABIN_POSTS = 2
_COUNTER_M = 0.45
"""Nobody sits or serves this near the line of a buffet."""
_NO_CELLS = np.empty(0, np.int64)


class Spots:
    """Spots come in pools. Pool r holds room r's seats or berths, and pool R + r its posts."""

    def __init__(self, zones: Zones) -> None:
        self._grid, self._zones = zones.grid, zones
        rooms = self._grid.ship.rooms
        self._doorstep = np.zeros(len(self._grid.room), np.bool_)
        self._doorstep[zones.links["start"]] = True
        points = self._points_by_room()
        self.wanted = np.array([_capacity(r, len(points.get(i, ()))) for i, r in enumerate(rooms)])
        self._at_a_counter = np.zeros(len(self._grid.room), np.bool_)
        for counter in self._grid.ship.counters:
            self._at_a_counter[
                self._grid.cells_in(counter.deck, counter.line.buffer(_COUNTER_M))
            ] = True
        seats, posts = [], []
        for index, room in enumerate(rooms):
            cells = zones.main_cells(index) if self.wanted[index] else _NO_CELLS
            cells = cells[~self._at_a_counter[cells]]
            seats.append(self._seats(room, cells, points.get(index, []), self.wanted[index]))
            posts.append(self._posts(room, cells, seats[-1]))
        self.cell = np.concatenate(seats + posts)
        self.first = np.cumsum([0, *map(len, seats + posts)])
        self.capacity = np.diff(self.first)[: len(rooms)]
        self.pool = np.repeat(np.arange(2 * len(rooms)), np.diff(self.first))
        self.beside = self._nearest_in_the_pool()
        """For each spot, the nearest other one in its pool, or itself if it is alone."""

    def _nearest_in_the_pool(self) -> NDArray[np.int32]:
        from scipy.spatial import KDTree

        if len(self.cell) < 2:
            return np.zeros(len(self.cell), np.int32)
        points = np.stack([*np.divmod(self.cell, self._grid.columns), self.pool * 1e6], axis=1)
        nearest = KDTree(points).query(points, k=2)[1][:, 1]
        own = np.arange(len(points))
        return np.where(self.pool[nearest] == self.pool, nearest, own).astype(np.int32)

    def _points_by_room(self) -> dict[int, list[NDArray[np.float64]]]:
        ship = self._grid.ship
        points: dict[int, list[NDArray[np.float64]]] = {}
        strays = []
        for deck in {seat.deck for seat in ship.seats}:
            seats = [i for i, seat in enumerate(ship.seats) if seat.deck == deck]
            rooms = [
                i
                for i, r in enumerate(ship.rooms)
                if r.deck == deck and r.kind not in SEATLESS_KINDS
            ]
            rooms.sort(key=lambda i: -ship.rooms[i].polygon.area)
            where = np.array([ship.seats[i].point for i in seats])
            seat, room = shapely.STRtree([ship.rooms[i].polygon for i in rooms]).query(
                where, predicate="intersects"
            )
            smallest = np.full(len(seats), -1)
            np.maximum.at(smallest, seat, room)
            for number, xy, found in zip(
                seats, shapely.get_coordinates(where), smallest, strict=True
            ):
                if found < 0:
                    strays.append(number)
                else:
                    points.setdefault(rooms[found], []).append(xy)
        self.stray_seats = np.sort(np.array(strays, np.int64))
        """The ship's seat points that lie in no cabin or place to go."""
        return points

    def _seats(
        self, room: Room, cells: Cells, points: list[NDArray[np.float64]], count: int
    ) -> Cells:
        """Take the cells nearest the drawn seats, and lay out any more that the capacity asks."""
        count = min(count, len(cells))
        if count == 0:
            return _NO_CELLS
        x, y = self._grid.xy(cells).T
        free = np.ones(len(cells), np.bool_)
        drawn = []
        for px, py in points[:count]:
            drawn.append(np.argmin(np.where(free, (x - px) ** 2 + (y - py) ** 2, np.inf)))
            free[drawn[-1]] = False
        missing = count - len(drawn)
        if missing == 0:
            return cells[drawn]
        clearance = self._door_distance(cells)
        if room.kind in CABIN_KINDS and count <= MAX_SHARED_BERTHS:
            return cells[_side_by_side(x, y, clearance, drawn, count)]
        roomy = free & (clearance > 1.0)
        rest = cells[roomy if roomy.sum() >= missing else free]
        return np.concatenate([cells[drawn], _lattice(rest, missing, self._grid.columns)])

    def _posts(self, room: Room, cells: Cells, seats: Cells) -> Cells:
        """In a cabin, just inside the door. Elsewhere, beside every fifth seat."""
        if len(seats) == 0:
            return _NO_CELLS
        if room.kind in CABIN_KINDS:
            cells = cells[~self._doorstep[cells] & (cells[:, None] != seats).all(axis=1)]
            return cells[np.argsort(self._door_distance(cells), kind="stable")[:_CABIN_POSTS]]
        taken, posts = set(seats.tolist()), []
        for seat in seats[::_SEATS_PER_POST].tolist():
            beside = [
                seat + offset
                for k, offset in enumerate(self._grid.offsets.tolist())
                if self._zones.moves[seat] >> k & 1
            ]
            if beside := [
                c
                for c in beside
                if c not in taken and not (self._doorstep[c] or self._at_a_counter[c])
            ]:
                posts.append(max(beside, key=lambda c: int(self._zones.moves[c]).bit_count()))
                taken.add(posts[-1])
        return np.array(posts, np.int64)

    def _door_distance(self, cells: Cells) -> NDArray[np.float64]:
        room = self._grid.room_cells[self._grid.room[cells[0]]] if len(cells) else cells
        x, y = self._grid.xy(cells).T
        nearest = np.full(len(cells), 1e3)
        for door_x, door_y in self._grid.xy(room[self._doorstep[room]]):
            np.minimum(nearest, np.hypot(x - door_x, y - door_y), out=nearest)
        return nearest.round(6)


def _capacity(room: Room, seat_points: int) -> int:
    if room.kind in SEATLESS_KINDS:
        return 0
    if room.capacity is not None:
        return room.capacity
    if room.kind in CABIN_KINDS:
        return DEFAULT_BERTHS
    return seat_points or max(1, int(room.polygon.area / AREA_PER_SEAT_M2))


def _side_by_side(
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    clearance: NDArray[np.float64],
    drawn: list[np.intp],
    count: int,
) -> list[np.intp]:
    """Berths at the back of a cabin, each within 1 m of all the others where there is room."""
    off_centre = np.hypot(x - x.mean(), y - y.mean()).round(6)
    chosen = drawn or [np.argmax(clearance - 0.9 * off_centre)]
    while len(chosen) < count:
        gaps = np.hypot(x[:, None] - x[chosen], y[:, None] - y[chosen]).round(6)
        # A couple leaves a cell between them; three or more need a tighter block.
        spacing = np.abs(gaps.max(axis=1) - (2 * CELL_M if count == 2 else CELL_M))
        cost = 100 * spacing - clearance + off_centre
        cost[chosen] = np.inf
        chosen.append(np.argmin(cost))
    return chosen


def _lattice(cells: Cells, count: int, columns: int) -> Cells:
    """`count` cells on the widest lattice that has so many."""
    row, column = np.divmod(cells, columns)
    if count == 1:
        return cells[[np.argmin(np.hypot(row - row.mean(), column - column.mean()))]]
    row, column = row - row.min(), column - column.min()
    widest = int(np.sqrt(len(cells) / count)) + 1
    for twice in range(2 * widest + 1, 1, -1):
        across, along = twice // 2, (twice + 1) // 2
        found = cells[(row % across == across // 2) & (column % along == along // 2)]
        if len(found) >= count:
            break
    return found[np.linspace(0, len(found) - 1, count).round().astype(int)]
