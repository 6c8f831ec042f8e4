"""From cells to outlines, doors and walls in metres."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from scipy import ndimage
from shapely import LineString

from shipsim._importing.affine import affine, moved
from shipsim._importing.brochure.cells import Cells, Space
from shipsim._importing.brochure.joining import Border
from shipsim._importing.brochure.pixels import runs, traced
from shipsim._importing.formats.drawing import parts
from shipsim._importing.rooms.new_doors import DEAD_ENDS
from shipsim._making.drafting import Deck, tidy
from shipsim._making.seating import CELL_M
from shipsim._ship.checks import MIN_DOOR_M
from shipsim._ship.plan import CABIN_KINDS, DEFAULT_BERTHS, PASSAGE_KINDS, Room

_DOOR_CELLS = {"cabin": 2, "crew_cabin": 2, "toilet": 2, "lift": 3}
_WIDE_DOOR_CELLS = 5
_MOST_DOORS = 6
_SHORTEST_WALL_M = 2.0

Run = tuple[int, int, int, int]
"""Edges in a straight line: their axis, their place along it, and where they start and stop."""


def draft(cells: Cells, crossed: list[Border], names: Counter[str]) -> Deck:
    """`names` counts those of the rooms so far, on all decks."""
    deck = Deck(cells.number, cells.outline)
    for number, window in enumerate(ndimage.find_objects(cells.room + 1)):
        if window is not None:
            space, corner = cells.spaces[number], [side.start for side in window]
            shape = moved(
                affine(CELL_M) @ affine(shift=corner), traced(cells.room[window] == number)
            )
            polygon = tidy(max(parts(shape), key=lambda part: part.area))
            own: dict[str, Any] = {"capacity": DEFAULT_BERTHS} if space.kind in CABIN_KINDS else {}
            own |= space.properties | {"name": _name(cells, space, polygon, names)}
            room = Room(kind=space.kind, deck=deck.number, polygon=polygon, **own)
            deck.rooms[room.name] = room
    rooms, walled = cells.sides(cells.room), ~cells.clear
    passages = cells.sides(cells.of_kind(*PASSAGE_KINDS)).all(axis=0)
    for border in crossed:
        kinds = [cells.spaces[room].kind for room in border.rooms]
        openings = _openings(border, kinds, cells.keel)
        if not border.clear.any():
            what = "Doors" if set(kinds) & {*DEAD_ENDS} else "Doors between public spaces"
            cells.note("Added", what, _line(openings[0]))
        if not set(kinds) <= {*PASSAGE_KINDS}:
            deck.doors += [_line(run, MIN_DOOR_M + 0.01) for run in openings]
        for axis, place, start, stop in openings:
            (walled[axis].T if axis else walled[axis])[place, start:stop] = False
    inner = _lines(walled & (rooms[0] == rooms[1]) & (rooms[0] >= 0))
    deck.walls += [line for line in inner if line.length >= _SHORTEST_WALL_M]
    deck.walls += _lines(walled & (rooms[0] != rooms[1]) & passages)
    floor = shapely.union_all([room.polygon for room in deck.rooms.values()])
    hull = (cells.outline | floor.buffer(0.1)).simplify(0.05)
    deck.walls += [tidy(LineString(part.exterior)) for part in parts(hull)]
    return deck


def _name(cells: Cells, space: Space, polygon: shapely.Polygon, names: Counter[str]) -> str:
    if space.kind in ("lift", "stairs"):
        return space.name
    name = space.properties.get("name") or space.name
    if not name or (space.kind == "toilet" and len(name) < 3):
        word = {"leisure": "Open Deck"}.get(space.kind, space.kind.replace("_", " ").capitalize())
        names[word := f"{word} {cells.number}"] += 1
        return f"{word}.{names[word]}"
    names[key := name if space.kind in CABIN_KINDS else f"{name} on {cells.number}"] += 1
    if names[key] > 1 and space.kind in CABIN_KINDS:
        cells.note("Doubtful", "Cabins renamed, because their name was taken", polygon, name)
    return name if names[key] == 1 else f"{name} ({names[key]})"


def _openings(border: Border, kinds: list[str], keel: float) -> list[Run]:
    """Between public spaces, the gaps that are drawn. Otherwise one door, in a gap if any is."""
    gaps = sorted(_runs(border.edges[border.clear]), key=lambda run: run[2] - run[3])
    width = min(_DOOR_CELLS.get(kind, _WIDE_DOOR_CELLS) for kind in kinds)
    if gaps and width == _WIDE_DOOR_CELLS:
        return [run for run in gaps if run[3] - run[2] > 1][:_MOST_DOORS] or gaps[:_MOST_DOORS]
    walls = sorted(_runs(border.edges), key=lambda run: run[2] - run[3])
    # A gap on the seaward side of a cabin is more likely its balcony's.
    inboard = [run for run in gaps if run[0] == 1 and run[3] - run[2] > 1]
    gap = min(inboard, key=lambda run: abs(run[1] - keel), default=(gaps or walls)[0])
    axis, place, start, stop = next(w for w in walls if w[:2] == gap[:2] and w[2] <= gap[2] < w[3])
    if stop - start < 2:
        axis, place, start, stop = gap = walls[0]
    width = min(width, stop - start)
    start = min(max((gap[2] + gap[3] - width) // 2, start), stop - width)
    return [(axis, place, start, start + width)]


def _runs(edges: np.ndarray) -> Iterator[Run]:
    for axis in (0, 1):
        if len(own := edges[edges[:, 0] == axis][:, (1 + axis, 2 - axis)]):
            low = own.min(axis=0)
            mask = np.zeros(np.ptp(own, axis=0) + 1, bool)
            mask[tuple((own - low).T)] = True
            for place, start, stop in (runs(mask) + low[[0, 1, 1]]).tolist():
                yield axis, place, start, stop


def _line(run: Run, least_m: float = 0.0) -> LineString:
    axis, place, start, stop = run
    more = max(least_m / CELL_M - (stop - start), 0) / 2
    ends = np.array([(place + 1, start - more), (place + 1, stop + more)]) * CELL_M
    return LineString(ends[:, :: -1 if axis else 1].round(3))


def _lines(edges: np.ndarray) -> list[LineString]:
    """Some edges, joined end to end."""
    lines = shapely.MultiLineString([_line(run) for run in _runs(np.argwhere(edges))])
    return parts(shapely.line_merge(lines))
