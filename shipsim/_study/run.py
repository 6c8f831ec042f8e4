"""Running a study: check everything, run what is missing, and gather it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from shipsim._base.cores import worker_count
from shipsim._base.errors import InputError, StudyError, suggest
from shipsim._base.progress import Progress, Silent
from shipsim._modes import mode_named
from shipsim._modes.base import Cost
from shipsim._results.findings import Findings
from shipsim._results.folder import require_free
from shipsim._runner.runner import Runner
from shipsim._runner.store import DiskStore, Store, fingerprint
from shipsim._scenario.schema import origin
from shipsim._study.budget import announce, study_cost
from shipsim._study.design import Design
from shipsim._study.gather import gather
from shipsim._study.tasks import StudyTask, perform_all, plan_tasks, process_count
from shipsim._study.unread_keys import check_keys


def prepare(
    design: Design, jobs: int | None, out: Path | None, progress: Progress
) -> tuple[Store, list[str]]:
    """Check all the input, and return the store for the runs and the notes on the input.

    With `out`, runs are saved there as they finish, and those saved earlier are reused.
    """
    if jobs is not None:
        worker_count(jobs)
    if out is not None:
        require_free(out, design.kind.files)
    scenarios = [point.scenario for point in design.points]
    found = [n for s in scenarios for n in (*origin(s).notes, *mode_named(s.mode).check(s))]
    unread = check_keys(scenarios, len(design.scenarios) > 1)
    notes = list(dict.fromkeys([*design.notes, *unread, *found]))
    _check_outcomes(design)
    for note in notes:
        progress.note(note)
    store = _store(design, out)
    if store.outdated and not design.rounds:  # Those of its later rounds would count.
        progress.note(
            "The scenario, its files or shipsim changed since the unfinished runs in "
            f"{out} were saved. Those that no longer apply are not used."
        )
    return store, notes


def run_study(
    design: Design,
    jobs: int | None,
    scheduler: str | None,
    store: Store,
    notes: list[str],
    progress: Progress,
    exports: Mapping[Path, Cost] | None = None,
) -> Findings:
    """Do the runs that the store lacks, and summarise them all.

    `exports` are files that the caller will write too, and count towards the work announced.
    """
    scenarios = [point.scenario for point in design.points]
    lean = bool(design.outcomes)
    tasks = plan_tasks(scenarios, store, lean)
    total, missing = sum(s.runs for s in scenarios), sum(task.size for task in tasks)
    if missing < total:
        progress.note(f"Resuming: {total - missing:,} of {total:,} runs are already saved.")
    processes = process_count(scenarios, jobs)
    later = design.rounds.foreseen() if design.rounds else ()
    cost = study_cost([*scenarios, *later], 1 if later else missing / total, lean)
    cost += Cost(on_time=tuple(design.advice))
    # Days for the cache are walked on all the processes, however few the tasks.
    busy = processes if cost.cache_bytes else min(processes, max(len(tasks), 1))
    short = announce(cost, busy if scheduler is None else None, store.out, exports)
    if short and lean:
        size = f"{len(scenarios):,} settings of {scenarios[0].runs:,} run(s) each"
        size = "From the start, the search" if later else size
        progress.note(" ".join([f"{size} should take {short}.", *design.advice]))
    failures: dict[tuple[int, int], str] = {}
    for done in perform_all(tasks, Runner(processes, scheduler, store.out, progress)):
        store.put(done)
        failures |= {(done.point, run): reason for run, reason in done.failures.items()}
    if len(failures) == total:
        raise StudyError(f"Every run failed. The first: {failures[min(failures)]}")
    findings = gather(design, store, failures, notes)

    def further(label: str, more: Design) -> Findings:
        """Its runs stay on disk until the first round's store is cleared, which takes them too."""
        _, said = prepare(more, jobs, None, Silent())
        its_store = _store(more, store.out)
        return run_study(more, jobs, scheduler, its_store, said, _Round(progress, label))

    if design.rounds:
        return design.rounds.go_on(findings, further)
    return design.conclude(design, findings) if design.conclude else findings


def _store(design: Design, out: Path | None) -> Store:
    if out is None:
        return Store()
    lean = "lean" * bool(design.outcomes)
    return DiskStore(out, [fingerprint(point.scenario) + lean for point in design.points])


@dataclass(frozen=True)
class _Round(Silent):
    """The progress of a later round, whose notes would only repeat the first's."""

    whole: Progress
    label: str

    def start(self, label: str, total: float) -> None:
        self.whole.start(f"{self.label}: {label[0].lower()}{label[1:]}", total)

    def advance(self, amount: float) -> None:
        self.whole.advance(amount)


def _check_outcomes(design: Design) -> None:
    """Only a run shows which outcomes a scenario has, beyond the two that all do."""
    if unsure := [name for name in design.outcomes if name not in ("infection_ratio", "infected")]:
        (done,) = StudyTask({0: design.points[0].scenario}, range(1, 2), lean=True).perform()
        known = [name for name in done.piece.get("runs", unsure) if name != "run"]
        for name in set(unsure) - set(known):
            raise InputError(f"This scenario has no outcome {name!r}. {suggest(name, known)}")
