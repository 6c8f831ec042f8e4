"""What a layer of walls holds beside lines: walls drawn as thick blocks, and crossed boxes."""

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._importing.formats.drawing import Item, parts
from shipsim._importing.rooms.deck import Deck, grown, polygons
from shipsim._importing.rooms.enclosures import DOORWAY_M, GAP_M, THICKEST_WALL_M

_THICKEST_BLOCK_M = 1.5
_DIAGONAL_M = (1.4, 12.0)


def thick_walls(deck: Deck, walls: list[Item]) -> tuple[BaseGeometry, list[LineString]]:
    """The filled shapes that are too narrow for rooms and have no label, and the doors between."""
    labels = shapely.STRtree([item.shape for item in deck.drawn if item.text])
    blocks = [
        polygon
        for item in walls
        for polygon in (polygons(item.shape) if item.filled else ())
        if grown(polygon, -_THICKEST_BLOCK_M / 2).is_empty
        and not grown(polygon, -THICKEST_WALL_M / 2).is_empty
        and not len(labels.query(polygon, "contains"))
    ]
    solid, doors = shapely.union_all(blocks), []
    shut = grown(grown(solid, DOORWAY_M[1] / 2 + 0.01), -DOORWAY_M[1] / 2 - 0.01)
    for gap in polygons(shut - grown(solid, 0.001)):
        jambs = parts(shapely.line_merge(gap.boundary & grown(solid, 0.01)), LineString)
        if len(jambs) == 2 and max(shapely.length(jambs)) < _THICKEST_BLOCK_M + GAP_M:
            door = LineString([jamb.centroid for jamb in jambs])
            doors += [door] if door.length >= DOORWAY_M[0] else []
    return solid, doors


def take_crosses(lines: list[LineString]) -> tuple[list[Polygon], list[LineString]]:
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
