"""One run of a result, done again and held against what the result says of it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._api.arguments import whole_number
from shipsim._base.errors import InputError
from shipsim._modes.crowd.one_run import one_run
from shipsim._modes.crowd.watched import Watched
from shipsim._scenario.schema import origin
from shipsim._study.findings import Findings
from shipsim._study.repeat import AGAIN, OwnCode, Which, point_of, scenario_at


class Repeat:
    """Making one raises InputError for all that is known beforehand to stand in its way."""

    def __init__(self, findings: Findings, own: OwnCode, which: Which, run: int) -> None:
        point = point_of(findings, which)
        self.scenario = scenario_at(findings, point, own)
        self.run = whole_number("run", run, self.scenario.runs)
        daily = findings.by_point("daily")[point]
        self._daily = daily[daily["run"] == self.run]
        if self._daily.empty:
            raise InputError(f"Run {run} of {self.scenario.name} failed. Choose another run.")
        sums = own.checksums[point] if own.checksums else None
        self._checksums = [] if sums is None else sums["checksum"][sums["run"] == run].tolist()

    def days(self, chosen: Sequence[int]) -> Iterator[tuple[Watched, NDArray[np.float64]]]:
        """Some days of a crowd run, each with everyone's risk as it ends."""
        with closing(one_run(self.scenario, self.run)) as sailing:
            for day in range(1, max(chosen) + 1):
                watched, course = sailing.step(in_full=day in chosen), sailing.course
                self.require_same(day, {name: rows[-1] for name, rows in course.daily.items()})
                if course.checksums != self._checksums[:day]:
                    raise self._differs(day)
                if watched is not None:
                    yield watched, sailing.risks().copy()

    def require_same(self, day: int, figures: Mapping[str, Any]) -> None:
        """Refuse a day whose figures are not those of the result's daily table."""
        row = self._daily[self._daily["day"] == day]
        if not all(np.allclose(row[name], value, 1e-9, 0, True) for name, value in figures.items()):
            raise self._differs(day)

    def _differs(self, day: int) -> InputError:
        came_from, remedy = origin(self.scenario), AGAIN
        if came_from.person or came_from.policies:
            remedy = (
                "Your Person or Policy must act the same each time: draw only from self.rng or "
                "bridge.draws, and change nothing that it reads. Then run the study again."
            )
        return InputError(
            f"Run {self.run} of {self.scenario.name} went differently on day {day} when it was "
            f"repeated, so its contacts cannot be given. {remedy}"
        )
