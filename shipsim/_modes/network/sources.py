"""Where a scenario's graphs come from: a generator, a user's edge list or the walking crowd."""

import json
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._modes.network.graph import Floats, Graph, merge_pairs
from shipsim._params.network import SYNTHETIC, WALKED
from shipsim._scenario.load import input_versions
from shipsim._scenario.schema import HABITS, Scenario, origin, settings, value_at
from shipsim._tables.kinds.edges import MAX_EDGES, EdgeList, read_edge_list

DIAMOND_PRINCESS = {"passengers": 2666, "crew": 1045}

_DAY_MINUTES = 1440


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
        label = origin(scenario).label
        if not self.people:
            raise InputError(f"{label}: nobody is on board. Raise people.passengers.")
        for key, count in (("network.passenger_edges", passengers), ("network.crew_edges", crew)):
            if count and value_at(scenario, key) >= self.people:
                raise InputError(
                    f"{label}: {key} is {value_at(scenario, key)}, but only "
                    f"{self.people:,} people are on board. Make it fewer than that."
                )
        edges = passengers * network.passenger_edges + crew * network.crew_edges
        if edges > MAX_EDGES:
            raise InputError(
                f"{label}: the graph would have about {edges:,} edges, past the "
                f"limit of {MAX_EDGES:,}. Lower one of: {', '.join(self.keys)}."
            )

    def build(self, number: int) -> Graph:
        from shipsim._modes.network.synthetic import dual_barabasi_albert

        (passengers, crew), network = self._counts, self._scenario.network
        random = stream(self._scenario.seed, number, "graph")
        return dual_barabasi_albert(
            passengers, crew, network.passenger_edges, network.crew_edges, random
        )


class FromEdgeList(Source):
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
            a, b = np.append(a, contacts["a"]), np.append(b, contacts["b"])
            a, b, ticks = merge_pairs(a, b, np.append(ticks, crowd.today.contact_ticks))
        crowd.close()
        minutes = ticks / (60 * TICKS_PER_S * days)
        graph = Graph(self._setup.roster.crew, a, b, minutes / network.reference_minutes)
        return graph.keeping(ticks > 0)


def source_class(scenario: Scenario) -> type[Source]:
    """The source that `network.graph` names."""
    words: dict[str, type[Source]] = {SYNTHETIC: Synthetic, WALKED: Walked}
    return words.get(scenario.network.graph, FromEdgeList)


def graph_key(scenario: Scenario) -> Hashable:
    """Scenarios with equal values have the same graphs."""
    kind, keys = source_class(scenario), settings(scenario)
    values = [scenario.network.graph, scenario.seed if kind.random else None]
    for key in kind.keys:
        table, _, name = key.partition(".")
        values.append(keys[table][name] if name else keys[table])
    walk = (scenario.ship, origin(scenario).person, scenario.start, scenario.days)
    return json.dumps(values), input_versions(scenario), walk if kind is Walked else None


def read_graph(path: Path, reference_minutes: float) -> tuple[Graph, list[str]]:
    """The graph, and notes that count whatever was merged, dropped or filled in."""
    listed = read_edge_list(path)
    numbers = {person: number for number, person in enumerate(sorted(listed.crew))}
    crew = np.array([listed.crew[person] for person in numbers], np.bool_)
    a, b = (np.array([numbers[p] for p in end], np.int32) for end in (listed.a, listed.b))
    durations = np.array(listed.durations, np.float64)
    loops = a == b
    instants = (durations == 0) & ~loops
    a, b, durations = (column[~loops & ~instants] for column in (a, b, durations))
    if not len(a):
        raise InputError(f"{path} has no contact between two people. Add a row for each pair.")

    blank = np.isnan(durations)
    timed = not blank.all()
    if timed:
        durations[blank] = np.median(durations[~blank])
    a, b, durations = merge_pairs(a, b, durations)
    found = [
        f"{len(crew):,} people ({crew.sum():,} known to be crew) and {len(a):,} edges",
        f"Repeated edges merged{', their durations added' * timed}: {len(blank) - len(a):,}",
        f"Self-loops dropped: {loops.sum():,}",
    ]
    if instants.any():
        found.append(f"Contacts of no length dropped: {instants.sum():,}")
    weights = None
    if timed:
        found.append(f"Blank durations given the median: {blank.sum():,}")
        weights = _weights(durations, listed, reference_minutes, found)
    else:
        found.append("There are no durations, so all edges transmit alike")
    return Graph(crew, a, b, weights), [*listed.notes, f"{path}: {'. '.join(found)}."]


def _weights(
    durations: Floats, listed: EdgeList, reference_minutes: float, found: list[str]
) -> Floats:
    if listed.unit_minutes is None:
        found.append(
            f"Durations have no unit, so their mean counts as {reference_minutes:g} minutes a day "
            "(name them seconds, minutes or hours to have them taken as they are)"
        )
        return durations / durations.mean()
    minutes = durations * listed.unit_minutes / listed.days
    found.append(
        "Durations are taken as the time together each day"
        if listed.days == 1
        else f"Durations are averaged over the file's {listed.days:,} days"
    )
    if too_long := (minutes.round() > _DAY_MINUTES).sum():
        found.append(f"Pairs with over 24 hours a day, which suggests another unit: {too_long:,}")
    return minutes / reference_minutes
