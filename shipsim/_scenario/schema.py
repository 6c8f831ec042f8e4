"""The scenario: every key, with its default. The interventions add their tables and prices."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

from pydantic import Field, InstanceOf, PlainSerializer, PrivateAttr, create_model

from shipsim._disk.bundled import bundled
from shipsim._interventions import INTERVENTIONS
from shipsim._interventions._base import Intervention, Resource
from shipsim._interventions._context import Context
from shipsim._params.crowd import (
    CROWD_DEFAULTS,
    Activity,
    Buffets,
    Infection,
    Lifts,
    People,
    Toilets,
)
from shipsim._params.network import NETWORK_VOYAGE, Network
from shipsim._params.outbreak import USUAL_DISEASE, Boarding, ContaminatedMeal, Medical, Outbreak
from shipsim._params.seaij import SEAIJ_VOYAGE, Seaij
from shipsim._params.seair import SEAIR_VOYAGE, Seair
from shipsim._params.seir import SEIR_VOYAGE, Seir
from shipsim._params.values import (
    Count,
    Date,
    FileKey,
    NonNegative,
    PositiveCount,
    Section,
    written,
)
from shipsim._ship.plan import Ship

SCENARIO_FORMAT = 2
AUTO = "auto"
"""The `ship` that is made for the head count."""
MAX_DAYS = 3650
MAX_VOYAGES = 60
MAX_RUNS = 100_000

COMMON_KEYS = ("format", "name", "description", "mode", "start", "days", "seed", "runs")
HABITS = ("routines", "lifts", "toilets", "buffets")
"""The tables that say how people spend their days."""
OUTBREAK_KEYS = (
    *("outbreak", "walks", "pool_days", "voyages"),
    *("boarding", "contaminated_meal", "medical"),
)
"""Those that the risk rule does not read."""
MODE_KEYS: dict[str, tuple[str, ...]] = {
    "crowd": (
        *("ship", "detail_runs", "people", *HABITS, "infection", *OUTBREAK_KEYS),
        *INTERVENTIONS,
        "prices",
    ),
    "network": ("network", "ship", "people", *HABITS, "infection"),
    "seaij": ("seaij",),
    "seair": ("seair",),
    "seir": ("seir",),
}
"""The keys and tables that each mode reads, beside the common ones."""
MODE_DEFAULTS: dict[str, dict[str, Any]] = {
    "crowd": CROWD_DEFAULTS,
    "network": CROWD_DEFAULTS | NETWORK_VOYAGE,
    "seaij": SEAIJ_VOYAGE,
    "seair": SEAIR_VOYAGE,
    "seir": SEIR_VOYAGE,
}
"""What a mode changes in the defaults below."""
OUTBREAK_DEFAULTS: dict[str, Any] = {
    name: kind.outbreak_defaults for name, kind in INTERVENTIONS.items() if kind.outbreak_defaults
}
"""What the outbreak rule changes in them. The risk rule keeps to its paper."""

USES = sorted(
    (resource for kind in INTERVENTIONS.values() for resource in kind.resources),
    key=lambda resource: resource.position,
)
"""All that the interventions use, in the order of the columns of runs.csv."""
HARMS = [
    Resource("symptomatic", "illness", 0, "Fell ill"),
    Resource("admitted", "admission", 0, "Admitted"),
    Resource("lost_days", "lost_day", 0, "Cruise days lost"),
]
"""What the outbreak itself costs, if the user gives it a price."""
PRICED = [*USES, *HARMS]

_Price = Annotated[NonNegative, Field(le=1e15)]
_FIELDS: dict[str, Any] = {each.price: (_Price, each.placeholder) for each in PRICED}
Prices = create_model("Prices", __base__=Section, __module__=__name__, **_FIELDS)


class Given(NamedTuple):
    """Where a key was set, and whether it was set for the scenario as it now is."""

    place: str
    afresh: bool


@dataclass(frozen=True)
class Origin:
    """What a scenario holds beside its keys. `origin` gives it, so that it is no public name."""

    label: str = "the scenario"
    """What messages call it."""
    written: Mapping[str, Any] = field(default_factory=dict)
    """The keys that were given, before any default."""
    person: type | None = None
    policies: tuple[Any, ...] = ()
    given: Mapping[str, Given] = field(default_factory=dict)
    """The dotted keys that the user set, as opposed to a bundled scenario."""
    notes: tuple[str, ...] = ()
    """On how its files were read."""


def _usual_outbreak() -> Any:
    keys = tomllib.loads(bundled("disease")[USUAL_DISEASE].read_text("utf-8"))
    return {key: value for key, value in keys.items() if key in Outbreak.model_fields}


def _with_interventions(base: Any) -> Any:
    """Add a table for each intervention in the registry, and the prices of what they use."""
    tables: dict[str, Any] = {
        name: (kind.table, written({})) if kind.switches else (kind.table | None, None)
        for name, kind in INTERVENTIONS.items()
    }
    tables["prices"] = (Prices, written({}))
    return create_model(
        base.__name__, __base__=base, __doc__=base.__doc__, __module__=__name__, **tables
    )


@_with_interventions
class Scenario(Section):
    """A voyage and its settings, read-only. `load_scenario` makes one, or a changed copy."""

    format: Annotated[PositiveCount, Field(le=SCENARIO_FORMAT)] = SCENARIO_FORMAT
    name: Annotated[str, Field(coerce_numbers_to_str=True, min_length=1)] = "scenario"
    description: str = ""
    mode: Literal["crowd", "seaij", "network", "seir", "seair"] = "crowd"
    ship: Annotated[
        str | InstanceOf[Ship],
        PlainSerializer(lambda ship: ship if isinstance(ship, str) else ship.name),
        FileKey(lambda: (*bundled("ship"), AUTO)),
    ] = "river-cruiser"
    start: Date = date(2020, 1, 21)
    days: Annotated[PositiveCount, Field(le=MAX_DAYS)] = 13
    voyages: Annotated[PositiveCount, Field(le=MAX_VOYAGES)] = 1
    seed: Count = 1
    runs: Annotated[PositiveCount, Field(le=MAX_RUNS)] = 1
    walks: Annotated[PositiveCount, Field(le=MAX_RUNS)] | None = None
    pool_days: Annotated[PositiveCount, Field(le=MAX_DAYS)] | None = None
    detail_runs: Count | None = None
    people: People = written({})
    routines: dict[str, dict[str, Activity]] = Field(default_factory=dict)
    lifts: Lifts = written({})
    toilets: Toilets = written({})
    buffets: Buffets = written({})
    infection: Infection = written({})
    outbreak: Outbreak = Field(default_factory=_usual_outbreak)
    boarding: Boarding = written({})
    contaminated_meal: ContaminatedMeal | None = None
    medical: Medical = written({})
    network: Network = written({})
    seaij: Seaij = written({})
    seair: Seair = written({})
    seir: Seir = written({})

    if TYPE_CHECKING:  # `interventions_of` gives the other tables that are added above.
        prices: Any = None

    _origin: Origin = PrivateAttr(Origin())

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {self.mode}, {self.days} days from {self.start}>"

    __str__ = __repr__


def checked(keys: Mapping[str, Any], came_from: Origin) -> Scenario:
    """The scenario with these keys. Raises pydantic's ValidationError."""
    scenario = Scenario.model_validate(keys)
    scenario._origin = came_from
    return scenario


def origin(scenario: Scenario) -> Origin:
    """Where a scenario came from, and the user's own code in it."""
    return scenario._origin


def day_number(scenario: Scenario, when: date | int) -> int:
    """Day 1 is the scenario's start."""
    return (when - scenario.start).days + 1 if isinstance(when, date) else when


def last_day(scenario: Scenario) -> int:
    """Days run on through an outbreak's voyages."""
    is_outbreak = scenario.mode == "crowd" and scenario.infection.rule == "outbreak"
    return scenario.days * (scenario.voyages if is_outbreak else 1)


def day_of_voyage(scenario: Scenario, day: int) -> int:
    """A day's number within its own voyage. Every voyage reads the same walked days."""
    return (day - 1) % scenario.days + 1


def date_of(scenario: Scenario, day: int) -> date:
    """The date of a day of the voyage."""
    return scenario.start + timedelta(days=day - 1)


def context_of(scenario: Scenario) -> Context:
    """What the interventions may know of a scenario."""
    came_from = origin(scenario)
    return Context(
        label=came_from.label,
        format=scenario.format,
        start=scenario.start,
        days=scenario.days,
        last_day=last_day(scenario),
        disease=scenario.outbreak if scenario.infection.rule == "outbreak" else None,
        boarding=scenario.boarding,
        people=scenario.people,
        routines=scenario.routines,
        tables={name: table for name in INTERVENTIONS if (table := getattr(scenario, name))},
        has_own_policy=bool(came_from.policies),
        has_own_person=came_from.person is not None,
    )


def interventions_of(scenario: Scenario) -> dict[str, Intervention[Any]]:
    """Those that a scenario has, by name, in the order in which they act."""
    context = context_of(scenario)
    return {name: INTERVENTIONS[name](table, context) for name, table in context.tables.items()}


def seats_are_scarce(scenario: Scenario) -> bool:
    """Whether a seat that someone absent holds in the walk may keep another person out."""
    return any(each.makes_seats_scarce for each in interventions_of(scenario).values())


def moving_interventions(scenario: Scenario) -> dict[str, Intervention[Any]]:
    """Those that can change where people go."""
    found, scarce = interventions_of(scenario).items(), seats_are_scarce(scenario)
    return {name: i for name, i in found if i.moves_people or (scarce and i.frees_seats)}


def settings(scenario: Scenario) -> dict[str, Any]:
    """The keys that the scenario's mode reads, defaults included, as JSON would hold them."""
    keys = {*COMMON_KEYS, *MODE_KEYS[scenario.mode]}
    if scenario.infection.rule != "outbreak":
        keys -= {*OUTBREAK_KEYS}
    return scenario.model_dump(mode="json", by_alias=True, include=keys)


def value_at(scenario: Scenario, dotted_key: str) -> Any:
    """The checked value of a dotted key."""
    value: Any = scenario
    for part in dotted_key.split("."):
        if value is None:
            break
        if isinstance(value, dict):
            value = value[part]
        else:
            names = {key.alias or name: name for name, key in type(value).model_fields.items()}
            value = getattr(value, names[part])
    return value
