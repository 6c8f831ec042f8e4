"""The cells where people dwell (berths, seats and crew's posts) or queue (lifts and buffets)."""

from collections import defaultdict
from dataclasses import dataclass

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
_BANK_M = 12.0
"""Cars that serve the same decks work together if their doors are this near on each."""
_STATION_M = 0.8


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
            near = self._grid.cells_in(counter.deck, counter.line.buffer(_COUNTER_M))
            self._at_a_counter[near] = True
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
        seated = [i for i, room in enumerate(ship.rooms) if room.kind not in SEATLESS_KINDS]
        for deck in {seat.deck for seat in ship.seats}:
            seats = [i for i, seat in enumerate(ship.seats) if seat.deck == deck]
            rooms = [i for i in seated if ship.rooms[i].deck == deck]
            rooms.sort(key=lambda i: -ship.rooms[i].polygon.area)
            where = np.array([ship.seats[i].point for i in seats])
            tree = shapely.STRtree([ship.rooms[i].polygon for i in rooms])
            seat, room = tree.query(where, predicate="intersects")
            smallest = np.full(len(seats), -1)
            np.maximum.at(smallest, seat, room)
            places = shapely.get_coordinates(where)
            for number, xy, found in zip(seats, places, smallest, strict=True):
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
        offsets = self._grid.offsets.tolist()
        taken, posts = set(seats.tolist()), []
        for seat in seats[::_SEATS_PER_POST].tolist():
            moves = self._zones.moves[seat]
            beside = [seat + offset for k, offset in enumerate(offsets) if moves >> k & 1]
            beside = [c for c in beside if not (self._doorstep[c] or self._at_a_counter[c])]
            if beside := [c for c in beside if c not in taken]:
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


@dataclass(frozen=True)
class Car:
    """`rooms` indexes the ship's rooms, and `doorsteps` has the cell outside each, both by deck."""

    rooms: dict[int, int]
    doorsteps: dict[int, int]


@dataclass(frozen=True)
class Stop:
    """A landing has a `bank`, and a counter its `stations`. People make for the `cell`."""

    cell: int
    deck: int
    room: int
    """The landing's first lift, or the counter's restaurant."""
    bank: int = -1
    stations: tuple[int, ...] = ()


class Stops:
    """The landings come first, and then the counters, room by room."""

    def __init__(self, zones: Zones) -> None:
        self._zones, self._grid = zones, zones.grid
        self.banks: list[list[Car]] = []
        for car in self._cars():
            if bank := next((b for b in self.banks if self._side_by_side(b[0], car)), None):
                bank.append(car)
            else:
                self.banks.append([car])
        self.all = [
            Stop(self._middle([car.doorsteps[deck] for car in bank]), deck, room, number)
            for number, bank in enumerate(self.banks)
            for deck, room in bank[0].rooms.items()
        ]
        self.all += sorted(self._counters(), key=lambda stop: stop.room)
        self.cells = np.array([stop.cell for stop in self.all], np.int64)

    def _cars(self) -> list[Car]:
        """The lifts that have a door on two decks or more."""
        zones, found = self._zones, defaultdict(lambda: Car({}, {}))  # type: ignore[var-annotated]
        starts, ends = (self._grid.room[zones.links[end]] for end in ("start", "end"))
        rooms = self._grid.ship.rooms
        is_lift = np.array([room.kind == "lift" for room in rooms])
        for index in sorted(np.flatnonzero(is_lift).tolist(), key=lambda i: rooms[i].deck):
            if len(outside := zones.links["end"][(starts == index) & ~is_lift[ends]]):
                car, deck = found[rooms[index].name], rooms[index].deck
                car.rooms[deck], car.doorsteps[deck] = index, int(outside[len(outside) // 2])
        return [car for car in found.values() if len(car.rooms) > 1]

    def _side_by_side(self, one: Car, other: Car) -> bool:
        rooms = self._grid.ship.rooms
        serves = {(*car.rooms, rooms[min(car.rooms.values())].crew_only) for car in (one, other)}
        if len(serves) > 1:
            return False
        cells = np.array([list(car.doorsteps.values()) for car in (one, other)])
        apart_m = np.linalg.norm(np.subtract(*self._grid.xy(cells)), axis=1)
        return bool(np.equal(*self._zones.of_cell[cells]).all() and apart_m.max() <= _BANK_M)

    def _middle(self, doorsteps: list[int]) -> int:
        cells = zone_cells(self._zones, doorsteps[0])
        gaps = self._grid.xy(cells) - self._grid.xy(np.array(doorsteps)).mean(axis=0)
        return int(cells[np.argmin(np.hypot(*gaps.T).round(6))])

    def _counters(self) -> list[Stop]:
        """One that is not on the floor of a restaurant is left out, and `deck check` says so."""
        grid, found = self._grid, []
        for counter in grid.ship.counters:
            cells = grid.cells_in(counter.deck, counter.line.buffer(CELL_M))
            cells = cells[grid.room[cells] >= 0]
            if len(cells) == 0:
                continue
            along_m = np.arange(0, counter.line.length + 1e-6, _STATION_M)
            points = shapely.get_coordinates(shapely.line_interpolate_point(counter.line, along_m))
            gaps = np.linalg.norm(grid.xy(cells) - points[:, None], axis=2).round(6)
            stations = np.array([*dict.fromkeys(cells[gaps.argmin(axis=1)].tolist())])
            head, room = int(stations[0]), int(grid.room[stations[0]])
            if grid.ship.rooms[room].kind == "restaurant" and head in self._zones.main_cells(room):
                stations = stations[self._zones.of_cell[stations] == self._zones.of_cell[head]]
                found.append(Stop(head, counter.deck, room, stations=tuple(stations.tolist())))
        return found


def zone_cells(zones: Zones, cell: int) -> Cells:
    """The cells of the zone that a cell lies in, in the order of its fields."""
    zone = zones.of_cell[cell]
    return zones.cells[zones.first_cell[zone] : zones.first_cell[zone + 1]]
