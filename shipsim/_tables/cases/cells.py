"""What a column's cells look like, judged by most of them, since notes may still lie among them."""

import datetime as dt
import re
from collections.abc import Callable

from shipsim._base.errors import InputError, suggest
from shipsim._tables.files.header import Column, fold, identify
from shipsim._tables.table import Table, is_blank
from shipsim._tables.values.dates import date_readings
from shipsim._tables.values.roles import role_named

ROLE = Column("role", ("passenger or crew", "passenger/crew", "crew/passenger", "pax/crew", "p/c"))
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


def holds_roles(table: Table, position: int) -> bool:
    """Whether a column tells passengers from crew, under any name. A lone C may be a zone."""
    if identify(table.headings[position], [ROLE]):
        return any(map(role_named, filled(table, position)))
    named = [cell for cell in filled(table, position) if role_named(cell)]
    plain = any(len(cell) > 1 for cell in named) or len({*map(role_named, named)}) > 1
    return plain and len(named) >= 0.9 * len(filled(table, position))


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
