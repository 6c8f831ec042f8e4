"""Where tasks are done: in this process, on this machine's cores, or on a Dask cluster."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from shipsim._base.cores import on_cores, worker_count
from shipsim._base.progress import Progress
from shipsim._modes import mode_named
from shipsim._modes.base import Mode
from shipsim._scenario.schema import Scenario
from shipsim._study.tasks import Done, Task, perform


def process_count(scenarios: Iterable[Scenario], jobs: int | None) -> int:
    """Every core by default, unless all the runs cost too little to be worth it."""
    worth_it = jobs is not None or any(mode_named(s.mode).worth_workers for s in scenarios)
    return worker_count(jobs) if worth_it else 1


def perform_all(
    tasks: Sequence[Task], processes: int, scheduler: str | None, progress: Progress
) -> Iterator[list[Done]]:
    """Yield each task's results as they arrive, in any order."""
    by_mode: dict[Mode, list[Scenario]] = defaultdict(list)
    for scenario in {point: s for task in tasks for point, s in task.scenarios.items()}.values():
        by_mode[mode_named(scenario.mode)].append(scenario)
    if scheduler is None:
        for mode, scenarios in by_mode.items():
            mode.prepare(scenarios, processes, progress)
    total = sum(task.size for task in tasks)
    progress.start(f"Simulating {total:,} run{'s' * (total != 1)}", total)
    if scheduler is not None:
        from shipsim._study.cluster import on_cluster

        arrivals = on_cluster(tasks, scheduler)
    elif len(tasks) > 1 and (workers := min(processes, len(tasks))) > 1:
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
