"""Where people queue: the landings of each bank of lifts, and the heads of buffet counters."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from shipsim._ship.floor.grid import CELL_M, Cells
from shipsim._ship.floor.zones import Zones

_BANK_M = 12.0
"""Cars that serve the same decks work together if their doors are this near on each."""
_STATION_M = 0.8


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
        if (
            len({(*car.rooms, rooms[min(car.rooms.values())].crew_only) for car in (one, other)})
            > 1
        ):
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
