"""Where tasks are done: in this process, on this machine's cores, or on a Dask cluster."""

import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from shipsim._errors import InputError, StudyError
from shipsim._modes import mode_named
from shipsim._study.tasks import Done, Task, perform


def worker_count(jobs: int | None) -> int:
    """The processes to use: every core, unless told otherwise."""
    if jobs is None or jobs == -1:
        from joblib import cpu_count

        return cpu_count()
    if jobs < 1:
        raise InputError(f"jobs is {jobs}, but must be at least 1. Leave it out for every core.")
    return jobs


def perform_all(
    tasks: Sequence[Task], jobs: int | None, scheduler: str | None, advance: Callable[[float], None]
) -> Iterator[list[Done]]:
    """Yield each task's results as they arrive, in any order. `advance` counts runs."""
    modes = {mode_named(s.mode) for task in tasks for s in task.scenarios.values()}
    if jobs is None and not any(mode.worth_workers for mode in modes):
        jobs = 1
    workers = min(worker_count(jobs), len(tasks)) if len(tasks) > 1 else 1
    if scheduler is not None:
        from shipsim._study.cluster import on_cluster

        arrivals = on_cluster(tasks, scheduler)
    elif workers > 1:
        for mode in modes:
            mode.warm_up()
        arrivals = _on_cores(tasks, workers)
    else:
        for task in tasks:
            yield perform(task, partial(lambda size, share: advance(size * share), task.size))
        return
    for results in arrivals:
        advance(sum(len(done.runs) for done in results))
        yield results


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Processes started in this block ignore Ctrl-C, and leave it to this one to stop them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before or signal.SIG_DFL)


def _on_cores(tasks: Sequence[Task], workers: int) -> Iterator[list[Done]]:
    from concurrent.futures import BrokenExecutor

    from joblib import Parallel, delayed

    pool = Parallel(workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r".*tasks (which were|have been)", UserWarning)
            with _deaf_children():
                arrivals = pool(delayed(perform)(task) for task in tasks)
            yield from arrivals
    except BrokenExecutor as error:
        raise StudyError(
            "A worker was killed, perhaps for want of memory. Run the same command again to go on "
            "from the saved runs, with fewer --jobs if it recurs."
        ) from error
