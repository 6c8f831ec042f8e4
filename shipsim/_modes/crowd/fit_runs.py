"""The runs of a fit: each at its own scale, shared among workers, and saved as they come."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from shipsim._base.cores import on_cores
from shipsim._base.records import Piece, merged
from shipsim._disk.arrays import load_arrays, save_arrays
from shipsim._inference.priors import Floats
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.outbreak_records import outbreak_piece
from shipsim._modes.crowd.sailing import outbreaks
from shipsim._modes.fits import FitRequest
from shipsim._modes.observations import Observations
from shipsim._scenario.schema import Scenario

_RUNS_PER_TASK = 200

T = TypeVar("T")
Scales = dict[int, float]
"""By the run's number."""


class FitRuns:
    """Runs are numbered as they are asked for, so a repeated fit asks for the same ones."""

    def __init__(self, scenario: Scenario, seen: Observations, request: FitRequest) -> None:
        self._scenario, self._seen, self._request, self._asked = scenario, seen, request, 0
        saved = load_arrays(request.checkpoint, "errors") if request.checkpoint else None
        self._errors: list[float] = saved[0].tolist() if saved else []
        if self._errors:
            request.progress.note(f"Resuming: {len(self._errors):,} outbreaks are already saved.")

    def errors(self, scales: Floats) -> Floats:
        """The root mean square gap to the data of a new run at each scale."""
        days, totals = np.array([(row.day - 1, row.total) for row in self._seen.fitted]).T
        runs = list(enumerate(scales.tolist(), self._asked + 1))
        self._asked += len(runs)
        missing = [pair for pair in runs if pair[0] > len(self._errors)]
        self._request.progress.advance(len(runs) - len(missing))
        for confirmed in self._in_batches(confirmed_by_day, missing):
            gaps = confirmed[:, days.astype(int)] - totals
            self._errors += np.sqrt(np.mean(gaps**2, axis=1)).tolist()
            if path := self._request.checkpoint:
                save_arrays(path, errors=np.array(self._errors))
        return np.array(self._errors[self._asked - len(scales) : self._asked])

    def whole(self, scales: Scales) -> Piece:
        """Some of the runs again in full, numbered from 1."""
        numbers = {run: number for number, run in enumerate(scales, 1)}
        return merged(self._in_batches(partial(_piece, numbers=numbers), [*scales.items()]))

    def _in_batches(
        self, work: Callable[[Scenario, Scales], T], runs: list[tuple[int, float]]
    ) -> Iterator[T]:
        batches = [dict(runs[n:][:_RUNS_PER_TASK]) for n in range(0, len(runs), _RUNS_PER_TASK)]
        calls = [partial(work, self._scenario, batch) for batch in batches]
        for number, found in enumerate(on_cores(calls, self._request.workers, in_order=True)):
            yield found
            self._request.progress.advance(len(batches[number]))


def confirmed_by_day(scenario: Scenario, scales: Scales) -> Floats:
    """A row for each run, of its running total of confirmed cases."""
    rows: dict[int, Floats] = {}
    for course in outbreaks(scenario, library_of(scenario), list(scales), scales):
        rows |= dict(zip(course.batch.runs, np.transpose(course.daily["confirmed"]), strict=True))
    return np.array([rows[run] for run in scales], np.float64)


def _piece(scenario: Scenario, scales: Scales, numbers: dict[int, int]) -> Piece:
    return merged(
        outbreak_piece(course, [numbers[run] for run in course.batch.runs])
        for course in outbreaks(scenario, library_of(scenario), list(scales), scales)
    )
