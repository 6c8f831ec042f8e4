"""Rooms, obstacles and seats from a deck's outlines and loose lines.

Beside lines, a layer of walls may hold thick blocks and crossed boxes. A band of cabins that is
drawn as one outline is divided, so that each number has a cabin.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._importing.formats.drawing import Item, parts
from shipsim._importing.rooms.deck import Deck, buffered, is_floor, lines_of, polygons, shapes_of
from shipsim._importing.rooms.doors import door_leaves, take_swings
from shipsim._importing.rooms.enclosures import DOORWAY_M, GAP_M, THICKEST_WALL_M, enclose
from shipsim._importing.words import is_cabin_number
from shipsim._ship.plan import CABIN_KINDS, PASSAGE_KINDS, ROOM_KINDS

_STEPS_WIDTH_M = 1.6
_LARGEST_LIFT_M2 = 16

_THICKEST_BLOCK_M = 1.5
_DIAGONAL_M = (1.4, 12.0)

_LEAST_CABIN_M2 = 3.0


def read_outlines(deck: Deck) -> None:
    """Fill a deck with what its layers of rooms, walls, obstacles and seats hold."""
    by_layer: dict[tuple[str | None, str], list[Item]] = defaultdict(list)
    for item in deck.of_kind(*ROOM_KINDS):
        by_layer[item.kind, item.layer].append(item)
    for items in by_layer.values():
        _read_rooms(deck, items)
    _read_walls(deck)
    for item in deck.of_kind("obstacle"):
        if isinstance(item.shape, Polygon):
            deck.obstacles += map(_wall_if_thin, _repaired(deck, item))
        elif item.shape.length > GAP_M:
            deck.obstacles.append(item)
        else:
            deck.note("Left out", "Obstacles with no size", item.shape)
    # A chair is often drawn as several strokes.
    chairs = shapes_of(deck.of_kind("seat"))
    deck.seats = [shape for shape in chairs if isinstance(shape, Point)]
    strokes = [shape.convex_hull.buffer(0.01) for shape in chairs if not isinstance(shape, Point)]
    deck.seats += [chair.centroid for chair in parts(shapely.union_all(strokes))]


def _wall_if_thin(item: Item) -> Item:
    """A long run of walls in one outline is thick at its corners and pillars."""
    long_and_thin = item.shape.length > 20 and 2 * item.shape.area / item.shape.length < 0.25
    return replace(item, properties={"wall": True} | item.properties) if long_and_thin else item


def _repaired(deck: Deck, item: Item) -> list[Item]:
    if item.shape.is_valid:
        return [item]
    found = polygons(item.shape)
    if found:
        deck.note("Repaired", "Outlines that crossed themselves", item.shape)
    else:
        deck.note("Left out", "Outlines with no area", item.shape)
    return [replace(item, shape=polygon) for polygon in found]


def _read_rooms(deck: Deck, items: list[Item]) -> None:
    rooms, loose = [], []
    for item in items:
        if isinstance(item.shape, Polygon):
            rooms += _repaired(deck, item)
        elif "steps" in item.tags and item.shape.length:
            deck.note("Repaired", "Stairs that were a line, now a strip", item.shape)
            strip = item.shape.buffer(_STEPS_WIDTH_M / 2, cap_style="square")
            rooms.append(replace(item, shape=strip))
        elif (polygon := _closed(item.shape)) is not None:
            deck.note("Repaired", "Open outlines, now closed", polygon)
            rooms.append(replace(item, shape=polygon))
        else:
            loose.append(item)
    if loose:
        rooms = _with_loose_lines(deck, rooms, loose)
    for room in rooms:
        if is_floor(room.shape) or (room.kind in PASSAGE_KINDS and room.shape.area > 0.1):
            deck.rooms.append(room)
        else:
            deck.note("Left out", "Outlines too small for a room", room.shape)


def _closed(line: LineString | Point) -> Polygon | None:
    """The polygon of a line that goes most of the way round something."""
    points = line.coords
    if len(points) < 4 or Point(points[0]).distance(Point(points[-1])) > line.length / 2:
        return None
    found = [polygon for polygon in polygons(Polygon(points)) if is_floor(polygon)]
    return found[0] if len(found) == 1 else None


def _with_loose_lines(deck: Deck, rooms: list[Item], loose: list[Item]) -> list[Item]:
    """Add the rooms that lines enclose, and divide the outlines that lines cross."""
    doors, lines = take_swings(lines_of(shapes_of(loose)))
    _add_doors(deck, doors, "Doors, from their swings")
    if crossed := _take_crosses([*lines, *lines_of(shapes_of(rooms))])[0]:
        diagonals = shapely.STRtree(shapely.centroid(crossed))
        lines = [
            n
            for n in lines
            if len(n.coords) > 2 or not len(diagonals.query(n.centroid, "dwithin", GAP_M))
        ]
    touched = shapely.STRtree(shapes_of(rooms)).query(np.array(lines, object), "dwithin", GAP_M)[1]
    outlines = lines_of(shapes_of(rooms)[sorted(set(touched))])
    faces = _faces(deck, [*lines, *outlines], doors)
    if loose[0].kind == "stairs":
        faces = parts(shapely.union_all(faces))
    faces = [face for face in faces if is_floor(face)]
    inside = shapely.STRtree(shapely.point_on_surface(faces))
    found, taken = [], set()
    for room in rooms:
        own = inside.query(room.shape, "contains").tolist()
        taken.update(own)
        if len(own) > 1 and room.kind not in PASSAGE_KINDS:
            deck.note("Repaired", "Outlines divided into rooms by the lines in them", room.shape)
            found += [replace(room, shape=faces[index], handle="") for index in own]
        else:
            found.append(room)
    for index in sorted(set(range(len(faces))) - taken):
        deck.note("Repaired", "Rooms made from loose lines", faces[index])
        found.append(replace(loose[0], shape=faces[index], handle=""))
    edges = shapely.STRtree(lines_of(shapes_of(found)))
    for item in loose:
        middle = item.shape.interpolate(0.5, normalized=True) if item.shape.length else item.shape
        if found == rooms or not len(edges.query(middle, "dwithin", 0.3)):
            what = f"Lines and points on layer {item.layer} that bound no room"
            deck.note("Left out", what, middle)
    return found


def _read_walls(deck: Deck) -> None:
    """The spaces between walls become rooms, unless rooms are drawn there already."""
    walls = deck.of_kind("wall")
    if not walls:
        return
    doors, lines = take_swings(lines_of(shapes_of(walls)))
    _add_doors(deck, doors, "Doors, from their swings")
    solid, gaps = _thick_walls(deck, walls)
    _add_doors(deck, gaps, "Doors, from gaps in walls")
    crossed, lines = _take_crosses(lines)
    drawn = shapely.union_all([*shapes_of(deck.rooms), solid])
    shapely.prepare(drawn)
    boxes = shapely.STRtree(crossed)
    for face in filter(is_floor, _faces(deck, [*lines, *gaps], [*doors, *gaps])):
        if drawn.intersects(face) and (face & drawn).area >= face.area / 2:
            continue
        room = replace(walls[0], shape=face, handle="", filled=False)
        if not len(boxes.query(face.representative_point(), "within")):
            deck.rooms.append(room)
        elif face.area < _LARGEST_LIFT_M2:
            deck.rooms.append(replace(room, kind="lift"))
            deck.note("Read", "Crossed boxes, as lifts", face)
        else:
            deck.note("Left out", "Crossed boxes that are too large for lifts", face)
    deck.obstacles += [Item(line, walls[0].layers, kind="wall") for line in lines]


def trim_walls(deck: Deck) -> None:
    """Keep only the walls that no room's outline stands for."""
    walls = [item for item in deck.obstacles if item.kind == "wall"]
    if not walls:
        return
    deck.obstacles = [item for item in deck.obstacles if item.kind != "wall"]
    outlines = shapely.buffer(lines_of(shapes_of(deck.closed_rooms)), 0.3, quad_segs=2)
    floor = buffered(shapely.union_all(buffered(shapes_of(deck.rooms), GAP_M)), -2 * GAP_M)
    covered = shapely.union_all(outlines)
    shapely.prepare([covered, floor])
    pieces = parts(shapely.union_all(shapes_of(walls)), LineString)
    standing = [piece for piece in pieces if floor.intersects(piece) and not covered.covers(piece)]
    for line in parts(shapely.line_merge(shapely.MultiLineString(standing))):
        if line.length > 2 * GAP_M:
            deck.obstacles.append(Item(line, walls[0].layers, kind="obstacle"))


def _faces(deck: Deck, lines: list[LineString], swings: list[LineString]) -> list[Polygon]:
    leaves = [*swings, *door_leaves(deck)]
    found = enclose(lines, leaves)
    for mend in parts(shapely.union_all(shapely.buffer(found.mended, GAP_M / 2, quad_segs=1))):
        deck.note("Repaired", f"Gaps of up to {GAP_M * 100:g} cm between lines", mend)
    taken = shapely.STRtree(leaves)
    free = [door for door in found.doorways if not len(taken.query(door.centroid, "dwithin", 0.4))]
    _add_doors(deck, free, "Doors, from gaps in walls")
    return [polygon for face in found.faces for polygon in polygons(face.simplify(0.002))]


def _add_doors(deck: Deck, doors: list[LineString], what: str) -> None:
    for door in doors:
        deck.note("Added", what, door)
    deck.doors += doors


def _thick_walls(deck: Deck, walls: list[Item]) -> tuple[BaseGeometry, list[LineString]]:
    """The filled shapes that are too narrow for rooms and have no label, and the doors between."""
    labels = shapely.STRtree([item.shape for item in deck.drawn if item.text])
    blocks = [
        polygon
        for item in walls
        for polygon in (polygons(item.shape) if item.filled else ())
        if buffered(polygon, -_THICKEST_BLOCK_M / 2).is_empty
        and not buffered(polygon, -THICKEST_WALL_M / 2).is_empty
        and not len(labels.query(polygon, "contains"))
    ]
    solid, doors = shapely.union_all(blocks), []
    shut = buffered(buffered(solid, DOORWAY_M[1] / 2 + 0.01), -DOORWAY_M[1] / 2 - 0.01)
    for gap in polygons(shut - buffered(solid, 0.001)):
        jambs = parts(shapely.line_merge(gap.boundary & buffered(solid, 0.01)), LineString)
        if len(jambs) == 2 and max(shapely.length(jambs)) < _THICKEST_BLOCK_M + GAP_M:
            door = LineString([jamb.centroid for jamb in jambs])
            doors += [door] if door.length >= DOORWAY_M[0] else []
    return solid, doors


def _take_crosses(lines: list[LineString]) -> tuple[list[Polygon], list[LineString]]:
    """The boxes that are drawn with both their diagonals, and the lines but for those."""
    straight = [
        index
        for index, line in enumerate(lines)
        if len(line.coords) == 2 and _DIAGONAL_M[0] < line.length < _DIAGONAL_M[1]
    ]
    middles = shapely.centroid(np.array([lines[index] for index in straight], object))
    tree, boxes, used = shapely.STRtree(lines), [], set[int]()
    for one, other in shapely.STRtree(middles).query(middles, "dwithin", GAP_M).T:
        pair = {straight[one], straight[other]}
        box = shapely.MultiLineString([lines[index] for index in pair]).convex_hull
        if one < other and box.area > 0.9 * shapely.oriented_envelope(box).area > 0.5:
            sides = [lines[i] for i in tree.query(box, "dwithin", GAP_M) if i not in pair]
            drawn = box.exterior & shapely.union_all(shapely.buffer(sides, 3 * GAP_M))
            if drawn.length > 0.75 * box.length and not pair & used:
                boxes.append(box)
                used |= pair
    return boxes, [line for index, line in enumerate(lines) if index not in used]


def divide_bands(deck: Deck) -> None:
    """By the lines that cross it on any layer, and where there are none, between the numbers."""
    numbers = [item for item in deck.drawn if is_cabin_number(item.text)]
    tree, rooms = shapely.STRtree(shapes_of(numbers)), []
    lines = shapely.STRtree(lines_of(item.shape for item in deck.drawn if item.kind != "door"))
    for room in deck.rooms:
        found = {numbers[i].text: numbers[i] for i in sorted(tree.query(room.shape, "contains"))}
        labels = list(found.values())
        roomy = room.shape.area > _LEAST_CABIN_M2 * len(labels)
        alike = len(found) > 1 and len({len(text) for text in found}) == 1
        if not (room.kind in CABIN_KINDS and alike and roomy):
            rooms.append(room)
            continue
        near = lines.geometries[lines.query(room.shape, "dwithin", GAP_M)]
        faces = enclose([*near, *lines_of([room.shape])]).faces
        deck.note("Repaired", "Bands of cabins, divided by their numbers", room.shape)
        for face in [piece for whole in faces for piece in polygons(whole & room.shape)]:
            own = [label for label in labels if face.contains(label.shape)]
            if len(own) > 1:
                what = "Cabins that no lines divide, cut between their numbers"
                deck.note("Doubtful", what, face)
            for shape in _between(Polygon(face.exterior) & room.shape, own) if own else [face]:
                if is_floor(shape) and (own or shape.area > _LEAST_CABIN_M2):
                    properties = {k: v for k, v in room.properties.items() if k != "name"}
                    rooms.append(replace(room, shape=shape, handle="", properties=properties))
    deck.rooms = rooms


def _between(face: Polygon, labels: list[Item]) -> list[Polygon]:
    points = shapely.multipoints(shapes_of(labels))
    cells = shapely.voronoi_polygons(points, extend_to=face).geoms if len(labels) > 1 else [face]
    return [piece for cell in cells for piece in polygons(cell & face)]
