"""Reads a line list, reduced to one row for each person. It keeps no name or other free text."""

import datetime as dt
from collections.abc import Mapping
from itertools import pairwise

from shipsim._base.errors import InputError
from shipsim._tables.cases import list_columns
from shipsim._tables.cases.count_columns import days_under
from shipsim._tables.cases.headings import DECK, UNKNOWN, named_column
from shipsim._tables.cases.log import CaseLog, Entry, Reading
from shipsim._tables.files.grid import MergedCopy
from shipsim._tables.files.reader import clean_body, fold, identify, match_columns
from shipsim._tables.table import Table, is_blank, listed
from shipsim._tables.values.days import date_readings, is_day_number
from shipsim._tables.values.roles import role_named

_LONGEST_LULL_DAYS = 180


def read_line_list(
    table: Table, start: dt.date, people: int, reading: Reading, by_deck: bool
) -> CaseLog:
    """An entry for each person who was ill, whether or not the list says when."""
    chosen = None if reading.column is None else named_column(table, reading.column)
    personal = list_columns.person_columns(table)
    dates = list_columns.date_columns(table, start)
    table.positions = personal | list_columns.clock_columns(table, dates, chosen)
    table.positions |= match_columns(table, [DECK] if by_deck else [])
    _one_row_each(table, personal, start)
    if not table:
        raise table.header_error("there are no rows under this header. Add the cases.")
    marks = list_columns.ill_columns(table, chosen)
    _note_columns(table, marks)
    onsets, reports = _days(table, start, reading)
    ill = list_columns.who_is_ill(table, marks, onsets, chosen)
    # Where a column marks the ill, somebody with no mark and no date is not one of them.
    kept = [
        index
        for index, said in enumerate(ill)
        if said or (said is None and not (marks and onsets[index] is reports[index] is None))
    ]
    if well := sorted({*range(len(table))} - {*kept}):
        table.note(f"left out row {listed(table.row_numbers[i] for i in well)}, as not a case")
    if len(kept) > people:
        raise InputError(
            f"{table.source} lists {len(kept):,} cases, more than the {people:,} people on board. "
            "Correct the list or the scenario's population."
        )
    roles, decks = _roles(table, kept), table.texts("deck")
    entries = [
        Entry(1, table.where(index), onsets[index], reports[index], roles[index], deck=decks[index])
        for index in kept
    ]
    _refuse_stray_dates(entries, start)
    table.note(f"took each row as one person, and found {len(entries):,} cases")
    return CaseLog(tuple(entries), True, tuple(table.notes), tuple(table.warnings))


def _note_columns(table: Table, marks: list[int]) -> None:
    read = ("onset", "report", "role", "deck")
    used = [f"{table.heading(n)!r} as {n}" for n in read if n in table.positions]
    used += [f"{table.headings[at]!r} as who is a case" for at in marks]
    table.note(f"took {', '.join(used)}, and kept nothing from any other column")


def _days(table: Table, start: dt.date, reading: Reading) -> list[list[int | None]]:
    """The days of onset and of report. Either column may show the order of the other's dates."""
    clocks = ("onset", "report")
    texts = {text for clock in clocks for text in table.texts(clock)}
    orders = [{*found} for text in texts if (found := date_readings(text, start))]
    shared = set.intersection(*orders) if orders else set()
    order = reading.date_order or (shared.pop() if len(shared) == 1 else None)
    for clock in clocks:
        numbers = [text for text in table.texts(clock) if is_day_number(text)]
        if numbers and any(date_readings(text, start) for text in table.texts(clock)):
            raise table.error(clock, numbers[0], f"is a number among dates. Write it like {start}.")
    blanks = UNKNOWN | list_columns.NOT_ILL
    return [days_under(table, clock, start, order, blanks) for clock in clocks]


def _roles(table: Table, kept: list[int]) -> list[str | None]:
    roles = [role_named(text) for text in table.texts("role")]
    unknown = [table.row_numbers[index] for index in kept if roles[index] is None]
    if unknown and "role" in table.positions:
        table.note(f"found neither passenger nor crew in row {listed(unknown)}")
    return roles


def _refuse_stray_dates(entries: list[Entry], start: dt.date) -> None:
    """A mistyped year would otherwise add months without a case."""
    days = sorted((d, e.where) for e in entries for d in (e.onset, e.report) if d is not None)
    for at, (before, after) in enumerate(pairwise(days), 1):
        if after[0] - before[0] > _LONGEST_LULL_DAYS:
            day, where = before if at <= len(days) // 2 else after
            raise InputError(
                f"{where}: {start + dt.timedelta(day - 1)} is {after[0] - before[0]:,} days from "
                "the other cases. Correct the date, or give each outbreak a file of its own."
            )


def _one_row_each(table: Table, personal: Mapping[str, int], start: dt.date) -> None:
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
        if (column := identify(heading, list_columns.PERSONAL)) and column.name != "symptoms"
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
