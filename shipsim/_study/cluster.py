"""Tasks on a Dask cluster, whose workers need share no disk with the client."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from shipsim._base.errors import InputError, StudyError
from shipsim._scenario.load import input_files, load_scenario
from shipsim._study.fingerprint import product_digest
from shipsim._study.tasks import Done, Task, perform

_CONNECT_S = 10
_TASKS_PER_THREAD = 3

Files = dict[Path, bytes]


def on_cluster(tasks: Sequence[Task], address: str) -> Iterator[list[Done]]:
    """Yield each task's results as they arrive. The user's files travel with the tasks."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In the source folder, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    with client:
        _require_same_product(client, address)
        waiting = (
            client.submit(_perform_remotely, task, _files_of(task), pure=False) for task in tasks
        )
        # A few at a time, so that finished results never pile up on the cluster.
        window = _TASKS_PER_THREAD * sum(client.nthreads().values())
        running = as_completed(list(islice(waiting, window)), loop=client.loop)
        for future in running:
            try:
                yield future.result()
            except KilledWorker as error:
                raise StudyError("A run killed every Dask worker that tried it.") from error
            running.update(list(islice(waiting, 1)))


def _require_same_product(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=3 * _CONNECT_S)
        digests = client.run(_worker_digest)
    except TimeoutError:
        raise InputError(f"{address} has no workers. Start some: dask worker {address}") from None
    except ImportError as error:
        raise InputError(f"A worker of {address} lacks shipsim ({error}). Install it.") from None
    if others := [worker for worker, digest in digests.items() if digest != product_digest()]:
        raise InputError(
            f"The worker {others[0]} has another release of shipsim. Install this one on all."
        )


def _worker_digest() -> str:
    return product_digest()


def _files_of(task: Task) -> Files:
    paths = {p for scenario in task.scenarios.values() for p in input_files(scenario).values()}
    return {path: path.read_bytes() for path in paths}


@cache
def _worker_folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="shipsim-")


def _perform_remotely(task: Task, files: Files) -> list[Done]:
    copies = {}
    for path, content in files.items():
        copy = Path(_worker_folder().name, hashlib.sha256(content).hexdigest()[:24], path.name)
        if not copy.exists():
            copy.parent.mkdir(exist_ok=True)
            with TemporaryDirectory(dir=copy.parent) as scratch:
                Path(scratch, "part").write_bytes(content)
                Path(scratch, "part").replace(copy)
        copies[path] = copy
    local = {
        point: load_scenario(s, {key: copies[path] for key, path in input_files(s).items()})
        for point, s in task.scenarios.items()
    }
    return perform(replace(task, scenarios=local))
