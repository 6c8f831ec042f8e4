"""Reads a manifest: who is aboard, and in which cabin."""

import re
from dataclasses import dataclass
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.files.reader import Column, read_table
from shipsim._tables.table import Rows, Table, is_blank, listed
from shipsim._tables.values.numbers import read_numbers
from shipsim._tables.values.roles import read_role

PERSON = Column("person", ("person id", "person name", "id", "name", "full name"), required=True)

_METRES_PER_SECOND = ("m/s", "mps", "m per s", "in m/s")
_SPEEDS = (
    Column("speed", ("walking speed", "walk speed"), units=_METRES_PER_SECOND),
    Column("speed_up", ("up speed", "speed upstairs"), units=_METRES_PER_SECOND),
    Column("speed_down", ("down speed", "speed downstairs"), units=_METRES_PER_SECOND),
)
_AGE = re.compile(
    r"<? ?(\d+(?:[.,]\d+)?) ?(?:(?:[-\N{EN DASH}]|to) ?(\d+))? ?"
    r"(?:\+|y|yrs?|years?|(mos?|months?))?"
)
_OLDEST = 120
_COLUMNS = (
    PERSON,
    Column("cabin", ("cabin no", "cabin number", "cabin id", "stateroom", "room"), required=True),
    Column("role"),
    Column("job"),
    Column("age", ("age years", "age in years", "age yrs")),
    *_SPEEDS,
)


@dataclass(frozen=True)
class ManifestRow:
    """One person. Speeds are in m/s, and what the file does not give is None."""

    person: str
    cabin: str
    role: str | None = None
    speed: float | None = None
    speed_up: float | None = None
    speed_down: float | None = None
    job: str | None = None
    age: float | None = None
    where: str = ""


def read_manifest(path: Path) -> Rows[ManifestRow]:
    """The people in a manifest, in the file's order."""
    table = read_table(path, _COLUMNS)
    if not table:
        raise InputError(f"{table.source} lists nobody. Add a row for each person.")
    persons, cabins = table.names("person"), table.names("cabin")
    roles, jobs = table.values("role", read_role), table.values("job", str)
    flat, up, down = (
        read_numbers(table, column.name, low=0.05, high=5, unit="m/s") for column in _SPEEDS
    )
    ages = _ages(table)
    first_seen: dict[str, int] = {}
    for index, person in enumerate(persons):
        if (first := first_seen.setdefault(person, index)) != index:
            raise InputError(
                f"{table.where(index)}: person {person!r} is already in row "
                f"{table.row_numbers[first]}. Give each person one row and a name of their own."
            )
    return table.result(
        ManifestRow(
            person, cabins[i], roles[i], flat[i], up[i], down[i], jobs[i], ages[i], table.where(i)
        )
        for i, person in enumerate(persons)
    )


def _ages(table: Table) -> list[float | None]:
    """An age that cannot be read is drawn, since most uses of a manifest need none."""
    by_text = {text: _age(text) for text in table.texts("age") if not is_blank(text)}
    if unread := [repr(str(text)[:20]) for text, age in by_text.items() if age is None]:
        table.note(f"could not read {listed(unread)} as an age in years, so drew ages for them")
    return table.spread("age", by_text)


def _age(text: str) -> float | None:
    """Years, months, or the middle of a band such as 60-69 or <18."""
    if not (found := _AGE.fullmatch(text.strip().casefold())):
        return None
    low, high = (float(end.replace(",", ".")) for end in (found[1], found[2] or found[1]))
    low *= not found[0].startswith("<")
    years = (low + high) / 2 / (12 if found[3] else 1)
    return years if years <= _OLDEST else None
