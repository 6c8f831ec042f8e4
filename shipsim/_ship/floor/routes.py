"""Routes in two levels: a graph of the gates between zones, and floor fields within each zone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError
from shipsim._ship.floor.fields import floor_fields
from shipsim._ship.floor.spots import MAX_SHARED_BERTHS, Spots
from shipsim._ship.floor.stops import Stops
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
