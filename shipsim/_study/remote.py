"""What runs on a Dask worker: the check of its release, and a task on copies of the files."""

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from shipsim._scenario.load import input_files, load_scenario
from shipsim._study.tasks import Done, Task, perform

Files = dict[Path, bytes]


def gate() -> Callable[[str, bytes], object]:
    """A function that makes a pickled call if the worker has the right release, or says why not.

    Being nested, it travels as code, and so runs on a worker with any shipsim or none.
    """

    def checked(digest: str, call: bytes) -> object:
        import pickle

        try:
            from shipsim._study.fingerprint import product_digest
        except ImportError as error:
            return f"lacks this release of shipsim ({error})"
        if product_digest() != digest:
            return "has another release of shipsim"
        return pickle.loads(call)() if call else None

    return checked


def files_of(task: Task) -> Files:
    """The user's files that a task reads."""
    paths = {p for scenario in task.scenarios.values() for p in input_files(scenario).values()}
    return {path: path.read_bytes() for path in paths}


def perform_remotely(task: Task, files: Files, study: str) -> list[Done]:
    """The copies are in the worker's own folder, which Dask clears even if the worker is killed."""
    from distributed import get_worker

    folder, copies = Path(get_worker().local_directory, study), {}
    for path, content in files.items():
        copy = folder / hashlib.sha256(content).hexdigest()[:24] / path.name
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=copy.parent) as scratch:
                Path(scratch, "part").write_bytes(content)
                Path(scratch, "part").replace(copy)
        copies[path] = copy
    local = {
        point: load_scenario(s, {key: copies[path] for key, path in input_files(s).items()})
        for point, s in task.scenarios.items()
    }
    return perform(replace(task, scenarios=local))


def remove_copies(study: str, dask_worker: Any) -> None:
    """Dask passes the worker to an argument of that name."""
    shutil.rmtree(Path(dask_worker.local_directory, study), ignore_errors=True)
