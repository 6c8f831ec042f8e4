"""The network mode: a whole study, a run against EoN's, and growth with the number of edges."""

import time
from statistics import mean

import EoN
import networkx as nx
import numpy as np
from measure import shipsim, show

from shipsim import load_scenario
from shipsim._modes.network import MODE

SIR = {
    "network.latent_days": 0,
    "network.infectious_days": 1,
    "network.asymptomatic_share": 0,
    "network.first_symptomatic": 5,
    "network.first_exposed": 0,
    "network.beta": 0.02,
}
"""The process that EoN's discrete simulation runs, at an R0 like the bundled scenario's."""


def time_runs(keys: dict[str, object], runs: int) -> tuple[float, float, object]:
    """The processor time of one whole run, the mean number infected, and the graph."""
    scenario = load_scenario("network", {"network.graphs": 1, **keys})
    graphs = MODE.graphs(scenario)
    graphs.record(scenario, 1)
    started = time.process_time()
    sizes = [graphs.record(scenario, run).outcomes["infected"] for run in range(1, runs + 1)]
    return (time.process_time() - started) / runs, mean(sizes), graphs.graph(1)


def against_eon(runs: int = 40) -> None:
    """The same process on the same graph. Neither time includes building the graph."""
    ours, our_size, graph = time_runs(SIR, 25 * runs)
    theirs = nx.Graph(zip(graph.a.tolist(), graph.b.tolist(), strict=True))
    options = {"rho": 5 / len(graph), "rng": np.random.default_rng(1)}
    started = time.process_time()
    sizes = [
        EoN.basic_discrete_SIR(theirs, SIR["network.beta"], **options)[3][-1] for _ in range(runs)
    ]
    eon = (time.process_time() - started) / runs
    print(
        f"An SIR run: {1e3 * ours:.2f} ms for {our_size:,.0f} infected, and EoN's {1e3 * eon:.0f} "
        f"ms for {np.mean(sizes):,.0f}. {eon / ours:.0f} times as fast; the target is 20"
    )


def growth() -> None:
    """Ten times the people, for long enough that both outbreaks run their course."""
    for times in (1, 10):
        keys = {"people.passengers": 2666 * times, "people.crew": 1045 * times, "days": 120}
        seconds, size, graph = time_runs(keys, 1000 // times)
        print(
            f"An SEIAR run on {len(graph.a):,} edges: {1e3 * seconds:.2f} ms, or "
            f"{1e9 * seconds / len(graph.a):.1f} ns an edge, with {size / len(graph):.0%} infected"
        )


def main() -> None:
    """The whole processes include building ten graphs, and drawing the report."""
    shipsim("run network --runs 1")  # Compiles.
    show("run network, 1,000 runs", shipsim("run network --runs 1000", repeats=3), "20 s")
    show("run network-joint, 1,000 runs", shipsim("run network-joint --runs 1000"), "20 s")
    against_eon()
    growth()


if __name__ == "__main__":
    main()
