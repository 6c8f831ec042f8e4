import openpyxl
import pytest


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to table.csv."""

    def write(content, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Writes table.xlsx, with a sheet of rows for each keyword."""

    def workbook(*, merge=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            if merge:
                sheet.merge_cells(merge)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return workbook
