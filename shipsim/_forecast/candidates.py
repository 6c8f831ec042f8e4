"""Outbreaks that may be the ship's own: each has its values from the prior, and its own luck.

They run up to today under the scenario as it is. Only then do they switch to an option, which can
therefore change nothing of the past.
"""

import zlib
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from shipsim._base.records import Piece, Table, merged
from shipsim._days.library import Library
from shipsim._disease.control import RunGroup
from shipsim._disease.outbreak.arrays import BOARDED, BY_MEAL, IN_PORT
from shipsim._disease.outbreak.boarding import infect_in_port
from shipsim._disease.outbreak.course import Outbreaks, walk_of
from shipsim._forecast.prior import Draws
from shipsim._inference.importance_sampling import Runs
from shipsim._interventions._base import worst_share
from shipsim._modes.crowd.crowds import library_of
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


class Candidates(Outbreaks):
    """Beside the scenario's measures, each ship responds in its own way once it has many cases."""

    def __init__(self, scenario: Scenario, library: Library, draws: Draws) -> None:
        runs = draws["run"].tolist()
        own = {name: draws[name] for name in _OWN} | {"crew_prevalence": draws["prevalence"]}
        super().__init__(scenario, library, runs, own)
        self._draws = draws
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


def simulate(
    read: Callable[..., Table],
    scenarios: Sequence[Sequence[Scenario]],
    runs: Runs,
    draws: Draws,
    runner: Runner,
) -> list[Table]:
    """What `read` finds in these runs, under each scenario and the option that may follow it."""
    people = scenarios[0][0].people
    size = _PERSON_RUNS_PER_TASK // ((people.passengers or 0) + (people.crew or 0))
    size = int(np.clip(min(size, -(-len(runs) * len(scenarios) // (2 * runner.workers))), 50, 2000))
    jobs = [
        Job(partial(_simulate, read), each, _RUNS_PER_POLICY_TASK if _alone(each) else size)
        for each in scenarios
    ]
    return [piece["runs"] for piece in runner.simulate(jobs, {"run": runs, **draws})]


def _simulate(read: Callable[..., Table], inputs: Table, *scenarios: Scenario) -> Piece:
    libraries, runs = [library_of(scenario) for scenario in scenarios], inputs["run"]
    (scenario, library), *option = zip(scenarios, libraries, strict=True)
    groups = np.array([walk_of(scenario, library.setup, run) for run in runs.tolist()])
    if _alone(scenarios):
        groups = groups * len(runs) + np.arange(len(runs))  # Those of one walk still follow on.
    found = []
    try:
        for rows in (groups == group for group in np.unique(groups)):
            course = Candidates(scenario, library, {k: v[rows] for k, v in inputs.items()})
            found.append({"runs": {"run": runs[rows]} | read(course, *option)})
    finally:
        for each in libraries:
            each.rest()
    return merged(found)


def _alone(scenarios: Sequence[Scenario]) -> bool:
    """A user's policy takes one run at a time."""
    return any(origin(scenario).policies for scenario in scenarios)


def logs(today: int, clock: Clock, course: Candidates) -> Table:
    """Each run's new cases by day and role, as the ship's log would have them today."""
    course.sail(today)
    counts = np.diff(np.stack(course.known, axis=1), axis=1, prepend=0)
    if clock == "onset":
        cases = Cases(course)
        confirmed_on = cases.records["confirmed_on"]
        moved = (confirmed_on > 0) & (cases.onset_on < confirmed_on)
        for sign, days in ((-1, confirmed_on), (1, np.minimum(cases.onset_on, today))):
            cells = 2 * (days - 1) + cases.of_crew
            counts += sign * cases.count_by(cells, 2 * today, moved).reshape(counts.shape)
    return {"counts": counts.astype(np.int32)}


def future(today: int, course: Candidates, option: tuple[Scenario, Library] | None = None) -> Table:
    """What holds today in each run, and what comes of it by the day of arrival."""
    course.sail(today)
    now, cost_so_far = Cases(course), course.cost()
    records, tests = now.records, course.batch.state.runs["tests"].copy()
    unknown = (records["confirmed_on"] == 0) & np.isinf(records["left"])
    found = {
        "infected_so_far": course.batch.state.runs["cases"].copy(),
        "unknown_today": now.count(unknown & (today < records["recovered"])),
        "boarded_infected": now.count(records["route"] == BOARDED),
        "by_a_meal": now.count(~now.has_source & (records["route"] == BY_MEAL)),
        "in_port": now.count(records["route"] == IN_PORT),
        "responded_on": course.responded_on.copy(),
    }
    if option:
        course.switch_to(*option)
    course.sail(course.scenario.days)
    cases, known = Cases(course), np.stack(course.known, axis=1)
    severe = cases.count(cases.records["outcome"] > 0) * (
        1 if course.scenario.outbreak.severity else np.nan
    )
    return found | {
        "own_days": course.own_days,
        "past": known[:, :today],
        "to_come": known[:, today - 1 :] - known[:, today - 1 : today],
        "infected": course.batch.state.runs["cases"],
        "left_infected": cases.count(cases.left_infected & (cases.left > today - 1)),
        "admitted": severe,
        "cost": course.cost() - cost_so_far,
        "confined_days": np.stack(course.daily["confined"], axis=1)[:, today:].sum(axis=1),
        "tests": course.batch.state.runs["tests"] - tests,
    }
