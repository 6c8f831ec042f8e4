"""Where tasks are done: in this process, on this machine's cores, or on a Dask cluster."""

import hashlib
import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from shipsim._base.cores import on_cores
from shipsim._base.progress import Advance, Progress
from shipsim._base.records import Piece, Table, merged
from shipsim._runner.store import DiskStore, Store, fingerprint
from shipsim._runner.task import Done, Task
from shipsim._scenario.schema import Scenario

Simulator = Callable[..., Piece]
"""Takes a table with a row of inputs for each run, and then its scenarios. It must pickle."""


class Job(NamedTuple):
    """A simulator, the scenarios to give it, and how many runs make a task."""

    simulate: Simulator
    scenarios: Sequence[Scenario]
    batch: int


@dataclass(frozen=True)
class Runner:
    """No result depends on any of these settings."""

    workers: int
    scheduler: str | None
    out: Path | None
    """The result folder, in which finished runs wait until the result is safe."""
    progress: Progress

    @property
    def starts_processes(self) -> bool:
        """Whether several tasks go to other processes here, which should find kernels compiled."""
        return self.scheduler is None and self.workers > 1

    def perform(self, tasks: Sequence[Task]) -> Iterator[Done]:
        """Yield the results as they arrive, in any order."""
        if self.scheduler is not None:
            from shipsim._runner.cluster import on_cluster

            arrivals = on_cluster(tasks, self.scheduler)
        elif (workers := min(self.workers, len(tasks))) > 1:
            arrivals = on_cores((task.perform for task in tasks), workers, in_order=False)
        else:
            for task in tasks:
                yield from task.perform(partial(self._advance, task.size))
            return
        for results in arrivals:
            self.progress.advance(sum(len(done.runs) for done in results))
            yield from results

    def simulate(self, jobs: Sequence[Job], inputs: Table) -> list[Piece]:
        """For each job, a run for each row of `inputs`, such as a sampler's draws.

        Those that an interrupted call saved are not made again. A run that fails stops them all.
        """
        count, store = len(next(iter(inputs.values()))), Store()
        if self.out is not None:
            store = DiskStore(self.out, [_name(job, inputs) for job in jobs])
        parts = [
            [range(count)[n : n + job.batch] for n in range(0, count, job.batch)] for job in jobs
        ]
        tasks = [
            _JobTask(dict(enumerate(job.scenarios)), rows, point, job.simulate, _rows(inputs, rows))
            for point, job in enumerate(jobs)
            for rows in parts[point]
            if not store.has(point, rows)
        ]
        if saved := count * len(jobs) - sum(task.size for task in tasks):
            self.progress.note(
                f"Resuming: {saved:,} of {count * len(jobs):,} runs are already saved."
            )
            self.progress.advance(saved)
        for done in self.perform(tasks) if tasks else ():
            store.put(done)
        return [merged(store.piece(point, r) for r in own) for point, own in enumerate(parts)]

    def _advance(self, size: int, share: float) -> None:
        self.progress.advance(size * share)


@dataclass(frozen=True)
class _JobTask(Task):
    point: int
    simulate: Simulator
    inputs: Table

    def perform(self, advance: Advance = lambda share: None) -> list[Done]:
        piece = self.simulate(self.inputs, *self.scenarios.values())
        advance(1)
        return [Done(self.point, self.runs, piece, {})]


def _rows(table: Table, rows: range) -> Table:
    return {name: values[rows.start : rows.stop] for name, values in table.items()}


def _name(job: Job, inputs: Table) -> str:
    """Changes with whatever could change a job's runs."""
    digest = hashlib.sha256(pickle.dumps(job.simulate))
    for name, values in inputs.items():
        digest.update(name.encode() + values.tobytes())
    digest.update("".join(map(fingerprint, job.scenarios)).encode())
    return digest.hexdigest()[:24]
