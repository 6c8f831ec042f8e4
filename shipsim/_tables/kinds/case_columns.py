"""Finds the header of a table of cases, and the columns that hold its days and its counts."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from shipsim._base.errors import InputError, suggest
from shipsim._tables.files.body import clean_body
from shipsim._tables.files.grid import Row
from shipsim._tables.files.header import Column, fold, identify, match_columns
from shipsim._tables.files.reader import find_table, note_columns
from shipsim._tables.table import Table, listed
from shipsim._tables.values.dates import date_readings
from shipsim._tables.values.days import is_day_number

_DAY = Column("day", ("days", "day no", "day number", "voyage day", "t", "time", "tag", "jour"))
_DATE_WORDS = {"date", "dates", "datum", "fecha"}
_CASE_WORDS = {
    *("case", "cases", "confirmed", "positive", "positives", "pos", "infected", "infections"),
    *("count", "counts", "incidence", "ill", "sick", "isolated", "falle", "cas", "casos"),
}
_OTHER_WORDS = {"death", "deaths", "recovered", "rate", "percent", "note", "notes"}
DAILY_WORDS = {"new", "daily", "incidence", "incident"}
CUMULATIVE_WORDS = {"cumulative", "cum", "cumul", "running", "total"}
_LIKELY_WORDS = _CASE_WORDS | DAILY_WORDS | CUMULATIVE_WORDS


def words(heading: str) -> set[str]:
    """The words of a heading such as "new_cases" or "NewCases", without case or accents."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", heading))
    return {fold(word) for word in re.split(r"[\W_]+", spaced)}


def case_table(path: Path, start: dt.date, column: str | None, others: Sequence[Column]) -> Table:
    """The table, with positions for `cases`, for `date` or `day` if it has one, and `others`."""
    table, header = find_table(path, partial(_scores, column), ["date", "cases"])
    if any(_holds_a_day(heading, start) for heading in table.headings[:1]):
        raise InputError(f"{header}: this is data. Add a header row above it, such as date,cases.")
    table.positions = match_columns(table.headings, others, header)
    table.positions |= _day_column(table, header, start, column)
    if column is not None:
        table.positions["cases"] = _named_column(table, header, column)
    elif not {"passengers", "crew"} <= {*table.positions} or len(_likely(table)) == 1:
        table.positions["cases"] = _likely_column(table, header)
    _drop_footer(table, start)
    clean_body(table, [])
    note_columns(table)
    if not table:
        raise InputError(f"{header}: there are no rows under this header. Add the counts.")
    return table


def _scores(column: str | None, top: Sequence[Row]) -> list[tuple[int, int]]:
    """A header names days and counts, and has figures under it. A title may only name them."""
    scores = []
    for at, (_, cells) in enumerate(top):
        below = [row for _, row in top[at + 1 : at + 4]]
        figures = [row for row in below if any(re.fullmatch(r"'?[-+]?[\d.]+", c) for c in row)]
        dated = [c for c in cells if words(c) & _DATE_WORDS or identify(c, [_DAY])]
        counts = [c for c in cells if words(c) & _LIKELY_WORDS or fold(c) == fold(column or "?")]
        named = min(len({*dated, *counts} - {""}), bool(dated) + any(counts))
        if cells[0].startswith("# ") and len(words(cells[0])) > 2:
            named = 0
        filled = sum(map(bool, cells))
        fits = bool(figures) and sum(map(bool, figures[0])) <= filled <= len(figures[0]) + 1
        directly = bool(below) and below[0] in figures
        blank_start = bool(below) and any(cell[:1].isdigit() for cell in below[0])
        is_data = any(re.fullmatch(r"[\d.]+", cell) for cell in cells)
        is_title = not (directly or fits or (blank_start and filled > 1))
        scores.append((0, 0) if is_data and at else (0 if is_title else named, fits + directly))
    return scores


def _holds_a_day(text: str, start: dt.date) -> bool:
    return is_day_number(text) or bool(date_readings(text, start))


def _cells(table: Table, position: int) -> list[str]:
    return [row[position] for row in table.cells if row[position:] and row[position]]


def _day_column(table: Table, header: str, start: dt.date, column: str | None) -> dict[str, int]:
    """The column named as the date, or else one that holds dates, or else the day numbers."""
    free = {
        at: heading
        for at, heading in enumerate(table.headings)
        if column is None or fold(heading) != fold(column)
    }
    dates = [at for at, heading in free.items() if fold(heading) == "date"]
    dates = dates or [
        at
        for at, heading in free.items()
        if words(heading) & _DATE_WORDS and not {"to", "date"} <= words(heading)
    ]
    dates = dates or [
        at
        for at in free
        if any(not c.isdigit() and date_readings(c, start) for c in _cells(table, at)[:1])
    ]
    days = [at for at, heading in free.items() if identify(heading, [_DAY])]
    name, found = ("date", dates) if dates else ("day", days)
    if len(found) > 1:
        raise InputError(
            f"{header}: {listed(repr(free[at]) for at in found)} could each be the {name}. "
            f"Give the name {name!r} to the right one only."
        )
    return {name: found[0]} if found else {}


def _named_column(table: Table, header: str, column: str) -> int:
    found = [at for at, heading in enumerate(table.headings) if heading == column.strip()]
    found = found or [at for at, h in enumerate(table.headings) if h and fold(h) == fold(column)]
    if not found:
        choices = suggest(column, filter(None, table.headings))
        raise InputError(f"{header}: there is no column {column!r}. {choices}")
    if len(found) > 1:
        raise InputError(f"{header}: {len(found)} columns are named {column!r}. Rename one.")
    return found[0]


def _unclaimed(table: Table) -> dict[int, str]:
    return {
        at: heading
        for at, heading in enumerate(table.headings)
        if heading
        and at not in table.positions.values()
        and not (identify(heading, [_DAY]) or words(heading) & _OTHER_WORDS)
    }


def _likely(table: Table) -> dict[int, str]:
    return {
        at: heading
        for at, heading in _unclaimed(table).items()
        if words(heading) & _CASE_WORDS
        or (words(heading) & _LIKELY_WORDS and not words(heading) & {"tests", "tested"})
    }


def _likely_column(table: Table, header: str) -> int:
    found = _likely(table) or _unclaimed(table)
    if len(found) == 1:
        return next(iter(found))
    if not found:
        raise InputError(
            f"{header}: no column holds cases among {listed(map(repr, table.headings))}. "
            "Add one named 'cases', or name it with --column."
        )
    raise InputError(
        f"{header}: {listed(map(repr, found.values()))} could each be the cases. "
        "Say which with --column NAME."
    )


def _drop_footer(table: Table, start: dt.date) -> None:
    """Leave out notes under the table, from a line with words but no count, if no date follows."""
    at, count_at = table.positions.get("date"), table.positions.get("cases")
    if at is None or count_at is None:
        return
    end = len(table)
    for index in reversed(range(len(table))):
        cells = table.cells[index] + [""] * len(table.headings)
        if date_readings(cells[at], start) or (index == 0 and is_day_number(cells[at])):
            break
        if cells[at] and not cells[count_at] and not is_day_number(cells[at]):
            end = index
    if 0 < end < len(table) and not is_day_number((table.cells[0][at:] or [""])[0]):
        table.note(f"took row {table.row_numbers[end]} and those after it as notes")
        del table.cells[end:], table.row_numbers[end:]
