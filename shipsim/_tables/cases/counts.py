"""Reads a table of counts, by day or week, for everybody or by role."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.count_columns import ROLE_COLUMNS, choose_columns
from shipsim._tables.cases.count_kind import kind_named, kind_of
from shipsim._tables.cases.log import CaseLog, Entry, Reading
from shipsim._tables.cases.periods import last_days, period_of
from shipsim._tables.cases.series import Series, new_cases, read_series, refuse_more_than
from shipsim._tables.files.header import Column
from shipsim._tables.table import CellError, Table, listed
from shipsim._tables.values.roles import role_named


class Counts:
    """A table of counts, whose columns are all of one kind unless their headings say otherwise."""

    def __init__(
        self,
        table: Table,
        header: str,
        start: dt.date,
        people: int,
        reading: Reading,
        others: Sequence[Column] = (),
        undated_day: int | None = None,
    ) -> None:
        """`others` are further columns to find. `undated_day` is for a table with no dates."""
        choose_columns(table, header, start, reading, others)
        self._table, self._people, self._kind = table, people, reading.counts
        period = period_of(table)
        self._days: Sequence[int | None] = [undated_day] * len(table)
        self._length = 1
        if period or undated_day is None:
            self._days, self._length = last_days(table, start, reading.date_order)
        self._by_onset = bool(period) and says.names_onset(self._heading(str(period)))
        self._decks = table.names("deck") if "deck" in table.positions else [""] * len(table)
        self._roles = table.values("role", _role)

    def log(self, *, strict: bool = False) -> CaseLog:
        """The cases. Unless `strict`, role columns that cannot be parts of them are left out."""
        table = self._table
        roles = [name for name in ROLE_COLUMNS if name in table.positions]
        entries = self.entries(*(["cases"] if "cases" in table.positions else roles))
        if not entries:
            raise InputError(f"{table.source}: the column of cases is empty. Add the counts.")
        self._note_gaps(entries)
        if roles and "cases" in table.positions:
            try:
                entries = self._by_role(entries, roles)
            except InputError:
                if strict:
                    raise
                table.note("ignored the passengers and crew, which are not parts of the cases")
        entries.sort(key=lambda entry: entry.day("report") or 0)
        for entry, total in zip(entries, accumulate(e.cases for e in entries), strict=True):
            refuse_more_than(self._people, total, entry.where, self._kind == "cumulative")
        return CaseLog(tuple(entries), False, tuple(table.notes), tuple(table.warnings))

    def entries(self, *names: str, kind: str | None = None) -> list[Entry]:
        """The new cases in some columns, which are judged together."""
        table, groups = self._table, list(zip(self._decks, self._roles, strict=True))
        columns = {name: read_series(table, name, self._days, groups) for name in names}
        named = {name: kind_named(self._heading(name)) for name in names}
        differ = len({*named.values()} - {None}) > 1
        if self._kind is None and not differ:
            self._kind = kind_of(table, columns, self._people)
        return [
            entry
            for name, found in columns.items()
            for series in found
            for entry in self._of(name, series, kind or (named[name] if differ else self._kind))
        ]

    def _heading(self, name: str) -> str:
        return self._table.headings[self._table.positions[name]]

    def _of(self, name: str, series: Series, kind: str | None) -> list[Entry]:
        role = says.role_counted(self._heading(name))
        entries, before = [], series[0].day - self._length
        for row, day, cases in new_cases(self._table, series, kind == "cumulative", self._people):
            onset, report = (day, None) if self._by_onset else (None, day)
            where, deck = self._table.where(row), self._decks[row]
            who = role or self._roles[row]
            entries.append(Entry(cases, where, onset, report, who, day - before, deck))
            before = day
        return entries

    def _by_role(self, whole: list[Entry], roles: list[str]) -> list[Entry]:
        """The roles' cases and the rest. Daily roles may stand beside a running total."""
        if self._kind == "cumulative":
            try:
                parts = self.entries(*roles, kind="daily")
                if not any((rest := _rest(whole, parts))[at].cases for at in range(len(whole))):
                    return parts + rest
            except InputError:
                pass
        parts = self.entries(*roles)
        return parts + _rest(whole, parts)

    def _note_gaps(self, entries: list[Entry]) -> None:
        table = self._table
        counted = {entry.where for entry in entries}
        blank = [i for i, day in enumerate(self._days) if day and table.where(i) not in counted]
        if blank:
            table.note(f"skipped row {listed(table.row_numbers[i] for i in blank)}, with no count")
        ends = [(entry.day("report") or 0, entry.days) for entry in entries]
        gaps = {d for day, days in ends for d in range(day - days + 1, day - self._length + 1)}
        if gaps:
            table.note(
                f"found no count for day {listed(sorted(gaps))}, so took the next count to cover "
                "all the days since the one before"
            )


def _rest(whole: list[Entry], parts: list[Entry]) -> list[Entry]:
    """The cases that are left of each count when its parts are taken out."""
    taken: Counter[tuple[str, int | None]] = Counter()
    where = {}
    for part in parts:
        taken[part.deck, part.day("report")] += part.cases
        where[part.deck, part.day("report")] = part.where
    given = {(entry.deck, entry.day("report")): entry for entry in whole}
    for key, count in taken.items():
        refuse_part(
            "passengers and crew", count, given[key].cases if key in given else 0, where[key]
        )
    return [replace(entry, cases=entry.cases - taken[key]) for key, entry in given.items()]


def refuse_part(what: str, part: int, cases: int, where: str) -> None:
    """Some of a day's cases cannot be more than all of them."""
    if part > cases:
        raise InputError(
            f"{where}: the {what} are {part:,}, more than that day's {cases:,} cases. "
            "Correct them, or put 'note' before a column's name to have it ignored."
        )


def _role(text: str) -> str:
    if role := role_named(text):
        return role
    raise CellError("is neither 'passenger' nor 'crew'. Correct it, or remove a row of totals.")
