"""Splits text files into cells."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._disk.reading import Decoded, decode
from shipsim._tables.files.grid import Grid, Row, tidy

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


def text_grids(data: bytes, path: Path, quote: bool) -> list[Grid]:
    """The file under each separator, split lazily. The header shows which one is right."""
    decoded = decode(data, path)
    lines = decoded.text.split("\n")
    encoding = _describe_encoding(decoded, quote)
    return [
        Grid(_split(lines, separator, path), f"text split at {name}, {encoding}", None, separator)
        for separator, name in _SEPARATORS.items()
    ]


def _describe_encoding(decoded: Decoded, quote: bool) -> str:
    if decoded.guessed and not quote:
        return f"probably in code page {decoded.encoding}"
    if decoded.guessed and (word := re.search(r"\w{0,20}[^\x00-\x7f]+\w{0,20}", decoded.text)):
        return (
            f"probably in code page {decoded.encoding} "
            f"(if {word[0][:40]!r} looks wrong, save the file as UTF-8)"
        )
    return f"in {decoded.encoding.upper()}"


def _split(lines: list[str], separator: str, path: Path) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for raw in reader:
            if reader.line_num > number:
                _check_quotes(lines[number - 1 : reader.line_num], separator)
            cells = [tidy(cell) for cell in raw]
            if separator == " " and cells and not raw[-1]:
                cells.pop()
            if any(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{path}, row {number}: a quotation mark (") opens a cell and does not close it. '
            "Close it or remove it."
        ) from None


def _check_quotes(record: list[str], separator: str) -> None:
    """Raise `csv.Error` if a record spans lines only because a stray quote swallowed them."""
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', "\n".join(record))
    next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
