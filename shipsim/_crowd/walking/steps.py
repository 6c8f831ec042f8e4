"""One walker's turn: a step down the floor field, round someone, through a door, or a wait.

People keep a time gap behind each other, which is what slows a dense crowd. A door admits people
at a rate set by its true width, however many cells it happens to cover. Two people who block
each other squeeze past, so no crowd locks.
"""

import math

import numpy as np

from shipsim._base.jit import hot_part, index, part, prefetch
from shipsim._crowd.walking.state import (
    NEVER,
    NOBODY,
    QUEUED,
    RIDING,
    TICKS_PER_S,
    Crowd,
    Gates,
    Record,
    Records,
    cancel,
    note_mover,
    note_wait,
    uniform,
    wake_at,
)
from shipsim._ship.floor.grid import CELL_M
from shipsim._ship.floor.routes import FLAT, Routes

# Chosen values; docs/validation.md shows the checks that they were chosen to meet.
TIME_GAP_S = 1.2
DOOR_FLOW_PER_M_S = 1.25
"""The specific flow J of a door. One of width w admits a person every 1 / (J * w) seconds."""
_SQUEEZE = 0.8 * TICKS_PER_S
"""The time lost in passing someone shoulder to shoulder."""
_ASK_SEATED = 1 * TICKS_PER_S
_PATIENCE = 6 * TICKS_PER_S
"""After one to two times this, a walker pushes past anyone bound elsewhere."""
_RESTLESS = 2 * TICKS_PER_S
_AT_THE_DOOR_M = 15
"""Time lost this near a door counts as waiting for it."""
_LEAST_SLOPE = 0.25
"""A detour round someone must gain this share of its length."""
_STRAIGHT = 0.9
"""A step is timed by the ground gained, but for no less than this share of its length.

The best of eight directions gains at least cos(22.5 degrees) = 0.92, so a zigzag along any
bearing takes the time of the straight line.
"""
_STEP_M = np.array([CELL_M, CELL_M * math.sqrt(2)] * 4, np.float32)
_PER_STEP_M = 1 / _STEP_M
# A heading is one byte: a direction in the low three bits, and above them the grade of the ground
# gained. 0 means not yet known.
_GRADES, _NO_STEP = 30, 1
_HEADING_M = np.outer(np.append(0, np.linspace(_STRAIGHT, 1, _GRADES + 1)), _STEP_M).ravel()


@hot_part
def step_freely(routes: Routes, crowd: Crowd, person: int, tick: int) -> bool:
    """Take the steepest free step, if there is one that gains ground."""
    walker = crowd.walkers[index(person)]
    cell = walker["cell"]
    place = index(walker["field"] + walker["local"])
    heading = routes.headings[place]
    if heading == 0:
        heading = routes.headings[place] = _steepest(routes, crowd, walker, NEVER)
    if crowd.cells[index(cell + crowd.offsets[heading & 7])]["free_at"] > tick:
        heading = _steepest(routes, crowd, walker, tick)
    if heading == _NO_STEP:
        return False
    duration = _HEADING_M[index(heading)] * walker["pace"]
    _step(crowd, person, cell + crowd.offsets[heading & 7], duration, tick)
    _prefetch_next_step(routes, crowd, walker, crowd.offsets[heading & 7])
    return True


@hot_part
def _steepest(routes: Routes, crowd: Crowd, walker: Record, tick: int) -> int:
    """The heading of the steepest step onto a cell that is free by this tick.

    This is steepest descent on the static floor field D: slope = (D(here) - D(there)) / length.
    """
    cell, field = crowd.cells[index(walker["cell"])], walker["field"]
    here = routes.fields[index(field + cell["local"])]
    best, steepest = -1, _LEAST_SLOPE
    for k in range(8):
        target = crowd.cells[index(walker["cell"] + crowd.offsets[k] * (cell["moves"] >> k & 1))]
        slope = (here - routes.fields[index(field + target["local"])]) * _PER_STEP_M[k]
        slope = slope if target["free_at"] <= tick else 0.0
        # Ties go to the first direction clockwise of the bearing, so people keep to the right.
        better = slope > steepest or (slope == steepest and k == 7 and best == 1)
        best, steepest = (k, slope) if better else (best, steepest)
    if best < 0:
        return _NO_STEP
    grade = (min(max(steepest, _STRAIGHT), 1.0) - _STRAIGHT) / (1 - _STRAIGHT)
    return best + 8 * (1 + int(_GRADES * grade + 0.5))


@hot_part
def step_otherwise(routes: Routes, crowd: Crowd, gates: Gates, person: int, tick: int) -> None:
    """At a gate, go through. Behind someone, change places, shuffle sideways or wait."""
    walker, cells = crowd.walkers[person], crowd.cells
    cell, field = walker["cell"], walker["field"]
    here = routes.fields[field + cells[cell]["local"]]
    waited = tick - min(walker["blocked_since"], tick)
    walker["blocked_since"] = tick - waited
    ahead, aside, door, duration = -1, -1, -1, CELL_M * walker["pace"]
    steepest, highest_draw = 0.0, 0.0
    restless = waited > _RESTLESS and uniform(walker) < 0.2
    for k in range(8):
        if cells[cell]["moves"] >> k & 1:
            target = cell + crowd.offsets[k]
            slope = (here - routes.fields[field + cells[target]["local"]]) * _PER_STEP_M[k]
            if slope > steepest:
                ahead, steepest, duration = target, slope, _STEP_M[k] * walker["pace"]
            if restless and slope > -_LEAST_SLOPE and cells[target]["free_at"] <= tick:
                draw = uniform(walker)
                if draw > highest_draw:
                    aside, highest_draw = target, draw
    if here == 0:
        gate = routes.gates[walker["gate"]]
        door = gate["door"]
        _prefetch_next_zone(routes, gates, walker, gate)
        for i in range(gate["first_link"], gate["end_link"]):
            link = routes.links[i]
            free = cells[link["end"]]["free_at"] <= tick
            if link["start"] == cell and (free or ahead < 0):
                ahead, duration = link["end"], link["length_m"] * walker["paces"][gate["slope"]]
                if free:
                    break

    other, moved = cells[ahead]["occupant"], False
    if gates.door_free_at[door] < tick + 1:
        if cells[ahead]["free_at"] <= tick:
            _use_door(gates, door, tick)
            _step(crowd, person, ahead, duration, tick)
            moved = True
        elif other != NOBODY and _gives_way(routes, crowd, walker, crowd.walkers[other], waited):
            _use_door(gates, door, tick)
            _use_door(gates, door, tick)
            _change_places(crowd, person, other, duration, tick)
            update_route(routes, gates, cells, crowd.counts[0], crowd.walkers[other], other, tick)
            moved = True
    if moved and door >= 0:
        note_wait(gates.waits[door], walker["held_up"], tick)
    if not moved:
        if aside >= 0 and here > 0:
            _step(crowd, person, aside, CELL_M * walker["pace"], tick)
        else:
            walker["ready"] = tick + 1 + (waited > _RESTLESS) * int(2 * uniform(walker))
        lost = int(walker["ready"]) - tick
        gates.held_up[cell] += lost
        walker["held_up"] += lost * (here < _AT_THE_DOOR_M)
    if (moved and here == 0) or (restless and uniform(walker) < 0.1):
        update_route(routes, gates, cells, crowd.counts[0], walker, person, tick)


@hot_part
def _gives_way(routes: Routes, crowd: Crowd, walker: Record, other: Record, waited: int) -> bool:
    """Whether the person in the way will change places. One in the same queue never does."""
    if not other["walking"] or other["stage"] >= QUEUED:
        return waited >= _ASK_SEATED and other["stage"] != RIDING
    if other["field"] == walker["field"] or other["ready"] >= walker["ready"] + 2:
        return False
    theirs = routes.fields[other["field"] + crowd.cells[other["cell"]]["local"]]
    if other["zone"] == walker["zone"]:
        facing = routes.fields[other["field"] + crowd.cells[walker["cell"]]["local"]] <= theirs
    else:
        facing = other["gate"] >= 0 and routes.gates[other["gate"]]["to_zone"] == walker["zone"]
    # The very slow must be given time for a few steps, or two would shove each other to and fro.
    patience = max(_PATIENCE, 3 * CELL_M * other["pace"])
    return facing or waited >= patience * (1 + uniform(walker))


@hot_part
def _use_door(gates: Gates, door: int, tick: int) -> None:
    if door >= 0:
        gates.door_free_at[door] = max(gates.door_free_at[door], tick - 1) + gates.headway[door]


@hot_part
def change_cell(crowd: Crowd, person: int, target: int, free_at: int) -> None:
    """Move someone to an empty cell. The one that they leave may be entered from `free_at`."""
    walker = crowd.walkers[index(person)]
    cell = walker["cell"]
    left, entered = crowd.cells[index(cell)], crowd.cells[index(target)]
    left["occupant"], left["free_at"] = NOBODY, free_at
    entered["occupant"], entered["free_at"] = person, NEVER
    crowd.occupied[index(cell >> 5)] ^= 1 << (cell & 31)
    crowd.occupied[index(target >> 5)] ^= 1 << (target & 31)
    walker["cell"], walker["local"], walker["blocked_since"] = target, entered["local"], NEVER


@hot_part
def _step(crowd: Crowd, person: int, target: int, duration: float, tick: int) -> None:
    walker = crowd.walkers[index(person)]
    change_cell(crowd, person, target, tick + crowd.cells[index(walker["cell"])]["gap"])
    walker["ready"] += duration
    crowd.cells[index(target)]["entries"] += 1
    crowd.counts[0]["steps"] += 1
    note_mover(crowd, person)


@hot_part
def _change_places(crowd: Crowd, person: int, other: int, duration: float, tick: int) -> None:
    """Someone who was seated becomes a walker, and so returns to the seat. One in a queue stays."""
    walker, passed = crowd.walkers[person], crowd.walkers[other]
    walker["cell"], passed["cell"] = passed["cell"], walker["cell"]
    walker["local"], passed["local"] = passed["local"], walker["local"]
    crowd.cells[walker["cell"]]["occupant"] = person
    crowd.cells[passed["cell"]]["occupant"] = other
    walker["blocked_since"] = passed["blocked_since"] = NEVER
    walker["ready"] += duration + _SQUEEZE
    if not passed["walking"]:
        passed["walking"], passed["ready"] = True, tick
        crowd.counts[0]["walked"] -= tick
    if passed["stage"] < QUEUED:
        passed["ready"] = max(passed["ready"], tick) + CELL_M * passed["pace"] + _SQUEEZE
        cancel(crowd, other)
        wake_at(crowd, other, int(passed["ready"]))
    crowd.counts[0]["steps"] += 2
    note_mover(crowd, person)
    note_mover(crowd, other)


@part
def _choose_field(routes: Routes, gates: Gates, cells: Records, walker: Record) -> None:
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
def update_route(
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
    _choose_field(routes, gates, cells, walker)


@hot_part
def _prefetch_next_step(routes: Routes, crowd: Crowd, walker: Record, offset: int) -> None:
    """Start loading what a walker's next turn will read. It mostly goes on the same way."""
    prefetch(routes.headings, walker["field"] + walker["local"])
    if walker["gate"] < 0:  # In the last zone, a heading is the likeliest to be unknown.
        prefetch(routes.fields, walker["field"] + walker["local"])
    ahead, columns = walker["cell"] + offset, crowd.offsets[2]
    for row in (-columns, 0, columns):
        prefetch(crowd.cells, ahead + row)


@hot_part
def _prefetch_next_zone(routes: Routes, gates: Gates, walker: Record, gate: Record) -> None:
    """Start loading what `update_route` will read, once a walker has gone through this gate."""
    prefetch(gates.zone_of_cell, routes.links[index(gate["first_link"])]["end"])
    prefetch(routes.spots, walker["spot"])
    prefetch(routes.spots, walker["aim"])
    prefetch(routes.gates, routes.first_gate[index(gate["to_zone"])])
