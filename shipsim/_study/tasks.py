"""The unit of work: some runs of some scenarios that share what they can."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from shipsim._base.progress import Advance
from shipsim._base.records import Piece, merged
from shipsim._base.user_traceback import reason
from shipsim._modes import mode_named
from shipsim._scenario.schema import Scenario

_MOST_SHARING = 256


@dataclass(frozen=True)
class Task:
    """`scenarios` are keyed by their point's number in the study."""

    scenarios: dict[int, Scenario]
    runs: range
    lean: bool = False
    """Whether to keep only the table of runs."""

    @property
    def size(self) -> int:
        """The number of run records that it makes."""
        return len(self.scenarios) * len(self.runs)


@dataclass(frozen=True)
class Done:
    """What came of one point's share of a task."""

    point: int
    runs: range
    piece: Piece
    failures: dict[int, str]
    """Why each failed run did."""


def batches(scenario: Scenario) -> list[range]:
    """A scenario's runs, in the batches in which they are computed and saved."""
    size = mode_named(scenario.mode).runs_per_task(scenario)
    return [range(n, min(n + size, scenario.runs + 1)) for n in range(1, scenario.runs + 1, size)]


def plan_tasks(
    wanted: Iterable[tuple[int, Scenario, Sequence[range]]], lean: bool = False
) -> list[Task]:
    """Gather the batches that can share their work."""
    groups: dict[Hashable, dict[range, dict[int, Scenario]]] = defaultdict(dict)
    for point, scenario, missing in wanted:
        group = groups[scenario.mode, mode_named(scenario.mode).shared_work(scenario)]
        for runs in missing:
            group.setdefault(runs, {})[point] = scenario
    return [
        Task(dict(list(sharing.items())[first : first + _MOST_SHARING]), runs, lean)
        for group in groups.values()
        for runs, sharing in group.items()
        for first in range(0, len(sharing), _MOST_SHARING)
    ]


def perform(task: Task, advance: Advance = lambda share: None) -> list[Done]:
    """Do a task. If it fails, do its runs one by one, so that only those at fault are lost."""
    try:
        found = _simulate(task, advance)
        pairs = zip(task.scenarios, found, strict=True)
        return [Done(point, task.runs, piece, {}) for point, piece in pairs]
    except Exception as error:
        if task.size == 1:
            return [Done(min(task.scenarios), task.runs, {}, {task.runs[0]: reason(error)})]
    done = []
    for point, scenario in task.scenarios.items():
        kept, failures = [], {}
        for run in task.runs:
            try:
                alone = replace(task, scenarios={point: scenario}, runs=range(run, run + 1))
                kept += _simulate(alone, lambda share: None)
            except Exception as error:
                failures[run] = reason(error)
        done.append(Done(point, task.runs, merged(kept), failures))
    return done


def _simulate(task: Task, advance: Advance) -> list[Piece]:
    scenarios = list(task.scenarios.values())
    pieces = mode_named(scenarios[0].mode).simulate(scenarios, task.runs, advance)
    return [{"runs": piece["runs"]} for piece in pieces] if task.lean else pieces
