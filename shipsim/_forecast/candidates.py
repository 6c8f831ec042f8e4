"""Outbreaks that may be the ship's own: each has its values from the prior, and its own luck.

They run up to today once, under the scenario as it is. A copy of that state then goes on under
each option, which can therefore change nothing of the past.
"""

import math
import zlib
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import lean_kernel
from shipsim._base.records import Piece, Table, merged
from shipsim._days.library import Library
from shipsim._disease.control import RunGroup
from shipsim._disease.outbreak.arrays import BOARDED, BY_MEAL, IN_PORT, ModelConstants, RunState
from shipsim._disease.outbreak.boarding import infect_in_port
from shipsim._disease.outbreak.care import is_aboard, report_time
from shipsim._disease.outbreak.course import Outbreaks, walk_of
from shipsim._forecast.prior import Draws
from shipsim._inference.importance_sampling import Stopping
from shipsim._inference.priors import Floats
from shipsim._interventions._base import worst_share
from shipsim._modes.crowd.crowds import library_of, setup_of
from shipsim._modes.crowd.records import Cases
from shipsim._runner.runner import Job, Runner
from shipsim._scenario.schema import Scenario, origin
from shipsim._tables.cases.log import Clock

_OWN = (
    *("prevalence", "meal_on", "meal_portions", "scale"),
    *("reported_share", "report_delay", "crew_susceptibility"),
)
_PERSON_RUNS_PER_TASK = 1_500_000
_RUNS_PER_POLICY_TASK = 20

BestCase = Callable[[NDArray[np.int32], int], Floats]
"""Given some runs' logs so far and the day reached, the most that their log-likelihoods can be."""


class Candidates(Outbreaks):
    """Beside the scenario's measures, each ship responds in its own way once it has many cases."""

    def __init__(self, scenario: Scenario, library: Library, draws: Draws) -> None:
        runs = draws["run"].tolist()
        own = {name: draws[name] for name in _OWN} | {"crew_prevalence": draws["prevalence"]}
        super().__init__(scenario, library, runs, own)
        self._draws, self.survey = draws, None
        self.responded_on = np.zeros(len(runs), np.int64)
        self.own_days = np.zeros((len(runs), scenario.days), np.int64)
        """A checksum of the orders of each day on which a policy moved people, or else 0."""

    def begin_day(self, day: int) -> list[RunGroup]:
        groups, batch, draws = super().begin_day(day), self.batch, self._draws
        if not groups[0].usual:
            self.own_days[0, day - 1] = zlib.crc32(f"{day} {groups[0].orders.digest()}".encode())
        if (in_port := draws["port_on"] == day).any():
            infect_in_port(batch.state, batch.model, draws["port_share"] * in_port, day)
        due = worst_share(batch.state.runs["known"], batch.heads) >= draws["responds_at"]
        due &= self.responded_on == 0
        self.responded_on[due] = day
        batch.state.runs["rate"][due] *= 1 - draws["response_cut"][due]
        return groups


def simulate_logs(
    scenario: Scenario,
    today: int,
    clock: Clock,
    inputs: Table,
    runner: Runner,
    best_case: BestCase | None = None,
) -> Table:
    """Each run's `counts` of new cases by day and role, as the ship's log would have them today.

    `inputs` has the numbers of the runs, in order, and their draws. Given a `best_case`, it also
    has the columns of `Stopping`, and `survival` is 0 for each run that was stopped.
    """
    simulate = partial(_by_batch, partial(_logs, today, clock, best_case))
    size = _task_size(scenario, len(inputs["run"]), _PERSON_RUNS_PER_TASK, runner)
    (piece,) = runner.simulate([Job(simulate, [scenario], size)], _by_walk(scenario, inputs))
    return piece["logs"]


def simulate_futures(
    scenario: Scenario, options: Sequence[Scenario], today: int, inputs: Table, runner: Runner
) -> list[Table]:
    """What holds today in each run, and what comes of it by arrival under each option.

    The options go through the runs together, but for those with a policy, which each take a pass.
    """
    simulate, count = partial(_by_batch, partial(_futures, today)), len(inputs["run"])
    together = [n for n, option in enumerate(options) if not _alone([option])]
    size = _task_size(scenario, count, _PERSON_RUNS_PER_TASK // 2, runner)
    parts = [(together, size)] if together else []
    parts += [([n], _RUNS_PER_POLICY_TASK) for n in range(len(options)) if n not in together]
    jobs = [Job(simulate, [scenario, *(options[n] for n in part)], size) for part, size in parts]
    pieces = zip(parts, runner.simulate(jobs, _by_walk(scenario, inputs)), strict=True)
    found = {n: piece[str(at)] for (part, _), piece in pieces for at, n in enumerate(part)}
    return [found[n] for n in range(len(options))]


def _task_size(scenario: Scenario, runs: int, person_runs: int, runner: Runner) -> int:
    most = person_runs // ((scenario.people.passengers or 0) + (scenario.people.crew or 0))
    return int(np.clip(min(most, -(-runs // (2 * runner.workers))), 50, 2000))


def _by_walk(scenario: Scenario, inputs: Table) -> Table:
    """With the runs in this order, most tasks read the days of one walk alone."""
    order = np.argsort(_walks(scenario, inputs), kind="stable")
    return {name: values[order] for name, values in inputs.items()}


def _walks(scenario: Scenario, inputs: Table) -> NDArray[np.int64]:
    setup = setup_of(scenario)
    return np.array([walk_of(scenario, setup, run) for run in inputs["run"].tolist()])


def _alone(scenarios: Sequence[Scenario]) -> bool:
    """A user's policy takes one run at a time."""
    return any(origin(scenario).policies for scenario in scenarios)


def _by_batch(read: Callable[..., Piece], inputs: Table, *scenarios: Scenario) -> Piece:
    libraries, runs = [library_of(scenario) for scenario in scenarios], inputs["run"]
    (scenario, library), *options = zip(scenarios, libraries, strict=True)
    batches = np.arange(len(runs)) if _alone(scenarios) else _walks(scenario, inputs)
    found = []
    try:
        for rows in (batches == batch for batch in np.unique(batches)):
            own = {name: values[rows] for name, values in inputs.items()}
            piece = read(Candidates(scenario, library, own), own, *options)
            found.append({name: {"run": runs[rows]} | table for name, table in piece.items()})
    finally:
        for each in libraries:
            each.rest()
    return merged(found)


def _logs(
    today: int, clock: Clock, best_case: BestCase | None, course: Candidates, inputs: Table
) -> Piece:
    survival = np.ones(len(inputs["run"]))
    for day in range(1, today + 1):
        groups = (g._replace(rows=g.rows[survival[g.rows] > 0]) for g in course.begin_day(day))
        course.spread([group for group in groups if len(group.rows)])
        if best_case and day < today:
            best = best_case(_log_so_far(course, today, clock), day)
            survival = Stopping(*(inputs[name] for name in Stopping._fields)).after(survival, best)
    return {"logs": {"counts": _log_so_far(course, today, clock), "survival": survival}}


def _log_so_far(course: Candidates, today: int, clock: Clock) -> NDArray[np.int32]:
    """By run, day and role: today's log, were nobody else to be infected or tested."""
    batch = course.batch
    counts = np.zeros((len(batch.runs), today, 2), np.int32)
    counts[:, : batch.day] = np.diff(np.stack(course.known, axis=1), axis=1, prepend=0)
    _complete_the_logs(batch.state, batch.model, batch.day, clock == "onset", counts)
    return counts


@lean_kernel
def _complete_the_logs(
    state: RunState, model: ModelConstants, day: int, by_onset: bool, counts: NDArray[np.int32]
) -> None:
    """Add the reports that are to come after this day, and perhaps move each case to its onset."""
    today = counts.shape[1]
    for r in range(len(counts)):
        run = state.runs[r]
        for case in state.cases[r, : run["cases"]]:
            counted_on, role = case["confirmed_on"], state.crew[case["person"]]
            if counted_on == 0 and day < today and is_aboard(case):
                time = report_time(run, case, float(day))
                if time <= today and not model.params[0]["needs_test"]:
                    counted_on = max(math.ceil(time), day + 1)
                    counts[r, counted_on - 1, role] += 1
            if by_onset and case["onset"] < counted_on:
                onset_on = max(math.ceil(case["onset"]), math.floor(case["infected"]) + 1)
                counts[r, counted_on - 1, role] -= 1
                counts[r, min(onset_on, counted_on) - 1, role] += 1


def _futures(today: int, past: Candidates, _: Table, *options: tuple[Scenario, Library]) -> Piece:
    past.sail(today)
    now, cost_so_far, before = Cases(past), past.cost(), past.batch.state.runs.copy()
    records = now.records
    unknown = (records["confirmed_on"] == 0) & np.isinf(records["left"])
    so_far = {
        "infected_so_far": before["cases"],
        "unknown_today": now.count(unknown & (today < records["recovered"])),
        "boarded_infected": now.count(records["route"] == BOARDED),
        "by_a_meal": now.count(~now.has_source & (records["route"] == BY_MEAL)),
        "in_port": now.count(records["route"] == IN_PORT),
        "responded_on": past.responded_on.copy(),
    }
    found = {}
    for number, option in enumerate(options):
        course = past.copy() if number + 1 < len(options) else past
        course.switch_to(*option)
        course.sail(course.scenario.days)
        cases, known = Cases(course), np.stack(course.known, axis=1)
        unknown_severity = 1 if course.scenario.outbreak.severity else np.nan
        found[str(number)] = so_far | {
            "own_days": course.own_days,
            "past": known[:, :today],
            "to_come": known[:, today - 1 :] - known[:, today - 1 : today],
            "infected": course.batch.state.runs["cases"],
            "left_infected": cases.count(cases.left_infected & (cases.left > today - 1)),
            "admitted": cases.count(cases.records["outcome"] > 0) * unknown_severity,
            "cost": course.cost() - cost_so_far,
            "confined_days": np.stack(course.daily["confined"], axis=1)[:, today:].sum(axis=1),
            "tests": course.batch.state.runs["tests"] - before["tests"],
        }
    return found
