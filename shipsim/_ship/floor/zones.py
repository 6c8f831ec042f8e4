"""Zones, the floors that people cross without a door, and the gates between them."""

from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from shipsim._ship.floor.grid import CELL_M, Barriers, Cells, Grid, Strip
from shipsim._ship.floor.stairs import lane_points
from shipsim._ship.floor.walls import segments
from shipsim._ship.plan import PASSAGE_KINDS

LINK = np.dtype([("start", "i4"), ("end", "i4"), ("length_m", "f4"), ("door", "i4")])
"""One step from a zone into another. `door` indexes the ship's doors, or is -1."""


class Zones:
    """A gate is all the links from one zone to another by one door, opening or flight."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        area = self._areas()
        uncut = grid.moves_clear_of(self._inner_doors(area))
        start, end, direction = self._steps()
        joined = (area[start] == area[end]) & ((uncut[start] >> direction) & 1 == 1)
        self.of_cell = np.full(len(grid.room), -1, np.int32)
        ends = np.searchsorted(grid.floor, [start[joined], end[joined]])
        self.count, self.of_cell[grid.floor] = _components(len(grid.floor), *ends)

        self.cells = grid.floor[np.argsort(self.of_cell[grid.floor], kind="stable")]
        """The floor, zone by zone; `first_cell` has the bounds."""
        self.first_cell = np.searchsorted(self.of_cell[self.cells], np.arange(self.count + 1))
        self.local = np.zeros(len(grid.room), np.int32)
        """Each cell's position among its zone's cells, which indexes the zone's fields."""
        firsts = self.first_cell[self.of_cell[self.cells]]
        self.local[self.cells] = np.arange(len(self.cells)) - firsts
        self.room = grid.room[self.cells[self.first_cell[:-1]]]
        self.is_flight = ~grid.on_deck[self.cells[self.first_cell[:-1]]]

        out = self.of_cell[start] != self.of_cell[end]
        self.moves = grid.moves.copy()
        """The open directions that stay in the zone."""
        np.bitwise_xor.at(self.moves, start[out], (1 << direction[out]).astype(np.uint8))
        by_doors = self._door_links(start[out], end[out], direction[out])
        links = np.concatenate([by_doors, *self._flight_links()])
        keys = np.stack([self.of_cell[links["start"]], self.of_cell[links["end"]], links["door"]])
        order = np.lexsort((links["length_m"], links["start"], *keys[::-1]))
        self.links = links[order]
        gates, first = np.unique(keys[:, order], axis=1, return_index=True)
        self.gate_from, self.gate_to, self.gate_door = gates
        self.first_link = np.append(first, len(links))
        self.first_gate = np.searchsorted(self.gate_from, np.arange(self.count + 1))
        self.part = _components(self.count, self.gate_from, self.gate_to)[1]
        """Zones of the same part can reach each other."""
        self.part_cells = np.bincount(self.part, np.diff(self.first_cell), minlength=self.count)
        """How much floor each part has."""

    @cached_property
    def landings(self) -> list[tuple[Cells, Cells]]:
        """For each lane of each flight, its cell on the lower landing and on the upper one."""
        return [self._landings(strip) for strip in self.grid.strips]

    def main_cells(self, room: int) -> Cells:
        """A room's cells, less the pockets that furniture shuts off."""
        cells = self.grid.room_cells[room]
        zones = self.of_cell[cells]
        if len(cells) == 0 or (zones == zones[0]).all():
            return cells
        parts = self.part[zones]
        return cells[parts == parts[np.argmax(self.part_cells[parts])]]

    def _areas(self) -> NDArray[np.int32]:
        """Like `grid.room`, but corridors and landings that are open to each other are one."""
        rooms = self.grid.ship.rooms
        labels = [-2 - r.crew_only if r.kind in PASSAGE_KINDS else i for i, r in enumerate(rooms)]
        return np.array([*labels, -1], np.int32)[self.grid.room]

    def _inner_doors(self, area: NDArray[np.int32]) -> Barriers:
        """The doors with the same area on both sides, such as those in an inner wall."""
        lines: dict[int, list[shapely.LineString]] = {}
        doors = [door for door in self.grid.ship.doors if door.deck in self.grid.ship.decks]
        discs = shapely.buffer(shapely.centroid([door.line for door in doors]), 0.55, quad_segs=3)
        for door, around in zip(doors, discs, strict=True):
            if len(set(area[self.grid.cells_in(door.deck, around)].tolist()) - {-1}) == 1:
                lines.setdefault(door.deck, []).append(door.line)
        return {deck: segments(found) for deck, found in lines.items()}

    def _steps(self) -> tuple[Cells, Cells, Cells]:
        floor = self.grid.floor
        bits = np.unpackbits(self.grid.moves[floor, None], axis=1, bitorder="little")
        index, direction = np.nonzero(bits)
        return floor[index], floor[index] + self.grid.offsets[direction], direction

    def _door_links(self, start: Cells, end: Cells, direction: Cells) -> NDArray[np.void]:
        links = np.zeros(len(start), LINK)
        links["start"], links["end"], links["door"] = start, end, -1
        links["length_m"] = CELL_M * np.where(direction % 2, np.sqrt(2), 1)
        middles = shapely.points((self.grid.xy(start) + self.grid.xy(end)) / 2)
        decks = self.grid.deck(start)
        for deck in self.grid.ship.decks:
            doors = {i: d.line for i, d in enumerate(self.grid.ship.doors) if d.deck == deck}
            here = np.flatnonzero(decks == deck)
            if doors and len(here):
                link, door = shapely.STRtree(list(doors.values())).query_nearest(
                    middles[here], max_distance=0.6, all_matches=False
                )
                links["door"][here[link]] = np.array([*doors])[door]
        return links

    def _landings(self, strip: Strip) -> tuple[Cells, Cells]:
        ends = []
        for room in (strip.flight.lower, strip.flight.upper):
            cells = self.grid.room_cells[room]
            if len(cells) == 0:
                return np.empty(0, np.int64), np.empty(0, np.int64)
            zones = self.of_cell[cells]
            cells = cells[zones == zones[np.argmax(np.diff(self.first_cell)[zones])]]
            points = lane_points(self.grid.ship.rooms[room].polygon, len(strip.cells), CELL_M)
            cost = np.linalg.norm(self.grid.xy(cells) - points[:, None], axis=2)
            chosen = []
            for lane in cost:
                chosen.append(np.argmin(lane))
                cost[:, chosen[-1]] += 1e6
            ends.append(cells[chosen])
        return ends[0], ends[1]

    def _flight_links(self) -> list[NDArray[np.void]]:
        found = []
        for strip, (foot, head) in zip(self.grid.strips, self.landings, strict=True):
            if len(foot):
                # The two end steps make up the flight's exact length.
                rest_m = strip.flight.length_m - (strip.cells.shape[1] - 1) * CELL_M
                decks = np.concatenate([foot, head])
                treads = np.concatenate([strip.cells[:, 0], strip.cells[:, -1]])
                links = np.zeros(2 * len(decks), LINK)
                links["start"], links["end"] = np.append(decks, treads), np.append(treads, decks)
                links["length_m"], links["door"] = max(rest_m / 2, 0.05), -1
                found.append(links)
        return found


def _components(
    size: int, a: NDArray[np.integer], b: NDArray[np.integer]
) -> tuple[int, NDArray[np.int32]]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(a), np.bool_), (a, b)), shape=(size, size))
    return connected_components(graph, directed=False)
