"""Chooses the columns of a table of counts, and reads the days or weeks that its rows cover.

The table is left with only the rows that count.
"""

import datetime as dt
from collections.abc import Collection, Sequence
from itertools import pairwise

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.log import Reading
from shipsim._tables.files import reader
from shipsim._tables.table import Table, listed
from shipsim._tables.values.days import (
    date_readings,
    is_day_number,
    is_iso_week,
    is_week,
    read_days,
    read_weeks,
)
from shipsim._tables.values.numbers import whole_number

ROLE_COLUMNS = {"passengers": "passenger", "crew": "crew"}

_PERIODS = ("date", "day", "week ending", "week starting", "week")


def choose_columns(
    table: Table, start: dt.date, reading: Reading, others: Sequence[reader.Column]
) -> None:
    """Give positions to the period, `others`, and `cases` or `ROLE_COLUMNS` or both."""
    table.positions = reader.match_columns(table, others)
    if reading.column is not None:
        table.positions["cases"] = says.named_column(table, reading.column)
    table.positions |= _period_columns(table, start)
    if roles := [at for at in _unclaimed(table) if says.holds_roles(table, at)]:
        table.positions["role"] = roles[0]
    elif not says.role_counted(reading.column or ""):
        table.positions |= _role_columns(table)
    if reading.column is None:
        table.positions |= _cases_column(table)
    if "cases" in table.positions and reading.counts is None:
        _refuse_prevalence(table, table.heading("cases"))
    _drop_footer(table, start)
    reader.clean_body(table, [])
    reader.note_columns(table)
    if not table:
        raise table.header_error("there are no rows under this header. Add the counts.")


def _unclaimed(table: Table) -> dict[int, str]:
    return {
        at: heading
        for at, heading in enumerate(table.headings)
        if heading
        and at not in table.positions.values()
        and not (reader.identify(heading, [says.DAY, says.DECK]) or says.names_week(heading))
        and not says.words(heading) & says.NOT_CASES
    }


def _role_columns(table: Table) -> dict[str, int]:
    """Each role's column of counts. Of several, the one that says most plainly that it is new."""
    free = _unclaimed(table)
    found = {}
    for name, role in ROLE_COLUMNS.items():
        own = {at: says.words(h) for at, h in free.items() if says.role_counted(h) == role}
        ranks = {
            at: (bool(words & says.DAILY), bool(words & says.CASES), not words & says.CUMULATIVE)
            for at, words in own.items()
        }
        best = [at for at in ranks if ranks[at] == max(ranks.values())]
        if len(best) == 1:
            found[name] = best[0]
    return found


def _cases_column(table: Table) -> dict[str, int]:
    """The column of everybody's cases. With one for each role, the table needs none."""
    roles = [name for name in ROLE_COLUMNS if name in table.positions]
    free = {
        at: heading
        for at, heading in _unclaimed(table).items()
        if not says.words(heading) & says.TESTS or says.words(heading) & says.CASES
        if not (roles and says.role_counted(heading))
        if not says.words(heading) & {"board", "aboard", "onboard"} or says.counts_cases(heading)
    }
    likely = {at: heading for at, heading in free.items() if says.words(heading) & says.LIKELY}
    fresh = {at: heading for at, heading in likely.items() if not says.names_prevalence(heading)}
    if len(roles) == len(ROLE_COLUMNS):
        if not fresh:
            return {}
        fresh = dict([(at, h) for at, h in fresh.items() if _adds_up_roles(table, at)][:1]) or fresh
    found = fresh or likely or free
    if len(roles) == 1 and not fresh:  # The one role's cases may be all that were counted.
        at = table.positions.pop(roles[0])
        found = {a: h for a, h in found.items() if says.mostly(table, a, says.is_number)}
        found[at] = table.headings[at]
    if len(found) == 1:
        return {"cases": next(iter(found))}
    if not found:
        raise table.header_error(
            f"no column holds cases among {listed(map(repr, table.headings))}. Add one "
            "named 'cases', name it with --column, or use --counts rows if each row is one case."
        )
    if all(map(says.names_prevalence, found.values())):
        _refuse_prevalence(table, next(iter(found.values())))
    raise table.header_error(
        f"{listed(map(repr, found.values()))} could each be the cases. "
        "Say which with --column NAME, or use --counts rows if each row is one case."
    )


def _adds_up_roles(table: Table, position: int) -> bool:
    columns = [position, *(table.positions[name] for name in ROLE_COLUMNS)]
    rows = [[whole_number((row[at:] or [""])[0]) or 0 for at in columns] for row in table.cells]
    return any(total for total, *_ in rows) and all(total == sum(parts) for total, *parts in rows)


def _refuse_prevalence(table: Table, heading: str) -> None:
    if says.names_prevalence(heading):
        raise table.header_error(
            f"{heading!r} counts people who are ill at once, not new cases, so adding "
            "it up would count each person on every day of their illness. Give each day's new "
            "cases, or a line list. If these are new cases after all, use --counts daily."
        )


def _drop_footer(table: Table, start: dt.date) -> None:
    """Leave out notes under the table, from a line with words but no count, if no date follows."""
    period = period_of(table)
    if period is None or period == "day":
        return
    at = table.positions[period]
    counts = [table.positions[n] for n in ("cases", *ROLE_COLUMNS) if n in table.positions]
    end = len(table)
    for index in reversed(range(len(table))):
        cells = table.cells[index] + [""] * len(table.headings)
        if date_readings(cells[at], start) or (period == "week" and is_week(cells[at])):
            break
        if cells[at] and not any(cells[c] for c in counts) and not is_day_number(cells[at]):
            end = index
    numbered = period != "week" and bool(table) and is_day_number((table.cells[0][at:] or [""])[0])
    if 0 < end < len(table) and not numbered:
        table.note(f"took row {table.row_numbers[end]} and those after it as notes")
        del table.cells[end:], table.row_numbers[end:]


def _period_columns(table: Table, start: dt.date) -> dict[str, int]:
    """The column that places the rows in time, under one of `_PERIODS`, and a week's year."""
    free = {at: h for at, h in enumerate(table.headings) if at not in table.positions.values()}
    weeks = {
        at: h for at, h in free.items() if says.names_week(h) or says.mostly(table, at, is_iso_week)
    }
    free = {at: heading for at, heading in free.items() if at not in weeks}
    dates = [at for at, heading in free.items() if reader.fold(heading) == "date"]
    dates = dates or [
        at
        for at, heading in free.items()
        if says.words(heading) & says.DATE and not {"to", "date"} <= says.words(heading)
    ]
    dates = dates or [
        at for at in free if any(says.is_date(c, start) for c in says.filled(table, at)[:1])
    ]
    days = [
        at
        for at, heading in free.items()
        if reader.identify(heading, [says.DAY]) or {"onset", "day"} <= says.words(heading)
    ]
    numbered = [at for at in weeks if says.mostly(table, at, is_week) or not says.filled(table, at)]
    edges = {at: says.week_edge(weeks[at]) for at in weeks if at not in numbered}
    if weeks:  # As in "week, start date, end date".
        edges |= {at: edge for at in dates if (edge := says.week_edge(free[at]))}
        dates = [at for at in dates if at not in edges]
    ending, starting = ([at for at in edges if edges[at] == e] for e in ("ending", "starting"))
    for name, found in zip(_PERIODS, (dates, days, ending, starting, numbered), strict=True):
        if len(found) > 1:
            raise table.header_error(
                f"{listed(repr(table.headings[at]) for at in found)} could each be the "
                f"{name}. Give the name {name!r} to the right one only."
            )
        if found:
            years = [at for at, h in free.items() if says.words(h) & {"year", "jahr"}]
            return {name: found[0]} | ({"year": years[0]} if years and name == "week" else {})
    if weeks:
        raise table.header_error(
            f"the dates under {next(iter(weeks.values()))!r} could be each week's first "
            "day or its last. Name the column 'week starting' or 'week ending'."
        )
    return {}


def period_of(table: Table) -> str | None:
    """Which of `_PERIODS` the table has."""
    return next((name for name in _PERIODS if name in table.positions), None)


def days_under(
    table: Table, column: str, start: dt.date, order: str | None, blank_words: Collection[str] = ()
) -> list[int | None]:
    """A column's days. `order` is as the user gives it, such as "day-first"."""
    order = order and order.replace("-", " ")
    remedy = "Say which with --date-order day-first or --date-order month-first."
    return read_days(table, column, start, blank_words=blank_words, order=order, remedy=remedy)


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
            f"{table.source}: some rows under {table.heading(period)!r} are "
            "less than a week apart. Correct the dates, or name the column 'date'."
        )
    table.note(f"took each count as that of the {period} on its date")
    shift = 6 if period == "week starting" else 0
    return [None if day is None else day + shift for day in days], 7
