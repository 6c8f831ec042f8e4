"""The state of one outbreak on a graph, and what can be done to it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from shipsim._modes.network import kernel
from shipsim._modes.network.graph import Floats, Graph
from shipsim._modes.network.kernel import (
    ASYMPTOMATIC,
    EVACUATED,
    EVACUATED_INFECTED,
    EXPOSED,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    Ints,
)
from shipsim._modes.network.rate import daily_hazards
from shipsim._params.network import Network

Streams = Callable[[str], np.random.Generator]
"""Gives a run's generator for a purpose."""

_NEVER = -1
_LONGEST_STAGE_DAYS = 10**6


class Epidemic:
    """Everyone's fate is drawn at the start, so no measure disturbs a draw."""

    def __init__(self, network: Network, beta: float, graph: Graph, streams: Streams) -> None:
        self.graph, self.day, size = graph, 0, len(graph)
        self.people = people = np.zeros(size, kernel.PERSON)
        random = streams("disease")
        self._resistance, latent, infectious = random.standard_exponential((3, size))
        people["latent_days"] = _stage_days(network.latent_days, latent)
        people["infectious_days"] = _stage_days(network.infectious_days, infectious)
        people["becomes"] = SYMPTOMATIC + (random.random(size) < network.asymptomatic_share)
        people["group"] = graph.crew
        if (variance := network.heterogeneity**2) > 1e-12:
            susceptibility = streams("susceptibility").gamma(1 / variance, variance, size)
            self._resistance /= np.maximum(susceptibility, 1e-100)

        self.counts = np.zeros((2, len(kernel.COUNTS)), np.int64)
        """For passengers and for crew, the figures that `kernel.COUNTS` names."""
        crew = np.count_nonzero(graph.crew)
        self.counts[:, SUSCEPTIBLE] = size - crew, crew
        self._hazards = np.zeros(EVACUATED + 1)
        self._hazards[[SYMPTOMATIC, ASYMPTOMATIC]] = daily_hazards(network, beta)
        self._pressure, self._change = np.zeros(size), np.empty(size)
        self._due, self._moving = np.full(size, _NEVER, np.int64), np.empty(size, np.int64)

        random = streams("first cases")
        order = random.permutation(size)
        least, most = network.first_exposed
        ill = order[: network.first_symptomatic]
        people["becomes"][ill], people["latent_days"][ill] = SYMPTOMATIC, 0
        self.first_cases = len(ill) + int(random.integers(least, most + 1))
        self._move_on(order[: self.first_cases])

    @property
    def symptomatic(self) -> int:
        """The people who are ill now."""
        return self.counts[0, SYMPTOMATIC] + self.counts[1, SYMPTOMATIC]

    @property
    def over(self) -> bool:
        """Whether nobody on board is infected."""
        return not any(self.counts[:, EXPOSED : ASYMPTOMATIC + 1].flat)

    def step(self) -> None:
        """Let a day pass. All that happens in it follows from the states at its start."""
        self.day += 1
        if not self.over:
            found = kernel.wear_down(
                self._resistance, self._pressure, self._due, self.day, self._moving
            )
            self._move_on(self._moving[:found])

    def keep_edges(self, kept: NDArray[np.bool_]) -> None:
        """Cut all the other edges."""
        self.graph = self.graph.keeping(kept)
        self._pressure[:] = 0
        self._press(np.arange(len(self.people)), self._hazards[self.people["state"]])

    def evacuate(self, leavers: Ints) -> None:
        """Take people off the ship, and follow them no further."""
        states, groups = self.people["state"][leavers], self.people["group"][leavers]
        infected = (states >= EXPOSED) & (states <= ASYMPTOMATIC)
        np.subtract.at(self.counts, (groups, states), 1)
        self.counts[:, EVACUATED] += np.bincount(groups, minlength=2)
        self.counts[:, EVACUATED_INFECTED] += np.bincount(groups[infected], minlength=2)
        self._press(leavers, -self._hazards[states])
        self.people["state"][leavers] = EVACUATED
        self._resistance[leavers], self._due[leavers] = np.inf, _NEVER

    def _move_on(self, moving: Ints) -> None:
        clocks = self._resistance, self._due, self.day
        kernel.move_on(self.people, moving, *clocks, self.counts, self._hazards, self._change)
        self._press(moving, self._change)

    def _press(self, sources: Ints, change: Floats) -> None:
        kernel.press(self.graph.adjacency, sources, change, self._pressure)


def _stage_days(mean_days: float, exponentials: Floats) -> Floats | float:
    """The lengths of a stage that ends each day with the probability 1 / `mean_days`."""
    if mean_days <= 1:
        return mean_days
    return np.minimum(1 + exponentials / -np.log1p(-1 / mean_days), _LONGEST_STAGE_DAYS)
