"""From a name or a path to a ship."""

from functools import lru_cache
from os import PathLike
from pathlib import Path

from shipsim._bundled import locate
from shipsim._ship.geojson import read_ship
from shipsim._ship.plan import Ship


def load_ship(source: str | PathLike[str] | Ship) -> Ship:
    """Load a bundled ship or a GeoJSON ship file.

    Raises:
        InputError: If the file is missing, or a feature in it is faulty.
    """
    if isinstance(source, Ship):
        return source
    path = locate("ship", source if isinstance(source, str) else Path(source))
    status = path.stat()
    return _read(path, path.absolute(), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=4)
def _read(path: Path, *_version: object) -> Ship:
    return read_ship(path)
