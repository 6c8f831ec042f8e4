"""Finds the columns of a line list: who each person is, and when they fell ill and reported."""

import datetime as dt
from functools import partial

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.cases.cells import ROLE, filled, holds_roles, is_date, is_number, mostly
from shipsim._tables.cases.illness import is_answer
from shipsim._tables.files.header import Column, fold, identify
from shipsim._tables.table import Table, listed
from shipsim._tables.values.dates import date_readings
from shipsim._tables.values.days import is_day_number

_WHO = ("case", "patient", "person", "passenger", "guest", "pax", "crew", "record", "subject")
_SERIAL = Column(
    "serial", ("case", "case no", "case number", "no", "nr", "number", "patient", "person")
)
PERSONAL = (
    Column("id", ("patient no", "ref", *(f"{who} id" for who in _WHO))),
    Column(
        "name",
        (
            *("full name", "surname", "last name", "family name", "first name", "given name"),
            *("initials", "nom", "nombre", *(f"{who} name" for who in _WHO)),
        ),
    ),
    Column("age", ("age years", "age in years", "age yrs", "alter", "edad")),
    Column("birth", ("dob", "date of birth", "birth date", "born")),
    Column("sex", ("gender", "m/f", "geschlecht", "sexe", "sexo")),
    Column("cabin", ("cabin no", "cabin number", "stateroom", "room", "room no", "kabine")),
    ROLE,
    Column("symptoms", ("symptom", "signs and symptoms", "complaint")),
    _SERIAL,
)
_REPORT_WORDS = (
    {"report", "reported", "reporting", "notified", "notification", "meldedatum"},
    {"visit", "seen", "presented", "presentation", "consultation"},
    {"confirmed", "confirmation", "diagnosed", "diagnosis"},
)
"""The likeliest first."""
_BY_CHANCE = 5
"""So few counts may happen to be a run of numbers, in some order."""
_OTHER_DATES = {
    *("birth", "dob", "born", "embarked", "embarkation", "boarded", "joined", "disembarked"),
    *("outcome", "death", "discharge", "recovery", "recovered", "end", "ended", "resolved", "last"),
    *("exposure", "infection", "vaccination", "vaccinated", "released"),
}


def person_columns(table: Table) -> dict[str, int]:
    """The first column of each kind that tells of one person, by the names in `PERSONAL`."""
    found: dict[str, int] = {}
    for at, heading in enumerate(table.headings):
        column = identify(heading, PERSONAL)
        if holds_roles(table, at):
            found.setdefault("role", at)
        elif column and column.name == "symptoms" and mostly(table, at, is_number):
            continue  # A count of people with symptoms.
        elif column and column.name != "role":
            found.setdefault(column.name, at)
    if (serial := found.pop(_SERIAL.name, None)) is not None and _numbers_rows(
        table, serial, found
    ):
        found["serial" if "id" in found else "id"] = serial
    return found


def _numbers_rows(table: Table, position: int, others: dict[str, int]) -> bool:
    """Whether a column such as "case" or "no" numbers people. It may count or mark the ill."""
    cells = filled(table, position)
    if len(cells) > 1 and all(map(is_answer, cells)):
        return False
    if others.keys() - {"role", "sex", "id"} or not mostly(table, position, is_number):
        return bool(cells)
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    distinct = len({*numbers}) == len(numbers) > 1 and 0 not in numbers
    in_turn = distinct and max(numbers) - min(numbers) == len(numbers) - 1
    in_turn = in_turn and (len(numbers) > _BY_CHANCE or sorted(numbers) in (numbers, numbers[::-1]))
    said = len(says.words(table.headings[position])) > 1 or "#" in table.headings[position]
    onset = any(map(says.names_onset, table.headings))
    return (in_turn and (said or onset or bool(others))) or (distinct and said and onset)


def date_columns(table: Table, start: dt.date) -> list[int]:
    """The columns that hold dates, or that are named for days and hold their numbers."""
    dates, numbered = [], []
    for at, heading in enumerate(table.headings):
        named = says.names_days(heading) or any(says.words(heading) & w for w in _REPORT_WORDS)
        if mostly(table, at, partial(is_date, start=start)):
            dates += [] if identify(heading, PERSONAL) else [at]
        elif not named or says.names_week(heading) or identify(heading, PERSONAL):
            continue
        elif mostly(table, at, lambda cell: date_readings(cell, start)):
            dates.append(at)
        elif says.words(heading) & says.DATE and not says.words(heading) & says.CASES:
            dates.append(at)  # Its faults are told when it is read.
        elif mostly(table, at, is_day_number) and "time" not in says.words(heading):
            if "day" in says.words(heading):
                dates.append(at)
            elif says.names_onset(heading):
                numbered.append(at)
    return dates or numbered


def clock_columns(
    table: Table, header: str, dates: list[int], chosen: int | None
) -> dict[str, int]:
    """The columns of onset and of report. The user's choice of another date stands alone."""
    usual = {at: table.headings[at] for at in dates if not _is_another_date(table.headings[at])}
    onsets = [at for at, heading in usual.items() if says.names_onset(heading)]
    if chosen is not None and chosen in dates:
        if chosen not in onsets:
            return {"report": chosen}
        onsets, usual = [chosen], {at: h for at, h in usual.items() if at not in onsets}
    plain = [
        at for at in onsets if fold(usual.get(at, "")) in ("onset", "onsetdate", "dateofonset")
    ]
    tiers = [
        [at for at, heading in usual.items() if at not in onsets and says.words(heading) & tier]
        for tier in _REPORT_WORDS
    ]
    reports = next(filter(None, tiers), [] if onsets else [*usual])
    reports = [at for at in reports if "first" in says.words(usual[at])] or reports
    if onsets and len(reports) > 1:
        table.note("found several columns of report dates, so read none. Name one 'report date'")
        reports = []
    found = {"onset": plain or onsets, "report": reports}
    for positions in found.values():
        if len(positions) > 1:
            names = listed(repr(table.headings[at]) for at in positions)
            raise InputError(
                f"{header}: {names} could each date the cases. Say which with --column NAME."
            )
    if not any(found.values()):
        raise InputError(
            f"{header}: this lists people, but no column says when they fell ill. Add one named "
            "'onset date' or 'report date', or name a column of dates with --column."
        )
    return {clock: positions[0] for clock, positions in found.items() if positions}


def _is_another_date(heading: str) -> bool:
    return bool(says.words(heading) & _OTHER_DATES)
