"""A ship file's features, each with the faults found in it alone or beside the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import shapely

from shipsim._base.errors import InputError
from shipsim._ship.geojson.geometry import (
    Part,
    Shape,
    build_shapes,
    first_point,
    read_parts,
    why_broken,
)
from shipsim._ship.geojson.properties import read_properties
from shipsim._ship.plan import CABIN_KINDS, ROOM_KINDS

# No room is this small in metres, and no ship this large in degrees.
_DEGREES_SPAN = 0.1
_LONGEST_M = 2000


@dataclass
class Feature:
    """As much of a feature as could be read."""

    number: int
    values: dict[str, Any] = field(default_factory=dict)
    geometry: Any = None
    parts: list[Part] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        values = self.values
        point = self.shapes[0].point_on_surface() if self.shapes else first_point(self.geometry)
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
    shapes = build_shapes([part for feature in features for part in feature.parts])
    owners = (feature for feature in features for _ in feature.parts)
    for feature, shape, valid in zip(owners, shapes, shapely.is_valid(shapes), strict=True):
        if valid:
            feature.shapes.append(shape)
        else:
            feature.faults.append(why_broken(shape))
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
        feature.parts = read_parts(feature.geometry, values.get("kind"))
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
