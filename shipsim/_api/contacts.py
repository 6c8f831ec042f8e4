"""A run's contacts as a table or a graph, found by repeating the run and checking it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from numbers import Real
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipsim._api.arguments import Day, chosen_days, whole_number
from shipsim._base.errors import InputError
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import TICKS_PER_S
from shipsim._modes.crowd.contacts import Pairs, contacts_of, named
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.one_run import Watched, one_run
from shipsim._modes.crowd.records import voyage_mark
from shipsim._params.network import SYNTHETIC, WALKED
from shipsim._results.findings import Findings
from shipsim._scenario.schema import origin
from shipsim._study.provenance import AGAIN, OwnCode, Which, point_of, scenario_at
from shipsim._tables.kinds.edges import read_edge_list

MOST_ROWS, MOST_EDGES = 20_000_000, 3_000_000
"""Either takes one or two gigabytes."""
_LESS = "Choose fewer days, or raise min_seconds: 60 leaves out those who only pass."

Days = Day | Iterable[Day] | None


class Repeat:
    """Making one raises InputError for all that is known beforehand to stand in its way."""

    def __init__(self, findings: Findings, own: OwnCode, which: Which, run: int) -> None:
        point = point_of(findings, which)
        self.scenario = scenario_at(findings, point, own)
        self.run = whole_number("run", run, self.scenario.runs)
        daily = findings.by_point("daily")[point]
        self._daily = daily[daily["run"] == self.run]
        if self._daily.empty:
            raise InputError(f"Run {run} of {self.scenario.name} failed. Choose another run.")
        sums = own.checksums[point] if own.checksums else None
        self._checksums = [] if sums is None else sums["checksum"][sums["run"] == run].tolist()

    def days(self, chosen: Sequence[int]) -> Iterator[tuple[Watched, NDArray[np.float64]]]:
        """Some days of a crowd run, each with everyone's risk as it ends."""
        with closing(one_run(self.scenario, self.run)) as sailing:
            for day in range(1, max(chosen) + 1):
                watched, course = sailing.step(in_full=day in chosen), sailing.course
                self.require_same(day, {name: rows[-1] for name, rows in course.daily.items()})
                if course.checksums != self._checksums[:day]:
                    raise self._differs(day)
                if watched is not None:
                    yield watched, sailing.risks().copy()

    def require_same(self, day: int, figures: Mapping[str, Any]) -> None:
        """Refuse a day whose figures are not those of the result's daily table."""
        row = self._daily[self._daily["day"] == day]
        if not all(np.allclose(row[name], value, 1e-9, 0, True) for name, value in figures.items()):
            raise self._differs(day)

    def _differs(self, day: int) -> InputError:
        came_from, remedy = origin(self.scenario), AGAIN
        if came_from.person or came_from.policies:
            remedy = (
                "Your Person or Policy must act the same each time: draw only from self.rng or "
                "bridge.draws, and change nothing that it reads. Then run the study again."
            )
        return InputError(
            f"Run {self.run} of {self.scenario.name} went differently on day {day} when it was "
            f"repeated, so its contacts cannot be given. {remedy}"
        )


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
        details = particulars.assign(risk=risks).to_dict("records")
        graph.add_nodes_from(zip(names, details, strict=True))
        found = contacts_of(day, setup)
        pairs.add(nodes[found["a"]], nodes[found["b"]], np.rint(found["seconds"] * TICKS_PER_S))
        if np.count_nonzero(pairs.ticks / TICKS_PER_S >= least) > MOST_EDGES:
            raise InputError(f"By day {day.day} the graph has over {MOST_EDGES:,} edges. {_LESS}")
    people, seconds = np.array(list(numbers), object), pairs.ticks / TICKS_PER_S
    kept = seconds >= least
    a, b = (people[end[kept]] for end in pairs.ends())
    totals = zip(seconds[kept].tolist(), pairs.counts[kept].tolist(), strict=True)
    graph.add_edges_from(zip(a, b, ({"seconds": s, "contacts": n} for s, n in totals), strict=True))
    return graph


def _names(setup: Setup, voyage: int) -> list[str]:
    roster, mark = setup.roster, voyage_mark(voyage)
    return [n if crew else n + mark for n, crew in zip(roster.names, roster.crew, strict=True)]


def _seconds(given: Any) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not float(given) >= 0:
        raise InputError(f"min_seconds is {given!r:.60}. Give a number of seconds, from 0.")
    return float(given)


def network_graph(repeat: Repeat) -> nx.Graph:
    """People have the names of the edge list, or else numbers from 1."""
    from shipsim._modes.network.mode import Graphs

    scenario = repeat.scenario
    if scenario.network.graph == WALKED:
        raise InputError(
            f"{scenario.name} walked its graph on a ship that the result does not keep. Run that "
            "ship in crowd mode, whose run n has the contacts of graph n, and ask that result."
        )
    graphs = Graphs(scenario)
    record = graphs.record(scenario, repeat.run)
    daily = {name: np.asarray(values) for name, values in record.tables["daily"].items()}
    for row, day in enumerate(daily["day"].tolist()):
        repeat.require_same(day, {name: values[row] for name, values in daily.items()})
    found = graphs.graph(graphs.number_for(scenario, repeat.run))
    if scenario.network.graph == SYNTHETIC:
        names = np.arange(1, len(found) + 1).astype(str).astype(object)
    else:
        names = np.array(sorted(read_edge_list(Path(scenario.network.graph)).crew), object)
    graph = nx.Graph()
    roles = ({"role": "crew" if crew else "passenger"} for crew in found.crew)
    graph.add_nodes_from(zip(names, roles, strict=True))
    weights = np.ones(len(found.a)) if found.weights is None else found.weights
    edges = zip(names[found.a], names[found.b], weights.tolist(), strict=True)
    graph.add_weighted_edges_from(edges)
    return graph
