"""The graph on which a run of the network mode spread."""

from pathlib import Path

import networkx as nx
import numpy as np

from shipsim._api.repeat import Repeat
from shipsim._base.errors import InputError
from shipsim._modes.network.mode import Graphs
from shipsim._params.network import SYNTHETIC, WALKED
from shipsim._tables.kinds.edges import read_edge_list


def network_graph(repeat: Repeat) -> nx.Graph:
    """People have the names of the edge list, or else numbers from 1."""
    scenario = repeat.scenario
    if scenario.network.graph == WALKED:
        raise InputError(
            f"{scenario.name} walked its graph on a ship that the result does not keep. Run that "
            "ship in crowd mode, whose run n has the contacts of graph n, and ask that result."
        )
    graphs = Graphs(scenario)
    daily = {
        k: np.asarray(v) for k, v in graphs.record(scenario, repeat.run).tables["daily"].items()
    }
    for row, day in enumerate(daily["day"].tolist()):
        repeat.require_same(day, {name: values[row] for name, values in daily.items()})
    found = graphs.graph(graphs.number_for(scenario, repeat.run))
    if scenario.network.graph == SYNTHETIC:
        names = np.arange(1, len(found) + 1).astype(str).astype(object)
    else:
        names = np.array(sorted(read_edge_list(Path(scenario.network.graph)).crew), object)
    graph = nx.Graph()
    roles = ({"role": "crew" if crew else "passenger"} for crew in found.crew)
    graph.add_nodes_from(zip(names, roles, strict=True))
    weights = np.ones(len(found.a)) if found.weights is None else found.weights
    graph.add_weighted_edges_from(
        zip(names[found.a], names[found.b], weights.tolist(), strict=True)
    )
    return graph
