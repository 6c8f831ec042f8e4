"""What a study on a network will take."""

from collections.abc import Callable, Hashable, Sequence

from shipsim._modes.cost import WALK_S, Cost, of_rows
from shipsim._modes.network.sources import Measured, Source, Walked, identity
from shipsim._scenario.schema import Scenario

_GRAPH_S, _RUN_S = 100e-6, 0.5e-6
"""For one person, with the default number of edges."""
_DAY_S = 30e-6
_DEGREES_BYTES = 10_000
"""Each run keeps its graph's tally."""


def study_cost(scenarios: Sequence[Scenario], source_of: Callable[[Scenario], Source]) -> Cost:
    """Graphs that several scenarios share are counted once. Every worker builds them all."""
    total = Cost()
    graphs: dict[Hashable, float] = {}
    for scenario in scenarios:
        source, network, runs = source_of(scenario), scenario.network, scenario.runs
        each = _GRAPH_S * (not isinstance(source, Measured))
        if isinstance(source, Walked):
            each += WALK_S * min(network.walk_days, scenario.days)
        graphs[identity(scenario)] = min(network.graphs, runs) * source.people * each
        seconds = runs * (source.people * _RUN_S + scenario.days * _DAY_S)
        total += Cost(seconds, piece_bytes=runs * _DEGREES_BYTES)
        total += of_rows(runs * scenario.days, 19, 4) + of_rows(runs, 28, 5)
    return total + Cost(lone_seconds=sum(graphs.values()))
