"""What the headings of a table of cases, and the cells under them, say about their columns.

A column is judged by most of its cells, since notes may still lie among them.
"""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable

from shipsim._base.errors import suggest
from shipsim._tables.files.reader import Column, fold, identify
from shipsim._tables.table import Table, is_blank
from shipsim._tables.values.days import date_readings
from shipsim._tables.values.roles import role_named

ROLE = Column("role", ("passenger or crew", "passenger/crew", "crew/passenger", "pax/crew", "p/c"))
UNKNOWN = frozenset({"?", "??", "unknown", "unk", "not known", "missing", "nk", "tbc", "tbd", "."})
_SAMPLE = 200


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


DAY = Column("day", ("days", "day no", "day number", "voyage day", "t", "time", "tag", "jour"))
DECK = Column("deck", ("deck no", "deck number", "level"), required=True)
DATE = _set("date dates datum fecha")
DAILY = _set("new newly daily weekly incidence incident")
CUMULATIVE = _set("cumulative cum cumul running total")
PLAINLY_CASES = _set("cases positives infections incidence falle casos")
STATES = _set("ill sick isolated infected")
"""People fall into these on one day and stay for several, so a count of them may be of either."""
CASES = PLAINLY_CASES | STATES | _set("case confirmed positive pos count counts cas")
NOT_CASES = _set("death deaths recovered rate percent note notes year population previous")
TESTS = _set("tests tested")
LIKELY = CASES | DAILY | CUMULATIVE
COUNTING = LIKELY | _set(
    "n no nr num number of per day week the all value freq frequency people persons "
    "reports reported onsets illnesses to date today anzahl gi ili"
)
"""A heading made only of these words counts cases, where "stool count" does not."""

_ROLES = {
    "passenger": _set("passenger passengers pax guest guests npass npax"),
    "crew": _set("crew staff crewmembers ncrew"),
}
_WEEK = _set("week weeks wk woche kw semaine semana isoweek epiweek yearweek weekno")
_ONSET = _set("onset onsetdate dateonset erkrankungsbeginn erkrankungsdatum debut inicio")
_ILLNESS = _set("symptom symptoms ill illness sick")
_BEGINS = _set("start started starting began begin beginning commencing first since from fell")
_PREVALENCE = re.compile(
    r"\b(active|current(ly)?|prevalen\w+|still|ongoing|remaining|now|beds?|bedridden|occup\w+"
    r"|census|convalescen\w+|inpatients|confined|at once|sick ?list|off (sick|duty|work)"
    r"|(in|under) (isolation|quarantine|hospital|treatment|care|icu|sick ?bay|cabins?))\b"
)


def _ordered(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", heading))
    return [word for part in re.split(r"[\W_]+", spaced) if (word := fold(part))]


def words(heading: str) -> set[str]:
    """The words of a heading such as "new_cases" or "NewCases", without case or accents."""
    return set(_ordered(heading))


def counts_cases(heading: str) -> bool:
    """Whether a heading says that it counts cases, of everybody or of one role."""
    found = words(heading)
    return bool(found & PLAINLY_CASES or role_counted(heading) or (found and found <= COUNTING))


def role_counted(heading: str) -> str | None:
    """The role whose cases a heading such as "new crew cases" counts."""
    found = words(heading)
    roles = [role for role, names in _ROLES.items() if found & names]
    if len(roles) != 1 or found & NOT_CASES or names_prevalence(heading):
        return None
    others = found - _ROLES[roles[0]] - {"members", "in", "among"}
    return roles[0] if others <= COUNTING or others & PLAINLY_CASES else None


def names_prevalence(heading: str) -> bool:
    """Whether a heading such as "active cases" counts a person on every day of their illness."""
    fresh = words(heading) & {"new", "newly", "incidence", "incident", "cumulative"}
    return not fresh and bool(_PREVALENCE.search(" ".join(_ordered(heading))))


def names_onset(heading: str) -> bool:
    """Whether a heading is like "onset", "date ill" or "symptoms began"."""
    found = words(heading)
    if found & {"to", "since"} and found & _ONSET:  # "Days since onset" is a length of time.
        return False
    return bool(found & _ONSET or (found & _ILLNESS and found & (_BEGINS | DATE)))


def names_week(heading: str) -> bool:
    """Whether a heading names weeks, and not the cases in one or the day of one."""
    found = words(heading)
    return bool(found & _WEEK or fold(heading) in ("wc", "we")) and not found & {*CASES, "day"}


def week_edge(heading: str) -> str | None:
    """Whether a heading's dates are each period's "starting" or "ending" day, if it says."""
    found = words(heading)
    if found & {"end", "ends", "ended", "ending", "to", "until"} or fold(heading) == "we":
        return "ending"
    starts = found & {*_BEGINS, "starts"} or fold(heading) in ("wc", "weekof")
    return "starting" if starts else None


def names_days(heading: str) -> bool:
    """Whether a heading says that its column places rows in time."""
    dated = words(heading) & DATE or identify(heading, [DAY])
    return bool(dated or names_week(heading) or names_onset(heading))


def filled(table: Table, position: int) -> list[str]:
    """The cells of a column that hold a value, though rows may be short."""
    cells = (row[position] for row in table.cells if row[position:])
    heading = table.headings[position]
    return [c for c in cells if not is_blank(c) and c.casefold() not in UNKNOWN and c != heading]


def mostly(table: Table, position: int, test: Callable[[str], object]) -> bool:
    """Whether at least half of a column's values pass a test."""
    cells = filled(table, position)[:_SAMPLE]
    return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)


def holds_roles(table: Table, position: int) -> bool:
    """Whether a column tells passengers from crew, under any name. A lone C may be a zone."""
    if identify(table.headings[position], [ROLE]):
        return any(map(role_named, filled(table, position)))
    named = [cell for cell in filled(table, position) if role_named(cell)]
    plain = any(len(cell) > 1 for cell in named) or len({*map(role_named, named)}) > 1
    return plain and len(named) >= 0.9 * len(filled(table, position))


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"'?[-+]?\d[\d.,' ]*(e\+?\d+)?", text, re.IGNORECASE))


def is_date(text: str, start: dt.date) -> bool:
    """Whether a cell is plainly a date, and not a number that a spreadsheet might mean as one."""
    return not re.fullmatch(r"\d+([.,]\d+)?", text) and bool(date_readings(text, start))


def named_column(table: Table, column: str) -> int:
    """The position of the column that the user named."""
    found = [at for at, heading in enumerate(table.headings) if heading == column.strip()]
    found = found or [at for at, h in enumerate(table.headings) if h and fold(h) == fold(column)]
    if not found:
        choices = suggest(column, filter(None, table.headings))
        raise table.header_error(f"there is no column {column!r}. {choices}")
    if len(found) > 1:
        raise table.header_error(f"{len(found)} columns are named {column!r}. Rename one.")
    return found[0]
