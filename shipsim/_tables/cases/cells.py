"""What a column's cells look like, judged by most of them, since notes may still lie among them."""

import datetime as dt
import re
from collections.abc import Callable

from shipsim._base.errors import InputError, suggest
from shipsim._tables.files.header import fold
from shipsim._tables.table import Table, is_blank
from shipsim._tables.values.dates import date_readings

UNKNOWN = frozenset({"?", "??", "unknown", "unk", "not known", "missing", "nk", "tbc", "tbd", "."})
_SAMPLE = 200


def filled(table: Table, position: int) -> list[str]:
    """The cells of a column that hold a value, though rows may be short."""
    cells = (row[position] for row in table.cells if row[position:])
    heading = table.headings[position]
    return [c for c in cells if not is_blank(c) and c.casefold() not in UNKNOWN and c != heading]


def mostly(table: Table, position: int, test: Callable[[str], object]) -> bool:
    """Whether at least half of a column's values pass a test."""
    cells = filled(table, position)[:_SAMPLE]
    return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"'?[-+]?\d[\d.,' ]*(e\+?\d+)?", text, re.IGNORECASE))


def is_date(text: str, start: dt.date) -> bool:
    """Whether a cell is plainly a date, and not a number that a spreadsheet might mean as one."""
    return not re.fullmatch(r"\d+([.,]\d+)?", text) and bool(date_readings(text, start))


def named_column(table: Table, header: str, column: str) -> int:
    """The position of the column that the user named."""
    found = [at for at, heading in enumerate(table.headings) if heading == column.strip()]
    found = found or [at for at, h in enumerate(table.headings) if h and fold(h) == fold(column)]
    if not found:
        choices = suggest(column, filter(None, table.headings))
        raise InputError(f"{header}: there is no column {column!r}. {choices}")
    if len(found) > 1:
        raise InputError(f"{header}: {len(found)} columns are named {column!r}. Rename one.")
    return found[0]
