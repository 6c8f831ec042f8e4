"""Giving each patch of floor to one room."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._importing.formats.drawing import Item, parts
from shipsim._importing.rooms.deck import (
    Deck,
    buffered,
    is_floor,
    lines_of,
    polygons,
    shapes_of,
    wide_parts,
)
from shipsim._importing.rooms.doors import door_leaves
from shipsim._importing.rooms.naming import PLACED, name_of
from shipsim._ship.plan import CABIN_KINDS, PASSAGE_KINDS

_SLIVER_M = 0.1
_WALL_M = 0.25
_SPECK_M2 = 1e-4


def drop_copies(deck: Deck) -> None:
    """Deal with outlines that lie inside another of the same kind, or are drawn twice."""
    rooms, shapes = deck.rooms, shapes_of(deck.rooms)
    inside, gone = defaultdict(list), set[int]()
    for outer, inner in shapely.STRtree(shapes).query(buffered(shapes, 0.02), "covers").T.tolist():
        if outer == inner or rooms[outer].kind != rooms[inner].kind:
            continue
        if shapes[inner].area < 0.95 * shapes[outer].area:
            inside[outer].append(inner)
        elif not gone & {outer, inner}:
            gone.add(max(outer, inner))
            deck.note("Left out", "Second copies of an outline", shapes[inner])
    for outer in sorted(inside, key=lambda index: -shapes[index].area):
        room, inners = rooms[outer], [i for i in inside[outer] if i not in gone]
        if outer in gone or not inners:
            continue
        covered = shapely.union_all(shapes[inners])
        if room.kind == "corridor":
            for index in inners:
                if room.filled and rooms[index].filled and not name_of(rooms[index]):
                    gone.add(index)
                    deck.note("Read", "Areas inside a corridor, as part of it", shapes[index])
                elif not name_of(rooms[index]) and room.shape.contains_properly(shapes[index]):
                    room.shape -= shapes[index]
                    gone.add(index)
                    deck.note("Read", "Outlines inside a corridor, as holes in it", shapes[index])
        elif len(inners) > 1 and covered.area > 0.6 * room.shape.area:
            gone.add(outer)
            deck.note("Left out", "Outlines that go round several rooms", room.shape)
        elif room.kind in (*CABIN_KINDS, "stairs"):
            gone.update(inners)
            for index in inners:
                deck.note("Left out", f"Outlines inside another {room.kind}", shapes[index])
    deck.rooms = [room for index, room in enumerate(rooms) if index not in gone]


def drop_private_toilets(deck: Deck) -> None:
    """A WC that lies in a cabin, or that opens only on one, is that cabin's own."""
    cabins = [room for room in deck.rooms if room.kind in CABIN_KINDS]
    tree, doors = shapely.STRtree(shapes_of(cabins)), [*deck.doors, *door_leaves(deck)]
    for toilet in [r for r in deck.rooms if r.kind == "toilet" and PLACED not in r.tags]:
        own = [door for door in doors if door.centroid.distance(toilet.shape) < _WALL_M]
        private = [door for door in own if len(tree.query(door.centroid, "dwithin", _WALL_M))]
        if not len(tree.query(toilet.shape.representative_point(), "within")):
            if not own or own != private:
                continue
            cabin = cabins[tree.nearest(own[0].centroid)]
            both = buffered(cabin.shape, _WALL_M) | buffered(toilet.shape, _WALL_M)
            cabin.shape = max(polygons(buffered(both, -_WALL_M)), key=lambda polygon: polygon.area)
        deck.rooms = [room for room in deck.rooms if room is not toilet]
        deck.note("Read", "Toilets that are a cabin's own, as part of it", toilet.shape)


def hollow_obstacles(deck: Deck) -> None:
    """An outline that goes round a room is not solid: it is a hole in an obstacle, or a wall."""
    shapes, rooms = shapes_of(deck.obstacles), shapely.STRtree(shapes_of(deck.rooms))
    tree, holes = shapely.STRtree(shapes), set()
    for index in np.argsort(-shapely.area(shapes), kind="stable"):
        shape = shapes[index]
        if not shape.area or not len(rooms.query(buffered(shape, 0.02), "covers")):
            continue
        for outer in (deck.obstacles[i] for i in tree.query(shape, "covered_by") if i not in holes):
            if outer.shape.area > shape.area and outer.shape.covers(shape):
                outer.shape -= shape
                holes.add(index)
                deck.note("Read", "Outlines inside an obstacle, as holes in it", shape)
    kept = []
    for item in (item for index, item in enumerate(deck.obstacles) if index not in holes):
        if item.shape.area and len(rooms.query(buffered(item.shape, 0.02), "covers")):
            deck.note("Read", "Obstacles that go round rooms, as walls", item.shape)
            kept += [replace(item, shape=line) for line in lines_of(parts(item.shape))]
        else:
            kept += [replace(item, shape=part) for part in parts(item.shape)]
    deck.obstacles = kept


def share_floor(deck: Deck) -> None:
    """Trim thin overlaps, and cut added rooms and stairs out of the rooms under them."""
    shapes = shapes_of(deck.rooms)
    order = [(PLACED not in r.tags, r.kind != "stairs", r.shape.area) for r in deck.rooms]
    tree, kept = shapely.STRtree(shapes), []
    for index, room in enumerate(deck.rooms):
        over = []
        for other in tree.query(room.shape, "intersects"):
            rival = deck.rooms[other]
            both_open = {room.kind, rival.kind} == {*PASSAGE_KINDS}
            if other == index or rival.kind == "corridor" or both_open:
                continue
            if room.kind != "corridor" and (order[other], other) > (order[index], index):
                continue
            if (shared := room.shape & rival.shape).area < _SPECK_M2:
                continue
            if buffered(shared, -_SLIVER_M / 2).is_empty:
                deck.note("Repaired", f"Overlaps under {_SLIVER_M * 100:g} cm, trimmed", shared)
            elif room.kind != "corridor":
                if PLACED not in rival.tags and rival.kind != "stairs":
                    continue
                deck.note("Repaired", "Rooms cut back for stairs or an added room", shared)
            over.append(rival.shape)
        kept += _without(deck, room, shapely.union_all(over)) if over else [room]
    deck.rooms = kept


def _without(deck: Deck, room: Item, taken: BaseGeometry) -> list[Item]:
    rest = room.shape - taken
    if room.kind == "corridor":
        # The walls between rooms are no corridor.
        slivers = parts(rest - buffered(wide_parts(rest), 0.001), Polygon)
        rest -= shapely.union_all(buffered([s for s in slivers if s.distance(taken) < 0.01], 0.001))
    pieces = sorted(polygons(rest), key=lambda piece: -piece.area)
    keep = [piece for piece in pieces if is_floor(piece)][: None if room.kind == "corridor" else 1]
    if not keep:
        deck.note("Left out", "Rooms that other rooms cover", room.shape)
    for piece in pieces if room.kind != "corridor" else ():
        if piece not in keep:
            deck.note("Left out", "Pieces that were cut off a room", piece)
    return [replace(room, shape=piece) for piece in keep]


def derive_corridors(deck: Deck) -> None:
    """Make floor of what is free within the convex outline of a deck's rooms and obstacles."""
    solid = [item for item in deck.rooms + deck.obstacles if isinstance(item.shape, Polygon)]
    outline = shapely.GeometryCollection(list(shapes_of(deck.rooms + deck.obstacles))).convex_hull
    corridors = [room.shape for room in deck.rooms if room.kind == "corridor"]
    holes = [Polygon(ring) for corridor in corridors for ring in corridor.interiors]
    free = outline - shapely.union_all([*shapes_of(solid), *holes])
    rooms = shapely.STRtree(shapes_of(deck.rooms))
    for piece in polygons(wide_parts(free)):
        # Floor that serves one room is a recess in the ship's side.
        if is_floor(piece) and len(rooms.query(piece, "dwithin", 0.5)) > 1:
            deck.rooms.append(Item(piece, ("--corridors",), kind="corridor"))
            deck.note("Added", "Corridors, in the space between rooms", piece)
