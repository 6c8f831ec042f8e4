"""Everything that is wrong with a ship, each with its place and remedy."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from shipsim._base.errors import InputError
from shipsim._ship.layout import Layout
from shipsim._ship.plan import (
    CABIN_KINDS,
    PASSAGE_KINDS,
    SEATLESS_KINDS,
    VENUE_KINDS,
    Room,
    position,
)

MIN_DOOR_M = 0.6
"""A door this wide lets people through wherever it falls on the grid."""
_MIN_OVERLAP_M2 = 0.1
_ON_M = 0.29
"""Every point has the centre of a cell within this distance."""
_MOST_LISTED = 12


@dataclass(frozen=True)
class Problem:
    """A fatal problem stops a voyage; the others are warnings. `point` may be empty."""

    message: str
    deck: int
    point: shapely.Point
    fatal: bool = False


def find_problems(layout: Layout) -> list[Problem]:
    """All of a ship's problems, the fatal ones first."""
    checks = (_unreachable, _doors, _stairs, _lifts, _overlaps, _seats, _counters)
    return sorted((p for check in checks for p in check(layout)), key=lambda p: not p.fatal)


def find_shortages(layout: Layout) -> list[Problem]:
    """Warnings of too few seats for a full ship. A voyage with fewer people may not meet them."""
    rooms, capacity = layout.ship.rooms, layout.spots.capacity
    berths = {kind: capacity[[r.kind == kind for r in rooms]].sum() for kind in CABIN_KINDS}
    if not any(berths.values()):
        fault = "There are no berths, so nobody can sail. Add cabins."
        return [Problem(fault, rooms[0].deck, shapely.Point())]
    found = []
    # Beside passengers, the crew eat and rest in shifts.
    who = "passengers" if berths["cabin"] else "crew"
    people = berths["cabin"] or berths["crew_cabin"]
    for kind in ("restaurant", "leisure") if berths["cabin"] else ("restaurant",):
        of_kind = (i for i, room in enumerate(rooms) if room.kind == kind)
        usable = [i for i in of_kind if who == "crew" or not rooms[i].crew_only]
        if usable and (seats := capacity[usable].sum()) < people:
            largest = rooms[max(usable, key=lambda i: capacity[i])]
            fault = (
                f"The {kind} rooms have {seats:,} seats for {people:,} {who}, and people wait in "
                "their cabins while they are full. Add seats, or give the routines sittings."
            )
            found.append(Problem(fault, largest.deck, largest.polygon.representative_point()))
        elif not usable and kind == "restaurant":
            fault = f"There is no restaurant for the {people:,} {who}, so they eat in their cabins."
            found.append(Problem(f"{fault} Add one.", rooms[0].deck, shapely.Point()))
    return found


def require_sound(layout: Layout, source: str) -> list[Problem]:
    """Refuse a ship that has a fatal problem, or else return its warnings."""
    problems = find_problems(layout)
    if fatal := [problem.message for problem in problems if problem.fatal]:
        if len(fatal) > _MOST_LISTED:
            fatal[_MOST_LISTED:] = [f"... and {len(fatal) - _MOST_LISTED} more."]
        lines = "".join(f"\n  {message}" for message in fatal)
        raise InputError(
            f"{source} cannot be walked:{lines}\n`shipsim deck check` marks these on a picture."
        )
    return problems


def _in_room(room: Room, fault: str, fatal: bool = False) -> Problem:
    return Problem(f"The {room} {fault}", room.deck, room.polygon.representative_point(), fatal)


def _unreachable(layout: Layout) -> Iterator[Problem]:
    rooms, zones = layout.ship.rooms, layout.zones
    parts = {}
    for index, room in enumerate(rooms):
        if len(cells := zones.main_cells(index)):
            parts[index] = int(zones.part[zones.of_cell[cells[0]]])
        elif room.kind not in PASSAGE_KINDS:
            fault = "has no floor to stand on. Enlarge it, or clear it."
            yield _in_room(room, fault, fatal=room.kind != "lift")
    if not parts:
        return
    members = np.bincount(list(parts.values()), minlength=zones.count)
    main = int(np.lexsort((zones.part_cells, members))[-1])
    with_cabins = {part for i, part in parts.items() if rooms[i].kind in CABIN_KINDS}
    complete = with_cabins & {part for i, part in parts.items() if rooms[i].kind in VENUE_KINDS}
    told = set()
    for index, part in parts.items():
        room = rooms[index]
        passage = room.kind in PASSAGE_KINDS
        if members[part] == 1 and not passage:
            fault = "has no way out" if room.kind in CABIN_KINDS else "has no way in"
            remedy = f"Draw a door at least {MIN_DOOR_M} m wide on a wall with floor on both sides."
            yield _in_room(room, f"{fault}. {remedy}", fatal=room.kind != "lift")
        elif part != main and part not in told:
            remedy = "Join it with a door, a corridor or stairs."
            fatal = room.kind not in SEATLESS_KINDS and part not in complete
            yield _in_room(room, f"cannot be reached from the rest of the ship. {remedy}", fatal)
            if part in complete:
                told.add(part)


def _doors(layout: Layout) -> Iterator[Problem]:
    in_walls = set(layout.grid.doors_in_walls.tolist())
    used = set(layout.zones.gate_door.tolist())
    for index, door in enumerate(layout.ship.doors):
        if index not in in_walls and index not in used:
            fault = "lies in no wall. Move it onto a room's outline."
        elif door.line.length < MIN_DOOR_M - 1e-6:
            fault = f"is {door.line.length:.2f} m wide, too narrow for the grid to be sure to find"
            fault += f" it. Widen it to {MIN_DOOR_M} m."
        elif index not in used and not _is_inner(layout, index):
            fault = "leads nowhere. It needs clear floor on both sides."
        else:
            continue
        middle = door.line.centroid
        yield Problem(f"The door {position(door.deck, middle)} {fault}", door.deck, middle)


def _is_inner(layout: Layout, index: int) -> bool:
    """Whether a door has the same zone on both sides, so that it makes no gate."""
    door = layout.ship.doors[index]
    for side in (0.4, -0.4):
        cells = layout.grid.cells_in(door.deck, door.line.buffer(side, single_sided=True))
        if not (layout.grid.room[cells] >= 0).any():
            return False
    cells = layout.grid.cells_in(door.deck, door.line.buffer(0.4, cap_style="flat"))
    return len(set(layout.zones.of_cell[cells].tolist()) - {-1}) == 1


def _stairs(layout: Layout) -> Iterator[Problem]:
    rooms, zones = layout.ship.rooms, layout.zones
    named = {room for s in layout.grid.strips for room in (s.flight.lower, s.flight.upper)}
    with_doors = set(zones.gate_from[~zones.is_flight[zones.gate_to]].tolist())
    for index, room in enumerate(rooms):
        if room.kind != "stairs":
            continue
        cells = layout.grid.room_cells[index]
        if not len(cells):
            fault = "have no door, and no floor of their own. Cut them out of any room or obstacle "
            yield _in_room(room, f"{fault}that covers them, and draw a door in that wall.")
        elif index not in named:
            yield _in_room(room, "lead nowhere. Give stairs on another deck the same name.")
        elif not (own := set(zones.of_cell[cells].tolist())) & with_doors:
            alone = np.isin(zones.of_cell, list(own)).sum() == len(cells)
            beside = [r.polygon for r in rooms if r.deck == room.deck and r.kind in VENUE_KINDS]
            if alone and shapely.dwithin(beside, room.polygon, _ON_M).any():
                yield _in_room(room, "have no door. Draw one in the wall of the room beside them.")


def _lifts(layout: Layout) -> Iterator[Problem]:
    lifts = [room for room in layout.ship.rooms if room.kind == "lift"]
    decks = Counter(room.name for room in lifts)
    for room in lifts:
        if decks[room.name] == 1:
            yield _in_room(room, "is on one deck only. Give a lift on another deck the same name.")


def _counters(layout: Layout) -> Iterator[Problem]:
    ship, grid = layout.ship, layout.grid
    for counter in ship.counters:
        rooms = set(grid.room[grid.cells_in(counter.deck, counter.line.buffer(_ON_M))].tolist())
        if len(rooms) != 1 or min(rooms) < 0 or ship.rooms[min(rooms)].kind != "restaurant":
            start = shapely.get_point(counter.line, 0)
            fault = "is not on the free floor of one restaurant. Draw it where people stand, "
            fault += "0.3 m or more from furniture and walls."
            message = f"The counter {position(counter.deck, start)} {fault}"
            yield Problem(message, counter.deck, start)


def _overlaps(layout: Layout) -> Iterator[Problem]:
    for deck in layout.ship.decks:
        rooms = [r for r in layout.ship.rooms if r.deck == deck and r.kind not in PASSAGE_KINDS]
        if not rooms:
            continue
        shapes = np.array([room.polygon for room in rooms])
        pairs = shapely.STRtree(shapes).query(shapes, predicate="intersects")
        pairs = pairs[:, pairs[0] < pairs[1]]
        shared = shapely.intersection(shapes[pairs[0]], shapes[pairs[1]])
        for (a, b), patch in zip(pairs.T, shared, strict=True):
            if patch.area > _MIN_OVERLAP_M2:
                yield Problem(
                    f"The {rooms[a]} overlaps {rooms[b].name!r} by {patch.area:.1f} m2. "
                    "Trim one of them; until then the smaller has that floor.",
                    deck,
                    patch.representative_point(),
                )


def _seats(layout: Layout) -> Iterator[Problem]:
    ship, spots = layout.ship, layout.spots
    for room, wanted, fits in zip(ship.rooms, spots.wanted, spots.capacity, strict=True):
        if 0 < fits < wanted:
            fault = f"has floor for {fits} people, not {wanted}. Enlarge it, or lower its capacity."
            yield _in_room(room, fault)
    for index in spots.stray_seats:
        seat = ship.seats[index]
        message = f"The seat {position(seat.deck, seat.point)} is in no cabin or place to go."
        yield Problem(f"{message} Move it into one.", seat.deck, seat.point)
    for deck in {seat.deck for seat in ship.seats}:
        points = [seat.point for seat in ship.seats if seat.deck == deck]
        walls = [o.shape for o in ship.obstacles if o.deck == deck and o.wall and o.shape.area]
        _, inside = shapely.STRtree(points).query(np.array(walls, object), "contains")
        for index in np.unique(inside):
            message = f"The seat {position(deck, points[index])} is inside a wall."
            yield Problem(f"{message} Move it onto the floor.", deck, points[index])
