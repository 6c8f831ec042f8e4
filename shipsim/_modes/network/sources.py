"""Where a scenario's graphs come from: a generator, a user's file or the walking crowd."""

import json
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._modes.network.graph import Graph, merge_pairs
from shipsim._modes.network.measured import read_graph
from shipsim._params.network import SYNTHETIC, WALKED
from shipsim._scenario.load import input_versions
from shipsim._scenario.schema import HABITS, Scenario, origin, settings, value_at
from shipsim._tables.kinds.edges import MAX_EDGES

DIAMOND_PRINCESS = {"passengers": 2666, "crew": 1045}


class Source(ABC):
    """Checks its input when it is made, and builds graphs when asked."""

    keys: tuple[str, ...]
    """The scenario's keys that shape its graphs."""
    random = True
    people: int
    notes: Sequence[str] = ()

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario

    @abstractmethod
    def build(self, number: int) -> Graph:
        """One of the graphs, counting from 1."""


class Synthetic(Source):
    """Preferential attachment."""

    keys = ("people.passengers", "people.crew", "network.passenger_edges", "network.crew_edges")

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        passengers, crew = self._counts = [
            usual if (given := getattr(scenario.people, group)) is None else given
            for group, usual in DIAMOND_PRINCESS.items()
        ]
        self.people, network = passengers + crew, scenario.network
        if not self.people:
            raise InputError(
                f"{origin(scenario).label}: nobody is on board. Raise people.passengers."
            )
        for key, count in (("network.passenger_edges", passengers), ("network.crew_edges", crew)):
            if count and value_at(scenario, key) >= self.people:
                raise InputError(
                    f"{origin(scenario).label}: {key} is {value_at(scenario, key)}, but only "
                    f"{self.people:,} people are on board. Make it fewer than that."
                )
        edges = passengers * network.passenger_edges + crew * network.crew_edges
        if edges > MAX_EDGES:
            raise InputError(
                f"{origin(scenario).label}: the graph would have about {edges:,} edges, past the "
                f"limit of {MAX_EDGES:,}. Lower one of: {', '.join(self.keys)}."
            )

    def build(self, number: int) -> Graph:
        from shipsim._modes.network.synthetic import dual_barabasi_albert

        (passengers, crew), network = self._counts, self._scenario.network
        random = stream(self._scenario.seed, number, "graph")
        return dual_barabasi_albert(
            passengers, crew, network.passenger_edges, network.crew_edges, random
        )


class Measured(Source):
    """A user's edge list."""

    keys = ("network.reference_minutes",)
    random = False

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        path = Path(scenario.network.graph)
        if not path.exists():
            raise InputError(
                f"{origin(scenario).label}: network.graph names {path}, but there is no such file. "
                f'Give an edge list\'s path, "{SYNTHETIC}" or "{WALKED}".'
            )
        self._graph, self.notes = read_graph(path, scenario.network.reference_minutes)
        self.people = len(self._graph)

    def build(self, number: int) -> Graph:
        return self._graph


class Walked(Source):
    """Graph n holds the contacts of the first days of the crowd mode's run n."""

    keys = (
        *("ship", "people", *HABITS, "infection.distance_m"),
        *("network.walk_days", "network.reference_minutes"),
    )

    def __init__(self, scenario: Scenario) -> None:
        from shipsim._crowd.setup import Setup

        super().__init__(scenario)
        self._setup = Setup(scenario)
        self.people, self.notes = len(self._setup.roster), self._setup.notes

    def build(self, number: int) -> Graph:
        from shipsim._crowd.crowd import Crowd
        from shipsim._crowd.walking.state import TICKS_PER_S

        network = self._scenario.network
        days = min(network.walk_days, self._scenario.days)
        crowd = Crowd(self._setup, number)
        a, b, ticks = merge_pairs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))
        for _ in range(days):
            crowd.step()
            contacts = crowd.today.contacts
            lengths = crowd.today.contact_ticks
            a, b, ticks = merge_pairs(
                np.append(a, contacts["a"]), np.append(b, contacts["b"]), np.append(ticks, lengths)
            )
        crowd.close()
        minutes = ticks / (60 * TICKS_PER_S * days)
        graph = Graph(self._setup.roster.crew, a, b, minutes / network.reference_minutes)
        return graph.keeping(ticks > 0)


def kind_of(scenario: Scenario) -> type[Source]:
    """The source that `network.graph` names."""
    words: dict[str, type[Source]] = {SYNTHETIC: Synthetic, WALKED: Walked}
    return words.get(scenario.network.graph, Measured)


def identity(scenario: Scenario) -> Hashable:
    """Scenarios with equal values have the same graphs."""
    kind, keys = kind_of(scenario), settings(scenario)
    values = [scenario.network.graph, scenario.seed if kind.random else None]
    for key in kind.keys:
        table, _, name = key.partition(".")
        values.append(keys[table][name] if name else keys[table])
    walk = (scenario.ship, origin(scenario).person, scenario.start, scenario.days)
    return json.dumps(values), input_versions(scenario), walk if kind is Walked else None
