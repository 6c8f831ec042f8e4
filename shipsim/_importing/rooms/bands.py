"""A band of cabins that is drawn as one outline, divided so that each number has a cabin."""

from dataclasses import replace

import shapely
from shapely import Polygon

from shipsim._importing.formats.drawing import Item
from shipsim._importing.rooms.deck import Deck, is_floor, lines_of, polygons, shapes_of
from shipsim._importing.rooms.enclosures import GAP_M, enclose
from shipsim._importing.words import is_cabin_number
from shipsim._ship.plan import CABIN_KINDS

_LEAST_CABIN_M2 = 3.0


def divide_bands(deck: Deck) -> None:
    """By the lines that cross it on any layer, and where there are none, between the numbers."""
    numbers = [item for item in deck.drawn if is_cabin_number(item.text)]
    tree, rooms = shapely.STRtree(shapes_of(numbers)), []
    lines = shapely.STRtree(lines_of(item.shape for item in deck.drawn if item.kind != "door"))
    for room in deck.rooms:
        found = {numbers[i].text: numbers[i] for i in sorted(tree.query(room.shape, "contains"))}
        labels = list(found.values())
        roomy = room.shape.area > _LEAST_CABIN_M2 * len(labels)
        if (
            room.kind not in CABIN_KINDS
            or len({len(text) for text in found}) != 1
            or len(found) < 2
            or not roomy
        ):
            rooms.append(room)
            continue
        near = lines.geometries[lines.query(room.shape, "dwithin", GAP_M)]
        faces = enclose([*near, *lines_of([room.shape])]).faces
        deck.note("Repaired", "Bands of cabins, divided by their numbers", room.shape)
        for face in [piece for whole in faces for piece in polygons(whole & room.shape)]:
            own = [label for label in labels if face.contains(label.shape)]
            if len(own) > 1:
                deck.note(
                    "Doubtful", "Cabins that no lines divide, cut between their numbers", face
                )
            for shape in _between(Polygon(face.exterior) & room.shape, own) if own else [face]:
                if is_floor(shape) and (own or shape.area > _LEAST_CABIN_M2):
                    properties = {k: v for k, v in room.properties.items() if k != "name"}
                    rooms.append(replace(room, shape=shape, handle="", properties=properties))
    deck.rooms = rooms


def _between(face: Polygon, labels: list[Item]) -> list[Polygon]:
    points = shapely.multipoints(shapes_of(labels))
    cells = shapely.voronoi_polygons(points, extend_to=face).geoms if len(labels) > 1 else [face]
    return [piece for cell in cells for piece in polygons(cell & face)]
