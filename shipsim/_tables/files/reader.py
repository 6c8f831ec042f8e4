"""Finds the table in a file: its sheet or separator, its header's columns, and its rows of data."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from shipsim._base.errors import InputError
from shipsim._disk.reading import read_bytes
from shipsim._tables.files.grid import Grid, Row, is_workbook, sheet_grids, text_grids
from shipsim._tables.table import Table, listed

_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_HEADER_WITHIN_ROWS = 50
Scorer = Callable[[Sequence[Row]], list[tuple[int, int]]]
"""For each of a grid's first rows: the required columns that it names, and a tie-breaker."""
_RULE = re.compile(r":?[-=]{3,}:?|```\w*")
_UNIT = re.compile(r"\(.*\)|\[.*\]|hh:mm(:ss)?|-", re.IGNORECASE)
_FOOTNOTE = re.compile(r"#|(sources?|notes?) ?:", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?totals?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A wanted column. `units` spells the one unit that its heading may state, best form first."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = False
    units: tuple[str, ...] = ()

    @cached_property
    def keys(self) -> frozenset[str]:
        names = (self.name, *self.aliases)
        return frozenset(fold(name + unit) for name in names for unit in ("", *self.units))


def fold(text: str) -> str:
    """The letters and digits of `text`, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def identify(heading: str, columns: Sequence[Column]) -> Column | None:
    """The column that a heading names, with or without a remark in brackets."""
    for key in (fold(heading), fold(_BRACKETS.sub("", heading))):
        for column in columns:
            if key in column.keys:
                return column
    return None


def match_columns(table: Table, columns: Sequence[Column]) -> dict[str, int]:
    """The position of each wanted column that the header has."""
    found: dict[Column, list[int]] = {}
    for position, heading in enumerate(table.headings):
        if column := identify(heading, columns):
            check_unit(heading, column, table.header)
            found.setdefault(column, []).append(position)
        else:
            _refuse_near_miss(table, heading, columns)
    if missing := [column.name for column in columns if column.required and column not in found]:
        needed = ", ".join(column.name for column in columns if column.required)
        seen = ", ".join(repr(heading[:30]) for heading in table.headings[:12])
        raise table.header_error(
            f"there is no column {missing[0]!r} among {seen}. "
            f"The table needs a header row that names: {needed}."
        )
    return {column.name: _choose_column(table, column, at) for column, at in found.items()}


def _choose_column(table: Table, column: Column, positions: list[int]) -> int:
    """A column's own name wins over its aliases. Any other tie is the user's to settle."""
    headings = table.headings
    exact = [at for at in positions if fold(_BRACKETS.sub("", headings[at])) == fold(column.name)]
    first, *others = exact or positions
    if others:
        raise table.header_error(
            f"both {headings[first]!r} (column {first + 1}) and {headings[others[0]]!r} "
            f"(column {others[0] + 1}) could be the {column.name}. "
            f"Give the name {column.name!r} to the right one only."
        )
    return first


def check_unit(heading: str, column: Column, where: str) -> None:
    """Refuse a heading that states another unit than the column's."""
    if column.units and fold(heading) not in column.keys:
        raise InputError(
            f"{where}: the column {heading!r} must be in {column.units[0]}. "
            f"Convert it if need be, and name it {column.name!r}."
        )


def _refuse_near_miss(table: Table, heading: str, columns: Sequence[Column]) -> None:
    """A misspelt column would otherwise be ignored, and its values with it."""
    key = fold(_BRACKETS.sub("", heading))
    likenesses = ((_likeness(key, column), column.name) for column in columns)
    likeness, nearest = max(likenesses, default=(0.0, ""))
    if likeness >= 0.8 and not key.startswith("note"):
        raise table.header_error(
            f"unknown column {heading!r}. Did you mean {nearest!r}? "
            "Correct the name, or put 'note' before it to have the column ignored."
        )


def _likeness(key: str, column: Column) -> float:
    name = fold(column.name)
    if sorted(key) == sorted(name):
        return 1.0
    ratio = SequenceMatcher(None, key, name).ratio()
    # "speed_kmh" is a speed, though not one that can be used.
    return max(ratio, 0.8) if column.units and key.startswith(name) else ratio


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
    table = find_table(path, lambda top: [_score(cells, columns) for _, cells in top], required)
    table.positions = match_columns(table, columns)
    clean_body(table, columns)
    note_columns(table)
    return table


def find_table(path: Path, scorer: Scorer, required: Sequence[str], *, quote: bool = True) -> Table:
    """The rows under the likeliest header, with no column chosen yet.

    Without `quote`, the note on the encoding gives no word from the file, which may be a name.
    """
    data = read_bytes(path)
    grids = sheet_grids(data, path) if is_workbook(data) else text_grids(data, path, quote)
    candidates = [_find_header(grid, scorer) for grid in grids]
    grid, top, header_at, _, _ = _choose_candidate(candidates, required, path)
    source = f"{path}, sheet {grid.sheet!r}" if grid.sheet and len(grids) > 1 else str(path)
    header_row, headings = top[header_at]
    header = f"{source}, row {header_row}"
    table = Table(source, headings, {}, separator=grid.separator, header=header)
    table.note(f"read as {grid.description}, with the header in row {header_row}")
    for number, cells in chain(top[header_at + 1 :], grid.rows):
        table.row_numbers.append(number)
        table.cells.append(cells)
    return table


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


def _score(cells: list[str], columns: Sequence[Column]) -> tuple[int, int]:
    if cells[0].startswith("# ") and identify(cells[0], columns) is None:
        return 0, 0
    named = {column for cell in cells if (column := identify(cell, columns))}
    # Once a row has every required column, no later row is a better header.
    required = sum(column.required for column in named)
    return required, int(bool(named)) if required else len(named)


def _choose_candidate(
    candidates: list[_Candidate], required: Sequence[str], path: Path
) -> _Candidate:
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


def clean_body(table: Table, columns: Sequence[Column]) -> None:
    """Drop and pad the table's rows in place, and note each change."""
    _drop_units_row(table, columns)
    _drop_other_rows(table)
    _square(table)


def _drop_units_row(table: Table, columns: Sequence[Column]) -> None:
    """Leave out a row of units under the header, once they are known to be the right ones."""
    units = {fold(unit) for column in columns for unit in column.units}
    first = table.cells[0] if table else []
    if first and all(_UNIT.fullmatch(cell) or fold(cell) in units for cell in first if cell):
        for heading, unit in zip(table.headings, first, strict=False):
            if column := identify(heading, columns):
                check_unit(f"{column.name} {unit}", column, table.where(0))
        del table.cells[0]
        table.note(f"skipped row {table.row_numbers.pop(0)}, which gives units")


def _drop_other_rows(table: Table) -> None:
    """Leave out comments, ruled lines, repeats of the header and a closing total."""
    kept, dropped = [], []
    for number, cells in zip(table.row_numbers, table.cells, strict=True):
        if cells == table.headings or _is_remark(cells):
            dropped.append(number)
        else:
            kept.append((number, cells))
    if kept and _TOTAL.fullmatch(next(filter(None, kept[-1][1]))):
        dropped.append(kept.pop()[0])
    if dropped:
        table.note(f"skipped row {listed(sorted(dropped))} (a remark, a total or the header again)")
        table.row_numbers = [number for number, _ in kept]
        table.cells = [cells for _, cells in kept]


def _is_remark(cells: list[str]) -> bool:
    if _FOOTNOTE.match(cells[0]):  # "#12" beside other cells is somebody's number.
        return not any(cells[1:]) or bool(re.match(r"#+ \D", cells[0]))
    return all(_RULE.fullmatch(cell) for cell in cells if cell)


def _square(table: Table) -> None:
    """Give every row the header's width, unless its cells may have slipped sideways."""
    width = len(table.headings)
    # In text, a separator at the end of the header makes no column.
    named = max(at + 1 for at, heading in enumerate(table.headings) if heading)
    limit = named if table.separator else width
    uneven = []
    for index, cells in enumerate(table.cells):
        if any(cells[limit:]) or (table.separator == " " and len(cells) < width):
            raise InputError(
                f"{table.where(index)}: the row has {len(cells)} cells, but the header names "
                f"{named} columns. Give each column a name and one cell, and put quotes around "
                f"any cell that contains {table.separator!r}."
            )
        if len(cells) != width:
            uneven.append(table.row_numbers[index])
            cells[:] = (cells + [""] * width)[:width]
    if uneven:
        table.note(
            f"row {listed(uneven)} has more or fewer cells than the header, "
            "which were matched from the left"
        )
