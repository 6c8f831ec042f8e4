"""Finds and reads the days or weeks that the rows of a table of counts cover."""

import datetime as dt
from collections.abc import Collection, Sequence
from itertools import pairwise

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.cells import filled, is_date, mostly
from shipsim._tables.files.header import fold, identify
from shipsim._tables.table import Table, listed
from shipsim._tables.values.days import read_days
from shipsim._tables.values.weeks import is_iso_week, is_week, read_weeks

PERIODS = ("date", "day", "week ending", "week starting", "week")
_DATE_REMEDY = "Say which with --date-order day-first or --date-order month-first."


def period_columns(table: Table, header: str, start: dt.date) -> dict[str, int]:
    """The column that places the rows in time, under one of `PERIODS`, and a week's year."""
    free = {at: h for at, h in enumerate(table.headings) if at not in table.positions.values()}
    weeks = {
        at: h for at, h in free.items() if says.names_week(h) or mostly(table, at, is_iso_week)
    }
    free = {at: heading for at, heading in free.items() if at not in weeks}
    dates = [at for at, heading in free.items() if fold(heading) == "date"]
    dates = dates or [
        at
        for at, heading in free.items()
        if says.words(heading) & says.DATE and not {"to", "date"} <= says.words(heading)
    ]
    dates = dates or [at for at in free if any(is_date(c, start) for c in filled(table, at)[:1])]
    days = [
        at
        for at, heading in free.items()
        if identify(heading, [says.DAY]) or {"onset", "day"} <= says.words(heading)
    ]
    numbered = [at for at in weeks if mostly(table, at, is_week) or not filled(table, at)]
    edges = {at: says.week_edge(weeks[at]) for at in weeks if at not in numbered}
    if weeks:  # As in "week, start date, end date".
        edges |= {at: edge for at in dates if (edge := says.week_edge(free[at]))}
        dates = [at for at in dates if at not in edges]
    ending, starting = ([at for at in edges if edges[at] == e] for e in ("ending", "starting"))
    for name, found in zip(PERIODS, (dates, days, ending, starting, numbered), strict=True):
        if len(found) > 1:
            raise InputError(
                f"{header}: {listed(repr(table.headings[at]) for at in found)} could each be the "
                f"{name}. Give the name {name!r} to the right one only."
            )
        if found:
            years = [at for at, h in free.items() if says.words(h) & {"year", "jahr"}]
            return {name: found[0]} | ({"year": years[0]} if years and name == "week" else {})
    if weeks:
        raise InputError(
            f"{header}: the dates under {next(iter(weeks.values()))!r} could be each week's first "
            "day or its last. Name the column 'week starting' or 'week ending'."
        )
    return {}


def period_of(table: Table) -> str | None:
    """Which of `PERIODS` the table has."""
    return next((name for name in PERIODS if name in table.positions), None)


def days_under(
    table: Table, column: str, start: dt.date, order: str | None, blank_words: Collection[str] = ()
) -> list[int | None]:
    """A column's days. `order` is as the user gives it, such as "day-first"."""
    order = order and order.replace("-", " ")
    return read_days(
        table, column, start, blank_words=blank_words, order=order, remedy=_DATE_REMEDY
    )


def last_days(table: Table, start: dt.date, order: str | None) -> tuple[Sequence[int | None], int]:
    """The last day that each row covers, and the days in a row's period, 1 or 7."""
    period = period_of(table)
    if period is None:
        if sum(map(bool, table.headings)) > 1:
            raise InputError(
                f"{table.source}: no column holds the days among "
                f"{listed(map(repr, table.headings))}. Name it 'date', or 'day' for day numbers."
            )
        length = 7 if says.words("".join(table.headings)) & {"week", "weekly"} else 1
        unit = "weeks" if length > 1 else "days"
        table.note(f"found no dates, so took the rows as the {unit} from {start} on, in turn")
        return range(length, length * len(table) + 1, length), length
    if period == "week":
        return read_weeks(table, start), 7
    days = days_under(table, period, start, order)
    steps = {b - a for a, b in pairwise(sorted({day for day in days if day is not None}))}
    if not period.startswith("week"):
        if steps == {7} and len(days) > 2:
            table.warn(
                "the rows are a week apart, and each count is taken to end on its day. If it "
                "begins then, name the column 'week starting'"
            )
        return days, 1
    if any(step < 7 for step in steps):
        raise InputError(
            f"{table.source}: some rows under {table.headings[table.positions[period]]!r} are "
            "less than a week apart. Correct the dates, or name the column 'date'."
        )
    table.note(f"took each count as that of the {period} on its date")
    shift = 6 if period == "week starting" else 0
    return [None if day is None else day + shift for day in days], 7
