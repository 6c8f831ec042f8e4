"""The geometry of a ship file's features, as flat and valid Shapely shapes."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import shapely
from shapely import LineString, Point, Polygon

from shipsim._errors import InputError

Shape: TypeAlias = Point | LineString | Polygon

WALL_THICKNESS_M = 0.3

_TYPES = {"door": ("LineString",), "seat": ("Point",), "obstacle": ("Polygon", "LineString")}
_WORDS = {"Point": "point", "LineString": "line", "Polygon": "polygon"}


def read_shapes(geometry: Any, kind: str | None) -> list[Shape]:
    """The parts of a feature's geometry, which must suit its kind if that is known."""
    try:
        shapes = list(_parts(geometry)) if geometry else []
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
        raise InputError(
            "Its geometry is not GeoJSON. Give a 'type', and 'coordinates' as [x, y] numbers "
            "nested to suit: a polygon is a list of rings, and a ring a list of points."
        ) from None
    if not shapes:
        raise InputError("It has no geometry. Draw it, or delete the feature.")
    if kind is None:
        return shapes
    allowed = _TYPES.get(kind, ("Polygon",))
    for shape in shapes:
        if (found := type(shape).__name__) not in allowed:
            wanted = " or a ".join(_WORDS[name] for name in allowed)
            raise InputError(f"It is a {_WORDS[found]}. Draw it as a {wanted}.")
    if len(shapes) > 1 and kind not in _TYPES:
        shapes = list(shapely.get_parts(shapely.union_all(shapes)))
        if len(shapes) > 1 and kind != "corridor":
            raise InputError(
                f"It is in {len(shapes)} separate pieces. Join them, or make each a room."
            )
    return shapes


def is_wall(shape: Polygon | LineString) -> bool:
    """Whether an obstacle that does not say is a wall: a line or a thin polygon."""
    if isinstance(shape, LineString):
        return True
    radius = WALL_THICKNESS_M / 2 - 1e-3
    # The widest circle inside has a radius of at least area / perimeter, which is cheap to find.
    return shape.area / shape.length < radius and shape.buffer(-radius, quad_segs=1).is_empty


def first_point(geometry: Any) -> Point | None:
    """Somewhere to look for a feature, however broken its geometry."""
    nested = geometry.get("coordinates") if isinstance(geometry, Mapping) else None
    pending = [nested]
    while pending:
        nested = pending.pop()
        try:
            return _point(nested)
        except (LookupError, TypeError, ValueError, OverflowError):
            if isinstance(nested, list | tuple):
                pending += reversed(nested)
    return None


def _parts(geometry: Mapping[str, Any]) -> Iterator[Shape]:
    geometry = {key.casefold(): value for key, value in geometry.items()}
    name = geometry["type"].strip().casefold()
    if name == "geometrycollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
        return
    build = {"point": _point, "linestring": _line, "polygon": _polygon}[name.removeprefix("multi")]
    coordinates = geometry["coordinates"]
    yield from map(build, filter(None, coordinates if name.startswith("multi") else [coordinates]))


def _points(positions: Any) -> list[tuple[float, float]]:
    if any(isinstance(position, str) for position in positions):
        raise TypeError
    points = [(float(position[0]), float(position[1])) for position in positions]
    if not all(math.isfinite(x + y) for x, y in points):
        raise InputError("A coordinate is NaN or infinite. Give each point an x and y in metres.")
    return points


def _point(position: Any) -> Point:
    return shapely.points(_points([position])[0])


def _line(positions: Any) -> LineString:
    points = _points(positions)
    if len(set(points)) < 2:
        raise InputError("The line has no length. Give it two different ends.")
    return shapely.linestrings(points)


def _polygon(rings: Any) -> Polygon:
    shell, *holes = outlines = [_points(ring) for ring in rings]
    if any(len(set(outline)) < 3 for outline in outlines):
        raise InputError("The polygon is broken: an outline has under three corners. Redraw it.")
    polygon = Polygon(shell, holes) if holes else shapely.polygons(shell)
    if not polygon.is_valid:
        reason, *place = re.split(r"[\[\]]", shapely.is_valid_reason(polygon))
        where = " at ({:.1f}, {:.1f})".format(*map(float, place[0].split())) if place else ""
        raise InputError(
            f"The polygon is broken: {reason.lower()}{where}. "
            "Redraw it so that its outline does not cross or touch itself."
        )
    return polygon
