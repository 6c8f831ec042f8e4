"""Finds the table in a file: its sheet or separator, its header, and the rows that hold data."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from shipsim._base.errors import InputError
from shipsim._disk.reading import read_bytes
from shipsim._tables.files.body import clean_body
from shipsim._tables.files.delimited import text_grids
from shipsim._tables.files.grid import Grid, Row
from shipsim._tables.files.header import Column, identify, match_columns
from shipsim._tables.files.workbook import is_workbook, sheet_grids
from shipsim._tables.table import Table, listed

_HEADER_WITHIN_ROWS = 50

Scorer = Callable[[Sequence[Row]], list[tuple[int, int]]]
"""For each of a grid's first rows: the required columns that it names, and a tie-breaker."""


class _Candidate(NamedTuple):
    """A grid's likeliest header, with the rows that were read while looking for it."""

    grid: Grid
    top: list[Row]
    header_at: int
    score: tuple[int, int]
    error: InputError | None


def read_table(path: Path, columns: Sequence[Column]) -> Table:
    """Read a text table or a workbook whose header names `columns`."""
    required = [column.name for column in columns if column.required]
    table, header = find_table(path, partial(_scores, columns), required)
    table.positions = match_columns(table.headings, columns, header)
    clean_body(table, columns)
    note_columns(table)
    return table


def find_table(
    path: Path, scorer: Scorer, required: Sequence[str], *, quote: bool = True
) -> tuple[Table, str]:
    """The rows under the likeliest header, with no column chosen yet, and the header's place.

    Without `quote`, the note on the encoding gives no word from the file, which may be a name.
    """
    data = read_bytes(path)
    grids = sheet_grids(data, path) if is_workbook(data) else text_grids(data, path, quote)
    candidates = [_find_header(grid, scorer) for grid in grids]
    grid, top, header_at, _, _ = _choose(candidates, required, path)
    source = f"{path}, sheet {grid.sheet!r}" if grid.sheet and len(grids) > 1 else str(path)
    header_row, headings = top[header_at]
    table = Table(source, headings, {}, separator=grid.separator)
    table.note(f"read as {grid.description}, with the header in row {header_row}")
    for number, cells in chain(top[header_at + 1 :], grid.rows):
        table.row_numbers.append(number)
        table.cells.append(cells)
    return table, f"{source}, row {header_row}"


def _find_header(grid: Grid, scorer: Scorer) -> _Candidate:
    """The first row that names the most wanted columns, the required ones above all."""
    top: list[Row] = []
    error = None
    try:
        top.extend(islice(grid.rows, _HEADER_WITHIN_ROWS))
    except InputError as raised:  # Under the wrong separator, sound quoting can look broken.
        error = raised
    scores = scorer(top)
    best = max(scores, default=(-1, -1))
    return _Candidate(grid, top, scores.index(best) if top else 0, best, error)


def _scores(columns: Sequence[Column], top: Sequence[Row]) -> list[tuple[int, int]]:
    return [_score(cells, columns) for _, cells in top]


def _score(cells: list[str], columns: Sequence[Column]) -> tuple[int, int]:
    if cells[0].startswith("# ") and identify(cells[0], columns) is None:
        return 0, 0
    named = {column for cell in cells if (column := identify(cell, columns))}
    # Once a row has every required column, no later row is a better header.
    required = sum(column.required for column in named)
    return required, int(bool(named)) if required else len(named)


def _choose(candidates: list[_Candidate], required: Sequence[str], path: Path) -> _Candidate:
    best = max(candidates, key=lambda candidate: candidate.score, default=None)
    if best is not None and best.error:
        raise best.error
    if best is None or not best.top:
        raise InputError(f"{path} is empty. It needs a header row that names: {listed(required)}.")
    rivals = [each.grid.sheet for each in candidates if each.score == best.score]
    if best.grid.sheet and len(rivals) > 1 and best.score > (len(required), 0):
        raise InputError(
            f"{path}: the sheets {listed(map(repr, rivals))} could each be the table. "
            "Hide or remove all but one."
        )
    return best


def note_columns(table: Table) -> None:
    """Say which columns were taken under another name, and which were left out."""
    for name, position in table.positions.items():
        if identify(table.headings[position], [Column(name)]) is None:
            table.note(f"took the column {table.headings[position]!r} as {name}")
    ignored = [
        repr(heading) if heading else f"{position + 1} (no name)"
        for position, heading in enumerate(table.headings)
        if position not in table.positions.values()
        and (heading or any(row[position] for row in table.cells))
    ]
    if ignored:
        table.note(f"ignored the column {listed(ignored)}")
