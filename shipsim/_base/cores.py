"""Calls on this machine's cores, which stop cleanly on Ctrl-C or when a worker is lost."""

import atexit
import gc
import math
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from shipsim._base.errors import InputError, StudyError
from shipsim._base.startup import allow_shortcuts, shortcuts_allowed

T = TypeVar("T")
_SETTINGS = ("SHIPSIM_CACHE", "SHIPSIM_CACHE_GB")

_LOOK_EVERY_S = 0.2


def worker_count(jobs: int | None) -> int:
    """The processes to use: every core, unless told otherwise."""
    if jobs is None or jobs == -1:
        from joblib import cpu_count

        return cpu_count()
    if jobs < 1:
        raise InputError(f"jobs is {jobs}, but must be at least 1. Leave it out for every core.")
    return jobs


def on_cores(calls: Iterable[Callable[[], T]], workers: int, *, in_order: bool) -> Iterator[T]:
    """Yield what each call returns. With one worker, they are made in this process."""
    with _dispatched(calls, workers, in_order) as arrivals:
        yield from arrivals


@contextmanager
def starting_workers(workers: int, function: Callable[..., object]) -> Iterator[None]:
    """While this block runs, the workers for later calls start, and import what a function needs.

    They must do so in order to receive it.
    """
    calls = [partial(callable, function)] * (workers if workers > 1 else 0)
    with _dispatched(calls, workers, False) as arrivals:
        try:
            yield
        except Exception:  # The workers may then serve the next call. Ctrl-C does not wait.
            list(arrivals)
            raise
        list(arrivals)


@contextmanager
def _dispatched(
    calls: Iterable[Callable[[], T]], workers: int, in_order: bool
) -> Iterator[Iterator[T]]:
    from concurrent.futures import BrokenExecutor

    from joblib import Parallel, delayed

    order = "generator" if in_order else "generator_unordered"
    bound = {"initializer": _start_worker, "initargs": (os.getpid(), shortcuts_allowed())}
    pool = Parallel(workers, return_as=order, batch_size=1, max_nbytes=None, **bound)
    settings = {name: os.environ.get(name) for name in _SETTINGS}
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r".*tasks (which were|have been)", UserWarning)
            with _children_ignore_interrupts():
                arrivals = pool(
                    delayed(_call_in_worker)(settings, call) if workers > 1 else delayed(call)()
                    for call in calls
                )
            yield arrivals
    except BrokenExecutor as error:
        raise StudyError(
            "A worker was killed, perhaps for want of memory. Run the same command again to go on "
            "from the saved runs, with fewer --jobs if it recurs."
        ) from error


def _start_worker(parent: int, shortcuts: bool) -> None:
    end_with(parent)
    # Imports, a ship and a day's plans are each a great many small objects, and none is garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # Or the collector would look through them all as the worker ends.
    if shortcuts:
        allow_shortcuts()


def _call_in_worker(settings: dict[str, str | None], call: Callable[[], T]) -> T:
    """Workers are used again, and may have started before these variables were last set."""
    from joblib.externals.loky import process_executor

    # A worker's ships and days would pass for a leak, for which it is replaced and loses them.
    process_executor._MAX_MEMORY_LEAK_SIZE = math.inf
    for name, value in settings.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
    return call()


@contextmanager
def _children_ignore_interrupts() -> Iterator[None]:
    """Processes started in this block ignore Ctrl-C, and leave it to this one to stop them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before or signal.SIG_DFL)


def end_with(parent: int) -> None:
    """End this helper process with the one that started it, however that one ends.

    It watches from a thread, which runs beside the kernels since they hold no interpreter lock.
    """

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_LOOK_EVERY_S)
        os._exit(1)

    if os.name == "posix":  # Elsewhere an orphan keeps its parent's number.
        threading.Thread(target=watch, daemon=True).start()
