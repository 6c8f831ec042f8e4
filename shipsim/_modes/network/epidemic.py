"""One run on a graph: the compiled SEIAR process, its course under measures, and its R0.

Each person has a resistance, drawn from Exp(1), which the hazards of infectious neighbours wear
down. That is the same process as a coin for each edge and day (Sellke's construction), but a
case's edges are visited only twice, and scenarios that share their draws stay paired. The infection
pressure on a person is the sum of hazard times weight over their edges, and they are infected on
the first day that its running total passes their resistance.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, index, lean_kernel
from shipsim._base.random import stream
from shipsim._base.records import Columns
from shipsim._modes.network.graph import Adjacency, Floats, Graph
from shipsim._params.network import DIED_OUT_BELOW, MeasureParams, Network
from shipsim._scenario.schema import Scenario, day_number

SUSCEPTIBLE, EXPOSED, SYMPTOMATIC, ASYMPTOMATIC, RECOVERED, EVACUATED = range(6)
INFECTED, CASES, EVACUATED_INFECTED = range(6, 9)
COUNTS = (
    *("susceptible", "exposed", "symptomatic", "asymptomatic", "recovered", "evacuated"),
    *("infected", "cases", "evacuated_infected"),
)
"""The people in each state, then three running totals."""

PERSON = np.dtype(
    [
        ("latent_days", "i4"),
        ("infectious_days", "i4"),
        ("becomes", "u1"),  # SYMPTOMATIC or ASYMPTOMATIC
        ("state", "u1"),
        ("group", "u1"),  # the row of the counts: 0 for passengers, 1 for crew
    ],
    align=True,
)
People = NDArray[np.void]
Ints = NDArray[np.int64]
_TOTALS = ("infected", "cases", "evacuated", "evacuated_infected")
_DAILY_BY_GROUP = ("symptomatic", "infected", "cases")
_Streams = Callable[[str], np.random.Generator]
"""Gives a run's generator for a purpose."""
_NEVER = -1
_LONGEST_STAGE_DAYS = 10**6
_ALL_BUT_CERTAIN = 1 - 1e-15


@lean_kernel
def apply_pressure(resistance: Floats, pressure: Floats, due: Ints, day: int, moving: Ints) -> int:
    """Apply a day's hazards, and list those who are infected or come to the end of a stage."""
    found = 0
    for person in range(len(resistance)):
        resistance[person] -= pressure[person]
        if (resistance[person] < 0) | (due[person] == day):
            moving[index(found)] = person
            found += 1
    return found


@lean_kernel
def advance_states(
    people: People,
    moving: Ints,
    resistance: Floats,
    due: Ints,
    day: int,
    counts: Ints,
    hazards: Floats,
    change: Floats,
) -> None:
    """Take each of `moving` to their next state, and note the change in the hazard they pose."""
    for at, number in enumerate(moving):
        person = people[number]
        before, tally = person["state"], counts[person["group"]]
        if before == SUSCEPTIBLE:
            resistance[number] = np.inf
            tally[INFECTED] += 1
        if before == SUSCEPTIBLE and person["latent_days"] > 0:
            person["state"], due[number] = EXPOSED, day + person["latent_days"]
        elif before <= EXPOSED:
            person["state"], due[number] = person["becomes"], day + person["infectious_days"]
            tally[CASES] += person["becomes"] == SYMPTOMATIC
        else:
            person["state"] = RECOVERED
        tally[before] -= 1
        tally[person["state"]] += 1
        change[at] = hazards[person["state"]] - hazards[before]


@lean_kernel
def update_pressure(edges: Adjacency, sources: Ints, change: Floats, pressure: Floats) -> None:
    """Change the daily hazard that each of `sources` puts on their neighbours."""
    for at, source in enumerate(sources):
        if change[at] != 0:
            start, end = edges.first[source], edges.first[source + 1]
            _add(edges.neighbours, edges.weights, start, end, change[at], pressure)


@hot_part
def _add(
    neighbours: Ints, weights: Floats | None, start: int, end: int, hazard: float, pressure: Floats
) -> None:
    for entry in range(index(start), index(end)):
        pressure[neighbours[entry]] += hazard if weights is None else hazard * weights[entry]


class Run:
    """The whole voyage, which is simulated on construction. Measures act in the morning."""

    def __init__(self, scenario: Scenario, beta: float, graph: Graph, run: int) -> None:
        self._scenario, self._streams = scenario, partial(stream, scenario.seed, run)
        self._epidemic = epidemic = _Epidemic(scenario.network, beta, graph, self._streams)
        self._began: dict[str, float] = {}
        isolation, evacuation = scenario.network.isolation, scenario.network.evacuation
        days = np.empty((scenario.days, *epidemic.counts.shape), np.int64)
        for day in range(1, scenario.days + 1):
            if isolation.cut and self._days_in("isolation", isolation, day) == 1:
                draws = self._streams("isolation").random(len(graph.a))
                epidemic.keep_edges(draws >= isolation.cut)
            days_in = self._days_in("evacuation", evacuation, day) if evacuation.per_day else 0
            if 1 <= days_in <= evacuation.days:
                epidemic.evacuate(self._queue()[: evacuation.per_day])
            epidemic.step()
            days[day - 1] = epidemic.counts
        groups = {"": days[:, 0] + days[:, 1], "_passengers": days[:, 0], "_crew": days[:, 1]}
        self._curves = {
            suffix: dict(zip(COUNTS, counts.T, strict=True)) for suffix, counts in groups.items()
        }

    def daily(self) -> Columns:
        """The rows of daily.csv."""
        everyone = self._curves[""]
        table: Columns = {
            "day": np.arange(1, self._scenario.days + 1),
            "infection_ratio": everyone["infected"] / len(self._epidemic.graph),
            "infected": everyone["infected"],
            **everyone,
        }
        for suffix, curves in self._curves.items():
            table |= {name + suffix: curves[name] for name in _DAILY_BY_GROUP}
        return table

    def outcomes(self) -> dict[str, float]:
        """The outbreak's part of a row of runs.csv."""
        epidemic, infected = self._epidemic, self._curves[""]["infected"][-1]
        people, first = len(epidemic.graph), epidemic.first_cases
        found = {"infection_ratio": infected / people}
        for suffix, curves in self._curves.items():
            peak_at = curves["symptomatic"].argmax()
            peak = curves["symptomatic"][peak_at]
            figures = {name: curves[name][-1] for name in _TOTALS}
            figures |= {"peak": peak, "peak_day": peak_at + 1.0 if peak else np.nan}
            figures["embarked"] = sum(curves[state][0] for state in COUNTS[: EVACUATED + 1])
            found |= {name + suffix: value for name, value in figures.items()}
        small = infected - first < DIED_OUT_BELOW * (people - first)
        found["died_out"] = int(epidemic.over and small)
        return found | {f"{m}_day": self._began.get(m, np.nan) for m in ("isolation", "evacuation")}

    def _days_in(self, name: str, measure: MeasureParams, day: int) -> float:
        """1 on a measure's first day, and 0 before it."""
        if name not in self._began:
            if measure.at_cases is None:
                due = day >= day_number(self._scenario, measure.from_ or 1)
            else:
                due = self._epidemic.symptomatic >= measure.at_cases
            if not due:
                return 0
            self._began[name] = float(day)
        return day - self._began[name] + 1

    def _queue(self) -> Ints:
        """Those who may leave, in one random order for the run."""
        people = self._epidemic.people
        may_leave = (people["state"] != SYMPTOMATIC) & (people["state"] != EVACUATED)
        if self._scenario.network.evacuation.who == "passengers":
            may_leave &= ~self._epidemic.graph.crew
        order = self._streams("evacuation").permutation(len(people))
        return order[may_leave[order]]


class _Epidemic:
    """Everyone's fate is drawn at the start, so no measure disturbs a draw."""

    def __init__(self, network: Network, beta: float, graph: Graph, streams: _Streams) -> None:
        self.graph, self.day, size = graph, 0, len(graph)
        self.people = people = np.zeros(size, PERSON)
        random = streams("disease")
        self._resistance, latent, infectious = random.standard_exponential((3, size))
        people["latent_days"] = _stage_days(network.latent_days, latent)
        people["infectious_days"] = _stage_days(network.infectious_days, infectious)
        people["becomes"] = SYMPTOMATIC + (random.random(size) < network.asymptomatic_share)
        people["group"] = graph.crew
        if (variance := network.heterogeneity**2) > 1e-12:
            susceptibility = streams("susceptibility").gamma(1 / variance, variance, size)
            self._resistance /= np.maximum(susceptibility, 1e-100)

        self.counts = np.zeros((2, len(COUNTS)), np.int64)
        """For passengers and for crew, the figures that `COUNTS` names."""
        crew = np.count_nonzero(graph.crew)
        self.counts[:, SUSCEPTIBLE] = size - crew, crew
        self._hazards = np.zeros(EVACUATED + 1)
        self._hazards[[SYMPTOMATIC, ASYMPTOMATIC]] = _daily_hazards(network, beta)
        self._pressure, self._change = np.zeros(size), np.empty(size)
        self._due, self._moving = np.full(size, _NEVER, np.int64), np.empty(size, np.int64)

        random = streams("first cases")
        order = random.permutation(size)
        least, most = network.first_exposed
        ill = order[: network.first_symptomatic]
        people["becomes"][ill], people["latent_days"][ill] = SYMPTOMATIC, 0
        self.first_cases = len(ill) + int(random.integers(least, most + 1))
        self._advance_states(order[: self.first_cases])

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
            found = apply_pressure(
                self._resistance, self._pressure, self._due, self.day, self._moving
            )
            self._advance_states(self._moving[:found])

    def keep_edges(self, kept: NDArray[np.bool_]) -> None:
        """Cut all the other edges."""
        self.graph = self.graph.keeping(kept)
        self._pressure[:] = 0
        self._update_pressure(np.arange(len(self.people)), self._hazards[self.people["state"]])

    def evacuate(self, leavers: Ints) -> None:
        """Take people off the ship, and follow them no further."""
        states, groups = self.people["state"][leavers], self.people["group"][leavers]
        infected = (states >= EXPOSED) & (states <= ASYMPTOMATIC)
        np.subtract.at(self.counts, (groups, states), 1)
        self.counts[:, EVACUATED] += np.bincount(groups, minlength=2)
        self.counts[:, EVACUATED_INFECTED] += np.bincount(groups[infected], minlength=2)
        self._update_pressure(leavers, -self._hazards[states])
        self.people["state"][leavers] = EVACUATED
        self._resistance[leavers], self._due[leavers] = np.inf, _NEVER

    def _advance_states(self, moving: Ints) -> None:
        clocks = self._resistance, self._due, self.day
        advance_states(self.people, moving, *clocks, self.counts, self._hazards, self._change)
        self._update_pressure(moving, self._change)

    def _update_pressure(self, sources: Ints, change: Floats) -> None:
        update_pressure(self.graph.adjacency, sources, change, self._pressure)


def _stage_days(mean_days: float, exponentials: Floats) -> Floats | float:
    """The geometric lengths of a stage that ends each day with the probability 1 / `mean_days`."""
    if mean_days <= 1:
        return mean_days
    return np.minimum(1 + exponentials / -np.log1p(-1 / mean_days), _LONGEST_STAGE_DAYS)


def _daily_hazards(network: Network, beta: float) -> tuple[float, float]:
    """The hazard -ln(1 - p) from one symptomatic, and one asymptomatic, case of daily chance p."""
    ill, silent = beta, beta * network.asymptomatic_infectiousness
    return -math.log1p(-min(ill, _ALL_BUT_CERTAIN)), -math.log1p(-min(silent, _ALL_BUT_CERTAIN))


def _transmissibility(network: Network, beta: float, weights: Floats) -> Floats:
    """The chance that a case infects a neighbour before recovering, for edges of these weights.

    T = p / (p + gamma (1 - p)), where gamma is the daily chance of recovery and
    p = 1 - exp(-hazard weight) that of infection. It is averaged over the two kinds of case.
    """
    recovery = 1 / network.infectious_days
    ill, silent = (-np.expm1(-hazard * weights) for hazard in _daily_hazards(network, beta))
    ill, silent = (daily / (daily + recovery * (1 - daily)) for daily in (ill, silent))
    return ill + network.asymptomatic_share * (silent - ill)


def reproduction_number(network: Network, beta: float, graph: Graph) -> float:
    """The cases caused by someone who was infected over an edge, among their other neighbours.

    R0 = (sum_v s_v^2 - 2 sum_e T_e^2) / (2 sum_e T_e), where s_v sums T over person v's edges.
    Where edges are alike, that is T times the mean excess degree, (<k^2> - <k>) / <k>.
    """
    weights = np.ones(len(graph.a)) if graph.weights is None else graph.weights
    chances = _transmissibility(network, beta, weights)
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
