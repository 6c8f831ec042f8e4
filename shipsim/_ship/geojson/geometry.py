"""The geometry of a ship file's features, as flat and valid Shapely shapes."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from shipsim._base.errors import InputError

Shape: TypeAlias = Point | LineString | Polygon

WALL_THICKNESS_M = 0.3

_FORMS = {
    "door": ("line",),
    "counter": ("line",),
    "seat": ("point",),
    "obstacle": ("polygon", "line"),
}


class Part(NamedTuple):
    """A point, line or polygon as plain numbers. Only a polygon has several paths: its rings."""

    form: str
    paths: list[list[tuple[float, float]]]


def read_parts(geometry: Any, kind: str | None) -> list[Part]:
    """The parts of a feature's geometry, which must suit its kind if that is known."""
    try:
        parts = list(_parts(geometry)) if geometry else []
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(
            "Its geometry is not GeoJSON. Give a 'type', and 'coordinates' as [x, y] numbers "
            "nested to suit: a polygon is a list of rings, and a ring a list of points."
        ) from None
    if not parts:
        raise InputError("It has no geometry. Draw it, or delete the feature.")
    if kind is not None:
        allowed = _FORMS.get(kind, ("polygon",))
        for part in parts:
            if part.form not in allowed:
                raise InputError(f"It is a {part.form}. Draw it as a {' or a '.join(allowed)}.")
    return parts


def build_shapes(parts: list[Part]) -> np.ndarray:
    """The shape of each part. Shapely builds them far faster together than one by one."""
    shapes = np.empty(len(parts), dtype=object)
    for form in {part.form for part in parts}:
        chosen = [index for index, part in enumerate(parts) if part.form == form]
        paths = [path for index in chosen for path in parts[index].paths]
        points = np.array([point for path in paths for point in path])
        path_of_point = np.repeat(range(len(paths)), [len(path) for path in paths])
        if form == "point":
            shapes[chosen] = shapely.points(points)
        elif form == "line":
            shapes[chosen] = shapely.linestrings(points, indices=path_of_point)
        else:
            rings = shapely.linearrings(points, indices=path_of_point)
            owners = np.repeat(range(len(chosen)), [len(parts[index].paths) for index in chosen])
            shapes[chosen] = shapely.polygons(rings, indices=owners)
    return shapes


def why_broken(polygon: Polygon) -> str:
    """What is wrong with an invalid polygon, and where."""
    reason, *place = re.split(r"[\[\]]", shapely.is_valid_reason(polygon))
    where = " at ({:.1f}, {:.1f})".format(*map(float, place[0].split())) if place else ""
    return (
        f"The polygon is broken: {reason.lower()}{where}. "
        "Redraw it so that its outline does not cross or touch itself."
    )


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
            return Point(_points([nested])[0])
        except (LookupError, TypeError, ValueError, OverflowError):
            if isinstance(nested, list | tuple):
                pending += reversed(nested)
    return None


def _parts(geometry: Mapping[str, Any]) -> Iterator[Part]:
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
    if str in map(type, positions):
        raise TypeError
    points = [(float(position[0]), float(position[1])) for position in positions]
    if not math.isfinite(sum(map(sum, points))):
        raise InputError("A coordinate is NaN or infinite. Give each point an x and y in metres.")
    return points


def _point(position: Any) -> Part:
    return Part("point", [_points([position])])


def _line(positions: Any) -> Part:
    points = _points(positions)
    if len(set(points)) < 2:
        raise InputError("The line has no length. Give it two different ends.")
    return Part("line", [points])


def _polygon(rings: Any) -> Part:
    outlines = [_points(ring) for ring in rings]
    if any(len(set(outline)) < 3 for outline in outlines):
        raise InputError("The polygon is broken: an outline has under three corners. Redraw it.")
    return Part("polygon", outlines)
