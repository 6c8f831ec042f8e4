"""Reads a schedule: who sets off for where, and when."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.files.reader import Column, read_table
from shipsim._tables.kinds.manifest import PERSON
from shipsim._tables.table import Rows, Table
from shipsim._tables.values.days import read_days, read_times

_COLUMNS = (
    PERSON,
    Column("time", ("start time", "time of day"), required=True),
    Column("place", ("location", "destination", "room"), required=True),
    Column("day", ("day no", "day number", "voyage day")),
    Column("date"),
)
_EVERY_DAY = ("daily", "every day", "everyday", "all", "*")


@dataclass(frozen=True)
class ScheduleRow:
    """One move, `time_s` seconds after midnight. A `day` of None means every day."""

    person: str
    time_s: int
    place: str
    day: int | None
    where: str


def read_schedule(path: Path, start: dt.date) -> Rows[ScheduleRow]:
    """The moves in a schedule, in the file's order and without repeats. Day 1 is `start`."""
    table = read_table(path, _COLUMNS)
    persons, places = table.names("person"), table.names("place")
    days = _days(table, start)
    moves: dict[tuple[str, int, int | None], int] = {}
    for index, time_s in enumerate(read_times(table, "time")):
        if time_s is None:
            raise InputError(f"{table.where(index)}: the time is blank. Write it like 07:30.")
        first = moves.setdefault((persons[index], time_s, days[index]), index)
        if places[first].casefold() != places[index].casefold():
            raise InputError(
                f"{table.where(index)}: {persons[index]!r} goes to {places[index]!r}, but row "
                f"{table.row_numbers[first]} sends them to {places[first]!r} at the same time. "
                "Change or remove one of the rows."
            )
    if repeats := len(table) - len(moves):
        table.note(f"skipped {repeats} of the rows as repeats of earlier ones")
    return table.result(
        ScheduleRow(person, time_s, places[index], day, table.where(index))
        for (person, time_s, day), index in moves.items()
    )


def _days(table: Table, start: dt.date) -> list[int | None]:
    """Each row's day, from the column `day` or `date`. Where it has both, they must agree."""
    days: list[int | None] = [None] * len(table)
    for column in ("day", "date"):
        for index, day in enumerate(read_days(table, column, start, blank_words=_EVERY_DAY)):
            if day is None:
                continue
            if day < 1:
                fault = f"is before the voyage, whose day 1 is {start}."
                remedy = "Correct it, or change the scenario's start."
                raise table.error(column, table.texts(column)[index], f"{fault} {remedy}")
            if days[index] not in (None, day):
                raise InputError(
                    f"{table.where(index)}: the day is {days[index]}, but the date is day {day} "
                    f"of a voyage that starts on {start}. Correct one, or keep only one column."
                )
            days[index] = day
    return days
