"""The layouts of the last few large ships, kept on disk because their routes take seconds."""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from shipsim._base.errors import InputError
from shipsim._disk.writing import replacing
from shipsim._ship.geojson.collection import ship_to_geojson
from shipsim._ship.plan import Ship

_KEPT = 4


def recall(ship: Ship) -> Any:
    """What `keep` stored for this very plan and this release, or None."""
    # A cache only saves time, so whatever is wrong with it, the layout is computed afresh.
    with suppress(Exception):
        if (path := _path(ship)) is not None:
            with path.open("rb") as file:
                found = pickle.load(file)
            path.touch()
            return found
    return None


def keep(ship: Ship, layout: Any) -> None:
    """Store a layout, if there is a place to, and drop those longest unused."""
    with suppress(OSError, InputError, RuntimeError):
        if (path := _path(ship)) is not None:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with replacing(path) as scratch, scratch.open("wb") as file:
                # Under protocol 4, NumPy allocates the arrays that it loads, on huge pages.
                pickle.dump(layout, file, protocol=4)
            for old in sorted(path.parent.glob("layout-*.pickle"), key=os.path.getmtime)[:-_KEPT]:
                old.unlink()


def _path(ship: Ship) -> Path | None:
    folder = os.environ.get("SHIPSIM_CACHE")
    if folder == "":
        return None
    if folder is None:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = str(Path(base or Path.home() / ".cache", "shipsim"))
    versions = f"{sys.version_info[:2]} {np.__version__} {shapely.__version__}"
    digest = hashlib.sha256((versions + ship_to_geojson(ship)).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return Path(folder, f"layout-{digest.hexdigest()[:24]}.pickle")
