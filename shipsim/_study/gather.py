"""From the pieces of a study to its tables and summary, in an order that no worker can change."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import PurePath

import numpy as np
import pandas as pd

from shipsim._base.errors import Caution
from shipsim._base.records import Table, merged
from shipsim._modes import mode_named
from shipsim._results.findings import RESULT_FORMAT, Findings, Gathered, PointResult, Summary
from shipsim._results.statistics import describe
from shipsim._runner.store import Store
from shipsim._scenario.schema import settings
from shipsim._study.design import Design, Point
from shipsim._study.provenance import provenance
from shipsim._study.tasks import batches
from shipsim._version import __version__

_MOST_LATER_NOTES = 8
_TALLY_ROWS = 50_000
"""So many are gathered before they are added up."""


def gather(
    design: Design, store: Store, failures: Mapping[tuple[int, int], str], notes: Sequence[str]
) -> Findings:
    """Summarise the runs in the store. The findings read their tables from it when asked."""
    kinds = {key: {type(point.values[key]) for point in design.points} for key in design.varied}
    columns: dict[str, dict[str, None]] = {}
    results: list[PointResult] = []
    outcomes = []
    attachments: dict[str, str] = {}
    later: dict[str, list[Point]] = defaultdict(list)
    for number, point in enumerate(design.points):
        rows = []
        for runs in batches(point.scenario):
            for name, column in store.columns(number, runs):
                columns.setdefault(name, {})[column] = None
            if table := store.get(number, runs, "runs"):
                rows.append(pd.DataFrame(table).set_index("run"))
        outcomes.append(pd.concat(rows) if rows else pd.DataFrame())
        reader = partial(_whole, store, number, point)
        if rows and not design.outcomes:  # A lean study lacks the tables that they read.
            for note in mode_named(point.scenario.mode).notes_on(point.scenario, reader):
                later[note].append(point)
        shown = [name for name in outcomes[-1] if name in (design.outcomes or outcomes[-1])]
        result: PointResult = {
            "scenario": point.scenario.name,
            # A key whose values are of mixed kinds is shown as text.
            "values": {k: v if len(kinds[k]) == 1 else str(v) for k, v in point.values.items()},
            "runs": len(outcomes[-1]),
            "outcomes": {name: describe(outcomes[-1][name]) for name in shown},
            "attachments": {} if design.outcomes else _attach(point, attachments),
        }
        results.append(result)
    notes = [*notes, *_for_their_points(later, len(design.points))]
    summary: Summary = {
        "format": RESULT_FORMAT,
        "product": "shipsim",
        "version": __version__,
        "kind": design.kind.kind,
        "scenarios": [settings(scenario) for scenario in design.scenarios],
        "varied": list(design.varied),
        "results": results,
        "failures": [],
        "notes": list(map(str, notes)),
    }
    for (number, run), error in sorted(failures.items()):
        name, values = results[number]["scenario"], results[number]["values"]
        summary["failures"].append({"scenario": name, "values": values, "run": run, "error": error})
    if record := provenance(design):
        summary["provenance"] = record
    if cautions := [str(note) for note in notes if isinstance(note, Caution)]:
        summary["warnings"] = cautions
    sources = {
        name: partial(_chunks, design, results, store, name, list(names))
        for name, names in columns.items()
    }
    found = Gathered(summary, sources, attachments, runs=outcomes, listed=bool(design.rows))
    return design.kind.from_runs(found)


def _whole(store: Store, number: int, point: Point, name: str) -> Table:
    parts = (store.get(number, runs, name) for runs in batches(point.scenario))
    return merged({name: part} for part in parts if part).get(name, {})


def _for_their_points(notes: Mapping[str, Sequence[Point]], points: int) -> Iterator[str]:
    """Notes on what came of the runs, each with the first of the settings that it is about."""
    for note, (first, *others) in islice(notes.items(), _MOST_LATER_NOTES):
        values = ", ".join(f"{key} = {value}" for key, value in first.values.items())
        more = f" and {len(others):,} more" * bool(others)
        yield Caution(f"{values or first.scenario.name}{more}: " * (points > 1) + note)
    if len(notes) > _MOST_LATER_NOTES:
        yield Caution(f"{len(notes) - _MOST_LATER_NOTES:,} more warnings are like these.")


def _attach(point: Point, attachments: dict[str, str]) -> dict[str, str]:
    """Keep each distinct text once, and return the file names that the point's went under."""
    names = {}
    for name, text in mode_named(point.scenario.mode).attachments(point.scenario).items():
        stored, copy = name, 1
        while attachments.setdefault(stored, text) != text:
            copy += 1
            stored = PurePath(name).with_stem(f"{PurePath(name).stem}-{copy}").name
        names[name] = stored
    return names


def _chunks(
    design: Design, results: list[PointResult], store: Store, name: str, columns: list[str]
) -> Iterator[pd.DataFrame]:
    before = None
    for number, (point, result) in enumerate(zip(design.points, results, strict=True)):
        tallies = []
        for runs in batches(point.scenario):
            if not (found := store.get(number, runs, name)):
                continue
            table = pd.DataFrame(found)
            if design.varied and name in mode_named(point.scenario.mode).recurring_tables:
                if table.equals(before):
                    continue
                before = table
            if "run" in table:
                yield _labelled(table.reindex(columns=columns), result, point)
                continue
            tallies.append(table)
            if sum(map(len, tallies[1:])) > _TALLY_ROWS:
                tallies = [_added_up(tallies)]
        if tallies:
            tally = _added_up(tallies)
            tally[tally.columns[-1]] /= result["runs"]
            yield _labelled(tally.reindex(columns=columns), result, point)


def _added_up(tallies: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tallies).groupby([*tallies[0]][:-1], as_index=False, dropna=False).sum()


def _labelled(table: pd.DataFrame, result: PointResult, point: Point) -> pd.DataFrame:
    if "day" in table:
        dates = np.datetime64(point.scenario.start, "D") + (table["day"].to_numpy() - 1)
        table.insert(list(table).index("day") + 1, "date", dates.astype(str))
    leading = {"scenario": result["scenario"], **result["values"]}
    for position, (key, value) in enumerate(leading.items()):
        table.insert(position, key, value)
    return table
