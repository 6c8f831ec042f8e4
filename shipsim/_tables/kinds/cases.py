"""Reads cases from a line list or a table of counts, as a log or as running totals by day."""

import datetime as dt
from dataclasses import dataclass, field
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.cases.counts import Counts
from shipsim._tables.cases.find import case_table, lists_people
from shipsim._tables.cases.headings import DECK
from shipsim._tables.cases.line_list import read_line_list
from shipsim._tables.cases.log import CaseLog, Clock, Entry, Reading
from shipsim._tables.table import Rows, listed

__all__ = ["CaseLog", "CaseRow", "Reading", "read_case_log", "read_cases", "running_totals"]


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
    table, header = case_table(path, start, reading.column)
    if may_be_empty and not table:
        return CaseLog((), True, (f"{table.source}: found a header, and no case under it.",))
    by_deck = deck_day is not None
    if lists_people(table, header, start, reading):
        return read_line_list(table, header, start, people, reading, by_deck)
    return Counts(table, header, start, people, reading, [DECK] * by_deck, deck_day).log()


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
