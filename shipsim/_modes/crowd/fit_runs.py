"""The runs of a fit: replayed over stored walks, shared among workers, and saved as they come."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from shipsim._base.cores import on_cores
from shipsim._disk.arrays import load_arrays, save_arrays
from shipsim._inference.priors import Floats
from shipsim._modes.crowd.stored_walks import replay, store_walk
from shipsim._modes.fits import FitRequest
from shipsim._modes.observations import Observations
from shipsim._modes.records import RunRecord

_REPLAYS_PER_TASK = 20


class FitRuns:
    """Runs are numbered as they are asked for, so a repeated fit asks for the same ones."""

    def __init__(self, seen: Observations, request: FitRequest, folder: Path) -> None:
        self._seen, self._request, self._asked = seen, request, 0
        saved = load_arrays(request.checkpoint, "errors") if request.checkpoint else None
        self._errors: list[float] = saved[0].tolist() if saved else []
        if self._errors:
            request.progress.note(f"Resuming: {len(self._errors):,} replays are already saved.")
        count = seen.scenario.outbreak.fit_walks
        request.progress.start(f"Walking {count} voyages to replay", count)
        calls = [partial(store_walk, seen.scenario, run, folder) for run in range(1, count + 1)]
        self._walks = []
        for walk in on_cores(calls, request.workers, in_order=True):
            self._walks.append(walk)
            request.progress.advance(1)

    def errors(self, scales: Floats) -> Floats:
        """The root mean square gap to the data of one replay at each scale."""
        days, totals = np.array([(row.day - 1, row.total) for row in self._seen.fitted]).T
        for batch in self._replay(scales, whole=False):
            confirmed = np.array(batch)[:, days.astype(int)]
            self._errors += np.sqrt(np.mean((confirmed - totals) ** 2, axis=1)).tolist()
            if path := self._request.checkpoint:
                save_arrays(path, errors=np.array(self._errors))
        return np.array(self._errors[self._asked - len(scales) : self._asked])

    def records(self, scales: Floats) -> list[RunRecord]:
        """One whole run at each scale."""
        return [record for batch in self._replay(scales, whole=True) for record in batch]

    def _replay(self, scales: Floats, whole: bool) -> Iterator[list[Any]]:
        """Yield the batches in order, less those whose errors are saved."""
        runs = list(enumerate(scales.tolist(), self._asked + 1))
        self._asked += len(runs)
        calls, progress = [], self._request.progress
        for number, first in enumerate(range(0, len(runs), _REPLAYS_PER_TASK)):
            walk, batch = self._walks[number % len(self._walks)], runs[first:][:_REPLAYS_PER_TASK]
            if batch[0][0] <= len(self._errors):
                progress.advance(len(batch))
            else:
                calls.append(partial(replay, self._seen.scenario, walk, batch, whole))
        for results in on_cores(calls, self._request.workers, in_order=True):
            yield results
            progress.advance(len(results))
