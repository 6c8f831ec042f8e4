"""Reduces the rows under a header to those that hold data, each as wide as the header."""

import re
from collections.abc import Sequence

from shipsim._base.errors import InputError
from shipsim._tables.files.header import Column, check_unit, fold, identify
from shipsim._tables.table import Table, listed

_RULE = re.compile(r":?[-=]{3,}:?|```\w*")
_UNIT = re.compile(r"\(.*\)|\[.*\]|hh:mm(:ss)?|-", re.IGNORECASE)
_FOOTNOTE = re.compile(r"#|(sources?|notes?) ?:", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?totals?:?", re.IGNORECASE)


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
