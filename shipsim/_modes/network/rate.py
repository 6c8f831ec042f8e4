"""The daily chance of transmission over an edge, and the R0 that it gives on a graph."""

import math

import numpy as np

from shipsim._modes.network.graph import Floats, Graph
from shipsim._params.network import Network

_ALL_BUT_CERTAIN = 1 - 1e-15


def daily_hazards(network: Network, beta: float) -> tuple[float, float]:
    """Minus the logarithm of the chance to escape one symptomatic, and one asymptomatic, case."""
    ill, silent = beta, beta * network.asymptomatic_infectiousness
    return -math.log1p(-min(ill, _ALL_BUT_CERTAIN)), -math.log1p(-min(silent, _ALL_BUT_CERTAIN))


def transmissibility(network: Network, beta: float, weights: Floats) -> Floats:
    """The chance that a case infects a neighbour before recovering, for edges of these weights."""
    recovery = 1 / network.infectious_days
    ill, silent = (-np.expm1(-hazard * weights) for hazard in daily_hazards(network, beta))
    ill, silent = (daily / (daily + recovery * (1 - daily)) for daily in (ill, silent))
    return ill + network.asymptomatic_share * (silent - ill)


def reproduction_number(network: Network, beta: float, graph: Graph) -> float:
    """The cases caused by someone who was infected over an edge, among their other neighbours.

    Where edges are alike, that is the transmissibility times the mean excess degree.
    """
    weights = np.ones(len(graph.a)) if graph.weights is None else graph.weights
    chances = transmissibility(network, beta, weights)
    if not chances.any():
        return 0.0
    onward = np.square(graph.degrees(chances)).sum() - 2 * np.square(chances).sum()
    return max(0.0, float(onward / (2 * chances.sum())))


def beta_for(network: Network, r0: float, graph: Graph) -> float:
    """The rate that gives an R0, which must be within the graph's reach."""
    from scipy.optimize import brentq

    return brentq(
        lambda beta: reproduction_number(network, beta, graph) - r0, 0, 1, xtol=1e-15, rtol=1e-10
    )
