"""Reading GeoJSON and WKT.

A GeoJSON feature's properties say what it is, in the words of a ship file, OpenStreetMap or IMDF.
"""

import json
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from shipsim._base.errors import InputError
from shipsim._importing.formats.drawing import (
    Drawing,
    require_within_limits,
    traced,
    transform_items,
)
from shipsim._importing.words import kind_in
from shipsim._ship.geojson.collection import decode_json, read_defaults
from shipsim._ship.geojson.properties import KINDS, ROOM_PROPERTIES, fold, read_properties
from shipsim._ship.plan import ROOM_KINDS

_Json = dict[str, Any]

EARTH_RADIUS_M = 6_378_137.0

_WKT_TYPE = r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION|LINEARRING"
WKT_START = re.compile(rf"(?i)\s*(?:SRID=(\d+);)?\s*(?:{_WKT_TYPE})\s*(?:Z?M?\s*)[(E]")
_WEB_MERCATOR = re.compile(r"\b(3857|900913|102100)\b")
_FAULTS = (AttributeError, LookupError, TypeError, ValueError, OverflowError)

_MOST_DECKS = 200
_LAYER_KEYS = ("kind", "layer", "category", "type", "class", "use")
_OSM_KEYS = ("indoor", "door", "entrance", "highway", "building", "building:part", "amenity")
_OSM_KINDS = {"corridor": "corridor", "area": "corridor", "wall": "obstacle", "column": "obstacle"}
_IMDF_KINDS = {
    **dict.fromkeys(("walkway", "movingwalkway", "ramp", "footbridge", "lobby"), "corridor"),
    **dict.fromkeys(("stairs", "steps", "escalator", "elevator"), "stairs"),
    **dict.fromkeys(("column", "structure", "brick", "concrete", "drywall", "glass"), "obstacle"),
    **dict.fromkeys(("opentobelow", "unenclosedarea", "vegetation", "parking", "road"), None),
    "nonpublic": "work",
    "foodservice": "restaurant",
    "firstaid": "medical",
}


def read_wkt(path: Path, text: str) -> Drawing:
    """One geometry, or several one after another."""
    drawing, start, depth = Drawing(path, may_be_degrees=True), 0, 0
    ends = []
    for mark in re.finditer(r"(?i)[()]|EMPTY", text):
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        require_within_limits(path, depth=depth)
        if depth == 0:
            ends.append(mark.end())
    require_within_limits(path, shapes=len(ends))
    system = "".join(re.findall(r"(?i)SRID=(\d+);", text)[:1])
    for end in [*ends, len(text)]:
        if body := re.sub(r"(?i)SRID=\d+;", "", text[start:end]).strip(' \t\n,;"'):
            try:
                with np.errstate(all="ignore"):
                    shape = shapely.force_2d(shapely.from_wkt(body, on_invalid="fix"))
            except (shapely.GEOSException, NotImplementedError):
                shape = None
            if shape is None:
                line = text.count("\n", 0, end - len(text[start:end].lstrip())) + 1
                raise InputError(
                    f"{path}, line {line}: this is not valid WKT. Write each geometry like "
                    "POLYGON ((0 0, 4 0, 4 3, 0 0)), with straight sides and points in decimals."
                )
            drawing.add(shape, ("lines",), filled=True)
        start = end
    for item in drawing.items:
        if not isinstance(item.shape, shapely.LineString):
            item.layers = ("points",) if isinstance(item.shape, Point) else ("walkable",)
    _leave_web_mercator(drawing, system)
    return drawing


def read_geojson(texts: list[tuple[Path, str]]) -> list[Drawing]:
    """The files are read together, because IMDF keeps its levels in a file of their own."""
    documents = [(path, decode_json(text, path)) for path, text in texts]
    features = [list(_features(path, document, 0)) for path, document in documents]
    ordinals = {
        str(feature.get("id")): feature["properties"].get("ordinal")
        for found in features
        for feature in found
        if feature.get("feature_type") == "level"
    }
    drawings = []
    for (path, document), found in zip(documents, features, strict=True):
        drawing = Drawing(path, may_be_degrees=True)
        drawing.is_ship = bool(found) and all({"deck", "kind"} <= {*f["properties"]} for f in found)
        drawing.defaults = read_defaults(document, str(path)) if drawing.is_ship else {}
        for feature in found:
            _add(drawing, feature, ordinals)
        system = json.dumps(document.get("crs")) if isinstance(document, Mapping) else ""
        _leave_web_mercator(drawing, system)
        drawings.append(drawing)
    return drawings


def _add(drawing: Drawing, feature: _Json, ordinals: _Json) -> None:
    if not feature.get("geometry"):
        drawing.unread["features with no geometry"] += 1
        return
    try:
        shape = _shape(drawing.path, feature["geometry"], 0)
    except InputError:
        raise
    except (*_FAULTS, shapely.GEOSException):
        drawing.unread["features whose geometry is not GeoJSON"] += 1
        return
    layers, kind, decks, properties = _interpret(feature, ordinals, drawing.path)
    tags = ("steps",) if feature["properties"].get("highway") == "steps" else ()
    for deck in [*decks] or (None,):
        drawing.add(
            shape, layers, deck=deck, filled=True, kind=kind, tags=tags, properties=dict(properties)
        )


def _features(path: Path, node: Any, depth: int) -> Iterator[_Json]:
    require_within_limits(path, depth=depth)
    if isinstance(node, list):
        require_within_limits(path, shapes=len(node))
        for member in node:
            yield from _features(path, member, depth + 1)
    elif isinstance(node, Mapping):
        node = _folded(node)
        if "features" in node:
            yield from _features(path, node["features"], depth + 1)
        elif "geometry" in node:
            yield node | {"properties": _folded(node.get("properties"))}
        elif "coordinates" in node or "geometries" in node:
            yield {"geometry": node, "properties": {}}


def _folded(members: Any) -> _Json:
    pairs = members.items() if isinstance(members, Mapping) else ()
    return {key.strip().casefold(): value for key, value in pairs if value not in (None, "")}


def _shape(path: Path, geometry: Any, depth: int) -> BaseGeometry | None:
    require_within_limits(path, depth=depth)
    geometry = _folded(geometry)
    form = geometry["type"].strip().casefold()
    if form == "geometrycollection":
        members = geometry["geometries"]
    elif form.startswith("multi"):
        members = [{"type": form[5:], "coordinates": part} for part in geometry["coordinates"]]
    elif form == "point":
        return Point(_points([geometry["coordinates"]])[0])
    elif form == "linestring":
        return traced(_points(geometry["coordinates"]))
    elif form == "polygon":
        shell, *holes = map(_points, geometry["coordinates"])
        return shapely.Polygon(shell, holes)
    else:
        raise ValueError(form)
    return shapely.GeometryCollection([_shape(path, member, depth + 1) for member in members])


def _points(positions: Any) -> list[tuple[float, float]]:
    points = [(float(x), float(y)) for x, y, *_ in positions]
    if str in map(type, positions) or not math.isfinite(sum(map(sum, points))):
        raise ValueError(positions)
    return points


def _leave_web_mercator(drawing: Drawing, system: str) -> None:
    """Its metres are too long away from the equator, so go back to degrees.

    The inverse projection is longitude = x / R and latitude = atan(sinh(y / R)).
    """

    def degrees(xy: np.ndarray) -> np.ndarray:
        x, y = (xy / EARTH_RADIUS_M).T
        return np.degrees([x, np.arctan(np.sinh(y.clip(-10, 10)))]).T

    if _WEB_MERCATOR.search(system):
        transform_items(drawing.items, degrees)


class _Meaning(NamedTuple):
    """A feature may stand on several decks, or name none."""

    layers: tuple[str, ...]
    kind: str | None
    decks: list[int]
    properties: _Json


def _interpret(feature: _Json, ordinals: _Json, path: Path) -> _Meaning:
    """`ordinals` gives the deck of each IMDF level."""
    tags = feature["properties"]
    if isinstance(tags.get("tags"), Mapping):
        tags = {**tags, **tags["tags"]}
    name = tags.get("name", tags.get("ref"))
    if isinstance(name, Mapping):
        name = name.get("en") or next(iter(name.values()), None)
    named = {"name": str(name).strip()} if isinstance(name, str | int) and str(name).strip() else {}
    if "feature_type" in feature:
        return _imdf(feature, tags, named, ordinals, path)
    decks = _decks(next((tags[key] for key in ("deck", "level", "floor") if key in tags), ""))
    if "kind" not in tags and any(key in tags for key in _OSM_KEYS):
        return _osm(tags, named, sorted({*decks, *_decks(tags.get("repeat_on", ""))}))
    layer = next((str(tags[key]).strip() for key in _LAYER_KEYS if key in tags), "")
    kind = fold(str(tags.get("kind")))
    own = {key: tags[key] for key in (*ROOM_PROPERTIES, "length_m", "wall") if key in tags}
    if kind in KINDS:
        values, faults = read_properties({"name": "-", **tags, **named, "deck": 0})
        if faults:
            raise InputError(f"{path}, the {kind} {named.get('name', '')!r}: {' '.join(faults)}")
        return _Meaning((kind,), kind, decks, named | {k: values[k] for k in own if k in values})
    return _Meaning((layer or "features",), None, decks, named | own)


def _osm(tags: _Json, named: _Json, decks: list[int]) -> _Meaning:
    key = next(key for key in _OSM_KEYS if key in tags)
    indoor, use = str(tags.get("indoor")), str(tags.get("room") or tags.get("amenity") or "")
    climbs = "yes" in (tags.get("stairs"), tags.get("elevator")) or use in ("stairs", "elevator")
    layers: tuple[str, ...] = (key,) if key != "indoor" else (indoor,)
    kind = _OSM_KINDS.get(indoor)
    if climbs or tags.get("highway") == "steps":
        layers, kind = ("lift" if "elevator" in (use, *tags) else "stairs",), "stairs"
    elif indoor == "room":
        layers, kind = ("room", use) if use else ("room",), _room_kind(use)
        named = named | ({"use": use} if use else {})
    elif "door" in tags or "entrance" in tags or indoor == "door":
        layers, kind = ("door",), "door"
    if kind and not decks:
        return _Meaning(("no level", *layers), None, [], named)
    return _Meaning(layers, kind, decks, named)


def _imdf(feature: _Json, tags: _Json, named: _Json, ordinals: _Json, path: Path) -> _Meaning:
    form, category = str(feature["feature_type"]), str(tags.get("category", "unspecified"))
    level = str(feature.get("id") if form == "level" else tags.get("level_id"))
    kind = {"opening": "door", "fixture": "obstacle", "kiosk": "obstacle"}.get(form)
    if form == "unit":
        kind = _IMDF_KINDS.get(category, _room_kind(category))
        named = named | {"use": category, "crew_only": tags.get("restriction") == "employeesonly"}
    if kind and level not in ordinals:
        raise InputError(
            f"{path}: this IMDF {form} is on level {level!r}, which is in none of the files. "
            "Import the whole archive or folder, with its level.geojson."
        )
    return _Meaning((form, category), kind, _decks(ordinals.get(level)), named)


def _room_kind(use: str) -> str:
    kind = kind_in(use)
    return kind if kind in ROOM_KINDS else "leisure"


def _decks(level: Any) -> list[int]:
    """The whole numbers in `3`, `"Deck 3"`, `"-1;0"` or `"0-2"`."""
    decks: list[int] = []
    for part in re.split("[;,]", str(level)):
        if span := re.fullmatch(r"\s*(-?\d{1,3})\s*-\s*(-?\d{1,3})\s*", part):
            decks += range(int(span[1]), int(span[2]) + 1)
        elif one := re.fullmatch(r"[^\d-]*(-?\d{1,3})(\.0*)?\s*", part):
            decks.append(int(one[1]))
    return sorted(set(decks))[:_MOST_DECKS]
