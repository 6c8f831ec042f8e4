"""What a mode returns."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Columns = dict[str, ArrayLike]
Table = dict[str, NDArray[Any]]
Piece = dict[str, Table]
"""Some runs of one scenario, as columns by table.

`runs` has a row for each: `run`, `infection_ratio`, `infected`, then the mode's own outcomes. A
table with no `run` column is a tally: the result has the mean over runs of its last column, by the
values of the others.
"""
CHECKSUMS = "checksums"
"""The table by which a run of a user's code can be known again. It is never saved."""
MEDICAL = "medical.json"
"""The attachment that has the ship's beds and isolation cabins."""


@dataclass(frozen=True)
class RunRecord:
    """What one run found."""

    outcomes: dict[str, float]
    """A row of runs.csv: `infection_ratio`, `infected`, then the mode's own. NaN means none."""
    tables: dict[str, Columns]
    """Rows kept run by run. `daily` has `day`, `infection_ratio` and `infected`."""
    tallies: dict[str, Columns] = field(default_factory=dict)
    """Tables kept only as a mean over runs: the last column, by the values of the others."""


def stack(records: Mapping[int, RunRecord]) -> Piece:
    """The piece that holds these runs, by their numbers."""
    return merged(_tables(run, record) for run, record in records.items())


def merged(pieces: Iterable[Mapping[str, Mapping[str, Any]]]) -> Piece:
    """One piece of several, with its rows in the order of their runs."""
    parts = defaultdict(list)
    for piece in pieces:
        for name, columns in piece.items():
            parts[name].append(columns)
    whole = {}
    for name, found in parts.items():
        table = {column: np.concatenate([part[column] for part in found]) for column in found[0]}
        if "run" in table and (np.diff(table["run"]) < 0).any():
            order = np.argsort(table["run"], kind="stable")
            table = {column: values[order] for column, values in table.items()}
        whole[name] = table
    return whole


def _tables(run: int, record: RunRecord) -> dict[str, Columns]:
    outcomes: Columns = {name: [value] for name, value in record.outcomes.items()}
    return {
        name: {"run": np.full(np.size(next(iter(columns.values()))), run), **columns}
        for name, columns in {"runs": outcomes, **record.tables}.items()
    } | record.tallies
