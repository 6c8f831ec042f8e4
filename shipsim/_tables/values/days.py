"""Reads columns of voyage days, written as day numbers or as dates."""

import datetime as dt
import re
from collections.abc import Collection

from shipsim._tables.table import CellError, Table
from shipsim._tables.values.dates import ORDERS, date_readings
from shipsim._tables.values.readings import settle

_DAY_NUMBER = re.compile(r"(?:day ?|')?([+-]?\d{1,4})(?:[.,]0{1,2})?", re.IGNORECASE)


def is_day_number(text: str) -> bool:
    """Whether a cell holds a day's number, and not a date."""
    return bool(_DAY_NUMBER.fullmatch(_without_exponent(text)))


def _without_exponent(text: str) -> str:
    return f"{float(text):g}" if re.fullmatch(r"\d(\.\d+)?e\+?\d+", text.lower()) else text


def read_days(
    table: Table,
    column: str,
    start: dt.date,
    *,
    blank_words: Collection[str] = (),
    order: str | None = None,
    remedy: str = "Write the dates as YYYY-MM-DD, or use day numbers.",
) -> list[int | None]:
    """A column's day numbers, where day 1 is `start`. None for blanks and for `blank_words`.

    `order` is one of `ORDERS`, if the user has said which. `remedy` is for dates left in doubt.
    """

    def parse(text: str) -> dict[str, dt.date]:
        if text.casefold() in blank_words:
            return {}
        if number := _DAY_NUMBER.fullmatch(_without_exponent(text)):
            return dict.fromkeys(ORDERS, start + dt.timedelta(int(number[1]) - 1))
        if readings := date_readings(text, start):
            if order is not None and order not in readings:
                raise CellError(f"is not a date with the {order}. Correct it, or the date order.")
            return readings if order is None else {order: readings[order]}
        raise CellError(f"is not a day number or a date. Write it like 3 or {start}.")

    readings = {text: dates for text, dates in table.parse(column, parse).items() if dates}
    dates = settle(
        table,
        column,
        readings,
        plausible=lambda date: 0 <= (date - start).days < 300,
        remedy=remedy,
    )
    days = {text: (date - start).days + 1 for text, date in dates.items()}
    if example := next((text for text in dates if not is_day_number(text)), None):
        table.note(
            f"counted dates from day 1 on {start}, "
            f"so {example!r} is {dates[example]}, day {days[example]}"
        )
    return table.spread(column, days)
