"""Finds the header of a table of cases, and tells a line list from a table of counts."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from shipsim._tables.cases import headings as says
from shipsim._tables.cases import list_columns
from shipsim._tables.cases.headings import filled, is_date, is_number, mostly, named_column
from shipsim._tables.cases.log import Reading
from shipsim._tables.files.grid import Row
from shipsim._tables.files.reader import find_table, fold, identify
from shipsim._tables.table import Table, listed
from shipsim._tables.values.days import date_readings, is_day_number

_SIGNS = {"stool", "stools", "episodes", "temp", "temperature"}
_ONE_PERSONS = {"age", "cabin", "birth", "symptoms"}
"""Counts may be split by role or sex, and their rows named or numbered, but rarely have these."""


def case_table(path: Path, start: dt.date, column: str | None) -> Table:
    """The rows under the header, with no column chosen yet."""
    table = find_table(path, partial(_scores, column, start), ["date", "cases"], quote=False)
    _join_header(table)
    first, *others = table.headings
    nameless = not any(map(says.names_days, table.headings))
    if _holds_a_day(first, start) or (nameless and any(is_date(text, start) for text in others)):
        raise table.header_error("this is data. Add a header row above it, such as date,cases.")
    return table


def _join_header(table: Table) -> None:
    """Take in a second row of headings, as where "Onset" stands over "Date" and "Time"."""
    second = table.cells[0] if table else []
    dated = any(says.words(cell) <= says.DATE for cell in second if says.words(cell))
    if not dated or any(character.isdigit() for cell in second for character in cell):
        return
    above, joined = "", []
    for at, own in enumerate(table.headings + [""] * (len(second) - len(table.headings))):
        under = second[at] if second[at:] and second[at] != own else ""
        above = own or above
        joined.append(f"{above} {under}".strip() if under else own)
    table.headings = joined
    del table.cells[0]
    table.note(f"took row {table.row_numbers.pop(0)} as the rest of the header")


def _holds_a_day(text: str, start: dt.date) -> bool:
    return is_day_number(text) or bool(date_readings(text, start))


def _scores(column: str | None, start: dt.date, top: Sequence[Row]) -> list[tuple[int, int]]:
    rows = [cells for _, cells in top]
    return [
        max(
            _as_counts(cells, rows[at + 1 : at + 4], column, at),
            _as_list(cells, rows[at + 1 :], start),
        )
        for at, cells in enumerate(rows)
    ]


def _as_counts(
    cells: list[str], below: list[list[str]], column: str | None, at: int
) -> tuple[int, int]:
    """A header names days and counts, and has figures under it. A title may only name them."""
    figures = [row for row in below if any(re.fullmatch(r"'?[-+]?[\d.]+", c) for c in row)]
    dated = [c for c in cells if says.names_days(c)]
    counts = [
        c
        for c in cells
        if says.words(c) & says.LIKELY or says.role_counted(c) or fold(c) == fold(column or "?")
    ]
    named = min(len({*dated, *counts} - {""}), bool(dated) + any(counts))
    if cells[0].startswith("# ") and len(says.words(cells[0])) > 2:
        named = 0
    elif named and any(re.search(r"\w[,;|]\w", cell) for cell in cells):
        named -= 1  # It was split at the wrong mark.
    width = sum(map(bool, cells))
    fits = bool(figures) and sum(map(bool, figures[0])) <= width <= len(figures[0]) + 1
    directly = bool(below) and below[0] in figures
    blank_start = bool(below) and any(cell[:1].isdigit() for cell in below[0])
    is_data = any(re.fullmatch(r"[\d.]+", cell) for cell in cells)
    is_title = not (directly or fits or (blank_start and width > 1))
    return (0, 0) if is_data and at else (0 if is_title else named, fits + directly)


def _as_list(cells: list[str], below: list[list[str]], start: dt.date) -> tuple[int, int]:
    """A line list's header names things about a person, and has days under one of its names."""
    dated = [at for at, cell in enumerate(cells) if says.names_days(cell)]
    onsets = [at for at in dated if says.names_onset(cells[at])]
    personal = sum(identify(cell, list_columns.PERSONAL) is not None for cell in cells)
    alone = len(cells) == 1 and fold(cells[0]) in says.DATE
    named = onsets or alone or (dated and personal)
    if not named or any(_holds_a_day(cell, start) for cell in cells):
        return 0, 0
    if not personal:  # A title, or a header split at the wrong mark, may speak of onset too.
        below = [row for row in below[:1] if len(row) == len(cells) and all(cells)]
    if not any(_holds_a_day(row[at], start) for row in below for at in dated if row[at:]):
        return 0, 0
    return (2, 2 + personal + len(onsets)) if personal else (1, 2)


def lists_people(table: Table, start: dt.date, reading: Reading) -> bool:
    """Whether each row is one person. Where it could as well be a count, the user is asked."""
    if reading.counts == "rows":
        return True
    personal, dates = list_columns.person_columns(table), list_columns.date_columns(table, start)
    individual = bool(_ONE_PERSONS & {*personal})
    named = "name" in personal and len({*filled(table, personal["name"])}) > 1
    onset = any(says.names_onset(table.headings[at]) for at in dates)
    numbers = {
        at: heading
        for at, heading in enumerate(table.headings)
        if heading
        and at not in {*personal.values(), *dates}
        and not (identify(heading, [says.DECK, says.DAY]) or says.names_week(heading))
        and (mostly(table, at, is_number) or (says.counts_cases(heading) and not filled(table, at)))
        and not ((individual or named or (onset and personal)) and _is_yes_or_no(table, at))
    }
    counts = [heading for heading in numbers.values() if says.counts_cases(heading)]
    if reading.column is not None:
        at = named_column(table, reading.column)
        if at in dates:
            return not counts
        if not onset and personal == {"age": at}:
            return False
        return at not in numbers and bool((personal or onset) and (len(personal) > 1 or dates))
    if counts:
        if "age" not in personal and not (individual and len(personal) > 1):
            return False
    elif personal.keys() == {"age"} and not onset and _could_be_gastroenteritis(table, numbers):
        numbers = {personal["age"]: table.headings[personal["age"]]}
    elif individual or (onset and (named or "id" in personal)):
        return True
    elif not numbers or not (
        personal or onset or any(says.words(h) & _SIGNS for h in numbers.values())
    ):
        return bool(personal or onset)
    if reading.counts is not None and len(counts or numbers) == 1:
        return False
    rivals = listed(map(repr, counts or numbers.values()))
    raise table.header_error(
        f"each row could be one person, or {rivals} could count the cases. "
        "Say which with --counts rows or --column NAME."
    )


def _could_be_gastroenteritis(table: Table, numbers: dict[int, str]) -> bool:
    """On ships, AGE is also acute gastroenteritis."""
    return "AGE" in table.headings and not numbers


def _is_yes_or_no(table: Table, position: int) -> bool:
    """Whether a column of ones and zeros is about each person, and no count that stayed low."""
    heading = table.headings[position]
    personal = list_columns.marks_cases(heading) or not says.counts_cases(heading)
    return personal and all(map(list_columns.is_answer, filled(table, position)))
