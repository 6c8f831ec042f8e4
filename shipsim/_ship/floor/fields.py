"""Floor fields: the walking distance to a goal from each cell of its zone.

The distance u solves the eikonal equation |grad u| = slowness, with u = 0 at the goal, by fast
marching on the eight triangles around each cell (Tsitsiklis 1995). Shortest paths along grid steps
would be up to 8% too long between the axes and the diagonals.
"""

import math
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, lean_kernel
from shipsim._ship.floor.grid import CELL_M, Cells
from shipsim._ship.floor.zones import Zones

_FAR = np.float32(1e30)
_CELLS_PER_CALL = 2_000_000
_BUCKETS = 256
_BUCKET_M = CELL_M / 2
"""Every step adds more than this, so cells in one bucket cannot shorten each other's way."""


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
    bounds = np.unique(
        np.append(np.searchsorted(starts, np.arange(0, starts[-1], _CELLS_PER_CALL)), len(zone))
    )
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
