"""Running scenarios on the few graphs that their runs share, and what such a study will take."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache

import numpy as np

from shipsim._base.errors import InputError
from shipsim._base.progress import Advance
from shipsim._base.records import Columns, Piece, RunRecord, Table, stack
from shipsim._modes.base import WALK_S, Cost, Mode, of_rows
from shipsim._modes.network.epidemic import Run, beta_for, reproduction_number
from shipsim._modes.network.graph import Graph
from shipsim._modes.network.sources import FromEdgeList, Synthetic, Walked, graph_key, source_class
from shipsim._params.network import FITTED_BETA, SYNTHETIC, WALKED
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, origin

_GRAPHS = {f'"{SYNTHETIC}"': Synthetic, "an edge list": FromEdgeList, f'"{WALKED}"': Walked}
_SOURCES_KEPT = 2

_GRAPH_S, _RUN_S = 100e-6, 0.5e-6
"""For one person, with the default number of edges."""
_DAY_S = 30e-6
_DEGREES_BYTES = 10_000
"""Each run keeps its graph's tally."""


class Graphs:
    """A source's graphs, and what follows from each, worked out once."""

    def __init__(self, scenario: Scenario) -> None:
        self.source = source_class(scenario)(scenario)
        self.graph = cache(self.source.build)
        self._reference_minutes = scenario.network.reference_minutes
        self._rates: dict[tuple[int, str], tuple[float, float]] = {}
        self._degrees: dict[int, Columns] = {}

    def number_for(self, scenario: Scenario, run: int) -> int:
        """Runs take the graphs in turn."""
        return (run - 1) % scenario.network.graphs + 1 if self.source.random else 1

    def record(self, scenario: Scenario, run: int) -> RunRecord:
        """One run, on its graph."""
        number = self.number_for(scenario, run)
        beta, r0 = self.rates(scenario, number)
        result = Run(scenario, beta, self.graph(number), run)
        outcomes = result.outcomes() | {"beta": beta, "r0": r0}
        return RunRecord(outcomes, {"daily": result.daily()}, {"degrees": self._tally(number)})

    def rates(self, scenario: Scenario, number: int) -> tuple[float, float]:
        """The scenario's beta and R0 on one of the graphs."""
        key = (number, scenario.network.model_dump_json(exclude={"isolation", "evacuation"}))
        if key not in self._rates:
            graph = self.graph(number)
            beta = _beta(scenario, graph)
            self._rates[key] = beta, reproduction_number(scenario.network, beta, graph)
        return self._rates[key]

    def _tally(self, number: int) -> Columns:
        """The people of each degree, counting every edge, and then only the long ones."""
        if number not in self._degrees:
            graph = self.graph(number)
            graphs = {0.0: graph}
            if graph.weights is not None:
                graphs[self._reference_minutes] = graph.keeping(graph.weights >= 1)
            parts = [np.unique(g.degrees(), return_counts=True) for g in graphs.values()]
            self._degrees[number] = {
                "least_minutes": np.repeat(list(graphs), [len(degrees) for degrees, _ in parts]),
                "degree": np.concatenate([degrees for degrees, _ in parts]),
                "people": np.concatenate([people for _, people in parts]),
            }
        return self._degrees[number]


class NetworkMode(Mode):
    """Infection passes along the edges of a fixed graph, a day at a time."""

    # A graph costs as much as hundreds of runs, and every worker would build them all.
    worth_workers = False

    def __init__(self) -> None:
        self._kept: list[tuple[Hashable, Graphs]] = []

    def check(self, scenario: Scenario) -> Sequence[str]:
        graphs, network = self.graphs(scenario), scenario.network
        first_cases = network.first_symptomatic + network.first_exposed[1]
        if first_cases > graphs.source.people:
            raise InputError(
                f"{origin(scenario).label}: network.first_symptomatic and network.first_exposed "
                f"come to {first_cases:,} people, but the graph has {graphs.source.people:,}. "
                "Lower them."
            )
        if network.r0 is None:
            _given_beta(scenario)
        else:
            graphs.rates(scenario, 1)
        notes = list(graphs.source.notes)
        if network.graph != SYNTHETIC and network.beta is None and network.r0 is None:
            notes.append(
                f"The default rate, {FITTED_BETA}, was fitted on the synthetic graph. "
                "Set network.r0 or network.beta to suit this one."
            )
        return notes

    def ignores(self, scenario: Scenario, key: str) -> str | None:
        readers = {words: kind for words, kind in _GRAPHS.items() if _among(key, kind.keys)}
        if key.startswith("infection.") and not readers:
            return self._unread(scenario, key)
        if readers and source_class(scenario) not in readers.values():
            needed = " or ".join(readers)
            return f"has no effect on this graph. It needs network.graph to be {needed}."
        return super().ignores(scenario, key)

    def notes_on(self, scenario: Scenario, table: Callable[[str], Table]) -> Sequence[str]:
        network = scenario.network
        measures = {"isolation": network.isolation, "evacuation": network.evacuation}
        return [
            f"network.{name} never started: no run had {params.at_cases} people ill at once."
            for name, params in measures.items()
            if params.at_cases and np.isnan(table("runs")[f"{name}_day"]).all()
        ]

    def cost(self, scenarios: Sequence[Scenario]) -> Cost:
        """Graphs that several scenarios share are counted once. Every worker builds them all."""
        total = Cost()
        graphs: dict[Hashable, float] = {}
        for scenario in scenarios:
            source, network, runs = self.graphs(scenario).source, scenario.network, scenario.runs
            each = _GRAPH_S * (not isinstance(source, FromEdgeList))
            if isinstance(source, Walked):
                each += WALK_S * min(network.walk_days, scenario.days)
            graphs[graph_key(scenario)] = min(network.graphs, runs) * source.people * each
            seconds = runs * (source.people * _RUN_S + scenario.days * _DAY_S)
            total += Cost(seconds, piece_bytes=runs * _DEGREES_BYTES)
            total += of_rows(runs * scenario.days, 19, 4) + of_rows(runs, 28, 5)
        return total + Cost(lone_seconds=sum(graphs.values()))

    def runs_per_task(self, scenario: Scenario) -> int:
        return 50

    def shared_work(self, scenario: Scenario) -> Hashable:
        return graph_key(scenario)

    def warm_up(self, scenarios: Sequence[Scenario]) -> None:
        scenario = load_scenario("network", {"days": 1, "network.first_exposed": 0})
        a, b = np.array([[0], [1]], np.int32)
        for weights in (None, np.ones(1)):
            Run(scenario, FITTED_BETA, Graph(np.zeros(2, np.bool_), a, b, weights), run=1)

    def simulate(self, scenarios: Sequence[Scenario], runs: range, advance: Advance) -> list[Piece]:
        graphs = self.graphs(scenarios[0])
        records: list[list[RunRecord]] = [[] for _ in scenarios]
        for run in runs:
            for found, scenario in zip(records, scenarios, strict=True):
                found.append(graphs.record(scenario, run))
            advance(1 / len(runs))
        return [stack(dict(zip(runs, found, strict=True))) for found in records]

    def graphs(self, scenario: Scenario) -> Graphs:
        """The scenario's graphs, kept while the next scenarios have the same."""
        key, kept = graph_key(scenario), dict(self._kept)
        kept[key] = graphs = kept.pop(key, None) or Graphs(scenario)
        self._kept = list(kept.items())[-_SOURCES_KEPT:]
        return graphs


def _beta(scenario: Scenario, graph: Graph) -> float:
    network = scenario.network
    if network.r0 is None:
        return _given_beta(scenario)
    if network.r0 > (most := reproduction_number(network, 1, graph)):
        raise InputError(
            f"{origin(scenario).label}: network.r0 is {network.r0:g}, but even certain "
            f"transmission gives only {most:.3g} on this graph. Lower it, or set "
            "network.beta in its place."
        )
    return _scaled(scenario, beta_for(network, network.r0, graph))


def _given_beta(scenario: Scenario) -> float:
    given = scenario.network.beta
    return _scaled(scenario, FITTED_BETA if given is None else given)


def _scaled(scenario: Scenario, beta: float) -> float:
    if (scaled := beta * scenario.network.beta_scale) > 1:
        raise InputError(
            f"{origin(scenario).label}: network.beta_scale makes the daily chance of transmission "
            f"{scaled:.3g}, which is above 1. Keep the scale to {1 / beta:.4g} or less."
        )
    return scaled


def _among(key: str, keys: Sequence[str]) -> bool:
    return key in keys or key.partition(".")[0] in keys
