"""The room-level SEAIJ model of Wen et al. (2022), under many sets of parameters at once.

It is a chain-binomial model in steps of a day. In a cabin of group g with a asymptomatic and i ill
people, each susceptible is infected with this chance, or with certainty if it is above 1:

    beta_r1 a + beta_r2 i + sum_h c_gh (beta1 A_h + beta2 I_h) / N_h

It follows the expected number of cabins of each composition, which is a cabin's count of S, E, A
and I. Whatever is left of the cabin is empty berths. The last axis of each working array holds
lanes: voyages under different parameters, which the processor works on several at a time. `n` is
the lane in the functions that give each person's chances in a day.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, kernel, part

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]

INFECTION, LATENCY_ENDS, ONSET, A_FOUND, I_FOUND = range(5)
"""What can happen to a person. Each has a table of the chance that it does to k of n people."""

PARAMETERS = (
    *("alpha1", "alpha2", "beta1", "beta2", "beta_r1", "beta_r2"),
    *("c_pp1", "c_pp2", "c_pw1", "c_pw2", "c_ww1", "c_ww2"),
)
ALPHA1, ALPHA2, BETA1, BETA2, BETA_R1, BETA_R2, C_PP, _, C_PW, _, C_WW, _ = range(12)

S, E, A, I = range(4)  # noqa: E741
INFECTED, IN_ROOM, NEW_A, NEW_I, ISOLATED_A, ISOLATED_I, LEFT, LEFT_E = range(4, 12)
BY_A, BY_I, BY_CARRIERS, FIGURES = range(12, 16)
"""A log has these figures for each day and group: the people at its end, and what it brought.
`BY_A` and `BY_I` count the infections that the group's A and I caused, in either group."""

PLAN = ("passengers", "crew", "either", "asymptomatic_share", "leavers", "carriers_a", "carriers_i")
EITHER, ASYMPTOMATIC, LEAVERS, CARRIERS_A, CARRIERS_I = range(2, 7)

_LANES = 512

_RISK, _OUTSIDE, _EXPOSURE = range(3)
"""The rows of `scratch`: the risk in a cabin, that outside, and the people who run it."""
_NOBODY = 1e-12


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
def _fill_binomial(table: Floats, largest: int, chance: Floats) -> None:
    """`table[n, k]` becomes the binomial chance C(n, k) p^k (1 - p)^(n - k), by Pascal's rule."""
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
def _thin(after: Floats, cabins: Floats, known: Compositions, leaving: Floats) -> None:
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
def _advance(after: Floats, counts: Floats, moves: Indices, chances: Floats, found: bool) -> None:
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
def _replace_and_count(cabins: Floats, after: Floats, kinds: Floats, people: Floats) -> None:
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


class Voyage(NamedTuple):
    """All that a fit leaves alone. Group 0 is the passengers, and group 1 the crew."""

    compositions: Compositions
    cabins: Floats
    """By group and composition, at the start."""
    reach: tuple[int, int]
    """For each group, how many of the compositions its cabins can take."""
    plan: Floats
    """A row for each day, with the columns of `PLAN`. The first three are cases to isolate."""
    quarantine_day: int
    gamma1: float
    gamma2: float
    mu: float


def simulate(points: Floats, voyage: Voyage) -> Floats:
    """A log for each row of parameters, by day, group and figure."""
    blocks = np.array_split(points, max(1, -(-len(points) // _LANES)))
    logs = [_simulate_lanes(np.ascontiguousarray(block.T), voyage) for block in blocks]
    return np.moveaxis(np.concatenate(logs, axis=-1) if logs[1:] else logs[0], -1, 0)


@kernel
def _simulate_lanes(point: Floats, voyage: Voyage) -> Floats:
    """Each day, the leavers go. All else happens at once, from the state that they leave."""
    known, lanes, side = voyage.compositions, point.shape[1], len(voyage.compositions.numbers)
    logs = np.zeros((len(voyage.plan), 2, FIGURES, lanes))
    cabins, after = np.zeros((2, len(known.kinds), lanes)), np.zeros((len(known.kinds), lanes))
    people, outside = np.zeros((2, 4, lanes)), np.zeros((2, 2, lanes))
    tables, scratch = np.zeros((5, side, side, lanes)), np.zeros((3, lanes))
    chances = tables.reshape((5 * side * side, lanes))
    own = cabins[0, : voyage.reach[0]], cabins[1, : voyage.reach[1]]
    _fill_binomial(tables[LATENCY_ENDS], side - 1, point[ALPHA1])
    _fill_binomial(tables[ONSET], side - 1, point[ALPHA2])
    for group in range(2):
        for kind in range(len(after)):
            for lane in range(lanes):
                after[kind, lane] = voyage.cabins[group, kind]
        _replace_and_count(own[group], after, known.kinds, people[group])
    for day in range(len(voyage.plan)):
        plan, log = voyage.plan[day], logs[day]
        if plan[LEAVERS] or voyage.mu:
            _choose_leavers(plan[LEAVERS], voyage.mu, people, scratch[0], log)
            _fill_binomial(tables[INFECTION], side - 1, scratch[0])
            for group in range(2):
                _thin(after, own[group], known, tables[INFECTION])
                _replace_and_count(own[group], after, known.kinds, people[group])
        _mix(point, int(day + 1 >= voyage.quarantine_day), people, outside)
        for group in range(2):
            _isolate(point, voyage, plan, people, group, scratch, log[group])
            found = plan[group] + plan[EITHER] + voyage.gamma1 + voyage.gamma2 > 0
            if found:
                _fill_binomial(tables[A_FOUND], side - 1, scratch[0])
                _fill_binomial(tables[I_FOUND], side - 1, scratch[1])
            _risk_outside(point, plan, people, outside[group], scratch)
            for kind in range(len(own[group])):
                _risk_inside(point, known.kinds[kind], own[group][kind], scratch, log[group])
                _fill_binomial(tables[INFECTION], int(known.kinds[kind, S]), scratch[_RISK])
                moves = known.moves[known.spans[kind, 0] : known.spans[kind, 2 if found else 1]]
                _advance(after, own[group][kind], moves, chances, found)
            _attribute(point, plan, people, outside[group], group, scratch, log)
            _replace_and_count(own[group], after, known.kinds, log[group])
        for group in range(2):
            for state in range(4):
                for lane in range(lanes):
                    people[group, state, lane] = log[group, state, lane]
    return logs


@hot_part
def _share(some: float, among: float) -> float:
    return min(some / among, 1.0) if among > _NOBODY else 0.0


@part
def _choose_leavers(leavers: float, mu: float, people: Floats, chance: Floats, log: Floats) -> None:
    """They are drawn evenly from S and E, passengers and crew pooled."""
    for n in range(len(chance)):
        free = people[0, S, n] + people[0, E, n] + people[1, S, n] + people[1, E, n]
        chance[n] = _share(leavers + mu * free, free)
        for group in range(2):
            log[group, LEFT, n] = chance[n] * (people[group, S, n] + people[group, E, n])
            log[group, LEFT_E, n] = chance[n] * people[group, E, n]


@part
def _mix(point: Floats, stage: int, people: Floats, outside: Floats) -> None:
    """The contacts a day that one person of each group has with a given person of each."""
    for n in range(point.shape[1]):
        n_p = people[0, S, n] + people[0, E, n] + people[0, A, n] + people[0, I, n]
        n_w = people[1, S, n] + people[1, E, n] + people[1, A, n] + people[1, I, n]
        per_p, per_w = 1 / n_p if n_p > _NOBODY else 0.0, 1 / n_w if n_w > _NOBODY else 0.0
        outside[0, 0, n] = point[C_PP + stage, n] * per_p
        outside[1, 1, n] = point[C_WW + stage, n] * per_w
        # As c_wp = N_p c_pw / N_w, both c_pw / N_w and c_wp / N_p are this.
        outside[0, 1, n] = outside[1, 0, n] = point[C_PW + stage, n] * per_w


@part
def _isolate(
    point: Floats,
    voyage: Voyage,
    plan: Floats,
    people: Floats,
    group: int,
    found: Floats,
    log: Floats,
) -> None:
    """The chances that an A without onset, and an I, is isolated: at most all that there are."""
    for n in range(point.shape[1]):
        a, i = people[group, A, n], people[group, I, n]
        wanted_a = plan[group] + plan[EITHER] * _share(a, people[0, A, n] + people[1, A, n])
        wanted_i = plan[group] + plan[EITHER] * _share(i, people[0, I, n] + people[1, I, n])
        staying = (1 - point[ALPHA2, n]) * a
        found[0, n] = _share(plan[ASYMPTOMATIC] * wanted_a + voyage.gamma1 * a, staying)
        found[1, n] = _share((1 - plan[ASYMPTOMATIC]) * wanted_i + voyage.gamma2 * i, i)
        log[NEW_I, n], log[NEW_A, n] = a - staying, point[ALPHA1, n] * people[group, E, n]
        log[ISOLATED_A, n], log[ISOLATED_I, n] = found[0, n] * staying, found[1, n] * i


@part
def _risk_outside(
    point: Floats, plan: Floats, people: Floats, contacts: Floats, scratch: Floats
) -> None:
    for n in range(point.shape[1]):
        a_p, i_p = people[0, A, n] + plan[CARRIERS_A], people[0, I, n] + plan[CARRIERS_I]
        force_p = point[BETA1, n] * a_p + point[BETA2, n] * i_p
        force_w = point[BETA1, n] * people[1, A, n] + point[BETA2, n] * people[1, I, n]
        scratch[_OUTSIDE, n] = force_p * contacts[0, n] + force_w * contacts[1, n]
        scratch[_EXPOSURE, n] = 0.0


@part
def _risk_inside(point: Floats, kind: Floats, counts: Floats, scratch: Floats, log: Floats) -> None:
    """The risk in one composition. Past 1, each route keeps its share of a certain infection."""
    s, a, i = kind[S], kind[A], kind[I]
    for n in range(len(counts) if s else 0):
        from_a, from_i = point[BETA_R1, n] * a, point[BETA_R2, n] * i
        risk = scratch[_OUTSIDE, n] + from_a + from_i
        exposure = counts[n] * s / max(risk, 1.0)
        scratch[_RISK, n] = min(risk, 1.0)
        scratch[_EXPOSURE, n] += exposure
        log[BY_A, n] += exposure * from_a
        log[BY_I, n] += exposure * from_i
        log[IN_ROOM, n] += exposure * (from_a + from_i)


@part
def _attribute(
    point: Floats,
    plan: Floats,
    people: Floats,
    contacts: Floats,
    group: int,
    scratch: Floats,
    log: Floats,
) -> None:
    """Put a group's infections outside the cabins down to their sources."""
    for n in range(point.shape[1]):
        exposure, beta1, beta2 = scratch[_EXPOSURE, n], point[BETA1, n], point[BETA2, n]
        log[group, INFECTED, n] = log[group, IN_ROOM, n] + exposure * scratch[_OUTSIDE, n]
        carriers = beta1 * plan[CARRIERS_A] + beta2 * plan[CARRIERS_I]
        log[group, BY_CARRIERS, n] = exposure * contacts[0, n] * carriers
        for source in range(2):
            log[source, BY_A, n] += exposure * contacts[source, n] * beta1 * people[source, A, n]
            log[source, BY_I, n] += exposure * contacts[source, n] * beta2 * people[source, I, n]
