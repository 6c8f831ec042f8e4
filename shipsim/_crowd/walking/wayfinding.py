"""Choosing which floor field to follow across a zone."""

import numpy as np

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import Gates, Record, Records
from shipsim._ship.floor.routes import FLAT, Routes


@part
def _aim(routes: Routes, gates: Gates, cells: Records, walker: Record) -> None:
    """Make for the spot if it is in this zone, and otherwise for the best gate."""
    if walker["gate"] >= 0:
        gates.queue[walker["gate"]] -= 1
    spot = routes.spots[walker["aim"]]
    if spot["zone"] == walker["zone"]:
        walker["gate"], walker["field"], walker["pace"] = -1, spot["field"], walker["paces"][FLAT]
        return
    here = cells[walker["cell"]]["local"]
    first, end = routes.first_gate[walker["zone"]], routes.first_gate[walker["zone"] + 1]
    best, least = first, np.inf
    for g in range(first, end):
        onward = _onward_m(routes, routes.gates[g], walker)
        if onward < least:
            cost = onward + routes.fields[routes.gates[g]["field"] + here]
            if cost < least:
                best, least = g, cost
    # The shortest way settles the next zone. Queues, and the seat's place, settle the door.
    next_zone, least = routes.gates[best]["to_zone"], np.inf
    for g in range(first, end):
        gate = routes.gates[g]
        if gate["to_zone"] == next_zone:
            queue_m = gates.queue[g] * gates.headway[gate["door"]] / walker["paces"][FLAT]
            cost = max(routes.fields[gate["field"] + here], queue_m)
            cost += _onward_m(routes, gate, walker)
            if next_zone == spot["zone"]:
                inside = cells[routes.links[gate["first_link"]]["end"]]["local"]
                cost += routes.fields[spot["field"] + inside]
            if cost < least:
                best, least = g, cost
    gates.queue[best] += 1
    walker["gate"], walker["field"] = best, routes.gates[best]["field"]
    walker["pace"] = walker["paces"][routes.gates[best]["approach"]]


@hot_part
def _onward_m(routes: Routes, gate: Record, walker: Record) -> float:
    target = routes.spots[walker["aim"]]["zone"]
    if gate["to_zone"] == target:
        return 0.0
    if gate["column"] < 0:
        return np.inf
    return routes.onward_m[int(walker["crew"]), target, gate["column"]]


@hot_part
def end_stay(gates: Gates, counts: Record, walker: Record, person: int, tick: int) -> None:
    """Log the time spent in the present zone, if it is a room."""
    room = gates.room_of_zone[walker["zone"]]
    if room >= 0 and tick > walker["entered_at"]:
        stay = gates.stays[counts["stays"]]
        stay["person"], stay["room"], stay["active"] = person, room, walker["active"]
        stay["start"], stay["end"] = walker["entered_at"], tick
        counts["stays"] += 1
    walker["entered_at"] = tick


@part
def take_bearings(
    routes: Routes,
    gates: Gates,
    cells: Records,
    counts: Record,
    walker: Record,
    person: int,
    tick: int,
) -> None:
    """On setting out, after a step that may have left the zone, or after a shove off one's seat."""
    zone, spot = gates.zone_of_cell[walker["cell"]], routes.spots[walker["spot"]]
    serving = spot["zone"] == zone and 2 * spot["pool"] >= len(routes.first_spot) - 1
    if zone != walker["zone"] or (spot["zone"] == zone and serving != walker["active"]):
        end_stay(gates, counts, walker, person, tick)
        walker["zone"], walker["active"], walker["held_up"] = zone, serving, 0
    _aim(routes, gates, cells, walker)
