"""Reads an edge list: who met whom, and for how long."""

import re
from dataclasses import dataclass
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._tables.files.graphml import is_graphml, read_graphml
from shipsim._tables.files.header import Column
from shipsim._tables.files.reader import read_table
from shipsim._tables.table import Table
from shipsim._tables.values.numbers import read_numbers
from shipsim._tables.values.roles import read_role

MAX_EDGES = 5_000_000
_LONGEST_DURATION = 1e12
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d.*")


def _end(name: str, letter: str, number: int, *others: str) -> tuple[Column, Column]:
    """The columns for one end of an edge: the person, and their role."""
    nouns = ("person", "node", "id")
    names = (name, letter, *others, *(f"{n} {tag}" for n in nouns for tag in (letter, number)))
    roles = (*(f"{n} role" for n in names), *(f"role {n}" for n in (*names, number)))
    return Column(name, names, required=True), Column(f"role_{letter}", roles)


def _timed(*spellings: str) -> Column:
    forms = ["{}", "duration {}", "duration in {}", "contact {}", "total {}", "{} per day"]
    forms += ["mean {} per day", "mean {} per contact day"]
    names = (form.format(unit) for form in forms for unit in spellings)
    return Column(spellings[0], tuple(name for name in names if len(name) > 1))


_UNIT_MINUTES = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0, "duration": None}
_COLUMNS = (
    *_end("source", "a", 1, "i", "u", "from"),
    *_end("target", "b", 2, "j", "v", "to"),
    _timed("seconds", "secs", "sec", "s"),
    _timed("minutes", "mins", "min"),
    _timed("hours", "hrs", "h"),
    Column("duration", ("contact duration", "weight")),
    Column("date", ("day",)),
)


@dataclass(frozen=True)
class EdgeList:
    """The contacts as the file lists them, repeats and all."""

    crew: dict[str, bool]
    """Everyone, and whether they are crew."""
    a: list[str]
    b: list[str]
    durations: list[float | None]
    unit_minutes: float | None
    """None if the durations have no unit."""
    days: int
    """The number of days over which the durations add up."""
    notes: list[str]


def read_edge_list(path: Path) -> EdgeList:
    """Read a table with a row for each contact, or GraphML."""
    roles: dict[str, str | None] = {}
    if is_graphml(path):
        nodes, table = read_graphml(path, _COLUMNS)
        _add_roles(roles, nodes, nodes.texts("id"), "role")
        a, b = table.texts("source"), table.texts("target")
    else:
        table = read_table(path, _COLUMNS)
        a, b = table.names("source"), table.names("target")
    if len(table) > MAX_EDGES:
        raise InputError(
            f"{path} lists {len(table):,} contacts, past the limit of {MAX_EDGES:,}. "
            "Give each pair one row, or leave out the briefest contacts."
        )
    _add_roles(roles, table, a, "role_a")
    _add_roles(roles, table, b, "role_b")
    unit, *others = [name for name in _UNIT_MINUTES if name in table.positions] or ["duration"]
    if others:
        table.note(f"took the durations from {table.heading(unit)!r} alone")
    return EdgeList(
        crew={person: role == "crew" for person, role in roles.items()},
        a=a,
        b=b,
        durations=read_numbers(table, unit, low=0, high=_LONGEST_DURATION),
        unit_minutes=_UNIT_MINUTES[unit],
        days=_count_days(table),
        notes=table.notes,
    )


def _add_roles(roles: dict[str, str | None], table: Table, persons: list[str], column: str) -> None:
    for index, (person, role) in enumerate(
        zip(persons, table.values(column, read_role), strict=True)
    ):
        known = roles[person] = roles.get(person) or role
        if role and role != known:
            raise InputError(
                f"{table.where(index)}: {person!r} has the role {role} here, but {known} "
                "elsewhere. Give each person one role."
            )


def _count_days(table: Table) -> int:
    """The different days named, where a time of day may follow each."""
    days = table.parse("date", lambda text: _TIME_OF_DAY.sub("", text))
    return max(1, len(set(days.values())))
