"""Finds the columns of a line list: who each person is, whether they were ill, and when."""

import datetime as dt
from collections.abc import Sequence
from functools import partial

from shipsim._base.errors import InputError
from shipsim._tables.cases import headings as says
from shipsim._tables.files.reader import Column, fold, identify
from shipsim._tables.table import Table, is_blank, listed
from shipsim._tables.values.days import date_readings, is_day_number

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
    says.ROLE,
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

NOT_ILL = frozenset(
    {"not ill", "not sick", "well", "healthy", "asymptomatic", "no symptoms", "never ill"}
)
_NOT_A_CASE = {"notacase", "noncase", "notcase", "nocase", "control", "discarded", "ruledout"}
_NO = {"no", "n", "false", "f", "0", "00", "nein", "non", "negative", "neg", "notdetected"}
_YES = {
    *("yes", "y", "true", "t", "1", "x", "ja", "oui", "si", "positive", "pos", "detected", "ill"),
    *("sick", "case", "symptomatic", "confirmed", "probable", "possible", "suspect", "suspected"),
    *("recovered", "isolated", "hospitalised", "hospitalized", "dead", "died"),
}
_WELL = {*map(fold, NOT_ILL)}
_ILL = Column("ill", ("sick", "illness", "symptomatic", "is ill", "was ill", "unwell", "krank"))
_CASE = Column(
    "case",
    (
        *("cases", "count", "is case", "case status", "case definition", "meets case definition"),
        *("classification", "case classification", "reportable", "reportable case", "age case"),
    ),
)
_OPEN = says.UNKNOWN | {"pending", "inconclusive", "not done", "not tested"}
_TEST_WORDS = {"result", "test", "pcr", "lab", "confirmed", "positive"}


def person_columns(table: Table) -> dict[str, int]:
    """The first column of each kind that tells of one person, by the names in `PERSONAL`."""
    found: dict[str, int] = {}
    for at, heading in enumerate(table.headings):
        column = identify(heading, PERSONAL)
        if says.holds_roles(table, at):
            found.setdefault("role", at)
        elif column and column.name == "symptoms" and says.mostly(table, at, says.is_number):
            continue  # A count of people with symptoms.
        elif column and column.name != "role":
            found.setdefault(column.name, at)
    serial = found.pop(_SERIAL.name, None)
    if serial is not None and _numbers_rows(table, serial, found):
        found["serial" if "id" in found else "id"] = serial
    return found


def _numbers_rows(table: Table, position: int, others: dict[str, int]) -> bool:
    """Whether a column such as "case" or "no" numbers people. It may count or mark the ill."""
    cells = says.filled(table, position)
    if len(cells) > 1 and all(map(is_answer, cells)):
        return False
    if others.keys() - {"role", "sex", "id"} or not says.mostly(table, position, says.is_number):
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
        if says.mostly(table, at, partial(says.is_date, start=start)):
            dates += [] if identify(heading, PERSONAL) else [at]
        elif not named or says.names_week(heading) or identify(heading, PERSONAL):
            continue
        elif says.mostly(table, at, lambda cell: date_readings(cell, start)):
            dates.append(at)
        elif says.words(heading) & says.DATE and not says.words(heading) & says.CASES:
            dates.append(at)  # Its faults are told when it is read.
        elif says.mostly(table, at, is_day_number) and "time" not in says.words(heading):
            if "day" in says.words(heading):
                dates.append(at)
            elif says.names_onset(heading):
                numbered.append(at)
    return dates or numbered


def clock_columns(table: Table, dates: list[int], chosen: int | None) -> dict[str, int]:
    """The columns of onset and of report. The user's choice of another date stands alone."""
    usual = {at: table.headings[at] for at in dates}
    usual = {at: heading for at, heading in usual.items() if not says.words(heading) & _OTHER_DATES}
    onsets = [at for at, heading in usual.items() if says.names_onset(heading)]
    if chosen is not None and chosen in dates:
        if chosen not in onsets:
            return {"report": chosen}
        onsets, usual = [chosen], {at: h for at, h in usual.items() if at not in onsets}
    plainest = ("onset", "onsetdate", "dateofonset")
    plain = [at for at in onsets if fold(usual.get(at, "")) in plainest]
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
            raise table.header_error(
                f"{names} could each date the cases. Say which with --column NAME."
            )
    if not any(found.values()):
        raise table.header_error(
            "this lists people, but no column says when they fell ill. Add one named "
            "'onset date' or 'report date', or name a column of dates with --column."
        )
    return {clock: positions[0] for clock, positions in found.items() if positions}


def _answer(text: str) -> bool | None:
    plain = fold(text.removesuffix(".0"))
    if plain in _YES or plain.removesuffix("case") in _YES or text in ("+", "\u2713", "\u2714"):
        return True
    return False if plain in _NO | _WELL | _NOT_A_CASE else None


def is_answer(text: str) -> bool:
    """Whether a cell says yes or no to being a case."""
    return _answer(text) is not None


def marks_cases(heading: str) -> bool:
    """Whether a heading could stand over a yes or no to being ill, or to testing positive."""
    return bool(identify(heading, [_ILL, _CASE]) or says.words(heading) <= _TEST_WORDS)


def ill_columns(table: Table, chosen: int | None) -> list[int]:
    """The columns that say who was ill: the user's choice, or any that is named or filled so."""
    free = [at for at in range(len(table.headings)) if at not in table.positions.values()]
    if chosen is not None and chosen in free:
        return [chosen]
    found = []
    for at in free:
        cells, heading = says.filled(table, at), table.headings[at]
        named = identify(heading, [_ILL, _CASE]) and any(map(is_answer, cells))
        status = "status" in says.words(heading) and {*map(fold, cells)} & (_WELL | _NOT_A_CASE)
        if named or status:
            found.append(at)
        elif says.words(heading) & _TEST_WORDS and any(_answer(cell) is False for cell in cells):
            table.warn(
                f"the cases are counted whatever {heading!r} says. To count only those that it "
                f"confirms, use --column {heading!r}"
            )
    return found


def who_is_ill(
    table: Table, columns: list[int], onsets: Sequence[int | None], chosen: int | None
) -> list[bool | None]:
    """Whether each row is a case, or None where nothing says."""
    found = []
    symptoms, onset_texts = table.texts("symptoms"), table.texts("onset")
    for index, onset in enumerate(onsets):
        answers = {at: a for at in columns if (a := _read_answer(table, index, at)) is not None}
        if len({*answers.values()}) > 1:
            names = listed(repr(table.headings[at]) for at in answers)
            raise InputError(
                f"{table.where(index)}: {names} disagree on whether this is a case. "
                "Say which decides with --column NAME."
            )
        ill = next(iter(answers.values()), None)
        if ill is False and onset is not None and chosen not in columns:
            ill = _despite_an_onset(table, index, next(iter(answers)), chosen)
        elif ill is None and chosen in columns:
            ill = False
        elif ill is None and onset is None:
            said = {fold(onset_texts[index])} & _WELL or {fold(symptoms[index])} & {*_WELL, "none"}
            ill = False if said else None
        found.append(ill)
    return found


def _read_answer(table: Table, index: int, position: int) -> bool | None:
    text = table.cells[index][position]
    if (answer := _answer(text)) is None and not (is_blank(text) or text.casefold() in _OPEN):
        raise InputError(
            f"{table.where(index)}: {text[:60]!r} under {table.headings[position]!r} does not say "
            "whether this is a case. Write yes or no, or put 'note' before the column's name."
        )
    return answer


def _despite_an_onset(table: Table, index: int, position: int, chosen: int | None) -> bool:
    """Somebody may fall ill and not meet the definition, but "well" may also mean recovered."""
    heading = table.headings[position]
    if identify(heading, [_CASE]) or fold(table.cells[index][position]) in _NOT_A_CASE:
        return False
    if chosen == table.positions["onset"]:
        return True
    raise InputError(
        f"{table.where(index)}: {heading!r} says that this person was not ill, but they have an "
        f"onset. Correct it, or say which decides with --column {heading!r} or "
        f"--column {table.heading('onset')!r}."
    )
