"""Finds the columns, such as passengers and crew, of which a column of cases is the sum."""

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.count_columns import ROLE_COLUMNS
from shipsim._tables.cases.series import Count, Series
from shipsim._tables.table import Table, listed
from shipsim._tables.values.numbers import whole_number


def is_total(heading: str) -> bool:
    """Whether a heading says "total", and leaves open whether of the row or of the days so far."""
    words = says.words(heading)
    return words & says.CUMULATIVE == {"total"} and "date" not in words


def parts_of_total(table: Table, series: list[Series]) -> list[str]:
    """The headings of the columns that add up to the cases in every row, if any do.

    One slip in a total's row is refused, lest the total then pass for a running one.
    """
    counts = [count for one in series for count in one if count.value]
    wrong = {tuple(run): _wrong_rows(table, run, counts) for run in _runs(table) if counts}
    if not wrong:
        return []
    run = min(wrong, key=lambda run: len(wrong[run]))
    parts = [table.headings[at] for at in run]
    if not wrong[run]:
        return parts
    if 2 * len(wrong[run]) < len(counts) and is_total(table.headings[table.positions["cases"]]):
        first = wrong[run][0]
        raise InputError(
            f"{table.where(first.row)}: {listed(map(repr, parts))} do not add up to the total of "
            f"{first.value:,}, as they do in other rows. Correct the row, or say what the total "
            "is with --counts daily or --counts cumulative."
        )
    return []


def _runs(table: Table) -> list[list[int]]:
    """The roles, and every two or more neighbouring columns that could count new cases."""
    taken = {at for name, at in table.positions.items() if name not in ROLE_COLUMNS}
    free = [
        at
        for at, heading in enumerate(table.headings)
        if at not in taken
        and not (says.ill_at_once(heading) or says.words(heading) & says.NOT_CASES)
        and any(row[at] and whole_number(row[at]) is not None for row in table.cells)
    ]
    roles = [table.positions[name] for name in ROLE_COLUMNS if name in table.positions]
    runs = [free[a:b] for a in range(len(free)) for b in range(a + 2, len(free) + 1)]
    return [roles, *runs] if len(roles) > 1 else runs


def _wrong_rows(table: Table, run: list[int], counts: list[Count]) -> list[Count]:
    return [
        count
        for count in counts
        if sum(whole_number(table.cells[count.row][at]) or 0 for at in run) != count.value
    ]
