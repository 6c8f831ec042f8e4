from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from builders import walk_files

import shipsim
from shipsim._modes.network import MODE
from shipsim._modes.network.synthetic import QuickChoice, dual_barabasi_albert


def test_the_synthetic_graph_is_the_one_that_networkx_grows():
    ours = dual_barabasi_albert(300, 100, 10, 4, np.random.default_rng(5))
    seed = QuickChoice(int(np.random.default_rng(5).integers(2**63)))
    theirs = nx.dual_barabasi_albert_graph(400, 10, 4, 0.75, seed)
    assert set(zip(ours.a, ours.b, strict=True)) == {tuple(sorted(e)) for e in theirs.edges}
    joined_with = [sum(other < person for other in theirs[person]) for person in range(11, 400)]
    assert joined_with == np.where(ours.crew[11:], 4, 10).tolist()


@pytest.mark.parametrize(
    ("passengers", "crew", "each"), [(50, 0, (3, 99)), (0, 50, (99, 3)), (200, 200, (3, 3))]
)
def test_everyone_may_join_alike(passengers, crew, each):
    graph = dual_barabasi_albert(passengers, crew, *each, np.random.default_rng(1))
    assert len(graph.a) == 3 * (passengers + crew - 3)
    assert graph.crew.mean() == pytest.approx(crew / len(graph), abs=0.08)


def test_runs_take_the_graphs_in_turn(boat, outcomes):
    r0 = outcomes(boat(), 6)["r0"].tolist()
    assert r0[:3] == r0[3:]
    assert len(set(r0)) == 3
    assert outcomes(boat(top={"seed": 2}), 1)["r0"][0] not in r0


def test_a_changed_file_is_read_again(network, outcomes):
    scenario = network([(1, 2)], first_exposed=0)
    assert outcomes(scenario, 1)["embarked"][0] == 2
    Path(scenario.network.graph).write_text("a,b\n1,2\n2,3\n")
    assert outcomes(scenario, 1)["embarked"][0] == 3


def test_the_crowds_graph_holds_the_contacts_that_it_exports(small, tmp_path):
    keys = {"mode": "network", "network.graph": "crowd", "network.walk_days": 4}
    graph = MODE.graphs(shipsim.load_scenario(small, keys)).graph(1)
    contacts, _ = walk_files(small, tmp_path)
    seconds = contacts.groupby(["a", "b"])["seconds"].sum()
    assert list(zip(graph.a + 1, graph.b + 1, strict=True)) == seconds.index.tolist()
    np.testing.assert_allclose(graph.weights, seconds / (4 * 15 * 60))

    from_file = shipsim.load_scenario(small, keys | {"network.graph": tmp_path / "contacts.csv"})
    np.testing.assert_allclose(
        np.sort(MODE.graphs(from_file).graph(1).weights), np.sort(graph.weights)
    )


def test_the_contact_distance_shapes_the_crowds_graph(small):
    walked = shipsim.load_scenario(small, {"mode": "network", "network.graph": "crowd"})
    runs = shipsim.sweep(walked, {"infection.distance_m": [1, 4]}, runs=2).runs
    r0 = pd.pivot(runs, index="run", columns="infection.distance_m", values="r0")
    assert (r0[4] > r0[1]).all()
