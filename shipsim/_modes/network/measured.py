"""The graph of a user's edge list."""

from pathlib import Path

import numpy as np

from shipsim._base.errors import InputError
from shipsim._modes.network.graph import Floats, Graph, merge_pairs
from shipsim._tables.kinds.edges import EdgeList, read_edge_list

_DAY_MINUTES = 1440


def read_graph(path: Path, reference_minutes: float) -> tuple[Graph, list[str]]:
    """The graph, and notes that count whatever was merged, dropped or filled in."""
    listed = read_edge_list(path)
    numbers = {person: number for number, person in enumerate(sorted(listed.crew))}
    crew = np.array([listed.crew[person] for person in numbers], np.bool_)
    a, b = (np.array([numbers[p] for p in end], np.int32) for end in (listed.a, listed.b))
    durations = np.array(listed.durations, np.float64)
    loops = a == b
    instants = (durations == 0) & ~loops
    a, b, durations = (column[~loops & ~instants] for column in (a, b, durations))
    if not len(a):
        raise InputError(f"{path} has no contact between two people. Add a row for each pair.")

    blank = np.isnan(durations)
    timed = not blank.all()
    if timed:
        durations[blank] = np.median(durations[~blank])
    a, b, durations = merge_pairs(a, b, durations)
    found = [
        f"{len(crew):,} people ({crew.sum():,} known to be crew) and {len(a):,} edges",
        f"Repeated edges merged{', their durations added' * timed}: {len(blank) - len(a):,}",
        f"Self-loops dropped: {loops.sum():,}",
    ]
    if instants.any():
        found.append(f"Contacts of no length dropped: {instants.sum():,}")
    weights = None
    if timed:
        found.append(f"Blank durations given the median: {blank.sum():,}")
        weights = _weights(durations, listed, reference_minutes, found)
    else:
        found.append("There are no durations, so all edges transmit alike")
    return Graph(crew, a, b, weights), [*listed.notes, f"{path}: {'. '.join(found)}."]


def _weights(
    durations: Floats, listed: EdgeList, reference_minutes: float, found: list[str]
) -> Floats:
    if listed.unit_minutes is None:
        found.append(
            f"Durations have no unit, so their mean counts as {reference_minutes:g} minutes a day "
            "(name them seconds, minutes or hours to have them taken as they are)"
        )
        return durations / durations.mean()
    minutes = durations * listed.unit_minutes / listed.days
    found.append(
        "Durations are taken as the time together each day"
        if listed.days == 1
        else f"Durations are averaged over the file's {listed.days:,} days"
    )
    if too_long := (minutes.round() > _DAY_MINUTES).sum():
        found.append(f"Pairs with over 24 hours a day, which suggests another unit: {too_long:,}")
    return minutes / reference_minutes
