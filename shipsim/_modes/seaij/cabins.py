"""The expected number of cabins of each composition, and how a day changes it.

A composition is its count of S, E, A and I. Whatever is left of the cabin is empty berths.
The last axis of each working array holds lanes: voyages under different parameters, which the
processor works on several at a time.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import part

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]

INFECTION, LATENCY_ENDS, ONSET, A_FOUND, I_FOUND = range(5)
"""What can happen to a person. Each has a table of the chance that it does to k of n people."""


class Compositions(NamedTuple):
    """Every composition from the fewest people up, and every way in which a day can change it."""

    kinds: Floats
    """A row for each composition: its S, E, A and I."""
    numbers: Indices
    """The row of `kinds`, by count of S, E, A and I."""
    moves: Indices
    """A row for each change: where its five chances lie in the flattened tables, and its result."""
    spans: Indices
    """For each composition: where its moves begin, where those that isolate begin, and the end."""


@cache
def compositions(berths: int) -> Compositions:
    """Those of cabins with up to so many berths."""
    side = berths + 1
    kinds = sorted((c for c in product(range(side), repeat=4) if sum(c) <= berths), key=sum)
    numbers = np.zeros((side,) * 4, np.uint32)
    numbers[*np.transpose(kinds)] = np.arange(len(kinds))
    moves: list[list[int]] = []
    spans = []
    for s, e, a, i in kinds:
        first = len(moves)
        for v, w, x, y, u in product(*(range(n + 1) for n in (a, i, s, e, a))):
            if u + v <= a:
                events = enumerate([(s, x), (e, y), (a, u), (a - u, v), (i, w)])
                result = numbers[s - x, e - y + x, a - u - v + y, i - w + u]
                moves.append([*((table * side + n) * side + k for table, (n, k) in events), result])
        spans.append((first, first + (s + 1) * (e + 1) * (a + 1), len(moves)))
    return Compositions(
        np.array(kinds, float), numbers, np.array(moves, np.uint32), np.array(spans, np.uint32)
    )


@part
def fill_binomial(table: Floats, largest: int, chance: Floats) -> None:
    """`table[n, k]` becomes the chance that k of n people do something, by Pascal's rule."""
    for lane in range(len(chance)):
        table[0, 0, lane] = 1.0
    for n in range(1, largest + 1):
        for lane in range(len(chance)):
            table[n, 0, lane] = table[n - 1, 0, lane] * (1 - chance[lane])
        for k in range(1, n + 1):
            # Above the diagonal, the table is always 0.
            for lane in range(len(chance)):
                fewer, as_many = table[n - 1, k - 1, lane], table[n - 1, k, lane]
                table[n, k, lane] = fewer * chance[lane] + as_many * (1 - chance[lane])


@part
def thin(after: Floats, cabins: Floats, known: Compositions, leaving: Floats) -> None:
    """Add to `after` what the cabins become when each S and E leaves by the table `leaving`."""
    for kind in range(len(cabins)):
        s, e = int(known.kinds[kind, 0]), int(known.kinds[kind, 1])
        a, i = int(known.kinds[kind, 2]), int(known.kinds[kind, 3])
        for x in range(s + 1):
            for y in range(e + 1):
                result = known.numbers[s - x, e - y, a, i]
                for lane in range(cabins.shape[1]):
                    chance = leaving[s, x, lane] * leaving[e, y, lane]
                    after[result, lane] += cabins[kind, lane] * chance


@part
def advance(after: Floats, counts: Floats, moves: Indices, chances: Floats, found: bool) -> None:
    """Add to `after` what cabins of one composition become, each person independently.

    `found` is whether anybody can be isolated today.
    """
    for move in moves:
        x, y, u, v, w, result = move[0], move[1], move[2], move[3], move[4], move[5]
        if found:
            for lane in range(len(counts)):
                stages = chances[x, lane] * chances[y, lane] * chances[u, lane]
                after[result, lane] += counts[lane] * stages * chances[v, lane] * chances[w, lane]
        else:
            for lane in range(len(counts)):
                stages = chances[x, lane] * chances[y, lane] * chances[u, lane]
                after[result, lane] += counts[lane] * stages


@part
def replace_and_count(cabins: Floats, after: Floats, kinds: Floats, people: Floats) -> None:
    """Move `after` into `cabins`, leaving it empty, and count the people in each state."""
    for state in range(4):
        for lane in range(cabins.shape[1]):
            people[state, lane] = 0.0
    for kind in range(len(cabins)):
        for lane in range(cabins.shape[1]):
            cabins[kind, lane] = after[kind, lane]
            after[kind, lane] = 0.0
        for state in range(4):
            each = kinds[kind, state]
            if each > 0:
                for lane in range(cabins.shape[1]):
                    people[state, lane] += each * cabins[kind, lane]
