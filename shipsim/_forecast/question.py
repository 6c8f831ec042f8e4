"""The user's question, checked: the voyage as a scenario, and what is known of its cases."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from shipsim._base.errors import InputError
from shipsim._disk.bundled import usual_name
from shipsim._forecast.known import Known, known_from
from shipsim._interventions._context import Route
from shipsim._params.fitting import CaseData
from shipsim._params.values import calendar_date, when
from shipsim._scenario.load import ScenarioLike, load_scenario, stated_keys
from shipsim._scenario.schema import AUTO, Scenario, context_of, origin
from shipsim._ship.plan import Ship
from shipsim._study.options import GivenOptions
from shipsim._tables.kinds.cases import Reading, read_case_log
from shipsim._tables.kinds.manifest import read_manifest

_LONGEST_DAYS = 120
_MOST_WALKS = 2
_WORKED_OUT = ("infection.carriers", "infection.carriers_leave", "boarding.crew_prevalence")
"""How infection came on board is the forecast's to find."""

DateLike = date | str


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
