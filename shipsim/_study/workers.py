"""Where tasks are done: in this process, on this machine's cores, or on a Dask cluster."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from shipsim._base.cores import on_cores, worker_count
from shipsim._base.progress import Progress
from shipsim._modes import mode_named
from shipsim._modes.base import Mode
from shipsim._scenario.schema import Scenario
from shipsim._study.tasks import Done, Task, perform


def perform_all(
    tasks: Sequence[Task], jobs: int | None, scheduler: str | None, progress: Progress
) -> Iterator[list[Done]]:
    """Yield each task's results as they arrive, in any order."""
    by_mode: dict[Mode, list[Scenario]] = defaultdict(list)
    for scenario in {point: s for task in tasks for point, s in task.scenarios.items()}.values():
        by_mode[mode_named(scenario.mode)].append(scenario)
    if jobs is None and not any(mode.worth_workers for mode in by_mode):
        jobs = 1
    if scheduler is None:
        for mode, scenarios in by_mode.items():
            mode.prepare(scenarios, worker_count(jobs), progress)
    total = sum(task.size for task in tasks)
    progress.start(f"Simulating {total:,} run{'s' * (total != 1)}", total)
    if scheduler is not None:
        from shipsim._study.cluster import on_cluster

        arrivals = on_cluster(tasks, scheduler)
    elif len(tasks) > 1 and (workers := min(worker_count(jobs), len(tasks))) > 1:
        for mode, scenarios in by_mode.items():
            mode.warm_up(scenarios)
        arrivals = on_cores((partial(perform, task) for task in tasks), workers, in_order=False)
    else:
        for task in tasks:
            yield perform(task, partial(lambda n, share: progress.advance(n * share), task.size))
        return
    for results in arrivals:
        progress.advance(sum(len(done.runs) for done in results))
        yield results
