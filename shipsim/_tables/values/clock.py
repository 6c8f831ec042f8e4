"""Reads columns of clock times."""

import re
import unicodedata

from shipsim._tables.files.grid import StoredNumber
from shipsim._tables.table import CellError, Table

_DAY_S = 86_400
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})"
    r"(?:(?:[:.]| ?h ?|)(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|h|hrs|uhr)?"
)
_BARE_NUMBER = re.compile(r"\d*[.,]?\d+(e-\d+)?")
# Spreadsheets put their day zero before a time that has no date.
_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-0[01]|1904-01-01)[ t]")


def read_times(table: Table, column: str) -> list[int | None]:
    """A column's times in seconds after midnight, with None for blanks."""
    texts = set(table.texts(column))
    # 7.30 and 0.25 may be clock times, hours or shares of a day. Other cells can show which.
    bare = [text for text in texts if _BARE_NUMBER.fullmatch(text.lower())]
    fractions = all(_number(text) < 1 for text in bare) and any(
        isinstance(text, StoredNumber) or re.fullmatch(r"0[.,]\d{3,}", text) for text in bare
    )
    padded = any(re.fullmatch(r"0\d\.?\d\d", text) for text in bare)

    def parse(text: str) -> int:
        if _BARE_NUMBER.fullmatch(text.lower()):
            if fractions:
                return min(round(_number(text) * _DAY_S), _DAY_S - 1)
            if not (padded and re.fullmatch(r"\d\d?\.?\d\d", text) and len(text) > 2):
                raise CellError("is a number, not a clock time. Write it as HH:MM, like 07:30.")
        return _seconds(text)

    times = table.values(column, parse)
    if bare:
        style = "spreadsheet fractions of a day" if fractions else "hours and minutes"
        table.note(f"took the numbers under {column} as {style}")
    return times


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _seconds(text: str) -> int:
    plain = _DAY_ZERO.sub("", unicodedata.normalize("NFKC", text).lower().removeprefix("'"))
    match = _CLOCK.fullmatch(_WORDS.get(plain, plain))
    if match is None:
        raise CellError("is not a clock time. Write it as HH:MM or HH:MM:SS, with no date or zone.")
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = _number(match["second"] or "0")
    if match["half"] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    elif match["half"] and (match["half"] == "p") != (hour > 12):
        raise CellError("contradicts itself. Use the 24-hour clock, with no am or pm.")
    if hour > 23 or minute > 59 or second >= 60:
        raise CellError("is not a time of day. Times run from 00:00 to 23:59:59.")
    return min(round(hour * 3600 + minute * 60 + second), _DAY_S - 1)
