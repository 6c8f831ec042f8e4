"""Outbreaks that may be the ship's own: each has its values from the prior, and its own luck."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from shipsim._base.cores import on_cores
from shipsim._base.progress import Advance
from shipsim._base.records import Table, merged
from shipsim._disease.control import RunGroup
from shipsim._disease.outbreak.boarding import infect_in_port
from shipsim._disease.outbreak.course import Outbreaks, walk_of
from shipsim._forecast.prior import Draws
from shipsim._interventions._base import worst_share
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.outbreak_cases import Cases
from shipsim._scenario.schema import Scenario
from shipsim._tables.cases.log import Clock

_OWN = (
    *("prevalence", "meal_on", "meal_portions", "scale"),
    *("reported_share", "report_delay", "crew_susceptibility"),
)
_PERSON_RUNS_PER_TASK = 1_500_000

Runs = NDArray[np.int64]
Reader = Callable[["Candidates"], Table]


class Candidates(Outbreaks):
    """Beside the scenario's measures, each ship responds in its own way once it has many cases."""

    def __init__(self, scenario: Scenario, runs: Sequence[int], draws: Draws) -> None:
        own = {name: draws[name] for name in _OWN} | {"crew_prevalence": draws["prevalence"]}
        super().__init__(scenario, library_of(scenario), runs, own)
        self._draws = draws
        self.responded_on = np.zeros(len(runs), np.int64)

    def begin_day(self, day: int) -> list[RunGroup]:
        groups, batch, draws = super().begin_day(day), self.batch, self._draws
        if (in_port := draws["port_on"] == day).any():
            infect_in_port(batch.state, batch.model, draws["port_share"] * in_port, day)
        due = worst_share(batch.state.runs["known"], batch.heads) >= draws["responds_at"]
        due &= self.responded_on == 0
        self.responded_on[due] = day
        batch.state.runs["rate"][due] *= 1 - draws["response_cut"][due]
        return groups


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


def read_each(
    jobs: Sequence[tuple[Scenario, Reader]],
    runs: Runs,
    draws: Draws,
    workers: int,
    advance: Advance,
) -> list[Table]:
    """Make these runs of each scenario, and gather what its reader finds, in the runs' order."""
    people = jobs[0][0].people
    size = _PERSON_RUNS_PER_TASK // ((people.passengers or 0) + (people.crew or 0))
    size = int(np.clip(min(size, -(-len(runs) * len(jobs) // (2 * workers))), 50, 2000))
    parts = [slice(first, first + size) for first in range(0, len(runs), size)]
    calls = (
        partial(_read, scenario, reader, runs[part], {k: v[part] for k, v in draws.items()})
        for scenario, reader in jobs
        for part in parts
    )
    found = []
    for table in on_cores(calls, workers, in_order=True):
        found.append({"runs": table})
        advance(len(table["run"]))
    return [merged(found[n : n + len(parts)])["runs"] for n in range(0, len(found), len(parts))]


def _read(scenario: Scenario, reader: Reader, runs: Runs, draws: Draws) -> Table:
    library = library_of(scenario)
    try:
        return merged({"runs": t} for t in _by_walk(scenario, reader, runs, draws))["runs"]
    finally:
        library.rest()


def _by_walk(scenario: Scenario, reader: Reader, runs: Runs, draws: Draws) -> Iterator[Table]:
    setup = library_of(scenario).setup
    walks = np.array([walk_of(scenario, setup, run) for run in runs.tolist()])
    for rows in (walks == walk for walk in np.unique(walks)):
        course = Candidates(scenario, runs[rows].tolist(), {k: v[rows] for k, v in draws.items()})
        yield {"run": runs[rows]} | reader(course)
