"""The tables of the crowd mode: people and infection."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from shipsim._params.values import (
    Count,
    File,
    Names,
    NonNegative,
    Positive,
    Section,
    Share,
    When,
    listed,
)

MAX_DISTANCE_M = 6.0

WalkingGroup = Literal[
    "women_under_30",
    "women_30_to_50",
    "women_over_50",
    "women_impaired_1",
    "women_impaired_2",
    "men_under_30",
    "men_30_to_50",
    "men_over_50",
    "men_impaired_1",
    "men_impaired_2",
]


class People(Section):
    """Who is on board."""

    passengers: Count | None = None
    crew: Count | None = None
    manifest: File = None
    schedule: File = None
    jobs: dict[str, NonNegative] = Field(default_factory=dict)
    """Weights for the routines that the crew follow."""
    walking_groups: dict[WalkingGroup, Positive] = Field(default_factory=dict)
    """Weights for the passengers' groups. None given means the IMO's mix."""
    food_jobs: Names = ("cook", "waiter")
    passenger_age: Annotated[Positive, Field(ge=10, le=85)] = 47
    passenger_age_sd: NonNegative = 18
    crew_age: Annotated[Positive, Field(ge=20, le=60)] = 37
    """The means and spread from which ages are drawn, where no manifest gives them."""


Seconds = Annotated[Positive, Field(le=600)]


class Lifts(Section):
    """Chosen values. A share `stairs_up` to the power n of those who can climb n decks on foot."""

    stairs_up: Share = 0.5
    stairs_down: Share = 0.7
    speed_m_s: Annotated[Positive, Field(ge=0.1, le=10)] = 1.6
    stop_s: Seconds = 8
    person_s: Seconds = 1.2


class Toilets(Section):
    """Chosen values, for the time that people spend outside cabins."""

    visits_per_hour: Annotated[NonNegative, Field(le=10)] = 0.25
    minutes: Annotated[Positive, Field(le=60)] = 3


class Buffets(Section):
    """A chosen value: the time that a diner takes along a counter."""

    seconds: Seconds = 60


def _carriers(value: Any) -> int | tuple[str, ...]:
    if isinstance(value, list | tuple) or (isinstance(value, str) and not value.isdigit()):
        return tuple(dict.fromkeys(str(person).strip() for person in listed(value)))
    if isinstance(value, bool) or not str(value).isdigit():
        raise ValueError('must be a count, or a list of persons such as ["12", "40"]')
    return int(value)


class Infection(Section):
    """How infection passes, and who brings it on board."""

    rule: Literal["risk", "outbreak"] = "risk"
    distance_m: Annotated[Positive, Field(le=MAX_DISTANCE_M)] = 1.0
    contact_minutes: Positive = 2
    incubation_days: Positive = 7
    max_risk: Share = 0.5
    carriers: Annotated[int | tuple[str, ...], BeforeValidator(_carriers)] = 1
    carriers_leave: When = None
