"""Reduces a line list to one row for each person."""

import datetime as dt
from collections.abc import Mapping

from shipsim._base.errors import InputError
from shipsim._tables.cases.headings import DATE, words
from shipsim._tables.cases.list_columns import PERSONAL
from shipsim._tables.files.body import clean_body
from shipsim._tables.files.grid import MergedCopy
from shipsim._tables.files.header import fold, identify
from shipsim._tables.table import Table, is_blank, listed
from shipsim._tables.values.dates import date_readings


def join_header(table: Table) -> None:
    """Take in a second row of headings, as where "Onset" stands over "Date" and "Time"."""
    second = table.cells[0] if table else []
    if not any(words(cell) <= DATE for cell in second if words(cell)) or any(
        character.isdigit() for cell in second for character in cell
    ):
        return
    above, joined = "", []
    for at, own in enumerate(table.headings + [""] * (len(second) - len(table.headings))):
        under = second[at] if second[at:] and second[at] != own else ""
        above = own or above
        joined.append(f"{above} {under}".strip() if under else own)
    table.headings = joined
    del table.cells[0]
    table.note(f"took row {table.row_numbers.pop(0)} as the rest of the header")


def one_row_each(table: Table, personal: Mapping[str, int], start: dt.date) -> None:
    """Leave out notes, unused lines and the rest of merged rows, and refuse a person repeated."""
    _drop(table, _notes(table, start), "which is a note or an unused line")
    clean_body(table, [])
    own = [at for kind, at in personal.items() if kind in ("id", "name", "age", "birth")]
    merged = [
        index
        for index, row in enumerate(table.cells)
        if (cells := [row[at] for at in own if row[at]])
        and all(isinstance(cell, MergedCopy) for cell in cells)
    ]
    _drop(table, merged, "which is merged with the person above")
    _refuse_repeats(table, personal)


def _notes(table: Table, start: dt.date) -> list[int]:
    """Rows with one cell, unless it may be a day or is all that the table could say of a person."""
    clocks = [at for name, at in table.positions.items() if name in ("onset", "report")]
    found, closing = [], True
    for index in reversed(range(len(table))):
        (at, text), *others = [(at, cell) for at, cell in enumerate(table.cells[index]) if cell]
        if others or (at in clocks and (text[0].isdigit() or date_readings(text, start))):
            closing = False
        elif closing if at in clocks else len(table.headings) > 2:
            found.append(index)
    return found[::-1]


def _drop(table: Table, indexes: list[int], reason: str) -> None:
    if indexes:
        table.note(f"skipped row {listed(table.row_numbers[i] for i in indexes)}, {reason}")
    for index in reversed(indexes):
        del table.cells[index], table.row_numbers[index]


def _refuse_repeats(table: Table, personal: Mapping[str, int]) -> None:
    """A second visit is no second case. Namesakes differ in their age, sex or cabin."""
    key = personal.get("id", personal.get("name"))
    if key is None or ("id" not in personal and len({row[key] for row in table.cells}) == 1):
        return
    columns = [
        at
        for at, heading in enumerate(table.headings)
        if (column := identify(heading, PERSONAL)) and column.name != "symptoms"
    ]
    if "id" in personal:  # Passengers and crew may be numbered apart.
        columns = [key, *([personal["role"]] if "role" in personal else [])]
    seen: dict[tuple[str, ...], int] = {}
    for index, row in enumerate(table.cells):
        if is_blank(row[key]):
            continue
        person = tuple(row[at].casefold() if "id" in personal else fold(row[at]) for at in columns)
        if (first := seen.setdefault(person, index)) != index:
            raise InputError(
                f"{table.where(index)}: row {table.row_numbers[first]} has the same "
                f"{table.headings[key]!r}, so one person may be counted twice. Keep one row for "
                "each, or give two people different numbers in a column named 'id'."
            )
