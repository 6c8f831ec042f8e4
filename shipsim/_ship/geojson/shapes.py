"""Shapely geometries as the features of a ship file."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from shipsim._base.errors import InputError
from shipsim._ship.plan import ROOM_KINDS

Geometries: TypeAlias = (
    BaseGeometry
    | Mapping[str, Any]
    | Iterable[BaseGeometry | tuple[BaseGeometry, str | Mapping[str, Any]]]
)


def as_collection(source: Geometries) -> Mapping[str, Any]:
    """A FeatureCollection, in which `deck` defaults to 1 and unnamed rooms are numbered."""
    if not isinstance(source, BaseGeometry):
        source = getattr(source, "__geo_interface__", source)
    if isinstance(source, Mapping) and "features" in source:
        return source
    features = []
    unnamed: Counter[tuple[str, str]] = Counter()
    for shape, given in _pairs(source):
        properties = {"deck": 1, **given}
        numbered = properties.get("kind") in ROOM_KINDS and "name" not in properties
        for part in _separate(shape) if numbered else [shape]:
            if numbered:
                key = (properties["kind"].replace("_", " ").capitalize(), str(properties["deck"]))
                unnamed[key] += 1
                # Stairs and lifts are joined by name, so the first on each deck share one.
                deck = "" if properties["kind"] in ("stairs", "lift") else f"{key[1]}."
                properties = properties | {"name": f"{key[0]} {deck}{unnamed[key]}"}
            features.append({"properties": properties, "geometry": mapping(part)})
    return {"features": features}


def _pairs(source: Any) -> Iterator[tuple[BaseGeometry, Mapping[str, Any]]]:
    if isinstance(source, Mapping):
        source = [(shape, kind) for kind, shapes in source.items() for shape in _listed(shapes)]
    for number, member in enumerate(_listed(source), 1):
        match member:
            case BaseGeometry():
                yield member, {"kind": "corridor"}
            case (BaseGeometry() as shape, str(kind)):
                yield shape, {"kind": kind}
            case (BaseGeometry() as shape, Mapping() as properties):
                yield shape, properties
            case _:
                raise InputError(
                    f"Item {number} of the ship is {member!r:.60}. Give a name, a path, or pairs "
                    "of a Shapely geometry and its properties, such as (box, {'kind': 'cabin'})."
                )


def _listed(value: Any) -> Iterable[Any]:
    return value if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]


def _separate(shape: BaseGeometry) -> list[BaseGeometry]:
    if shape.is_empty or not hasattr(shape, "geoms"):
        return [shape]
    return [part for member in shapely.get_parts(shape) for part in _separate(member)]
