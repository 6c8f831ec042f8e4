"""Which rooms of a deck get doors to which, and which floor is left out as leading nowhere."""

from collections import defaultdict
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import dijkstra

from shipsim._importing.brochure.cells import SHADED, Cells, Space
from shipsim._importing.brochure.pixels import grown
from shipsim._importing.rooms.new_doors import DEAD_ENDS
from shipsim._making.seating import CELL_M
from shipsim._ship.plan import PASSAGE_KINDS, ROOM_KINDS

_LONGEST_CUT_M = 40.0
_ROOM_CELLS = 5


class Border(NamedTuple):
    """The edges between two rooms, as rows of axis, x and y, and whether each is undrawn."""

    rooms: tuple[int, int]
    edges: np.ndarray
    clear: np.ndarray


def join_rooms(deck: Cells) -> list[Border]:
    """The borders that people cross. Every room that is left can be reached by them."""
    crossed, kept, stranded = _plan(deck)
    if stranded and _cut_passages(deck, kept, stranded):
        crossed, kept, stranded = _plan(deck)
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


def _plan(deck: Cells) -> tuple[list[Border], set[int], list[set[int]]]:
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
    neighbours = np.bincount(
        [o for ways in beside.values() for o, _ in ways], minlength=len(spaces)
    )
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
    tree = _spanning(deck, public, group_of, wanted)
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


def _spanning(
    deck: Cells, borders: list[Border], group_of: dict[int, int], wanted: set[int]
) -> nx.Graph:
    """The fewest walls to open, so that the wanted groups of rooms are joined."""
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
    pieces = deck.pieces(grown(cut, 3) & spare & (deck.room < 0), np.ones_like(deck.clear))
    for piece in range(1, pieces.max() + 1):
        deck.add(Space("corridor"), pieces == piece, unwalled=True)
        deck.note("Doubtful", "Passages that are not drawn, added to reach rooms", pieces == piece)
    return bool(cut.any())
