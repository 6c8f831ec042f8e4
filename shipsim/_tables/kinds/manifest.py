"""Reads a manifest: who is aboard, and in which cabin."""

from dataclasses import dataclass
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.files.header import Column, fold
from shipsim._tables.files.reader import read_table
from shipsim._tables.table import CellError, Rows
from shipsim._tables.values.numbers import read_numbers
from shipsim._tables.values.roles import ROLES

PERSON = Column("person", ("person id", "person name", "id", "name", "full name"), required=True)

_METRES_PER_SECOND = ("m/s", "mps", "m per s", "in m/s")
_SPEEDS = (
    Column("speed", ("walking speed", "walk speed"), units=_METRES_PER_SECOND),
    Column("speed_up", ("up speed", "speed upstairs"), units=_METRES_PER_SECOND),
    Column("speed_down", ("down speed", "speed downstairs"), units=_METRES_PER_SECOND),
)
_COLUMNS = (
    PERSON,
    Column("cabin", ("cabin no", "cabin number", "cabin id", "stateroom", "room"), required=True),
    Column("role"),
    Column("job"),
    *_SPEEDS,
)


@dataclass(frozen=True)
class ManifestRow:
    """One person. Speeds are in m/s, and what the file does not give is None."""

    person: str
    cabin: str
    role: str | None
    speed: float | None
    speed_up: float | None
    speed_down: float | None
    job: str | None
    where: str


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
    first_seen: dict[str, int] = {}
    for index, person in enumerate(persons):
        if (first := first_seen.setdefault(person, index)) != index:
            raise InputError(
                f"{table.where(index)}: person {person!r} is already in row "
                f"{table.row_numbers[first]}. Give each person one row and a name of their own."
            )
    return table.result(
        ManifestRow(person, cabins[i], roles[i], flat[i], up[i], down[i], jobs[i], table.where(i))
        for i, person in enumerate(persons)
    )


def read_role(text: str) -> str:
    if role := ROLES.get(fold(text)):
        return role
    raise CellError("is unknown. Write 'passenger' or 'crew'; a crew member's work goes under job.")
