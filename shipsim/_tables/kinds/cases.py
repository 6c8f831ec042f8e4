"""Reads case counts, daily or cumulative, as running totals by day."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.files.header import Column
from shipsim._tables.kinds.case_columns import CUMULATIVE_WORDS, DAILY_WORDS, case_table, words
from shipsim._tables.table import Rows, Table, listed
from shipsim._tables.values.days import read_days
from shipsim._tables.values.numbers import read_numbers

DECK = Column("deck", ("deck no", "deck number", "level"), required=True)
_DATE_REMEDY = "Say which with --date-order day-first or --date-order month-first."
_LONG_SERIES = 10


@dataclass(frozen=True)
class Reading:
    """What the user has said about a table. None leaves it to the reader."""

    column: str | None = None
    counts: str | None = None
    date_order: str | None = None


@dataclass(frozen=True)
class CaseRow:
    """The cases found up to the end of a day, on one deck or, if `deck` is blank, on the ship."""

    day: int
    total: int
    where: str
    deck: str = ""


def read_cases(
    path: Path, start: dt.date, people: int, reading: Reading, *, deck_day: int | None = None
) -> Rows[CaseRow]:
    """The running totals in a table, in order of day. Day 1 is `start`.

    With `deck_day`, the table has a column of decks, and that is its day if it gives none.
    """
    table = case_table(path, start, reading.column, [] if deck_day is None else [DECK])
    if deck_day is None:
        decks, days = [""] * len(table), days_of(table, start, reading)
    else:
        dated = {"date", "day"} & {*table.positions}
        decks = table.names("deck")
        days = days_of(table, start, reading) if dated else [deck_day] * len(table)
    totals, _ = running_totals(table, "cases", days, people, reading.counts, decks)
    return table.result(
        CaseRow(day, total, table.where(index), decks[index])
        for index, (day, total) in totals.items()
    )


def days_of(table: Table, start: dt.date, reading: Reading) -> Sequence[int | None]:
    """Each row's day. A lone column of counts is a day to a row."""
    order = reading.date_order and reading.date_order.replace("-", " ")
    for column in ("date", "day"):
        if column in table.positions:
            return read_days(table, column, start, order=order, remedy=_DATE_REMEDY)
    if sum(map(bool, table.headings)) > 1:
        raise InputError(
            f"{table.source}: no column holds the days among {listed(map(repr, table.headings))}. "
            "Name it 'date', or 'day' for day numbers."
        )
    table.note(f"found no dates, so took the rows as the days from {start} on, one after another")
    return range(1, len(table) + 1)


def running_totals(
    table: Table,
    column: str,
    days: Sequence[int | None],
    people: int,
    counts: str | None,
    decks: Sequence[str] | None = None,
) -> tuple[dict[int, tuple[int, int]], str]:
    """The day and running total of each row that has a count, in order, and the kind of count."""
    values = _counts(table, column)
    series: dict[str, dict[int, int]] = {}
    for index, day in enumerate(days):
        if index not in values:
            continue
        if day is None:
            raise InputError(f"{table.where(index)}: the count has no date. Add it.")
        first = series.setdefault(decks[index] if decks else "", {}).setdefault(day, index)
        if first != index:
            raise InputError(
                f"{table.where(index)}: row {table.row_numbers[first]} is for the same day. "
                "Add the two up in one row, or correct the date."
            )
    if not series and column == "cases":
        raise InputError(f"{table.source}: the column of {column} is empty. Add the counts.")
    series = {deck: dict(sorted(rows.items())) for deck, rows in series.items()}
    figures = [[values[index] for index in rows.values()] for rows in series.values()]
    kind = counts or _kind(table, column, figures, people)
    cumulative = kind == "cumulative"
    found: dict[int, tuple[int, int]] = {}
    for rows, given in zip(series.values(), figures, strict=True):
        totals = given if cumulative else list(accumulate(given))
        _check_totals(table, list(rows.values()), totals, people, cumulative)
        found |= {i: (day, total) for (day, i), total in zip(rows.items(), totals, strict=True)}
    gaps = {d for rows in series.values() for a, b in pairwise(rows) for d in range(a + 1, b)}
    blank = [table.row_numbers[i] for i, day in enumerate(days) if i not in values and day]
    if blank and column == "cases":
        table.note(f"skipped row {listed(blank)}, with no count")
    if gaps and column == "cases":
        table.note(
            f"found no count for day {listed(sorted(gaps))}, so took the next count to cover "
            "all the days since the one before"
        )
    return found, kind


def _counts(table: Table, column: str) -> dict[int, int]:
    found = {}
    for index, value in enumerate(read_numbers(table, column, whole=True)):
        if value is not None and (value < 0 or value % 1):
            fault = "is negative" if value < 0 else "is not a whole number"
            raise table.error(
                column, table.texts(column)[index], f"{fault}. Give a count of people, from 0 up."
            )
        if value is not None:
            found[index] = int(value)
    return found


def _kind(table: Table, column: str, series: list[list[int]], people: int) -> str:
    """Whether counts are daily or cumulative, from their heading or else from their shape."""
    heading = table.headings[table.positions[column]]
    steps = [after - before for values in series for before, after in pairwise(values)]
    falls = sum(step < 0 for step in steps)
    daily, cumulative = words(heading) & DAILY_WORDS, words(heading) & CUMULATIVE_WORDS
    if not any(value for values in series for value in values[:-1]):
        return "daily"  # The two readings agree.
    if bool(daily) != bool(cumulative):
        kind, reason = "daily" if daily else "cumulative", "as its name says"
    elif falls > (len(steps) >= _LONG_SERIES):
        kind, reason = "daily", "since they rise and fall"
    elif not falls and sum(map(sum, series)) > people:
        kind, reason = "cumulative", "since they never fall, and add up to more than all on board"
    else:
        shape = "fall only once" if falls else "never fall"
        raise InputError(
            f"{table.source}: the counts under {heading!r} {shape}, "
            "so they could be each day's new cases or a running total. "
            "Say which with --counts daily or --counts cumulative."
        )
    table.note(f"took the counts under {heading!r} as {kind}, {reason}")
    return kind


def _check_totals(
    table: Table, rows: list[int], totals: list[int], people: int, cumulative: bool
) -> None:
    for index, before, total in zip(rows, [0, *totals], totals, strict=False):
        if total < before:
            raise InputError(
                f"{table.where(index)}: the running total falls from {before:,} to {total:,}. "
                "Correct it, or use --counts daily if these are each day's new cases."
            )
        if total > people:
            other = "" if cumulative else ", or use --counts cumulative for a running total"
            raise InputError(
                f"{table.where(index)}: that makes {total:,} in all, more than the {people:,} "
                f"people on board. Correct the counts or the scenario's population{other}."
            )
