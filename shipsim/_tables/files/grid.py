"""A file's cells as text, before any row is known to be the header.

The file is delimited text or a workbook (xlsx, xls, ods). The workbook library reports failed
formulas as blanks, so those of an xlsx file are found in its XML.
"""

import csv
import datetime as dt
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from shipsim._base.errors import InputError
from shipsim._disk.reading import Decoded, decode

Row = tuple[int, list[str]]
"""A row's number as the user sees it, and its cells."""

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_SUSPECT = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >]""")
_RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


class StoredNumber(str):
    """A number from a workbook. Its dot is a decimal mark, whatever the user's locale."""


class MergedCopy(str):
    """The text of a cell merged downwards, in a row after its first."""


class _MergedNumber(MergedCopy, StoredNumber):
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


def is_workbook(data: bytes) -> bool:
    """Whether the content is a workbook's, whatever the file is called."""
    return data.startswith(_SIGNATURES)


def sheet_grids(data: bytes, path: Path) -> list[Grid]:
    """The visible sheets of a workbook."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            book.get_sheet_by_name(sheet.name)
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except CalamineError as error:
        raise InputError(
            f"{path} cannot be opened as a workbook ({error}). "
            "Save it again as xlsx or CSV, with no password."
        ) from None
    return [
        Grid(_sheet_rows(sheet, data), f"a workbook, sheet {sheet.name!r}", sheet.name)
        for sheet in sheets
    ]


def _sheet_rows(sheet: "CalamineSheet", data: bytes) -> Iterator[Row]:
    values = sheet.to_python(skip_empty_area=False)
    for (down, across), error in _failed_cells(data, sheet.name).items():
        if down < len(values) and across < len(values[down]):
            values[down][across] = error
    # A cell merged downwards, such as one cabin beside two people, belongs to each of its rows.
    copies: dict[int, set[int]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for down, row in enumerate(values[top + 1 : bottom + 1], start=top + 1):
            if left < len(row) and any(value != "" for value in row):
                row[left] = values[top][left]
                copies.setdefault(down, set()).add(left)
    for down, row in enumerate(values):
        cells = [_as_text(value) for value in row]
        if any(cells):
            for at in copies.get(down, ()):
                copy = _MergedNumber if isinstance(cells[at], StoredNumber) else MergedCopy
                cells[at] = copy(cells[at])
            yield down + 1, cells


def _as_text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(f"{value:.15g}")
    if isinstance(value, dt.timedelta) and value >= dt.timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return tidy(str(value))


def _failed_cells(data: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """The error shown in each failed cell of a sheet, by row and column from zero."""
    try:
        xml = _sheet_xml(data, sheet)
        cells = ElementTree.fromstring(xml).findall(".//{*}c[@r]") if _SUSPECT.search(xml) else []
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError):  # A workbook of another kind.
        return {}
    failed = {}
    for cell in cells:
        value = cell.findtext("{*}v")
        if cell.get("t") == "e":
            failed[_position(cell.attrib["r"])] = value or "#ERROR!"
        elif cell.find("{*}f") is not None and not value and cell.get("t", "n") == "n":
            failed[_position(cell.attrib["r"])] = "#UNCALCULATED!"
    return failed


def _sheet_xml(data: bytes, sheet: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        ids = {each.get("name"): each.get(_RELATION_ID) for each in book.iterfind(".//{*}sheet")}
        target = {link.get("Id"): link.attrib["Target"] for link in links}[ids[sheet]]
        return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _position(reference: str) -> tuple[int, int]:
    """(2, 27) for "AB3"."""
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1
