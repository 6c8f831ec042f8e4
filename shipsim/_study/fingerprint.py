"""Digests that tell whether a saved run is still the run that would be computed."""

import hashlib
import json
import secrets
from functools import cache
from pathlib import Path

from shipsim._disk.bundled import bundled, bundled_table
from shipsim._results.folder import file_digest
from shipsim._scenario.load import input_files
from shipsim._scenario.schema import Scenario, origin, seats_are_scarce, settings
from shipsim._ship.plan import Ship


@cache
def product_digest() -> str:
    """Changes with any source file, or bundled ship, disease or table."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix)
    data = [
        *bundled("ship").values(),
        *bundled("disease").values(),
        *sorted(bundled_table("any").parent.glob("*")),
    ]
    digest = hashlib.sha256()
    for path in sources + data:
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def fingerprint(scenario: Scenario) -> str:
    """Changes with whatever could change a run of the scenario."""
    keys = settings(scenario) | dict.fromkeys(("name", "description"))
    if not seats_are_scarce(scenario):  # Where they are, it matters whether each run has a walk.
        del keys["runs"]
    files = [file_digest(path) for path in input_files(scenario).values()]
    digest = hashlib.sha256(json.dumps([product_digest(), keys, files]).encode())
    if isinstance(scenario.ship, Ship):
        from shipsim._ship.geojson.collection import ship_to_geojson

        digest.update(ship_to_geojson(scenario.ship).encode())
    if origin(scenario).person is not None or origin(scenario).policies:
        # No digest could follow all that a user's code depends on, so its runs are never reused.
        digest.update(secrets.token_bytes())
    return digest.hexdigest()[:24]
