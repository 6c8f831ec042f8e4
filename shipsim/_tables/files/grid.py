"""A file's cells as text, before any row is known to be the header."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

Row = tuple[int, list[str]]
"""A row's number as the user sees it, and its cells."""

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


class StoredNumber(str):
    """A number from a workbook. Its dot is a decimal mark, whatever the user's locale."""


class MergedCopy(str):
    """The text of a cell merged downwards, in a row after its first."""


class MergedNumber(MergedCopy, StoredNumber):
    """Both at once."""


@dataclass(frozen=True)
class Grid:
    """The rows of one sheet, or of a text file split at one separator. Blank rows are left out."""

    rows: Iterator[Row]
    description: str
    sheet: str | None = None
    separator: str | None = None


def tidy(cell: str) -> str:
    """The cell without invisible marks, with single plain spaces and composed accents."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return " ".join(cell.split())
