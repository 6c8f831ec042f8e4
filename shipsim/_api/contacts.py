"""A run's contacts, as a table and as a graph."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from shipsim._api.arguments import Day, chosen_days
from shipsim._api.repeat import Repeat
from shipsim._base.errors import InputError
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import TICKS_PER_S
from shipsim._modes.crowd.contacts import contacts_of, named
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.outbreak_records import voyage_mark
from shipsim._modes.crowd.pairs import Pairs

MOST_ROWS, MOST_EDGES = 20_000_000, 3_000_000
"""Either takes one or two gigabytes."""
_LESS = "Choose fewer days, or raise min_seconds: 60 leaves out those who only pass."

Days = Day | Iterable[Day] | None


def contact_table(repeat: Repeat, days: Days, min_seconds: float) -> pd.DataFrame:
    """A row for each contact, day by day in the order in which they end."""
    scenario, parts = repeat.scenario, []
    if scenario.mode != "crowd":
        raise InputError(
            f"{scenario.name} is in network mode, whose contacts have no times or places. Use "
            "contact_graph()."
        )
    chosen, least, setup = chosen_days(scenario, days), _seconds(min_seconds), setup_of(scenario)
    places = [room.name for room in setup.layout.ship.rooms]
    for day, _ in repeat.days(chosen):
        found = contacts_of(day, setup)
        found = {name: values[found["seconds"] >= least] for name, values in found.items()}
        parts.append(named(found, _names(setup, (day.day - 1) // scenario.days), places))
        if sum(map(len, parts)) > MOST_ROWS:
            raise InputError(f"By day {day.day} there are over {MOST_ROWS:,} contacts. {_LESS}")
    return pd.concat(parts, ignore_index=True)


def contact_graph(repeat: Repeat, days: Days, min_seconds: float) -> nx.Graph:
    """Only one day's contacts are in memory at a time, beside each pair's totals."""
    scenario, least = repeat.scenario, _seconds(min_seconds)
    if scenario.mode != "crowd":
        from shipsim._api.network_graph import network_graph

        if days is not None or least:
            raise InputError(
                f"{scenario.name} is in network mode, whose one graph holds for every day. Leave "
                "out days and min_seconds."
            )
        return network_graph(repeat)
    chosen, setup = chosen_days(scenario, days), setup_of(scenario)
    numbers: dict[str, int] = {}
    graph, pairs = nx.Graph(), Pairs()
    particulars = pd.DataFrame(setup.particulars).drop(columns="person").assign(age=setup.ages)
    for day, risks in repeat.days(chosen):
        names = _names(setup, (day.day - 1) // scenario.days)
        nodes = np.array([numbers.setdefault(name, len(numbers)) for name in names])
        graph.add_nodes_from(
            zip(names, particulars.assign(risk=risks).to_dict("records"), strict=True)
        )
        found = contacts_of(day, setup)
        pairs.add(nodes[found["a"]], nodes[found["b"]], np.rint(found["seconds"] * TICKS_PER_S))
        if np.count_nonzero(pairs.ticks / TICKS_PER_S >= least) > MOST_EDGES:
            raise InputError(f"By day {day.day} the graph has over {MOST_EDGES:,} edges. {_LESS}")
    people, kept = np.array(list(numbers), object), pairs.ticks / TICKS_PER_S >= least
    a, b = (people[end[kept]] for end in pairs.ends())
    totals = zip(
        (pairs.ticks[kept] / TICKS_PER_S).tolist(), pairs.counts[kept].tolist(), strict=True
    )
    graph.add_edges_from(zip(a, b, ({"seconds": s, "contacts": n} for s, n in totals), strict=True))
    return graph


def _names(setup: Setup, voyage: int) -> list[str]:
    roster, mark = setup.roster, voyage_mark(voyage)
    return [n if crew else n + mark for n, crew in zip(roster.names, roster.crew, strict=True)]


def _seconds(given: Any) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not float(given) >= 0:
        raise InputError(f"min_seconds is {given!r:.60}. Give a number of seconds, from 0.")
    return float(given)
