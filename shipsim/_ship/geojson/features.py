"""A ship file's features, each with the faults found in it alone or beside the others.

Their geometry becomes flat and valid Shapely shapes.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from shipsim._base.errors import InputError
from shipsim._ship.geojson.properties import read_properties
from shipsim._ship.plan import CABIN_KINDS, ROOM_KINDS

# No room is this small in metres, and no ship this large in degrees.
_DEGREES_SPAN = 0.1
_LONGEST_M = 2000

Shape: TypeAlias = Point | LineString | Polygon

WALL_THICKNESS_M = 0.3

_FORMS = {
    "door": ("line",),
    "counter": ("line",),
    "seat": ("point",),
    "obstacle": ("polygon", "line"),
}


class _Part(NamedTuple):
    """A point, line or polygon as plain numbers. Only a polygon has several paths: its rings."""

    form: str
    paths: list[list[tuple[float, float]]]


@dataclass
class Feature:
    """As much of a feature as could be read."""

    number: int
    values: dict[str, Any] = field(default_factory=dict)
    geometry: Any = None
    parts: list[_Part] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        values = self.values
        point = self.shapes[0].point_on_surface() if self.shapes else _first_point(self.geometry)
        known = (
            values.get("kind"),
            "name" in values and repr(values["name"]),
            "deck" in values and f"on deck {values['deck']}",
            point and f"at ({point.x:.1f}, {point.y:.1f})",
        )
        return f"Feature {self.number}, {' '.join(part for part in known if part)}".rstrip(", ")


def read_features(members: Sequence[Any]) -> list[Feature]:
    """The members of the file's `features`, numbered from 1."""
    known: dict[str, tuple[dict[str, Any], list[str]]] = {}
    features = [_read_feature(number, raw, known) for number, raw in enumerate(members, 1)]
    shapes = _build_shapes([part for feature in features for part in feature.parts])
    owners = (feature for feature in features for _ in feature.parts)
    for feature, shape, valid in zip(owners, shapes, shapely.is_valid(shapes), strict=True):
        if valid:
            feature.shapes.append(shape)
        else:
            feature.faults.append(_why_broken(shape))
    for feature in features:
        if len(feature.shapes) > 1 and feature.values.get("kind") in ROOM_KINDS:
            _join_pieces(feature)
    return features


def _join_pieces(room: Feature) -> None:
    room.shapes = list(shapely.get_parts(shapely.union_all(room.shapes)))
    if len(room.shapes) > 1 and room.values["kind"] != "corridor":
        room.faults.append(
            f"It is in {len(room.shapes)} separate pieces. Join them, or make each a room."
        )


def _read_feature(
    number: int, raw: Any, known: dict[str, tuple[dict[str, Any], list[str]]]
) -> Feature:
    """`known` has the properties read so far. Most doors, seats and tables repeat another's."""
    members = {key.casefold(): raw[key] for key in raw} if isinstance(raw, Mapping) else {}
    properties = members.get("properties") or {}
    if not members or not isinstance(properties, Mapping):
        fault = "It is not a GeoJSON Feature. Give an object with 'properties' and 'geometry'."
        return Feature(number, faults=[fault])
    if (text := repr(properties)) not in known:
        known[text] = read_properties(properties)
    values, faults = dict(known[text][0]), list(known[text][1])
    feature = Feature(number, values, members.get("geometry"), faults=faults)
    try:
        feature.parts = _read_parts(feature.geometry, values.get("kind"))
    except InputError as error:
        faults.append(str(error))
    return feature


def check_together(features: list[Feature]) -> list[str]:
    """Add the faults between features to those features, and return those of the whole file."""
    rooms = [feature for feature in features if feature.values.get("kind") in ROOM_KINDS]
    _check_names(rooms)
    # A room whose kind or deck is unreadable may be the one that seems to be missing.
    if all("kind" in feature.values and "deck" in feature.values for feature in features):
        if not rooms:
            return ["It has no rooms. Draw at least one polygon, with a deck, a kind and a name."]
        decks = {room.values["deck"] for room in rooms}
        for feature in features:
            if feature.values["deck"] not in decks:
                feature.faults.append("That deck has no rooms. Correct the deck, or draw them.")
    return _check_units([shape for feature in features for shape in feature.shapes])


def _check_names(rooms: list[Feature]) -> None:
    first: dict[tuple[Any, ...], Feature] = {}
    for room in rooms:
        kind, name, deck = (room.values.get(key) for key in ("kind", "name", "deck"))
        if name is None:
            continue
        if kind in CABIN_KINDS:
            other = first.setdefault(("cabin", name), room)
            remedy = "Give each cabin a name of its own."
        elif kind == "stairs" and deck is not None:
            other = first.setdefault(("stairs", name, deck), room)
            remedy = "Stairs share a name only with their landings on other decks. Rename one."
        elif kind == "lift" and deck is not None:
            other = first.setdefault(("lift", name, deck), room)
            remedy = "A lift shares a name only with its own shaft on other decks. Rename one."
        else:
            continue
        if other is not room:
            room.faults.append(f"The name is taken ({other}). {remedy}")


def _check_units(shapes: list[Shape]) -> list[str]:
    if not shapes:
        return []
    left, bottom, right, top = shapely.total_bounds(shapes)
    span = max(right - left, top - bottom)
    if 0 < span < _DEGREES_SPAN and abs(left) <= 360 and abs(bottom) <= 90:
        return [
            f"The coordinates look like longitude and latitude: all lie within {span:.2g} of "
            f"({left:.4f}, {bottom:.4f}). Reproject the plan to metres, such as its UTM zone, "
            "or pass it through `shipsim deck import`."
        ]
    if span > _LONGEST_M:
        return [
            f"The plan spans {span:,.0f} m, from ({left:.1f}, {bottom:.1f}) to ({right:.1f}, "
            f"{top:.1f}). Scale it to metres if it is in millimetres or centimetres, or remove "
            "the feature that lies far from the rest."
        ]
    return []


def _read_parts(geometry: Any, kind: str | None) -> list[_Part]:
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


def _build_shapes(parts: list[_Part]) -> np.ndarray:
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


def _why_broken(polygon: Polygon) -> str:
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


def _first_point(geometry: Any) -> Point | None:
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


def _parts(geometry: Mapping[str, Any]) -> Iterator[_Part]:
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


def _point(position: Any) -> _Part:
    return _Part("point", [_points([position])])


def _line(positions: Any) -> _Part:
    points = _points(positions)
    if len(set(points)) < 2:
        raise InputError("The line has no length. Give it two different ends.")
    return _Part("line", [points])


def _polygon(rings: Any) -> _Part:
    outlines = [_points(ring) for ring in rings]
    if any(len(set(outline)) < 3 for outline in outlines):
        raise InputError("The polygon is broken: an outline has under three corners. Redraw it.")
    return _Part("polygon", outlines)
