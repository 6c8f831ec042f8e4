"""The room-level model, a day at a time, under many sets of parameters at once."""

import numpy as np

from shipsim._base.jit import kernel
from shipsim._modes.seaij import layout as at
from shipsim._modes.seaij.cabins import (
    A_FOUND,
    I_FOUND,
    INFECTION,
    LATENCY_ENDS,
    ONSET,
    Floats,
    advance,
    fill_binomial,
    replace_and_count,
    thin,
)
from shipsim._modes.seaij.layout import S, Voyage
from shipsim._modes.seaij.steps import (
    RISK,
    attribute,
    choose_leavers,
    isolate,
    mix,
    risk_inside,
    risk_outside,
)

_LANES = 512


def simulate(points: Floats, voyage: Voyage) -> Floats:
    """A log for each row of parameters, by day, group and figure."""
    blocks = np.array_split(points, max(1, -(-len(points) // _LANES)))
    logs = [_sail(np.ascontiguousarray(block.T), voyage) for block in blocks]
    return np.moveaxis(np.concatenate(logs, axis=-1) if logs[1:] else logs[0], -1, 0)


@kernel
def _sail(point: Floats, voyage: Voyage) -> Floats:
    """Each day, the leavers go. All else happens at once, from the state that they leave."""
    known, lanes, side = voyage.compositions, point.shape[1], len(voyage.compositions.numbers)
    logs = np.zeros((len(voyage.plan), 2, at.FIGURES, lanes))
    cabins, after = np.zeros((2, len(known.kinds), lanes)), np.zeros((len(known.kinds), lanes))
    people, outside = np.zeros((2, 4, lanes)), np.zeros((2, 2, lanes))
    tables, spare = np.zeros((5, side, side, lanes)), np.zeros((3, lanes))
    chances = tables.reshape((5 * side * side, lanes))
    own = cabins[0, : voyage.reach[0]], cabins[1, : voyage.reach[1]]
    fill_binomial(tables[LATENCY_ENDS], side - 1, point[at.ALPHA1])
    fill_binomial(tables[ONSET], side - 1, point[at.ALPHA2])
    for group in range(2):
        for kind in range(len(after)):
            for lane in range(lanes):
                after[kind, lane] = voyage.cabins[group, kind]
        replace_and_count(own[group], after, known.kinds, people[group])
    for day in range(len(voyage.plan)):
        plan, log = voyage.plan[day], logs[day]
        if plan[at.LEAVERS] or voyage.mu:
            choose_leavers(plan[at.LEAVERS], voyage.mu, people, spare[0], log)
            fill_binomial(tables[INFECTION], side - 1, spare[0])
            for group in range(2):
                thin(after, own[group], known, tables[INFECTION])
                replace_and_count(own[group], after, known.kinds, people[group])
        mix(point, int(day + 1 >= voyage.quarantine_day), people, outside)
        for group in range(2):
            isolate(point, voyage, plan, people, group, spare, log[group])
            found = plan[group] + plan[at.EITHER] + voyage.gamma1 + voyage.gamma2 > 0
            if found:
                fill_binomial(tables[A_FOUND], side - 1, spare[0])
                fill_binomial(tables[I_FOUND], side - 1, spare[1])
            risk_outside(point, plan, people, outside[group], spare)
            for kind in range(len(own[group])):
                risk_inside(point, known.kinds[kind], own[group][kind], spare, log[group])
                fill_binomial(tables[INFECTION], int(known.kinds[kind, S]), spare[RISK])
                moves = known.moves[known.spans[kind, 0] : known.spans[kind, 2 if found else 1]]
                advance(after, own[group][kind], moves, chances, found)
            attribute(point, plan, people, outside[group], group, spare, log)
            replace_and_count(own[group], after, known.kinds, log[group])
        for group in range(2):
            for state in range(4):
                for lane in range(lanes):
                    people[group, state, lane] = log[group, state, lane]
    return logs
