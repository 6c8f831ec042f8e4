"""Reads columns of week numbers, of the voyage or of the calendar."""

import datetime as dt
import re

from shipsim._tables.table import CellError, Table

_NUMBER = re.compile(r"'?(?:(?:week|wk|w|kw) ?)?(\d{1,3})(?:[.,]0+)?", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(?P<year>(19|20)\d\d)[-/_ ]?(?:w(?:eek|k)? ?)?(?P<week>\d\d?)", re.I)
_YEAR_LAST = re.compile(r"(?:(?:week|wk|w|kw) ?)?(?P<week>\d\d?)[-/, ]+(?P<year>(19|20)\d\d)", re.I)


def is_iso_week(text: str) -> bool:
    """Whether a cell is like 2024-W10, which can be nothing else."""
    return bool(_YEAR_FIRST.fullmatch(text)) and "w" in text.lower()


def is_week(text: str) -> bool:
    """Whether a cell could be a week's number, with a year or without."""
    return any(form.fullmatch(text) for form in (_NUMBER, _YEAR_FIRST, _YEAR_LAST))


def read_weeks(table: Table, start: dt.date) -> list[int | None]:
    """The last day of each week under `week`, where day 1 is `start`. A `year` may lie beside."""
    heading = table.headings[table.positions["week"]].lower()
    weeks = table.values("week", _week)
    years = table.values("year", _year)
    weeks = [week and (week[0] or year, week[1]) for week, year in zip(weeks, years, strict=True)]
    bare = {index: week[1] for index, week in enumerate(weeks) if week and week[0] is None}
    if bare:
        first = min(bare, key=bare.__getitem__)
        named = re.search("iso|epi|calendar|kw|mmwr|cdc", heading)
        could_be = max(bare[first], next(iter(bare.values()))) >= max(start.isocalendar().week, 2)
        if named or len(bare) < sum(map(bool, weeks)) or (could_be and "voyage" not in heading):
            raise table.error(
                "week",
                table.texts("week")[first],
                f"has no year. Write a week of the calendar like {start.year}-W{bare[first]:02}, "
                "or name the column 'voyage week' if week 1 begins on the start.",
            )
        lowest = min(bare[first], 1)
        table.note(f"took week {lowest} as the seven days from {start}")
        return [7 * (week[1] + 1 - lowest) if week else None for week in weeks]
    sundays = bool(re.search("mmwr|cdc", heading))
    table.note(
        "took the weeks as the CDC's, from Sunday to Saturday"
        if sundays
        else "took the weeks as ISO's, from Monday to Sunday"
    )
    days: list[int | None] = []
    for text, week in zip(table.texts("week"), weeks, strict=True):
        last = _last_day(week[0], week[1], sundays) if week and week[0] else None
        if week and last is None:
            raise table.error("week", text, f"is not a week of {week[0]}. Correct it.")
        days.append(None if last is None else (last - start).days + 1)
    return days


def _week(text: str) -> tuple[int | None, int]:
    if found := _YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text):
        return int(found["year"]), int(found["week"])
    if found := _NUMBER.fullmatch(text):
        return None, int(found[1])
    raise CellError("is not a week. Write it like 3 or 2024-W10.")


def _year(text: str) -> int:
    if not re.fullmatch(r"(19|20)\d\d(\.0)?", text):
        raise CellError("is not a year. Write it like 2024.")
    return int(text[:4])


def _last_day(year: int, week: int, sundays: bool) -> dt.date | None:
    """Under both rules, a week belongs to the year that holds its fourth day."""
    fourth = dt.date(year, 1, 4)
    first = fourth + dt.timedelta(7 * (week - 1) - (fourth.weekday() + sundays) % 7)
    return first + dt.timedelta(6) if (first + dt.timedelta(3)).year == year else None
