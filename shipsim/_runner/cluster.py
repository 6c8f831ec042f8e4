"""Tasks on a Dask cluster, whose workers need share no disk with the client.

The last four functions are for the workers: they check the release, and copy the user's files.
"""

import hashlib
import logging
import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory
from typing import Any

from shipsim._base.errors import InputError, StudyError
from shipsim._runner.store import product_digest
from shipsim._runner.task import Done, Task
from shipsim._scenario.load import input_files, load_scenario

_CONNECT_S = 10
_PATIENCE_S = 30
"""For a first worker, for one to take the place of the last, and for the scheduler's answer."""
_LOOK_EVERY_S = 1
_TASKS_PER_THREAD = 3
_GO_ON = "run the same command again to go on from the saved runs."


def on_cluster(tasks: Sequence[Task], address: str) -> Iterator[list[Done]]:
    """Yield each task's results as they arrive. The user's files travel with the tasks."""
    study = f"shipsim-{secrets.token_hex(8)}"
    with _connected(address) as client:
        try:
            _require_same_product(client, address)
            yield from _results(client, address, tasks, study)
        except Exception as error:
            if isinstance(error, InputError | StudyError) or _answers(client):
                raise
            raise StudyError(
                f"The Dask scheduler at {address} was lost. Start it again, and {_GO_ON}"
            ) from error
        finally:
            if client.status == "running":
                with suppress(Exception):
                    client.run(remove_copies, study, on_error="ignore", callback_timeout=_CONNECT_S)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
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
    # The client logs pages of tracebacks on losing its scheduler, which is reported here instead.
    log = logging.getLogger("distributed.client")
    disabled, log.disabled = log.disabled, True
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close()
        log.disabled = disabled


def _results(client: Any, address: str, tasks: Sequence[Task], study: str) -> Iterator[list[Done]]:
    import cloudpickle

    waiting, checked = iter(tasks), gate()
    running: set[Any] = set()
    finished: SimpleQueue[Any] = SimpleQueue()
    threads, left = _threads(client, address), len(tasks)
    while left:
        # A few at a time, so that finished results never pile up on the cluster.
        for task in islice(waiting, max(_TASKS_PER_THREAD * next(threads) - len(running), 0)):
            call = partial(perform_remotely, task, files_of(task), study)
            future = client.submit(checked, product_digest(), cloudpickle.dumps(call), pure=False)
            future.add_done_callback(finished.put)
            running.add(future)
        try:
            future = finished.get(timeout=_LOOK_EVERY_S)
        except Empty:
            continue
        if (found := _result(client, future)) is None:
            future.add_done_callback(finished.put)
            continue
        running.remove(future)
        left -= 1
        yield found


def _result(client: Any, future: Any) -> list[Done] | None:
    """None if its worker was lost before it could be fetched, so that it is being done again."""
    from distributed import KilledWorker

    try:
        found = future.result(timeout=_CONNECT_S)
    except TimeoutError:
        return None
    except KilledWorker as error:
        raise StudyError(
            "A run killed every Dask worker that tried it, perhaps for want of memory. Give them "
            f"more, and {_GO_ON}"
        ) from error
    if isinstance(found, str):
        raise _refusal(", ".join(client.who_has([future]).get(future.key, ())), found)
    return found


def _threads(client: Any, address: str) -> Iterator[int]:
    """The cluster's size, as workers come and go. Dask itself would wait for one for ever."""
    last_seen = time.monotonic()
    while True:
        count, now = sum(client.nthreads(callback_timeout=_PATIENCE_S).values()), time.monotonic()
        if count:
            last_seen = now
        elif now > last_seen + _PATIENCE_S:
            raise StudyError(
                f"Every worker of {address} was lost. Start some with `dask worker {address}`, "
                f"and {_GO_ON}"
            )
        yield count
        while time.monotonic() < now + _LOOK_EVERY_S:
            yield count


def _answers(client: Any) -> bool:
    with suppress(Exception):
        return client.status == "running" and client.nthreads(callback_timeout=2) is not None
    return False


def _require_same_product(client: Any, address: str) -> None:
    """Those who join later are checked by each task."""
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_S)
    except TimeoutError:
        raise InputError(f"{address} has no workers. Start some: dask worker {address}") from None
    for worker, fault in client.run(gate(), product_digest(), b"").items():
        if fault:
            raise _refusal(worker, fault)


def _refusal(worker: str, fault: str) -> InputError:
    return InputError(f"The worker {worker} {fault}. Install this one on all, or stop that worker.")


Files = dict[Path, bytes]


def gate() -> Callable[[str, bytes], object]:
    """A function that makes a pickled call if the worker has the right release, or says why not.

    Being nested, it travels as code, and so runs on a worker with any shipsim or none.
    """

    def checked(digest: str, call: bytes) -> object:
        import pickle

        try:
            from shipsim._runner.store import product_digest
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
    return replace(task, scenarios=local).perform()


def remove_copies(study: str, dask_worker: Any) -> None:
    """Dask passes the worker to an argument of that name."""
    shutil.rmtree(Path(dask_worker.local_directory, study), ignore_errors=True)
