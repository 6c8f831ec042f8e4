"""Turns one column of counts, daily or cumulative, into new cases in order of day."""

from collections.abc import Hashable, Sequence
from itertools import accumulate
from typing import NamedTuple

from shipsim._base.errors import InputError
from shipsim._tables.files.grid import MergedCopy
from shipsim._tables.table import Table
from shipsim._tables.values.numbers import read_numbers


class Count(NamedTuple):
    """A figure, with the index of its row and the last day that it covers."""

    row: int
    day: int
    value: int


Series = list[Count]


def read_series(
    table: Table, column: str, days: Sequence[int | None], groups: Sequence[Hashable]
) -> list[Series]:
    """The figures as they are written, in a series for each group, such as a deck or a role."""
    found: dict[Hashable, dict[int, Count]] = {}
    for index, value in _figures(table, column, days).items():
        if (day := days[index]) is None:
            raise InputError(f"{table.where(index)}: the count has no date. Add it.")
        first = found.setdefault(groups[index], {}).setdefault(day, Count(index, day, value))
        if first.row != index:
            raise InputError(
                f"{table.where(index)}: row {table.row_numbers[first.row]} is for the same day. "
                "Add the two up in one row, correct the date, or use --counts rows if each row "
                "is one case."
            )
    return [[counts[day] for day in sorted(counts)] for counts in found.values()]


def _figures(table: Table, column: str, days: Sequence[int | None]) -> dict[int, int]:
    """The count in each row that has one. A merged cell's goes to the latest of its rows."""
    found: dict[int, int] = {}
    texts, holder, merged = table.texts(column), None, False
    for index, value in enumerate(read_numbers(table, column, whole=True)):
        if value is None:
            continue
        if value < 0 or value % 1:
            fault = "is negative" if value < 0 else "is not a whole number"
            raise table.error(column, texts[index], f"{fault}. Give a count of people, from 0 up.")
        if isinstance(texts[index], MergedCopy) and holder is not None:
            merged, day, held = True, days[index], days[holder]
            if day is None or (held is not None and day <= held):
                continue
            del found[holder]
        found[index], holder = int(value), index
    if merged:
        table.note(f"counted each merged cell of {column} once, for all of its days together")
    return found


def new_cases(table: Table, series: Series, cumulative: bool, people: int) -> Series:
    """Each count as the cases since the one before."""
    values = [count.value for count in series]
    totals = values if cumulative else list(accumulate(values))
    found = []
    for count, before, total in zip(series, [0, *totals], totals, strict=False):
        if total < before:
            raise InputError(
                f"{table.where(count.row)}: the running total falls from {before:,} to {total:,}. "
                "Correct it, or use --counts daily if these are each day's new cases."
            )
        refuse_more_than(people, total, table.where(count.row), cumulative)
        found.append(count._replace(value=total - before))
    return found


def refuse_more_than(people: int, total: int, where: str, cumulative: bool) -> None:
    """Nobody is a case twice."""
    if total > people:
        other = "" if cumulative else ", or use --counts cumulative for a running total"
        raise InputError(
            f"{where}: that makes {total:,} in all, more than the {people:,} "
            f"people on board. Correct the counts or the scenario's population{other}."
        )
