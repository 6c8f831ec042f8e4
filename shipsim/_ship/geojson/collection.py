"""Reading and writing a ship as one GeoJSON FeatureCollection, in metres.

It may carry keys of a scenario as its `defaults`, and may be made from Shapely geometries.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from shipsim._base.errors import InputError, suggest
from shipsim._disk.reading import read_text
from shipsim._ship.geojson.features import Feature, Shape, check_together, is_wall, read_features
from shipsim._ship.geojson.properties import ROOM_PROPERTIES, one_line
from shipsim._ship.plan import (
    CABIN_KINDS,
    DEFAULT_BERTHS,
    DEFAULT_LIFT_LOAD,
    ROOM_KINDS,
    Counter,
    Door,
    Obstacle,
    Room,
    Seat,
    Ship,
)

FORMAT = 2

_EXAMPLES_OF_A_FAULT = 5
_DRAWINGS = ("<", "0\n", "999\n", "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION")
_TABLES = ("people", "routines", "infection")
_OF_PEOPLE = ("passengers", "crew", "jobs")
Geometries: TypeAlias = (
    BaseGeometry
    | Mapping[str, Any]
    | Iterable[BaseGeometry | tuple[BaseGeometry, str | Mapping[str, Any]]]
)


def read_ship(path: Path) -> Ship:
    """The ship in a GeoJSON file. One `InputError` lists all the faults."""
    return parse_ship(decode_json(read_text(path), path), str(path), name=path.stem)


def decode_json(text: str, path: Path) -> Any:
    """The content of the JSON file at `path`, which is named in errors."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if text.lstrip().startswith(_DRAWINGS):
            raise InputError(
                f"{path} is a drawing, not a ship file. Make one with `shipsim deck import`."
            ) from None
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg}). Correct it there, or save the ship as GeoJSON again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path} nests its brackets too deeply, or has a number of thousands of digits. "
            "Save it as GeoJSON again."
        ) from None


@lru_cache(maxsize=2)
def ship_to_geojson(ship: Ship) -> str:
    """The text of a ship file, one feature to a line, which reads back as the same ship."""
    features = list(_features(ship))
    compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    geometries = shapely.to_geojson([shape for _, shape in features])
    lines = (
        f'{{"type":"Feature","properties":{compact(properties)},"geometry":{geometry}}}'
        for (properties, _), geometry in zip(features, geometries, strict=True)
    )
    name = json.dumps(ship.name, ensure_ascii=False)
    head = f'{{"type":"FeatureCollection","format":{_format_of(ship)},"name":{name},'
    head += f'\n"defaults":{compact(ship.defaults)},\n' if ship.defaults else ""
    return head + '"features":[\n' + ",\n".join(lines) + "\n]}\n"


def with_about(text: str, about: Mapping[str, Any]) -> str:
    """The text of a bundled ship's file, with the member that `about_of` reads."""
    return text.replace('"features":[', f'"about":{json.dumps(about)},"features":[', 1)


def _format_of(ship: Ship) -> int:
    """The earliest format that holds the ship, so that earlier releases open what they can."""
    new_rooms = any(room.kind in ("lift", "toilet") for room in ship.rooms)
    return 2 if new_rooms or ship.counters or ship.defaults else 1


def parse_ship(data: Any, source: str, name: str = "") -> Ship:
    """The ship in decoded GeoJSON. `source` goes in errors.

    A ship that has no name takes `name`, or else `source`.
    """
    top = {key.casefold(): data[key] for key in data} if isinstance(data, Mapping) else {}
    _check_format(top.get("format"), source)
    if not isinstance(top.get("features"), list | tuple):
        raise InputError(
            f"{source} is not a GeoJSON FeatureCollection: it has no list of 'features'. "
            "Save the ship's rooms, doors and furniture as one collection."
        )
    features = read_features(top["features"])
    faults = check_together(features) + _fault_lines(features)
    if faults:
        raise InputError(f"{source} is not a usable ship:\n" + "\n".join(f"- {f}" for f in faults))
    name = one_line(str(top.get("name") or "")) or name or source
    return _assemble(features, name, read_defaults(data, source))


def _check_format(version: Any, source: str) -> None:
    try:
        number = float(FORMAT if version in (None, "") else version)
    except (TypeError, ValueError, OverflowError):
        number = 0
    if number > FORMAT:
        raise InputError(
            f"{source} is in ship format {version}, and this shipsim reads format {FORMAT}. "
            "Upgrade shipsim."
        )
    if number not in range(1, FORMAT + 1):
        raise InputError(f"{source}: format is {version!r}. Set it to {FORMAT}, or leave it out.")


def _fault_lines(features: list[Feature]) -> list[str]:
    """A line for each fault, but only a count where very many features share one."""
    lines = []
    counts: dict[str, int] = defaultdict(int)
    for feature in features:
        for fault in feature.faults:
            counts[fault] += 1
            if counts[fault] <= _EXAMPLES_OF_A_FAULT:
                lines.append(f"{feature}: {fault}")
    return lines + [
        f"{count - _EXAMPLES_OF_A_FAULT} more of the same: {fault}"
        for fault, count in counts.items()
        if count > _EXAMPLES_OF_A_FAULT
    ]


def _assemble(features: list[Feature], name: str, defaults: dict[str, Any]) -> Ship:
    rooms, doors, obstacles, seats, counters = [], [], [], [], []
    unnamed: dict[int, int] = defaultdict(int)
    for feature in features:
        values = feature.values
        deck, kind = values["deck"], values["kind"]
        for shape in feature.shapes:
            if kind == "door":
                doors.append(Door(deck=deck, line=shape))
            elif kind == "seat":
                seats.append(Seat(deck=deck, point=shape))
            elif kind == "counter":
                counters.append(Counter(deck=deck, line=shape))
            elif kind == "obstacle":
                wall = values["wall"] if "wall" in values else is_wall(shape)
                obstacles.append(Obstacle(deck=deck, shape=shape, wall=wall))
            else:
                fields = dict(values, polygon=shape)
                if "name" not in fields:
                    unnamed[deck] += 1
                    fields["name"] = f"Corridor {deck}.{unnamed[deck]}"
                if kind in CABIN_KINDS:
                    fields.setdefault("capacity", DEFAULT_BERTHS)
                if kind == "lift":
                    fields.setdefault("capacity", DEFAULT_LIFT_LOAD)
                if kind == "crew_cabin":
                    fields["crew_only"] = True
                rooms.append(Room(**fields))
    return Ship(
        name=name,
        rooms=tuple(rooms),
        doors=tuple(doors),
        obstacles=tuple(obstacles),
        seats=tuple(seats),
        counters=tuple(counters),
        defaults=defaults,
    )


def _features(ship: Ship) -> Iterator[tuple[dict[str, Any], Shape]]:
    for room in ship.rooms:
        keys = ("deck", "kind", "name", *ROOM_PROPERTIES, "length_m")
        values = ((key, getattr(room, key)) for key in keys)
        yield {k: v for k, v in values if v is not None and v is not False}, room.polygon
    for door in ship.doors:
        yield {"deck": door.deck, "kind": "door"}, door.line
    for obstacle in ship.obstacles:
        yield {"deck": obstacle.deck, "kind": "obstacle", "wall": obstacle.wall}, obstacle.shape
    for seat in ship.seats:
        yield {"deck": seat.deck, "kind": "seat"}, seat.point
    for counter in ship.counters:
        yield {"deck": counter.deck, "kind": "counter"}, counter.line


def read_defaults(data: Any, source: str) -> dict[str, Any]:
    """The member `defaults` of decoded GeoJSON. In format 1, it is none of ours."""
    top = {key.casefold(): data[key] for key in data} if isinstance(data, Mapping) else {}
    if not top.get("defaults") or str(top.get("format")).strip() not in ("2", "2.0"):
        return {}
    defaults = _table(top["defaults"], "defaults", _TABLES, source)
    _table(defaults.get("people", {}), "defaults.people", _OF_PEOPLE, source)
    _table(defaults.get("routines", {}), "defaults.routines", (), source)
    _table(defaults.get("infection", {}), "defaults.infection", ("distance_m",), source)
    return defaults


def _table(value: Any, path: str, keys: tuple[str, ...], source: str) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{source}: {path} is {value!r:.40}. Give an object of keys and values.")
    for key in value:
        if keys and key not in keys:
            raise InputError(f"{source}: a ship cannot set {path}.{key}. {suggest(str(key), keys)}")
    return dict(value)


def as_collection(source: Geometries) -> Mapping[str, Any]:
    """A FeatureCollection, in which `deck` defaults to 1 and unnamed rooms are numbered."""
    if not isinstance(source, BaseGeometry):
        source = getattr(source, "__geo_interface__", source)
    if isinstance(source, Mapping) and "features" in source:
        return source
    features = []
    unnamed: dict[tuple[str, str], int] = defaultdict(int)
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
