"""What the ship knows by today: its cases, as counts over stretches of days."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from shipsim._base.errors import InputError
from shipsim._tables.cases.log import CaseLog, Clock, Entry

ROLES = ("passenger", "crew")


class Count(NamedTuple):
    """The new cases from a first day to a last, among some of ROLES."""

    first: int
    last: int
    roles: tuple[int, ...]
    cases: float


@dataclass(frozen=True)
class Known:
    """Days are numbered from the day of sailing."""

    today: int
    clock: Clock
    counts: tuple[Count, ...]
    """They cover every day up to today."""
    total: int
    by_role: tuple[int, int]
    """Less those whose role is not given."""
    later: tuple[tuple[int, int], ...] = ()
    """Each day after today that the log has, and its running total."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def known_from(
    log: CaseLog, source: Path, sailed: date, days: int, today: int | None, heads: tuple[int, int]
) -> Known:
    """Without `today`, it is the log's last day."""
    clock: Clock = "report" if any(e.report is not None for e in log.entries) else "onset"
    if log.entries and not any(entry.day(clock) is not None for entry in log.entries):
        raise InputError(f"{source} lists no case with a date. Add the days of onset or report.")
    _refuse_the_impossible(log, clock, sailed, days, heads)
    dated = [
        (day, e) for e in log.entries if (day := e.day(clock)) is not None and 1 <= day <= days
    ]
    last = max((day for day, _ in dated), default=0)
    if not (today := today or last):
        raise InputError(f"{source} has no day within the voyage. Say which it is with --today.")
    undated = [entry for entry in log.entries if entry.day(clock) is None]
    so_far = [(day, entry) for day, entry in dated if day <= today]
    cases = [entry for entry in (*(entry for _, entry in so_far), *undated) if entry.cases]
    total = sum(entry.cases for entry in cases)
    passengers, crew = (sum(e.cases for e in cases if e.role == role) for role in ROLES)
    counts = _counts(so_far, today, log.line_list, by_role=0 < total == passengers + crew)
    notes, warnings = list(log.notes), list(log.warnings)
    if undated:
        with_a_day = sum(count.cases for count in counts)
        if not with_a_day:
            raise InputError(f"{undated[0].where}: the case has no date. Add that of its report.")
        counts = [count._replace(cases=count.cases * total / with_a_day) for count in counts]
        warnings.append(
            f"{len(undated):,} of the {total:,} cases have no date. They are taken to be spread "
            "over the days as the others are."
        )
    if last > today:
        notes.append("The log goes on after today. Those days are drawn, and not used.")
    elif last < today and not log.line_list and not any(d > today for d, _ in dated):
        warnings.append(
            f"The counts end on {_date(sailed, last)}. The days from then to today are taken to "
            "have had no case: if they were not counted, give an earlier --today."
        )
    later = tuple(
        (day, total + sum(entry.cases for d, entry in dated if today < d <= day))
        for day in sorted({day for day, _ in dated if day > today})
    )
    facts = (total, (passengers, crew), later, tuple(notes), tuple(warnings))
    return Known(today, clock, tuple(counts), *facts)


def _counts(dated: list[tuple[int, Entry]], today: int, daily: bool, by_role: bool) -> list[Count]:
    """A table's first count may be a running total, so it covers all the days since sailing."""
    groups = [(0,), (1,)] if by_role else [(0, 1)]
    found = []
    for roles in groups:
        cases: Counter[int] = Counter()
        for day, entry in dated:
            if not by_role or entry.role == ROLES[roles[0]]:
                cases[day] += entry.cases
        ends = sorted({*(range(1, today + 1) if daily else cases), today})
        found += [Count(a + 1, b, roles, cases[b]) for a, b in zip([0, *ends], ends, strict=False)]
    return found


def _refuse_the_impossible(
    log: CaseLog, clock: Clock, sailed: date, days: int, heads: tuple[int, int]
) -> None:
    for entry in log.entries:
        if entry.cases and (day := entry.day(clock)) is not None and not 1 <= day <= days:
            raise InputError(
                f"{entry.where}: {_date(sailed, day)} is outside the voyage, which is from "
                f"{sailed} to {_date(sailed, days)}. Correct the date, remove the row, or change "
                "--sailed or --arrives."
            )
    for role, option, aboard in zip(ROLES, ("passengers", "crew"), heads, strict=True):
        if log.total(role) > aboard:
            raise InputError(
                f"The log has {log.total(role):,} cases among the {option}, but only {aboard:,} "
                f"{option} are on board. Correct the log or --{option}."
            )


def _date(sailed: date, day: int) -> date:
    return sailed + timedelta(days=day - 1)
