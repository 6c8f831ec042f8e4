"""What a GeoJSON feature's properties say it is: in a ship file, OpenStreetMap or IMDF."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from shipsim._base.errors import InputError
from shipsim._importing.words import kind_in
from shipsim._ship.geojson.properties import KINDS, ROOM_PROPERTIES, fold, read_properties
from shipsim._ship.plan import ROOM_KINDS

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


class Meaning(NamedTuple):
    """A feature may stand on several decks, or name none."""

    layers: tuple[str, ...]
    kind: str | None
    decks: list[int]
    properties: dict[str, Any]


def interpret(feature: Mapping[str, Any], ordinals: Mapping[str, Any], path: Path) -> Meaning:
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
        return Meaning((kind,), kind, decks, named | {k: values[k] for k in own if k in values})
    return Meaning((layer or "features",), None, decks, named | own)


def _osm(tags: Mapping[str, Any], named: dict[str, Any], decks: list[int]) -> Meaning:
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
        return Meaning(("no level", *layers), None, [], named)
    return Meaning(layers, kind, decks, named)


def _imdf(
    feature: Mapping[str, Any],
    tags: Mapping[str, Any],
    named: dict[str, Any],
    ordinals: Mapping[str, Any],
    path: Path,
) -> Meaning:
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
    return Meaning((form, category), kind, _decks(ordinals.get(level)), named)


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
