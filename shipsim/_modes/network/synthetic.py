"""The dual Barabasi-Albert graph of Zhu et al. (2022), grown by NetworkX.

Each newcomer brings a passenger's or a crew member's number of edges. By preferential attachment,
each edge goes to the earlier person i with the chance k_i / sum_j k_j, where k is the degree.
"""

from collections.abc import Iterable
from itertools import chain
from random import Random
from typing import Any

import networkx as nx
import numpy as np

from shipsim._modes.network.graph import Graph, merge_pairs


class QuickChoice(Random):
    """NetworkX calls `choice` for every edge. This one is quicker, and even to a part in 10^8."""

    def choice(self, seq: Any) -> Any:
        return seq[int(self.random() * len(seq))]


class _Star(nx.Graph):
    """The graph to grow from. It only lists the edges added, at a fraction of the usual cost."""

    def __init__(self, spokes: int) -> None:
        super().__init__()
        for spoke in range(1, spokes + 1):
            self.add_edge(0, spoke)
        self.added: list[int] = []

    def copy(self, as_view: bool = False) -> "_Star":
        return self

    def add_edges_from(self, ebunch_to_add: Iterable[tuple[int, int]], **_: Any) -> None:
        self.added.extend(chain.from_iterable(ebunch_to_add))


def dual_barabasi_albert(
    passengers: int, crew: int, passenger_edges: int, crew_edges: int, random: np.random.Generator
) -> Graph:
    """Each newcomer is a passenger by chance, so the two counts hold only on average."""
    people, seed = passengers + crew, QuickChoice(int(random.integers(2**63)))
    if not (passengers and crew):
        passenger_edges = crew_edges = crew_edges if crew else passenger_edges
    spokes = max(passenger_edges, crew_edges)
    star = _Star(spokes)
    if passenger_edges == crew_edges:
        grown = nx.barabasi_albert_graph(people, spokes, seed, star)
    else:
        share = passengers / people
        grown = nx.dual_barabasi_albert_graph(
            people, passenger_edges, crew_edges, share, seed, star
        )
    ends = np.array([*chain.from_iterable(grown.edges), *grown.added], np.int32)
    a, b, _ = merge_pairs(ends[0::2], ends[1::2], np.zeros(len(ends) // 2))

    # A newcomer's edges to earlier people tell their role. Those of the star have none to go by.
    is_crew = random.random(people) < crew / people
    if passenger_edges != crew_edges:
        is_crew[spokes + 1 :] = np.bincount(b, minlength=people)[spokes + 1 :] == crew_edges
    return Graph(is_crew, a, b)
