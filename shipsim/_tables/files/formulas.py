"""Finds the failed formulas in an xlsx file, which the workbook library reports as blanks."""

import io
import re
import zipfile
from xml.etree import ElementTree

_SUSPECT = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >]""")
_RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def failed_cells(data: bytes, sheet: str) -> dict[tuple[int, int], str]:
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
