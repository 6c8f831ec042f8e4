"""Random numbers that depend on what they are for, and not on what was drawn before.

A key is made from the seed, the run, the purpose, the person and the day. So a measure only thins
the hits that there would have been without it, and a person's illness is the same under any.
"""

import math
from typing import Any

import numpy as np

from shipsim._base.jit import hot_part, part

Key = Any
RUNS, COURSE, CONTACT, AIR, TEST, SURFACE, VOMIT, CARRIES, SCREENED, LUCK = range(10)
RESISTS, WASHES, OTHER_CAUSES, SET_MEAL, CHANCE_MEAL, WORKERS_MEAL = range(10, 16)
MOST_HITS = 20_000
"""By one route, from one person in a day. By then a minute's exposure is all but sure to infect."""


@hot_part
def ahead(key: Key, count: int) -> Key:
    """The key whose numbers are those of this one from `count` on. It is cheaper than a branch."""
    return key + np.uint64(count) * np.uint64(0x9E3779B97F4A7C15)


@hot_part
def branch(key: Key, number: int) -> Key:
    """A key of its own for each number (the SplitMix64 generator of Steele, Lea and Flood)."""
    z = ahead(key, number + 1)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@hot_part
def key_of(run_key: Key, purpose: int, person: int, day: int) -> Key:
    """The key for one purpose, person and day of a run."""
    return branch(branch(branch(run_key, purpose), person), day)


@hot_part
def uniform(key: Key, number: int) -> float:
    """Above 0 and below 1."""
    return (np.int64(branch(key, number) >> np.uint64(12)) + 0.5) * 2.0**-52


@hot_part
def exponential(key: Key, number: int) -> float:
    """With a mean of 1."""
    return -math.log(uniform(key, number))


@hot_part
def poisson(key: Key, mean: float) -> int:
    """The arrivals of a unit process before `mean`, so that a greater mean never gives fewer."""
    count, time = 0, exponential(key, 0)
    while time < mean:
        count += 1
        time += exponential(key, count)
    return count


@hot_part
def draws_of(key: Key, hit: int) -> Key:
    """The key of one of a dose's hits. It has eight numbers, of which `next_hit` takes the last."""
    return ahead(key, 8 * hit)


@hot_part
def next_hit(draws: Key, last: float, limit: float) -> float:
    """The dose that it takes to give a hit, if the one before took the `last` dose.

    Hits are the arrivals of a unit Poisson process along the dose. So a smaller dose, or a guard
    that lets only a share of it through, keeps the first of the same hits. A dose that is sure to
    be over the `limit` is given as infinite, which spares a logarithm.
    """
    chance = uniform(draws, 7)
    return math.inf if 1 - chance >= limit - last else last - math.log(chance)


@hot_part
def normal(key: Key, number: int) -> float:
    """With a mean of 0 and an sd of 1. It takes the next number's draw too."""
    return math.sqrt(2 * exponential(key, number)) * math.cos(math.tau * uniform(key, number + 1))


@part
def gamma(key: Key, shape: float) -> float:
    """With a mean of 1, by the method of Marsaglia and Tsang (2000)."""
    boost = uniform(key, 0) ** (1 / shape) if shape < 1 else 1.0
    d, draw = shape + (shape < 1) - 1 / 3, 1
    while True:
        z = normal(key, draw)
        v, u = (1 + z / math.sqrt(9 * d)) ** 3, uniform(key, draw + 2)
        squeezed = u < 1 - 0.0331 * z**4  # This spares most draws the logarithms.
        if v > 0 and (squeezed or math.log(u) < z**2 / 2 + d * (1 - v + math.log(v))):
            return d * v * boost / shape
        draw += 3
