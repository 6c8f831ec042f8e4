"""Reads who was taken off a ship each day: the cases isolated, and the others who left."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.files.header import Column
from shipsim._tables.kinds.case_columns import case_table
from shipsim._tables.kinds.cases import CaseRow, Reading, days_of, running_totals
from shipsim._tables.table import Rows

_COLUMNS = (
    Column("passengers", ("passenger", "passenger cases", "isolated passengers")),
    Column("crew", ("crew cases", "isolated crew")),
    Column("asymptomatic", ("asymptomatic cases", "isolated asymptomatic")),
    Column("disembarked", ("leavers",)),
)


@dataclass(frozen=True)
class RemovalRow(CaseRow):
    """Running totals. Any cases beyond `passengers` and `crew` are of either group."""

    passengers: int = 0
    crew: int = 0
    asymptomatic: int = 0
    disembarked: int = 0


def read_removals(path: Path, start: dt.date, people: int, reading: Reading) -> Rows[RemovalRow]:
    """A table of cases, with any of the further columns. All hold the same kind of count."""
    table = case_table(path, start, reading.column, _COLUMNS)
    days, kind = days_of(table, start, reading), reading.counts
    by_day: dict[int, dict[str, int]] = {}
    places = {}
    for name in ("cases", *(column.name for column in _COLUMNS)):
        if name in table.positions:
            totals, found = running_totals(table, name, days, people, kind)
            # Until a column has a case before its last row, it could be of either kind.
            kind = found if any(total for _, total in [*totals.values()][:-1]) else kind
            for index, (day, total) in totals.items():
                by_day.setdefault(day, {})[name], places[day] = total, table.where(index)
    if not by_day:
        raise InputError(f"{table.source} holds no counts. Add them.")
    rows: list[RemovalRow] = []
    so_far: dict[str, int] = {}
    for day in sorted(by_day):
        so_far |= by_day[day]
        parts = {name: total for name, total in so_far.items() if name != "cases"}
        total = so_far.get("cases", 0 if "cases" in table.positions else _by_group(parts))
        row = RemovalRow(day, total, places[day], "", **parts)
        _check_parts(row, rows[-1] if rows else RemovalRow(0, 0, ""))
        rows.append(row)
    return table.result(rows)


def _by_group(totals: dict[str, int]) -> int:
    return totals.get("passengers", 0) + totals.get("crew", 0)


def _check_parts(row: RemovalRow, before: RemovalRow) -> None:
    new = row.total - before.total
    for what, part in (
        ("passengers and crew", row.passengers + row.crew - before.passengers - before.crew),
        ("asymptomatic", row.asymptomatic - before.asymptomatic),
    ):
        if part > new:
            raise InputError(
                f"{row.where}: the {what} are {part:,}, more than that day's {new:,} cases. "
                "Correct them, or put 'note' before a column's name to have it ignored."
            )
