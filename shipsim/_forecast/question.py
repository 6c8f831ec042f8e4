"""The user's question, checked: the voyage as a scenario, and its cases as counts up to today."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from shipsim._base.errors import InputError
from shipsim._disk.bundled import usual_name
from shipsim._interventions._context import Route
from shipsim._params.fitting import CaseData
from shipsim._params.values import calendar_date, when
from shipsim._scenario.load import ScenarioLike, load_scenario, stated_keys
from shipsim._scenario.schema import AUTO, Scenario, context_of, origin
from shipsim._ship.plan import Ship
from shipsim._study.options import GivenOptions
from shipsim._tables.cases.log import CaseLog, Clock, Entry
from shipsim._tables.kinds.cases import Reading, read_case_log
from shipsim._tables.kinds.manifest import read_manifest

ROLES = ("passenger", "crew")
_LONGEST_DAYS = 120
_MOST_WALKS = 2
_WORKED_OUT = ("infection.carriers", "infection.carriers_leave", "boarding.crew_prevalence")
"""How infection came on board is the forecast's to find."""
DateLike = date | str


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
            f"The counts end on {_date_on(sailed, last)}. The days from then to today are taken to "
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
                f"{entry.where}: {_date_on(sailed, day)} is outside the voyage, which is from "
                f"{sailed} to {_date_on(sailed, days)}. Correct the date, remove the row, or "
                "change --sailed or --arrives."
            )
    for role, option, aboard in zip(ROLES, ("passengers", "crew"), heads, strict=True):
        if log.total(role) > aboard:
            raise InputError(
                f"The log has {log.total(role):,} cases among the {option}, but only {aboard:,} "
                f"{option} are on board. Correct the log or --{option}."
            )


def _date_on(sailed: date, day: int) -> date:
    return sailed + timedelta(days=day - 1)


@dataclass(frozen=True, kw_only=True)
class Asked:
    """The arguments of the command, as they were given."""

    cases: Path
    disease: str | PathLike[str]
    passengers: int
    crew: int
    sailed: DateLike
    arrives: DateLike
    today: DateLike | int | None = None
    ship: str | PathLike[str] | Ship | None = None
    scenario: ScenarioLike | None = None
    overrides: Mapping[str, Any] | None = None
    reading: Reading = Reading()  # noqa: RUF009  It is frozen.
    options: GivenOptions | None = None
    seed: int | None = None


@dataclass(frozen=True)
class Question:
    """The scenario's last day is that of arrival."""

    scenario: Scenario
    known: Known


def question_of(asked: Asked) -> Question:
    """Raise InputError for any mistake that can be found without making the ship ready."""
    sailed, arrives = _date("sailed", asked.sailed), _date("arrives", asked.arrives)
    days, today = days_of(sailed, arrives), day_of_today(asked.today, sailed, arrives)
    scenario = _scenario(asked, sailed, days)
    heads = scenario.people.passengers or 0, scenario.people.crew or 0
    _require_the_heads(scenario, heads)
    try:
        CaseData.model_validate(vars(asked.reading))
    except ValueError:
        raise InputError(
            "--counts must be daily, cumulative or rows, and --date-order day-first, month-first "
            "or year-first."
        ) from None
    log = read_case_log(asked.cases, sailed, sum(heads), asked.reading, may_be_empty=True)
    return Question(scenario, known_from(log, asked.cases, sailed, days, today, heads))


def _date(name: str, value: DateLike) -> date:
    try:
        return calendar_date(value)
    except ValueError as fault:
        raise InputError(f"--{name} is {value}, but {fault}.") from None


def days_of(sailed: date, arrives: date) -> int:
    """The days of a voyage that can be forecast, the first and last included."""
    if not 1 < (days := (arrives - sailed).days + 1) <= _LONGEST_DAYS:
        raise InputError(
            f"The ship sails on {sailed} and arrives on {arrives}. Make --arrives 1 to "
            f"{_LONGEST_DAYS - 1} days later than --sailed."
        )
    return days


def usual_scenario(disease: object) -> str:
    """The bundled scenario that stands for whatever is not known of the voyage.

    Against an illness that passes on surfaces, as norovirus does, ships isolate those who report.
    """
    routes = context_of(load_scenario("cruise-covid", {"outbreak.disease": disease})).routes
    return "cruise-norovirus" if Route.FOMITE in routes else "cruise-covid"


def day_of_today(value: DateLike | int | None, sailed: date, arrives: date) -> int | None:
    """Its number within the voyage."""
    try:
        given = when(value)
    except ValueError as fault:
        raise InputError(f"--today is {value}, but {fault}.") from None
    day = (given - sailed).days + 1 if isinstance(given, date) else given
    if day is not None and day < 1:
        raise InputError(f"--today is {value}, before the ship sailed on {sailed}. Correct one.")
    if day is not None and day > (arrives - sailed).days + 1:
        raise InputError(f"The ship arrives on {arrives}, before today, {value}. Correct one.")
    return day


def _scenario(asked: Asked, sailed: date, days: int) -> Scenario:
    disease = usual_name(asked.disease)
    source = usual_scenario(disease) if asked.scenario is None else asked.scenario
    stated = stated_keys(source)
    if stated.get("mode", "crowd") != "crowd":
        raise InputError(f"A forecast needs a crowd scenario, and {source} is {stated['mode']}.")
    keys: dict[str, Any] = {
        "name": "forecast",
        "description": "",
        "ship": stated.get("ship", AUTO) if asked.ship is None else asked.ship,
        **{"start": sailed, "days": days, "voyages": None, "detail_runs": 0},
        **{"people.passengers": asked.passengers, "people.crew": asked.crew},
        **{"infection.rule": "outbreak", "outbreak.disease": disease},
        **dict.fromkeys(_WORKED_OUT),
        **{"boarding.prevalence": 0, "walks": _MOST_WALKS, "runs": 1000},
        **({} if asked.seed is None else {"seed": asked.seed}),
    }
    for key in asked.overrides or {}:
        if key in keys and key not in ("name", "description", "walks"):
            raise InputError(
                f"{key} cannot be set in a forecast, which takes it from its own options or works "
                "it out from the cases. Leave it out."
            )
    scenario = load_scenario(source, {**keys, **(asked.overrides or {})})
    if origin(scenario).person or origin(scenario).policies:
        raise InputError(
            "A forecast's scenario takes no Person or Policy. Describe the measures in force as "
            "tables. To rank a Policy that could start tomorrow, give it in `options`."
        )
    return scenario


def _require_the_heads(scenario: Scenario, heads: tuple[int, int]) -> None:
    if not sum(heads):
        raise InputError("Nobody is on board. Give --passengers and --crew.")
    if (path := scenario.people.manifest) and (rows := len(read_manifest(Path(path)).rows)) != sum(
        heads
    ):
        raise InputError(
            f"{Path(path).name} lists {rows:,} people, but --passengers and --crew make "
            f"{sum(heads):,}. Correct one."
        )
