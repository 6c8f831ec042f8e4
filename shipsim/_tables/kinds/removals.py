"""Reads who was taken off a ship each day: the cases isolated, and the others who left."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from shipsim._tables.cases.count_columns import ROLE_COLUMNS
from shipsim._tables.cases.counts import Counts, refuse_part
from shipsim._tables.cases.find import case_table, lists_people
from shipsim._tables.cases.line_list import read_line_list
from shipsim._tables.cases.log import Entry, Reading
from shipsim._tables.files.header import Column
from shipsim._tables.kinds.cases import CaseRow, running_totals
from shipsim._tables.table import Rows

_COLUMNS = (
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
    """A table of cases, with any of the further columns. A case is isolated when it is reported."""
    table, header = case_table(path, start, reading.column)
    parts: dict[str, list[Entry]] = {}
    if lists_people(table, header, start, reading):
        log = read_line_list(table, header, start, people, reading, by_deck=False)
    else:
        counts = Counts(table, header, start, people, reading, _COLUMNS)
        log = counts.log(strict=True)
        parts = {c.name: counts.entries(c.name) for c in _COLUMNS if c.name in table.positions}
    for name, role in ROLE_COLUMNS.items():
        parts[name] = [entry for entry in log.entries if entry.role == role]
    cases = running_totals(log, "report", str(path))
    return Rows(tuple(_rows(cases.rows, parts)), tuple(table.notes), cases.warnings)


def _rows(cases: Iterable[CaseRow], parts: Mapping[str, list[Entry]]) -> Iterable[RemovalRow]:
    """A row for each day on which anything was counted."""
    counted = {row.day: row for row in cases}
    places = {day: row.where for day, row in counted.items()}
    new: dict[int, Counter[str]] = {}
    for name, entries in parts.items():
        for entry in entries:
            if (day := entry.day("report")) is not None:
                new.setdefault(day, Counter())[name] += entry.cases
                places.setdefault(day, entry.where)
    total, so_far = 0, Counter[str]()
    for day, where in sorted(places.items()):
        row, today = counted.get(day, CaseRow(day, total, where)), new.get(day, Counter())
        refuse_part("asymptomatic", today["asymptomatic"], row.total - total, where)
        total, so_far = row.total, so_far + today
        yield RemovalRow(day, total, where, "", days=row.days, **so_far)
