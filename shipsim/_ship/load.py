"""From a name, a path or Shapely geometries to a ship."""

import json
from collections.abc import Mapping
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

from shipsim._disk.bundled import bundled, locate
from shipsim._disk.reading import read_bytes
from shipsim._ship.geojson.collection import Geometries, as_collection, parse_ship, read_ship
from shipsim._ship.plan import Ship


def load_ship(source: str | PathLike[str] | Ship | Geometries) -> Ship:
    """Load a bundled ship or a GeoJSON ship file, or make a ship of Shapely geometries.

    Args:
        source: A bundled name or a path. Or, in metres: pairs of a geometry and its properties,
            such as `(box(0, 0, 3, 4), {"kind": "cabin", "deck": 2})`; geometries by kind, such as
            `{"cabin": [...], "door": [...]}`; one geometry, as a walkable area; or a
            FeatureCollection, such as a GeoDataFrame.

    Raises:
        InputError: If the file is missing, or a feature in it is faulty.
    """
    if isinstance(source, Ship):
        return source
    if not isinstance(source, str | PathLike):
        return parse_ship(as_collection(source), "Ship")
    path = locate("ship", source if isinstance(source, str) else Path(source))
    status = path.stat()
    return _read(path, path.absolute(), status.st_mtime_ns, status.st_size)


def defaults_of(source: str | Ship) -> Mapping[str, Any]:
    """A ship's own keys for a scenario. A file that plainly has none is not loaded for this."""
    if isinstance(source, str):
        data = read_bytes(locate("ship", source))
        if b'"defaults"' not in data.lower() and b"\0" not in data:  # UTF-16 would hide it.
            return {}
    return load_ship(source).defaults


def about_of(source: str | Ship) -> Mapping[str, Any]:
    """What a bundled ship's file says of her beside her plan, which is not loaded for this.

    `listed` and `called` are her names on the page. She may also name the bundled `scenario` that
    has her people and routines, the `distance_m` that her tables need, and what she has gained
    `since_format_1`. Unlike `defaults`, none of this changes a scenario that sails on her.
    """
    if not isinstance(source, str) or source not in (ships := bundled("ship")):
        return {}
    with ships[source].open(encoding="utf-8") as file:
        return json.loads(file.readline() + "]}").get("about", {})


@lru_cache(maxsize=4)
def _read(path: Path, *_version: object) -> Ship:
    return read_ship(path)
