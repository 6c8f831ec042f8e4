"""One run: an outbreak under a scenario's measures, and its figures."""

from functools import partial

import numpy as np

from shipsim._base.random import stream
from shipsim._base.records import Columns
from shipsim._modes.network.epidemic import Epidemic
from shipsim._modes.network.graph import Graph
from shipsim._modes.network.kernel import COUNTS, EVACUATED, SYMPTOMATIC, Ints
from shipsim._params.network import DIED_OUT_BELOW, Measure
from shipsim._scenario.schema import Scenario, day_number

_TOTALS = ("infected", "cases", "evacuated", "evacuated_infected")
_DAILY_BY_GROUP = ("symptomatic", "infected", "cases")


class Course:
    """The whole voyage, which is simulated on construction. Measures act in the morning."""

    def __init__(self, scenario: Scenario, beta: float, graph: Graph, run: int) -> None:
        self._scenario, self._streams = scenario, partial(stream, scenario.seed, run)
        self._epidemic = epidemic = Epidemic(scenario.network, beta, graph, self._streams)
        self._began: dict[str, float] = {}
        isolation, evacuation = scenario.network.isolation, scenario.network.evacuation
        days = np.empty((scenario.days, *epidemic.counts.shape), np.int64)
        for day in range(1, scenario.days + 1):
            if isolation.cut and self._days_in("isolation", isolation, day) == 1:
                draws = self._streams("isolation").random(len(graph.a))
                epidemic.keep_edges(draws >= isolation.cut)
            if evacuation.per_day and (
                1 <= self._days_in("evacuation", evacuation, day) <= evacuation.days
            ):
                epidemic.evacuate(self._queue()[: evacuation.per_day])
            epidemic.step()
            days[day - 1] = epidemic.counts
        groups = {"": days[:, 0] + days[:, 1], "_passengers": days[:, 0], "_crew": days[:, 1]}
        self._curves = {
            suffix: dict(zip(COUNTS, counts.T, strict=True)) for suffix, counts in groups.items()
        }

    def daily(self) -> Columns:
        """The rows of daily.csv."""
        everyone = self._curves[""]
        table: Columns = {
            "day": np.arange(1, self._scenario.days + 1),
            "infection_ratio": everyone["infected"] / len(self._epidemic.graph),
            "infected": everyone["infected"],
            **everyone,
        }
        for suffix, curves in self._curves.items():
            table |= {name + suffix: curves[name] for name in _DAILY_BY_GROUP}
        return table

    def outcomes(self) -> dict[str, float]:
        """The outbreak's part of a row of runs.csv."""
        epidemic, infected = self._epidemic, self._curves[""]["infected"][-1]
        people, first = len(epidemic.graph), epidemic.first_cases
        found = {"infection_ratio": infected / people}
        for suffix, curves in self._curves.items():
            peak_at = curves["symptomatic"].argmax()
            peak = curves["symptomatic"][peak_at]
            figures = {name: curves[name][-1] for name in _TOTALS}
            figures |= {"peak": peak, "peak_day": peak_at + 1.0 if peak else np.nan}
            figures["embarked"] = sum(curves[state][0] for state in COUNTS[: EVACUATED + 1])
            found |= {name + suffix: value for name, value in figures.items()}
        small = infected - first < DIED_OUT_BELOW * (people - first)
        found["died_out"] = int(epidemic.over and small)
        return found | {f"{m}_day": self._began.get(m, np.nan) for m in ("isolation", "evacuation")}

    def _days_in(self, name: str, measure: Measure, day: int) -> float:
        """1 on a measure's first day, and 0 before it."""
        if name not in self._began:
            if measure.at_cases is None:
                due = day >= day_number(self._scenario, measure.from_ or 1)
            else:
                due = self._epidemic.symptomatic >= measure.at_cases
            if not due:
                return 0
            self._began[name] = float(day)
        return day - self._began[name] + 1

    def _queue(self) -> Ints:
        """Those who may leave, in one random order for the run."""
        people = self._epidemic.people
        may_leave = (people["state"] != SYMPTOMATIC) & (people["state"] != EVACUATED)
        if self._scenario.network.evacuation.who == "passengers":
            may_leave &= ~self._epidemic.graph.crew
        order = self._streams("evacuation").permutation(len(people))
        return order[may_leave[order]]
