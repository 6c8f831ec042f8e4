"""Reads cases from a line list or a table of counts: as a log, as running totals, or as removals.

Removals say who was taken off a ship each day: the cases isolated, and the others who left.
"""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.cases.count_columns import ROLE_COLUMNS
from shipsim._tables.cases.counts import Counts, refuse_part
from shipsim._tables.cases.find import case_table, lists_people
from shipsim._tables.cases.headings import DECK
from shipsim._tables.cases.line_list import read_line_list
from shipsim._tables.cases.log import CaseLog, Clock, Entry, Reading
from shipsim._tables.files.reader import Column
from shipsim._tables.table import Rows, listed

__all__ = ["CaseLog", "CaseRow", "Reading", "read_case_log", "read_cases", "running_totals"]
_COLUMNS = (
    Column("asymptomatic", ("asymptomatic cases", "isolated asymptomatic")),
    Column("disembarked", ("leavers",)),
)


@dataclass(frozen=True)
class CaseRow:
    """The cases found up to the end of a day, on one deck or, if `deck` is blank, on the ship."""

    day: int
    total: int
    where: str
    deck: str = ""
    days: int = field(default=1, kw_only=True)
    """How many days its new cases cover."""


def read_case_log(
    path: Path,
    start: dt.date,
    people: int,
    reading: Reading,
    *,
    deck_day: int | None = None,
    may_be_empty: bool = False,
) -> CaseLog:
    """The cases in a table, by day and role. Day 1 is `start`.

    With `deck_day`, the table has a column of decks, and that is its day if it gives none.
    """
    table = case_table(path, start, reading.column)
    if may_be_empty and not table:
        return CaseLog((), True, (f"{table.source}: found a header, and no case under it.",))
    by_deck = deck_day is not None
    if lists_people(table, start, reading):
        return read_line_list(table, start, people, reading, by_deck)
    return Counts(table, start, people, reading, [DECK] * by_deck, deck_day).log()


def read_cases(
    path: Path,
    start: dt.date,
    people: int,
    reading: Reading,
    *,
    deck_day: int | None = None,
    clock: Clock = "onset",
) -> Rows[CaseRow]:
    """The running totals in a table, in order of deck and day. See `read_case_log`."""
    log = read_case_log(path, start, people, reading, deck_day=deck_day)
    return running_totals(log, clock, str(path))


def running_totals(log: CaseLog, clock: Clock, source: str) -> Rows[CaseRow]:
    """Each case on its day by `clock`, or else by the other. A line list gives every day a row."""
    decks: dict[str, dict[int, list[Entry]]] = {}
    for entry in log.entries:
        if (day := entry.day(clock)) is not None:
            decks.setdefault(entry.deck, {}).setdefault(day, []).append(entry)
    if not decks:
        raise InputError(f"{source} lists no case with a date. Add the days of onset or report.")
    span = range(min(map(min, decks.values())), max(map(max, decks.values())) + 1)
    rows = []
    for deck, by_day in decks.items():
        total, where = 0, by_day[min(by_day)][0].where
        for day in span if log.line_list else sorted(by_day):
            entries = by_day.get(day, [])
            total += sum(entry.cases for entry in entries)
            where = entries[0].where if entries else where
            days = min((entry.days for entry in entries), default=1)
            rows.append(CaseRow(day, total, where, deck, days=days))
    return Rows(tuple(rows), log.notes, (*log.warnings, *_lacking_dates(log, clock, source)))


def _lacking_dates(log: CaseLog, clock: Clock, source: str) -> list[str]:
    other = "report" if clock == "onset" else "onset"
    found: dict[bool, list[str]] = {True: [], False: []}
    for entry in log.entries:
        if getattr(entry, clock) is None:
            found[entry.day(clock) is None].append(entry.where.rpartition(" ")[2])
    warnings, total = [], len(log.entries)
    if undated := found[True]:
        warnings.append(
            f"{source}: {len(undated):,} of the {total:,} people have no date of onset or report "
            f"(row {listed(undated)}), so only {total - len(undated):,} are counted. If the others "
            "were ill, add their dates."
        )
    if (moved := found[False]) and len(moved) + len(undated) < total:
        warnings.append(
            f"{source}: {len(moved):,} of the {total:,} people have no date of {clock} "
            f"(row {listed(moved)}), so they are counted as cases on their day of {other}."
        )
    return warnings


@dataclass(frozen=True)
class RemovalRow(CaseRow):
    """Running totals. Any cases beyond `passengers` and `crew` are of either group."""

    passengers: int = 0
    crew: int = 0
    asymptomatic: int = 0
    disembarked: int = 0


def read_removals(path: Path, start: dt.date, people: int, reading: Reading) -> Rows[RemovalRow]:
    """A table of cases, with any of the further columns. A case is isolated when it is reported."""
    table = case_table(path, start, reading.column)
    parts: dict[str, list[Entry]] = {}
    if lists_people(table, start, reading):
        log = read_line_list(table, start, people, reading, by_deck=False)
    else:
        counts = Counts(table, start, people, reading, _COLUMNS)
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
