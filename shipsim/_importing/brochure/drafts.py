"""From a deck's cells to its outlines, doors and walls in metres.

`join_rooms` chooses which rooms get doors to which, and leaves out the floor that leads nowhere.
`draft` then draws the rooms that remain.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import shapely
from scipy import ndimage
from scipy.sparse.csgraph import dijkstra
from shapely import LineString

from shipsim._importing.affine import affine, moved
from shipsim._importing.brochure.cells import SHADED, Cells, Space
from shipsim._importing.brochure.pixels import dilated, polygonised, runs
from shipsim._importing.formats.drawing import parts
from shipsim._importing.rooms.doors import DEAD_ENDS
from shipsim._making.drafting import Deck, tidy
from shipsim._making.furniture import CELL_M
from shipsim._ship.checks import MIN_DOOR_M
from shipsim._ship.plan import CABIN_KINDS, DEFAULT_BERTHS, PASSAGE_KINDS, ROOM_KINDS, Room

_LONGEST_CUT_M = 40.0
_ROOM_CELLS = 5

_DOOR_CELLS = {"cabin": 2, "crew_cabin": 2, "toilet": 2, "lift": 3}
_WIDE_DOOR_CELLS = 5
_MOST_DOORS = 6
_SHORTEST_WALL_M = 2.0

Run = tuple[int, int, int, int]
"""Edges in a straight line: their axis, their place along it, and where they start and stop."""


class Border(NamedTuple):
    """The edges between two rooms, as rows of axis, x and y, and whether each is undrawn."""

    rooms: tuple[int, int]
    edges: np.ndarray
    clear: np.ndarray


def join_rooms(deck: Cells) -> list[Border]:
    """The borders that people cross. Every room that is left can be reached by them."""
    crossed, kept, stranded = _choose_crossings(deck)
    if stranded and _cut_passages(deck, kept, stranded):
        crossed, kept, stranded = _choose_crossings(deck)
    for number in (number for group in stranded for number in group):
        if name := deck.spaces[number].name:
            deck.note("Doubtful", "Rooms with no way in, left out", deck.room == number, name)
    for number in set(deck.numbers(*ROOM_KINDS)) - kept - {n for group in stranded for n in group}:
        if (cells := deck.room == number).sum() * CELL_M**2 > 10:
            deck.note("Left out", "Balconies and closed spaces with no label", cells)
    deck.remove((deck.room >= 0) & ~np.isin(deck.room, list(kept)))
    return [border for border in crossed if kept.issuperset(border.rooms)]


def _borders(deck: Cells) -> list[Border]:
    rooms = np.sort(deck.sides(deck.room), axis=0)
    meeting = (rooms[0] >= 0) & (rooms[0] != rooms[1])
    edges, clear, found = np.argwhere(meeting), deck.clear[meeting], defaultdict(list)
    for index, pair in enumerate(rooms[:, meeting].T.tolist()):
        found[tuple(pair)].append(index)
    return [Border(pair, edges[index], clear[index]) for pair, index in found.items()]


def _choose_crossings(deck: Cells) -> tuple[list[Border], set[int], list[set[int]]]:
    """The borders to cross, the rooms that they reach, and the groups of rooms that they do not."""
    spaces, borders, numbers = deck.spaces, _borders(deck), deck.numbers(*ROOM_KINDS)
    ends = {number for number in numbers if spaces[number].kind in DEAD_ENDS}
    public = [border for border in borders if ends.isdisjoint(border.rooms)]
    crossed = [border for border in public if border.clear.any()]
    floors = nx.Graph(border.rooms for border in crossed)
    floors.add_nodes_from(set(numbers) - ends)
    groups = list(nx.connected_components(floors))
    group_of = {room: index for index, group in enumerate(groups) for room in group}
    cells = np.bincount(deck.room[deck.room >= 0], minlength=len(spaces))
    sizes = [cells[list(group)].sum() for group in groups]
    named = {group_of[room] for room in group_of if spaces[room].name}
    beside = defaultdict(list)
    for border in borders:
        for own, other in (border.rooms, border.rooms[::-1]):
            if own in ends and other not in ends:
                beside[own].append((other, border))
    ways_out = [room for ways in beside.values() for room, _ in ways]
    neighbours = np.bincount(ways_out, minlength=len(spaces))
    wanted = named | {
        group_of[room]
        for room in group_of
        if spaces[room].kind == "leisure" and neighbours[room] <= cells[room] * CELL_M**2 / 60
    }

    def merit(way: tuple[int, Border]) -> tuple[float, ...]:
        (room, border), space = way, spaces[way[0]]
        usable = not space.properties.get("outdoor") and not space.properties.get("crew_only")
        leads_on = group_of[room] in named or neighbours[room] > 2
        passage = space.kind == "corridor"
        wide = len(border.edges) > 1
        drawn = bool(border.clear.any())
        inboard = -round(np.abs(border.edges[:, 2] - deck.keel).mean() / _ROOM_CELLS)
        return usable, leads_on, drawn, wide, passage, sizes[group_of[room]], inboard

    doors = {own: max(ways, key=merit) for own, ways in beside.items()}
    wanted |= {group_of[room] for room, _ in doors.values()}
    tree = _spanning_tree(deck, public, group_of, wanted)
    crossed += [border for *_, border in tree.edges(data="border")]
    crossed += [border for _, border in doors.values()]
    parts = [{r for g in part for r in groups[g]} for part in nx.connected_components(tree)]
    for part in parts:
        part |= {own for own, (room, _) in doors.items() if room in part}
    reached = [part for part in parts if any(spaces[room].kind == "stairs" for room in part)]
    reached = reached or sorted(parts, key=lambda part: -cells[list(part)].sum())[:1]
    stranded = [part for part in parts if part not in reached]
    stranded = [part for part in stranded if any(spaces[room].name for room in part)]
    stranded += [{room} for room in sorted(ends - doors.keys())]
    return crossed, set().union(*reached), stranded


def _spanning_tree(
    deck: Cells, borders: list[Border], group_of: dict[int, int], wanted: set[int]
) -> nx.Graph:
    """The fewest walls to open to join the wanted groups, as a pruned minimum spanning tree."""
    graph = nx.MultiGraph()
    graph.add_nodes_from(wanted)
    for border in borders:
        groups = [group_of[room] for room in border.rooms]
        cost = 1 + 2 / len(border.edges) + 4 * len(set(groups) - wanted)
        cost += sum(deck.spaces[room].kind not in PASSAGE_KINDS for room in border.rooms)
        graph.add_edge(*groups, weight=cost, border=border)
    tree = nx.minimum_spanning_tree(graph)
    while spare := [group for group, ways in tree.degree if ways < 2 and group not in wanted]:
        tree.remove_nodes_from(spare)
    return tree


def _cut_passages(deck: Cells, kept: set[int], stranded: list[set[int]]) -> bool:
    """Lead the shortest way to each group of rooms, through shaded space."""
    ends = deck.of_kind(*DEAD_ENDS)
    reached = np.isin(deck.room, list(kept)) & ~ends
    spare = (deck.ground >= SHADED) & ~ends & ~np.isin(deck.room, [*kept, *set().union(*stranded)])
    if not reached.any():
        return False
    graph = deck.graph(np.logical_and(*deck.sides(spare | reached)), CELL_M)
    apart_m, before, _ = dijkstra(graph, False, np.flatnonzero(reached), True, min_only=True)
    cut = np.zeros(deck.room.shape, bool)
    for group in stranded:
        own = np.isin(deck.room, list(group))
        own = own & ~ends if (own & ~ends).any() else own
        steps = deck.ends[deck.sides(own)[::-1] & deck.sides(spare)]
        if len(steps) and apart_m[cell := steps[apart_m[steps].argmin()]] < _LONGEST_CUT_M:
            while cell >= 0:
                cut.flat[cell], cell = True, before[cell]
    pieces = deck.pieces(dilated(cut, 3) & spare & (deck.room < 0), np.ones_like(deck.clear))
    for piece in range(1, pieces.max() + 1):
        deck.add(Space("corridor"), pieces == piece, unwalled=True)
        deck.note("Doubtful", "Passages that are not drawn, added to reach rooms", pieces == piece)
    return bool(cut.any())


def draft(cells: Cells, crossed: list[Border], names: Counter[str]) -> Deck:
    """`names` counts those of the rooms so far, on all decks."""
    deck = Deck(cells.number, cells.outline)
    for number, window in enumerate(ndimage.find_objects(cells.room + 1)):
        if window is not None:
            space, corner = cells.spaces[number], [side.start for side in window]
            to_metres = affine(CELL_M) @ affine(shift=corner)
            shape = moved(to_metres, polygonised(cells.room[window] == number))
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
