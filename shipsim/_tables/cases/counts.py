"""Reads a table of counts, by day or week, for everybody or by role.

Each column becomes a series of new cases in order of day. That means telling new cases from running
totals, and a running total from the total of a row's columns, such as passengers and crew.
"""

import datetime as dt
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.count_columns import ROLE_COLUMNS, choose_columns, last_days, period_of
from shipsim._tables.cases.log import CaseLog, Entry, Reading
from shipsim._tables.files.grid import MergedCopy
from shipsim._tables.files.reader import Column
from shipsim._tables.table import CellError, Table, listed
from shipsim._tables.values.numbers import read_numbers, whole_number
from shipsim._tables.values.roles import role_named

_LONG_SERIES = 10
_WHICH = "Say which with --counts daily or --counts cumulative."


class _Count(NamedTuple):
    """A figure, with the index of its row and the last day that it covers."""

    row: int
    day: int
    value: int


_Series = list[_Count]


class Counts:
    """A table of counts, whose columns are all of one kind unless their headings say otherwise."""

    def __init__(
        self,
        table: Table,
        start: dt.date,
        people: int,
        reading: Reading,
        others: Sequence[Column] = (),
        undated_day: int | None = None,
    ) -> None:
        """`others` are further columns to find. `undated_day` is for a table with no dates."""
        choose_columns(table, start, reading, others)
        self._table, self._people, self._kind = table, people, reading.counts
        period = period_of(table)
        self._days: Sequence[int | None] = [undated_day] * len(table)
        self._length = 1
        if period or undated_day is None:
            self._days, self._length = last_days(table, start, reading.date_order)
        self._by_onset = bool(period) and says.names_onset(table.heading(str(period)))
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
            _refuse_more_than(self._people, total, entry.where, self._kind == "cumulative")
        return CaseLog(tuple(entries), False, tuple(table.notes), tuple(table.warnings))

    def entries(self, *names: str, kind: str | None = None) -> list[Entry]:
        """The new cases in some columns, which are judged together."""
        table, groups = self._table, list(zip(self._decks, self._roles, strict=True))
        columns = {name: _read_series(table, name, self._days, groups) for name in names}
        named = {name: _kind_named(table.heading(name)) for name in names}
        differ = len({*named.values()} - {None}) > 1
        if self._kind is None and not differ:
            self._kind = _kind_of(table, columns, self._people)
        return [
            entry
            for name, found in columns.items()
            for series in found
            for entry in self._of(name, series, kind or (named[name] if differ else self._kind))
        ]

    def _of(self, name: str, series: _Series, kind: str | None) -> list[Entry]:
        role = says.role_counted(self._table.heading(name))
        entries, before = [], series[0].day - self._length
        for row, day, cases in _new_cases(self._table, series, kind == "cumulative", self._people):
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
        cases = given[key].cases if key in given else 0
        refuse_part("passengers and crew", count, cases, where[key])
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


def _read_series(
    table: Table, column: str, days: Sequence[int | None], groups: Sequence[Hashable]
) -> list[_Series]:
    """The figures as they are written, in a series for each group, such as a deck or a role."""
    found: dict[Hashable, dict[int, _Count]] = {}
    for index, value in _figures(table, column, days).items():
        if (day := days[index]) is None:
            raise InputError(f"{table.where(index)}: the count has no date. Add it.")
        first = found.setdefault(groups[index], {}).setdefault(day, _Count(index, day, value))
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


def _new_cases(table: Table, series: _Series, cumulative: bool, people: int) -> _Series:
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
        _refuse_more_than(people, total, table.where(count.row), cumulative)
        found.append(count._replace(value=total - before))
    return found


def _refuse_more_than(people: int, total: int, where: str, cumulative: bool) -> None:
    """Nobody is a case twice."""
    if total > people:
        other = "" if cumulative else ", or use --counts cumulative for a running total"
        raise InputError(
            f"{where}: that makes {total:,} in all, more than the {people:,} "
            f"people on board. Correct the counts or the scenario's population{other}."
        )


def _kind_named(heading: str) -> str | None:
    """Whether a heading says "daily" or "cumulative", if it says either."""
    words = says.words(heading)
    daily, cumulative = words & says.DAILY, words & says.CUMULATIVE or {"to", "date"} <= words
    return None if bool(daily) == bool(cumulative) else "daily" if daily else "cumulative"


def _kind_of(table: Table, columns: Mapping[str, list[_Series]], people: int) -> str | None:
    """Whether some columns are daily or cumulative, by their headings or else by their shape.

    None if the two readings agree.
    """
    series = [[count.value for count in one] for found in columns.values() for one in found]
    if not any(value for values in series for value in values[:-1]):
        return None
    headings = [table.heading(column) for column in columns]
    under = listed(map(repr, headings))
    parts = _parts_of_total(table, columns.get("cases", []))
    # The "total" of a row says nothing of the rows before it, but "running total" does.
    named = [_kind_named(h) for h in parts + [h for h in headings if not (parts and _is_total(h))]]
    steps = [after - before for values in series for before, after in pairwise(values)]
    falls, longest = sum(step < 0 for step in steps), max(map(len, series))
    if len({*named} - {None}) == 1:
        kind = next(filter(None, named))
        reason = "as the names say" if parts else "as its name says"
    elif falls > (len(steps) >= _LONG_SERIES * len(columns)):
        kind, reason = "daily", "since they rise and fall"
        _warn_of_prevalence(table, headings)
    elif not falls and any(steps) and sum(map(sum, series)) > people:
        kind, reason = "cumulative", "since they never fall, and add up to more than all on board"
    elif parts and longest < _LONG_SERIES and says.words(headings[0]) <= {"total", "row"}:
        kind, reason = "daily", f"since each adds up its row's {listed(map(repr, parts))}"
        table.warn(
            f"the counts under {under} never fall. They are taken as new cases, "
            f"{sum(map(sum, series)):,} in all. If they are running totals, which end at "
            f"{sum(values[-1] for values in series):,}, use --counts cumulative"
        )
    else:
        shape = "fall only once" if falls else "never fall"
        raise InputError(
            f"{table.source}: the counts under {under} {shape}, "
            f"so they could be each day's new cases or a running total. {_WHICH}"
        )
    table.note(f"took the counts under {under} as {kind}, {reason}")
    return kind


def _warn_of_prevalence(table: Table, headings: Sequence[str]) -> None:
    """The number who are ill at once rises and falls too."""
    for heading in headings:
        words = says.words(heading)
        only_a_state = words & says.STATES and not words & {"case", "cases"}
        if only_a_state or not says.counts_cases(heading):
            table.warn(
                f"the counts under {heading!r} are taken as new cases. If they are the people ill "
                "at once, or anything else, the result is wrong. To confirm, use --counts daily"
            )
            return


def _is_total(heading: str) -> bool:
    """Whether a heading says "total", and leaves open whether of the row or of the days so far."""
    words = says.words(heading)
    return words & says.CUMULATIVE == {"total"} and "date" not in words


def _parts_of_total(table: Table, series: list[_Series]) -> list[str]:
    """The headings of the columns that add up to the cases in every row, if any do.

    One slip in a total's row is refused, lest the total then pass for a running one.
    """
    counts = [count for one in series for count in one if count.value]
    wrong = {tuple(run): _wrong_rows(table, run, counts) for run in _column_runs(table) if counts}
    if not wrong:
        return []
    run = min(wrong, key=lambda run: len(wrong[run]))
    parts = [table.headings[at] for at in run]
    if not wrong[run]:
        return parts
    if 2 * len(wrong[run]) < len(counts) and _is_total(table.heading("cases")):
        first = wrong[run][0]
        raise InputError(
            f"{table.where(first.row)}: {listed(map(repr, parts))} do not add up to the total of "
            f"{first.value:,}, as they do in other rows. Correct the row, or say what the total "
            "is with --counts daily or --counts cumulative."
        )
    return []


def _column_runs(table: Table) -> list[list[int]]:
    """The roles, and every two or more neighbouring columns that could count new cases."""
    taken = {at for name, at in table.positions.items() if name not in ROLE_COLUMNS}
    free = [
        at
        for at, heading in enumerate(table.headings)
        if at not in taken
        and not (says.names_prevalence(heading) or says.words(heading) & says.NOT_CASES)
        and any(row[at] and whole_number(row[at]) is not None for row in table.cells)
    ]
    roles = [table.positions[name] for name in ROLE_COLUMNS if name in table.positions]
    runs = [free[a:b] for a in range(len(free)) for b in range(a + 2, len(free) + 1)]
    return [roles, *runs] if len(roles) > 1 else runs


def _wrong_rows(table: Table, run: list[int], counts: list[_Count]) -> list[_Count]:
    return [
        count
        for count in counts
        if sum(whole_number(table.cells[count.row][at]) or 0 for at in run) != count.value
    ]
