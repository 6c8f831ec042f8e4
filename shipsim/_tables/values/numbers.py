"""Reads columns of numbers, with either decimal mark and any grouping of thousands."""

import math
import re
import unicodedata
from functools import lru_cache

from shipsim._tables.files.grid import StoredNumber
from shipsim._tables.table import CellError, Table, disambiguate

_MARKS = {"decimal point": (".", ","), "decimal comma": (",", ".")}
_PATTERNS = {
    style: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{group} ']\d{{3}})+)([{mark}]\d*)?(e[+-]?\d+)?"
    )
    for style, (mark, group) in _MARKS.items()
}
_TYPOGRAPHY = str.maketrans("\u2212\u2019", "-'")


def read_numbers(
    table: Table,
    column: str,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    unit: str = "",
    whole: bool = False,
) -> list[float | None]:
    """A column's numbers, with None for blanks. A cell may repeat the `unit`.

    With `whole`, a reading that gives whole numbers is the plausible one, as for 1,234 cases.
    """

    def parse(text: str) -> dict[str, float]:
        if isinstance(text, StoredNumber):
            return dict.fromkeys(_MARKS, float(text))
        readings = _readings(text, unit, "12" if whole else "1.25")
        if table.separator == "," and "." in text and "decimal point" in readings:
            # Where commas separate cells, a dot does not group thousands.
            return {"decimal point": readings["decimal point"]}
        return readings

    values = disambiguate(
        table,
        column,
        table.parse(column, parse),
        plausible=lambda value: low <= value <= high and (not whole or value % 1 == 0),
        remedy="Write it without a thousands mark, or with other than three decimals.",
    )
    for text, value in values.items():
        if not low <= value <= high:
            span = f"{low:g} to {high:g} {unit}".strip()
            raise table.error(column, text, f"is outside {span}. Check the value and its unit.")
    return table.spread(column, values)


@lru_cache(maxsize=4096)
def whole_number(text: str) -> int | None:
    """The count that a cell holds, taken alone, or None. It is for telling what a column is."""
    try:
        values = _readings(text, "", "").values()
    except CellError:
        return None
    return next((int(value) for value in values if value % 1 == 0), None)


def _readings(text: str, unit: str, example: str) -> dict[str, float]:
    plain = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY).lower()
    plain = plain.removesuffix(unit).strip().removeprefix("'")
    readings = {
        style: float(re.sub(f"[{group} ']", "", plain).replace(mark, "."))
        for style, (mark, group) in _MARKS.items()
        if _PATTERNS[style].fullmatch(plain)
    }
    if not readings or not all(map(math.isfinite, readings.values())):
        raise CellError(f"is not a number{unit and f' in {unit}'}. Write it like {example}.")
    return readings
