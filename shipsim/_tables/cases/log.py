"""The cases that a table holds, by day and role, whether it lists people or counts them."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

Clock = Literal["onset", "report"]
"""Which of a case's days it is counted on: when it fell ill, or when it became known."""


@dataclass(frozen=True)
class Reading:
    """What the user has said about a table. None leaves it to the reader."""

    column: str | None = None
    counts: str | None = None
    date_order: str | None = None


@dataclass(frozen=True)
class Entry:
    """One ill person, or one count of new cases. What the table does not give is None."""

    cases: int
    where: str
    onset: int | None = None
    report: int | None = None
    role: str | None = None
    """Passenger or crew, in lower case."""
    days: int = 1
    """How many days a count covers, up to its own: 7 for a week's."""
    deck: str = ""

    def day(self, clock: Clock) -> int | None:
        """Its day by that clock, or else by the other."""
        first, second = (self.onset, self.report)[:: 1 if clock == "onset" else -1]
        return second if first is None else first


@dataclass(frozen=True)
class CaseLog:
    """Every case in a table, once. Day 1 is the voyage's start, and nobody's name is here."""

    entries: tuple[Entry, ...]
    line_list: bool
    """Whether a day with no entry had no case. In a table of counts, it was not counted."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """What the reader had to assume that bears on the count."""

    def total(self, role: str | None = None) -> int:
        """The cases of one role, or all of them, with a date or without."""
        return sum(entry.cases for entry in self.entries if role in (None, entry.role))

    def by_day(self, clock: Clock, role: str | None = None) -> dict[int, int]:
        """The new cases of one role, or of all, in order of day. Those with no such day are out.

        Every role has the same days. A table of counts has only one clock: the onset if its dates
        are named so, and otherwise the report.
        """
        found: Counter[int] = Counter()
        for entry in self.entries:
            if (day := getattr(entry, clock)) is not None:
                found[day] += entry.cases if role in (None, entry.role) else 0
        days = range(min(found), max(found) + 1) if self.line_list and found else sorted(found)
        return {day: found[day] for day in days}
