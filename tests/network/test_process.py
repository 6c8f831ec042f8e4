"""The epidemic against exact calculations and another simulator."""

from collections import defaultdict
from functools import cache
from itertools import product
from math import prod

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import shipsim

SIR = {"latent_days": 0, "infectious_days": 1, "asymptomatic_share": 0, "first_exposed": 0}
KITE = [(0, 1, 15), (0, 2, 45), (1, 2, 5), (2, 3, 30), (3, 4, 15)]


def exact_final_sizes(edges, beta, latent_days, infectious_days):
    """Solve the daily Markov chain over everyone's states, from one case placed at random."""
    size = 1 + max(max(a, b) for a, b, _ in edges)
    weights = {pair: minutes / 15 for a, b, minutes in edges for pair in ((a, b), (b, a))}
    chance = {"I": beta, "A": 0.4 * beta}

    def moves(states, person):
        if states[person] == "S":
            escape = prod(
                (1 - chance.get(state, 0)) ** weights.get((other, person), 0)
                for other, state in enumerate(states)
            )
            return {"S": escape, "E": 1 - escape}
        if states[person] == "E":
            return {"E": 1 - 1 / latent_days, "I": 0.7 / latent_days, "A": 0.3 / latent_days}
        if states[person] in "IA":
            return {states[person]: 1 - 1 / infectious_days, "R": 1 / infectious_days}
        return {"R": 1}

    @cache
    def sizes_from(states):
        if set(states) <= set("SR"):
            return np.eye(size + 1)[states.count("R")]
        after = defaultdict(float)
        for each in product(*(moves(states, person).items() for person in range(size))):
            after["".join(state for state, _ in each)] += prod(p for _, p in each)
        stay = after.pop(states)
        return sum(p * sizes_from(then) for then, p in after.items() if p) / (1 - stay)

    return np.mean([sizes_from("S" * n + "I" + "S" * (size - n - 1)) for n in range(size)], 0)[1:]


@pytest.mark.parametrize("timed", [False, True])
def test_final_sizes_agree_with_the_exact_chain(network, outcomes, timed):
    edges = KITE if timed else [(a, b, 15) for a, b, _ in KITE]
    disease = {"beta": 0.3, "latent_days": 2, "infectious_days": 3}
    rows, header = (edges, "a,b,minutes") if timed else ([e[:2] for e in edges], "a,b")
    found = outcomes(network(rows, header, first_exposed=0, **disease), runs=3000)
    counts = np.bincount(found["infected"], minlength=6)[1:]
    assert stats.chisquare(counts, 3000 * exact_final_sizes(edges, **disease)).pvalue > 0.01
    wrong = exact_final_sizes(edges, **disease | {"beta": 0.26})
    assert stats.chisquare(counts, 3000 * wrong).pvalue < 0.001


def test_the_sir_limit_agrees_with_eon(network, outcomes):
    import EoN

    graph, random = nx.dual_barabasi_albert_graph(150, 5, 2, 0.7, seed=1), np.random.default_rng(1)
    ours = outcomes(network(graph.edges, top={"days": 25}, beta=0.2, **SIR), runs=1000)
    theirs = [EoN.basic_discrete_SIR(graph, 0.2, rng=random) for _ in range(1000)]
    assert stats.ks_2samp(ours["infected"], [r[-1] for *_, r in theirs]).pvalue > 0.01
    assert stats.ks_2samp(ours["peak"], [max(i[1:]) for _, _, i, _ in theirs]).pvalue > 0.01


def test_certain_infection_goes_one_edge_a_day(network):
    ring = network(nx.cycle_graph(7).edges, top={"days": 5}, beta=1, **SIR)
    daily = shipsim.run(ring, runs=1).daily
    assert daily["infected"].tolist() == [3, 5, 7, 7, 7]
    assert daily["symptomatic"].tolist() == [2, 2, 2, 0, 0]


@pytest.mark.parametrize("h", [0, 2])
def test_heterogeneity_is_the_spread_of_a_gamma_susceptibility(network, outcomes, h):
    clique = nx.complete_graph(101).edges
    found = outcomes(network(clique, top={"days": 1}, beta=0.5, heterogeneity=h, **SIR), runs=200)
    escape = (1 + h**2 * np.log(2)) ** (-1 / h**2) if h else 0.5
    assert found["infected"].mean() - 1 == pytest.approx(100 * (1 - escape), abs=1.2)


def test_r0_goes_by_the_excess_degree(network, outcomes):
    star = nx.star_graph(9).edges  # Half of all edges lead to the hub, with its 8 others.
    ill, silent = (p / (1 - (1 - p) * 6 / 7) for p in (0.1, 0.04))
    r0 = 4 * (0.7 * ill + 0.3 * silent)
    assert outcomes(network(star, beta=0.1), 1)["r0"][0] == pytest.approx(r0)
    assert outcomes(network(star, r0=r0), 1)["beta"][0] == pytest.approx(0.1)
    assert outcomes(network(star, r0=r0, beta_scale=2), 1)["beta"][0] == pytest.approx(0.2)
    assert outcomes(network(star, r0=0), 1)["beta"][0] == 0


def test_r0_weighs_edges_by_their_length(network, outcomes):
    path = network([(0, 1, 15), (1, 2, 30)], "a,b,minutes", beta=0.5, **SIR)
    # Edges pass it with 0.5 and 0.75. Only the middle person, reached over one, has another.
    assert outcomes(path, 1)["r0"][0] == pytest.approx(2 * 0.5 * 0.75 / (2 * 1.25))


def test_an_outbreak_dies_out_only_if_it_ends_small(boat, outcomes):
    barren = outcomes(boat(beta=0, top={"days": 150}), 60)
    assert barren["died_out"].all()
    assert set(barren["infected"]) == {2, 3, 4, 5, 6}
    assert not outcomes(boat(beta=0, infectious_days=10**9), 5)["died_out"].any()
    assert not outcomes(boat(beta=1, top={"days": 150}), 5)["died_out"].any()
