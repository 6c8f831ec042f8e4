"""Routes in two levels: a graph of the gates between zones, and floor fields within each zone.

The distance u solves the eikonal equation |grad u| = slowness, with u = 0 at the goal, by fast
marching on the eight triangles around each cell (Tsitsiklis 1995). Shortest paths along grid steps
would be up to 8% too long between the axes and the diagonals.
"""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError
from shipsim._base.jit import hot_part, lean_kernel
from shipsim._ship.floor.grid import CELL_M, Cells
from shipsim._ship.floor.spots import MAX_SHARED_BERTHS, Spots, Stops
from shipsim._ship.floor.zones import Zones
from shipsim._ship.plan import CABIN_KINDS, PASSAGE_KINDS

MAX_FIELD_CELLS = 1_000_000_000
FLAT, UP, DOWN = 0, 1, 2

# Chosen values: the detour that people will make to keep out of a place on their way.
_SEAT_DETOUR_CELLS = 20
_VENUE_DETOUR_M = 15.0
_PRIVATE_DETOUR_M = 1000.0
_STAIRS_EFFORT = 1.5

GATE = np.dtype(
    [
        ("field", "i8"),
        ("to_zone", "i4"),
        ("door", "i4"),
        ("first_link", "i4"),
        ("end_link", "i4"),
        ("column", "i4"),  # in `onward_m`; -1 for a gate into or out of a dead end
        ("slope", "i2"),  # of the step through the gate
        ("approach", "i2"),  # the slope of the way to it
    ]
)
SPOT = np.dtype([("field", "i8"), ("cell", "i4"), ("zone", "i4"), ("pool", "i4"), ("part", "i4")])
_FAR = np.float32(1e30)
_CELLS_PER_CALL = 2_000_000
_BUCKETS = 256
_BUCKET_M = CELL_M / 2
"""Every step adds more than this, so cells in one bucket cannot shorten each other's way."""


class Routes(NamedTuple):
    """All that a walker needs to find the way. Fields are indexed by start + `local[cell]`."""

    fields: NDArray[np.float32]
    headings: NDArray[np.uint8]
    """Beside each distance, the steepest step from there. The first walker to pass fills it in."""
    gates: NDArray[np.void]
    first_gate: NDArray[np.int64]
    links: NDArray[np.void]
    spots: NDArray[np.void]
    first_spot: NDArray[np.int64]
    onward_m: NDArray[np.float32]
    """By crew or not, the zone to reach and a gate's column: the cost beyond that gate."""


def find_routes(zones: Zones, spots: Spots, stops: Stops) -> Routes:
    """Compute a field for every gate and every spot, and the cheapest ways between zones.

    The cells of the `stops`, where people queue, follow the spots as if they were more.
    """
    cells = np.append(spots.cell, stops.cells)
    goals = np.concatenate([zones.links["start"], cells])
    first_goal = np.append(zones.first_link, len(zones.links) + 1 + np.arange(len(cells)))
    _check_size(zones, zones.of_cell[goals[first_goal[:-1]]])
    fields, starts = floor_fields(zones, _slowness(zones, spots, stops), goals, first_goal)

    gates = np.zeros(len(zones.gate_to), GATE)
    gates["field"] = starts[: len(gates)]
    gates["to_zone"], gates["door"] = zones.gate_to, zones.gate_door
    gates["first_link"], gates["end_link"] = zones.first_link[:-1], zones.first_link[1:]
    passable = np.diff(zones.first_gate) > 1
    through = passable[zones.gate_from] & passable[zones.gate_to]
    gates["column"] = np.where(through, np.cumsum(through) - 1, -1)
    link = zones.links[gates["first_link"]]
    leaving, entering = zones.is_flight[zones.gate_from], zones.is_flight[zones.gate_to]
    at_foot = np.where(leaving, link["start"], link["end"]) % zones.grid.columns == 1
    gates["slope"] = np.where(leaving | entering, np.where(at_foot == entering, UP, DOWN), FLAT)
    gates["approach"] = np.where(leaving, gates["slope"], FLAT)

    table = np.zeros(len(cells), SPOT)
    table["field"], table["cell"] = starts[len(gates) :], cells
    table["pool"][: len(spots.pool)] = spots.pool
    table["zone"] = zones.of_cell[cells]
    table["part"] = zones.part[table["zone"]]
    onward = np.stack([_onward_costs(zones, gates, fields, crew) for crew in (False, True)])
    headings = np.zeros(len(fields), np.uint8)
    return Routes(
        fields, headings, gates, zones.first_gate, zones.links, table, spots.first, onward
    )


def _check_size(zones: Zones, field_zones: NDArray[np.int32]) -> None:
    need = np.bincount(field_zones, minlength=zones.count) * np.diff(zones.first_cell)
    if need.sum() > MAX_FIELD_CELLS:
        room = zones.grid.ship.rooms[zones.room[np.argmax(need)]]
        raise InputError(
            f"The routes of {zones.grid.ship.name!r} would take {need.sum() * 4e-9:.0f} GB, most "
            f"of it for the {room}. Give that room a lower capacity, or divide it."
        )


def _slowness(zones: Zones, spots: Spots, stops: Stops) -> NDArray[np.float32]:
    """Paths go round seats, counters and berths, but for a dormitory's, which fill its floor."""
    rooms = zones.grid.ship.rooms
    dormitory = [r.kind in CABIN_KINDS for r in rooms] & (spots.capacity > MAX_SHARED_BERTHS)
    avoided = np.append(~dormitory, np.zeros(len(rooms), np.bool_))[spots.pool]
    slowness = np.ones(len(zones.of_cell), np.float32)
    slowness[spots.cell[avoided]] = _SEAT_DETOUR_CELLS
    slowness[[cell for stop in stops.all for cell in stop.stations]] = _SEAT_DETOUR_CELLS
    return slowness


def _onward_costs(
    zones: Zones, gates: NDArray[np.void], fields: NDArray[np.float32], crew: bool
) -> NDArray[np.float32]:
    """The cost from beyond each through gate to each zone, by Dijkstra's shortest paths.

    Each leg is measured from the worst cell that the gate leads to. A walker's real cost then
    falls at every gate, so no route can loop.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    through = np.flatnonzero(gates["column"] >= 0)
    if len(through) == 0:
        return np.zeros((zones.count, 0), np.float32)
    sources, targets, costs, last_legs = [], [], [], []
    for column, gate in enumerate(gates[through]):
        zone = gate["to_zone"]
        exits = gates[zones.first_gate[zone] : zones.first_gate[zone + 1]]
        landed = zones.local[zones.links["end"][gate["first_link"] : gate["end_link"]]]
        across = fields[exits["field"][:, None] + landed].max(axis=1)
        effort = _STAIRS_EFFORT if zones.is_flight[zone] else 1.0
        legs = effort * across + 0.5 + _detour_m(zones, zone, crew)
        goes_on = exits["column"] >= 0
        sources.append(np.full(goes_on.sum(), column))
        targets.append(exits["column"][goes_on])
        costs.append(legs[goes_on])
        ends = np.append(exits["to_zone"][~goes_on], zone)
        last_legs.append((ends, np.append(legs[~goes_on], 1e-6)))
    edges = (np.concatenate(sources), np.concatenate(targets))
    between = dijkstra(csr_array((np.concatenate(costs), edges), shape=(len(through),) * 2))
    # Most zones are dead ends, such as cabins. They are left out of the search, and added here.
    onward = np.full((zones.count, len(through)), np.inf, np.float32)
    for so_far, (ends, legs) in zip(between.T, last_legs, strict=True):
        onward[ends] = np.minimum(onward[ends], (so_far + legs[:, None]).astype(np.float32))
    return onward


def _detour_m(zones: Zones, zone: int, crew: bool) -> float:
    room = zones.grid.ship.rooms[zones.room[zone]]
    if room.kind in (*CABIN_KINDS, "lift", "toilet") or (room.crew_only and not crew):
        return _PRIVATE_DETOUR_M
    return 0.0 if room.kind in PASSAGE_KINDS else _VENUE_DETOUR_M


def floor_fields(
    zones: Zones, slowness: NDArray[np.float32], goals: Cells, first_goal: Cells
) -> tuple[NDArray[np.float32], Cells]:
    """One field for each run of goal cells, laid end to end, and where each field starts."""
    zone = zones.of_cell[goals[first_goal[:-1]]]
    sizes = np.diff(zones.first_cell)
    starts = np.append(0, np.cumsum(sizes[zone]))
    fields = np.full(starts[-1], _FAR)
    open_ = np.unpackbits(zones.moves[zones.cells, None], axis=1, bitorder="little")
    neighbours = np.where(open_, zones.local[zones.cells[:, None] + zones.grid.offsets], -1)
    largest = int(sizes.max(initial=0))
    neighbours = neighbours.astype(np.int32)
    step_m = (CELL_M * slowness[zones.cells]).astype(np.float32)
    zone_starts, local_goals = zones.first_cell[zone], zones.local[goals]

    def fill(first: int, end: int) -> None:
        _fast_march(
            fields,
            starts[first : end + 1],
            zone_starts[first:end],
            local_goals,
            first_goal[first : end + 1],
            neighbours,
            step_m,
            np.empty((9 * largest, 2), np.int32),
            np.empty(_BUCKETS, np.int32),
            np.empty(largest, np.bool_),
        )

    # The kernel leaves Python's lock free, so threads share the fields out among the cores.
    firsts = np.searchsorted(starts, np.arange(0, starts[-1], _CELLS_PER_CALL))
    bounds = np.unique(np.append(firsts, len(zone)))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(fill, bounds[:-1], bounds[1:]))
    return fields, starts[:-1]


@lean_kernel
def _fast_march(
    fields: NDArray[np.float32],
    starts: Cells,
    zone_starts: Cells,
    goals: NDArray[np.int32],
    first_goal: Cells,
    neighbours: NDArray[np.int32],
    step_m: NDArray[np.float32],
    entries: NDArray[np.int32],
    buckets: NDArray[np.int32],
    done: NDArray[np.bool_],
) -> None:
    """March outward from the goals, nearest cells first, with a ring of buckets as the queue."""
    for f in range(len(zone_starts)):
        field = fields[starts[f] : starts[f + 1]]
        around, step = neighbours[zone_starts[f] :], step_m[zone_starts[f] :]
        for i in range(len(field)):
            done[i] = False
        for i in range(_BUCKETS):
            buckets[i] = -1
        queued = taken = bucket = 0
        for g in range(first_goal[f], first_goal[f + 1]):
            if field[goals[g]] > 0:
                field[goals[g]] = 0
                queued = _push(entries, buckets, queued, goals[g], 0.0)
        while taken < queued:
            entry = buckets[bucket]
            if entry < 0:
                bucket = (bucket + 1) % _BUCKETS
                continue
            cell, buckets[bucket] = entries[entry, 0], entries[entry, 1]
            taken += 1
            if done[cell]:
                continue
            done[cell] = True
            for k in range(8):
                other = around[cell, k]
                if other >= 0 and not done[other]:
                    distance = _eikonal_update(field, around, other, (k + 4) & 7, step[other])
                    if distance < field[other]:
                        moved = field[other] >= (int(distance / _BUCKET_M) + 1) * _BUCKET_M
                        field[other] = distance
                        if moved:
                            queued = _push(entries, buckets, queued, other, distance)


@hot_part
def _push(
    entries: NDArray[np.int32], buckets: NDArray[np.int32], queued: int, cell: int, distance: float
) -> int:
    bucket = int(distance / _BUCKET_M) % _BUCKETS
    entries[queued, 0], entries[queued, 1] = cell, buckets[bucket]
    buckets[bucket] = queued
    return queued + 1


@hot_part
def _eikonal_update(
    field: NDArray[np.float32], around: NDArray[np.int32], cell: int, k: int, step: float
) -> float:
    """A cell's distance by its neighbour in direction k, or between that one and the next.

    Across a triangle, u = u_straight + sqrt(step^2 - (u_straight - u_diagonal)^2).
    """
    known = field[around[cell, k]]
    if k & 1:
        return known + step * math.sqrt(2)
    # A diagonal that helps is nearer the goal than this straight neighbour, so it is known too.
    drop = 0.0
    for turn in (1, 7):
        diagonal = around[cell, (k + turn) & 7]
        if diagonal >= 0:
            drop = max(drop, known - field[diagonal])
    if drop >= step * math.sqrt(0.5):
        return known + step
    return known + math.sqrt(step * step - drop * drop)
