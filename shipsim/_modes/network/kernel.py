"""One day of the SEIAR process, compiled.

Each person has a resistance, drawn from Exp(1), which the hazards of infectious neighbours wear
down. That is the same process as a coin for each edge and day (Sellke's construction), but a
case's edges are visited only twice, and scenarios that share their draws stay paired. The infection
pressure on a person is the sum of hazard times weight over their edges, and they are infected on
the first day that its running total passes their resistance.
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, index, lean_kernel
from shipsim._modes.network.graph import Adjacency, Floats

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
