"""A study's runs as tasks for the runner. Scenarios that can share their work go together."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from shipsim._base.cores import worker_count
from shipsim._base.progress import Advance
from shipsim._base.records import Piece, merged
from shipsim._base.user_traceback import reason
from shipsim._modes import mode_named
from shipsim._modes.base import Mode
from shipsim._runner.runner import Runner
from shipsim._runner.store import Store
from shipsim._runner.task import Done, Task
from shipsim._scenario.schema import Scenario

_MOST_SHARING = 256


@dataclass(frozen=True)
class StudyTask(Task):
    """Some runs of some of a study's points, by their numbers."""

    lean: bool = False
    """Whether to keep only the table of runs."""

    @property
    def size(self) -> int:
        return len(self.scenarios) * len(self.runs)

    def perform(self, advance: Advance = lambda share: None) -> list[Done]:
        """If it fails, its runs are done one by one, so that only those at fault are lost."""
        try:
            pairs = zip(self.scenarios, self._simulate(advance), strict=True)
            return [Done(point, self.runs, piece, {}) for point, piece in pairs]
        except Exception as error:
            if self.size == 1:
                return [Done(min(self.scenarios), self.runs, {}, {self.runs[0]: reason(error)})]
        done = []
        for point, scenario in self.scenarios.items():
            kept, failures = [], {}
            for run in self.runs:
                try:
                    alone = replace(self, scenarios={point: scenario}, runs=range(run, run + 1))
                    kept += alone._simulate(lambda share: None)
                except Exception as error:
                    failures[run] = reason(error)
            done.append(Done(point, self.runs, merged(kept), failures))
        return done

    def _simulate(self, advance: Advance) -> list[Piece]:
        scenarios = list(self.scenarios.values())
        pieces = mode_named(scenarios[0].mode).simulate(scenarios, self.runs, advance)
        return [{"runs": piece["runs"]} for piece in pieces] if self.lean else pieces


def batches(scenario: Scenario) -> list[range]:
    """A scenario's runs, in the batches in which they are computed and saved."""
    size = mode_named(scenario.mode).runs_per_task(scenario)
    return [range(n, min(n + size, scenario.runs + 1)) for n in range(1, scenario.runs + 1, size)]


def plan_tasks(scenarios: Sequence[Scenario], store: Store, lean: bool) -> list[StudyTask]:
    """Of the batches that the store lacks, gather those that can share their work."""
    groups: dict[Hashable, dict[range, dict[int, Scenario]]] = defaultdict(dict)
    for point, scenario in enumerate(scenarios):
        group = groups[scenario.mode, mode_named(scenario.mode).shared_work(scenario)]
        for runs in batches(scenario):
            if not store.has(point, runs):
                group.setdefault(runs, {})[point] = scenario
    return [
        StudyTask(dict(list(sharing.items())[first : first + _MOST_SHARING]), runs, lean)
        for group in groups.values()
        for runs, sharing in group.items()
        for first in range(0, len(sharing), _MOST_SHARING)
    ]


def process_count(scenarios: Iterable[Scenario], jobs: int | None) -> int:
    """Every core by default, unless all the runs cost too little to be worth it."""
    worth_it = jobs is not None or any(mode_named(s.mode).worth_workers for s in scenarios)
    return worker_count(jobs) if worth_it else 1


def perform_all(tasks: Sequence[StudyTask], runner: Runner) -> Iterator[Done]:
    """Let each mode prepare what its tasks share, and then yield their results, in any order."""
    by_mode: dict[Mode, list[Scenario]] = defaultdict(list)
    for scenario in {point: s for task in tasks for point, s in task.scenarios.items()}.values():
        by_mode[mode_named(scenario.mode)].append(scenario)
    for mode, scenarios in by_mode.items() if runner.scheduler is None else ():
        mode.prepare(scenarios, runner.workers, runner.progress)
    total = sum(task.size for task in tasks)
    runner.progress.start(f"Simulating {total:,} run{'s' * (total != 1)}", total)
    for mode, scenarios in by_mode.items() if runner.starts_processes and tasks[1:] else ():
        mode.warm_up(scenarios)
    return runner.perform(tasks)
