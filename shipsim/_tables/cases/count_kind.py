"""Tells new cases from running totals, and a running total from the total of a row."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.row_totals import is_total, parts_of_total
from shipsim._tables.cases.series import Series
from shipsim._tables.table import Table, listed

_LONG_SERIES = 10
_WHICH = "Say which with --counts daily or --counts cumulative."


def kind_named(heading: str) -> str | None:
    """Whether a heading says "daily" or "cumulative", if it says either."""
    words = says.words(heading)
    daily, cumulative = words & says.DAILY, words & says.CUMULATIVE or {"to", "date"} <= words
    return None if bool(daily) == bool(cumulative) else "daily" if daily else "cumulative"


def kind_of(table: Table, columns: Mapping[str, list[Series]], people: int) -> str | None:
    """Whether some columns are daily or cumulative, by their headings or else by their shape.

    None if the two readings agree.
    """
    series = [[count.value for count in one] for found in columns.values() for one in found]
    if not any(value for values in series for value in values[:-1]):
        return None
    headings = [table.headings[table.positions[column]] for column in columns]
    under = listed(map(repr, headings))
    parts = parts_of_total(table, columns.get("cases", []))
    # The "total" of a row says nothing of the rows before it, but "running total" does.
    named = [kind_named(h) for h in parts + [h for h in headings if not (parts and is_total(h))]]
    steps = [after - before for values in series for before, after in pairwise(values)]
    falls, longest = sum(step < 0 for step in steps), max(map(len, series))
    if len({*named} - {None}) == 1:
        kind, reason = (
            next(filter(None, named)),
            "as the names say" if parts else "as its name says",
        )
    elif falls > (len(steps) >= _LONG_SERIES * len(columns)):
        kind, reason = "daily", "since they rise and fall"
        _doubt_they_are_new(table, headings)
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


def _doubt_they_are_new(table: Table, headings: Sequence[str]) -> None:
    """The number who are ill at once rises and falls too."""
    for heading in headings:
        words = says.words(heading)
        if not says.counts_cases(heading) or (
            words & says.STATES and not words & {"case", "cases"}
        ):
            table.warn(
                f"the counts under {heading!r} are taken as new cases. If they are the people ill "
                "at once, or anything else, the result is wrong. To confirm, use --counts daily"
            )
            return
