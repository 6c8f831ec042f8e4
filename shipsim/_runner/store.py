"""Finished runs, kept as they arrive so that interrupted work can go on.

On disk they are named by digests, which tell whether a saved run is still the one to be computed.
"""

import hashlib
import json
import secrets
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from shipsim._base.records import Piece, Table
from shipsim._disk.arrays import read_arrays, save_arrays
from shipsim._disk.bundled import bundled, bundled_table
from shipsim._disk.reading import file_digest
from shipsim._disk.writing import WORK_FOLDER
from shipsim._runner.task import Done
from shipsim._scenario.load import input_files
from shipsim._scenario.schema import Scenario, origin, seats_are_scarce, settings
from shipsim._ship.plan import Ship


class Store:
    """Holds pieces in memory."""

    def __init__(self) -> None:
        self._pieces: dict[tuple[int, range], Piece] = {}
        self.out: Path | None = None
        """The result folder, if pieces are kept there."""
        self.outdated = 0
        """How many saved batches belong to another scenario, ship or release."""

    def has(self, point: int, runs: range) -> bool:
        """Whether a batch needs no more work."""
        return (point, runs) in self._pieces

    def put(self, done: Done) -> None:
        """Keep a batch."""
        self._pieces[done.point, done.runs] = done.piece

    def get(self, point: int, runs: range, table: str) -> Table:
        """One table of a batch that was kept. It is empty if the batch has none."""
        return self._pieces[point, runs].get(table, {})

    def columns(self, point: int, runs: range) -> list[tuple[str, str]]:
        """A batch's tables and their columns."""
        return [(name, c) for name, table in self._pieces[point, runs].items() for c in table]

    def piece(self, point: int, runs: range) -> Piece:
        """All of a batch."""
        tables = dict.fromkeys(table for table, _ in self.columns(point, runs))
        return {table: self.get(point, runs, table) for table in tables}

    def clear(self) -> None:
        """Forget everything, once the result is safe."""
        self._pieces.clear()


class DiskStore(Store):
    """Holds pieces in the result folder, under a name for each point."""

    def __init__(self, folder: Path, names: Sequence[str]) -> None:
        super().__init__()
        self.out, self._folder = folder, folder / WORK_FOLDER
        self._names, known = names, set(names)
        self.outdated = sum(path.name.split("-")[1] not in known for path in self._saved())

    def has(self, point: int, runs: range) -> bool:
        try:
            with ZipFile(self._path(point, runs)) as archive:
                return archive.testzip() is None
        except (OSError, BadZipFile):
            return False

    def put(self, done: Done) -> None:
        if done.failures:
            # Kept off the disk, so that the next attempt tries these runs again.
            return super().put(done)
        arrays = {
            json.dumps([table, column]): values
            for table, columns in done.piece.items()
            for column, values in columns.items()
        }
        save_arrays(self._path(done.point, done.runs), **arrays)

    def get(self, point: int, runs: range, table: str) -> Table:
        if super().has(point, runs):
            return super().get(point, runs, table)
        arrays = read_arrays(self._path(point, runs), lambda name: json.loads(name)[0] == table)
        return {json.loads(name)[1]: values for name, values in arrays.items()}

    def columns(self, point: int, runs: range) -> list[tuple[str, str]]:
        if super().has(point, runs):
            return super().columns(point, runs)
        with ZipFile(self._path(point, runs)) as archive:
            return [tuple(json.loads(name.removesuffix(".npy"))) for name in archive.namelist()]

    def clear(self) -> None:
        clear_saved(self._folder.parent)

    def _saved(self) -> list[Path]:
        return list(self._folder.glob("runs-*-*.npz"))

    def _path(self, point: int, runs: range) -> Path:
        return self._folder / f"runs-{self._names[point]}-{runs[0]}-{runs[-1]}.npz"


def clear_saved(out: Path) -> None:
    """Forget a folder's unfinished runs and fits, once its result is safe."""
    for pattern in ("runs-*-*.npz", "*fit-*.npz"):
        for path in (out / WORK_FOLDER).glob(pattern):
            path.unlink()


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
