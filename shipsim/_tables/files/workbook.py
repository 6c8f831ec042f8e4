"""Reads the cells of workbooks (xlsx, xls, ods) as text."""

import datetime as dt
import io
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from shipsim._base.errors import InputError
from shipsim._tables.files.formulas import failed_cells
from shipsim._tables.files.grid import Grid, MergedCopy, MergedNumber, Row, StoredNumber, tidy

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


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
        Grid(_rows(sheet, data), f"a workbook, sheet {sheet.name!r}", sheet.name)
        for sheet in sheets
    ]


def _rows(sheet: "CalamineSheet", data: bytes) -> Iterator[Row]:
    values = sheet.to_python(skip_empty_area=False)
    for (down, across), error in failed_cells(data, sheet.name).items():
        if down < len(values) and across < len(values[down]):
            values[down][across] = error
    # A cell merged downwards, such as one cabin beside two people, belongs to each of its rows.
    copies = set()
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for down, row in enumerate(values[top + 1 : bottom + 1], start=top + 1):
            if left < len(row) and any(value != "" for value in row):
                row[left] = values[top][left]
                copies.add((down, left))
    for down, row in enumerate(values):
        cells = [_as_text(value) for value in row]
        if any(cells):
            yield down + 1, [_copy(c) if (down, at) in copies else c for at, c in enumerate(cells)]


def _copy(text: str) -> str:
    return MergedNumber(text) if isinstance(text, StoredNumber) else MergedCopy(text)


def _as_text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(f"{value:.15g}")
    if isinstance(value, dt.timedelta) and value >= dt.timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return tidy(str(value))
