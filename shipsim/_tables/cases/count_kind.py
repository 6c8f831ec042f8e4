"""Tells new cases from running totals, and a running total from the total of a row."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.count_columns import ROLE_COLUMNS
from shipsim._tables.cases.series import Series
from shipsim._tables.table import Table, is_blank, listed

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
    parts = _parts_of_total(table, columns["cases"]) if "cases" in columns else []
    # The "total" of a row says nothing of the rows before it, but "running total" does.
    named = [kind_named(h) for h in parts + [h for h in headings if not (parts and _is_total(h))]]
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
    elif not falls and sum(map(sum, series)) > people:
        kind, reason = "cumulative", "since they never fall, and add up to more than all on board"
    elif parts and longest < _LONG_SERIES:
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


def _is_total(heading: str) -> bool:
    words = says.words(heading)
    return words & says.CUMULATIVE == {"total"} and "date" not in words


def _parts_of_total(table: Table, series: list[Series]) -> list[str]:
    """The headings of the columns that add up to the cases in every row, if any do."""
    own, counts = table.positions["cases"], [count for one in series for count in one]
    others = {at for name, at in table.positions.items() if name not in ROLE_COLUMNS}
    figures = {
        at: values
        for at, heading in enumerate(table.headings)
        if at not in others
        and not (says.ill_at_once(heading) or says.words(heading) & says.NOT_CASES)
        and (values := _whole_numbers([table.cells[count.row][at] for count in counts]))
    }
    roles = [table.positions[name] for name in ROLE_COLUMNS if name in table.positions]
    order, totals = [*figures], [count.value for count in counts]
    runs = [order[a:b] for a in range(len(order)) for b in range(a + 2, len(order) + 1)]
    both = len(roles) > 1 and all(at in figures for at in roles)
    for run in [roles] * both + runs:
        if [sum(row) for row in zip(*(figures[at] for at in run), strict=True)] == totals:
            return [table.headings[at] for at in run]
    if both and _is_total(table.headings[own]):
        sums = [sum(row) for row in zip(*(figures[at] for at in roles), strict=True)]
        odd = [at for at, (a, b) in enumerate(zip(sums, totals, strict=True)) if a != b]
        if list(accumulate(sums)) != totals and len(odd) < len(totals):
            raise InputError(
                f"{table.where(counts[odd[0]].row)}: the passengers and crew make "
                f"{sums[odd[0]]:,}, but the total is {totals[odd[0]]:,}. Correct it, or say what "
                "the total is with --counts daily or --counts cumulative."
            )
    return []


def _whole_numbers(cells: list[str]) -> list[int]:
    """Small counts, with 0 for a blank. Empty if any cell is something else."""
    plain = ["0" if is_blank(cell) else cell.lstrip("'") for cell in cells]
    plain = [
        cell.rstrip("0")[:-1] if cell.rstrip("0")[-1:] in (".", ",") else cell for cell in plain
    ]
    return [*map(int, plain)] if all(cell.isdecimal() for cell in plain) else []
