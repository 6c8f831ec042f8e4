"""Finished runs, kept as they arrive so that an interrupted study can go on."""

import json
from collections.abc import Sequence
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from shipsim._base.records import Piece, Table
from shipsim._disk.arrays import read_arrays, save_arrays
from shipsim._results.folder import WORK_FOLDER
from shipsim._study.design import Point
from shipsim._study.fingerprint import fingerprint
from shipsim._study.tasks import Done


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

    def clear(self) -> None:
        """Forget everything, once the result is safe."""
        self._pieces.clear()


class DiskStore(Store):
    """Holds pieces in the result folder, named by all that they depend on."""

    def __init__(self, folder: Path, points: Sequence[Point], lean: bool = False) -> None:
        super().__init__()
        self.out, self._folder = folder, folder / WORK_FOLDER
        self._names = [fingerprint(point.scenario) + "lean" * lean for point in points]
        known = set(self._names)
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
        for path in self._saved():
            path.unlink()

    def _saved(self) -> list[Path]:
        return list(self._folder.glob("runs-*-*.npz"))

    def _path(self, point: int, runs: range) -> Path:
        return self._folder / f"runs-{self._names[point]}-{runs[0]}-{runs[-1]}.npz"
