"""Where tasks are done: in this process, on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from shipsim._base.cores import on_cores, worker_count
from shipsim._modes import mode_named
from shipsim._study.tasks import Done, Task, perform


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
        arrivals = on_cores((partial(perform, task) for task in tasks), workers, in_order=False)
    else:
        for task in tasks:
            yield perform(task, partial(lambda size, share: advance(size * share), task.size))
        return
    for results in arrivals:
        advance(sum(len(done.runs) for done in results))
        yield results
