"""The crowd mode's tables: the people, their routines, the ship's fittings, and the risk rule."""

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
    Span,
    When,
    Window,
    listed,
    written,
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
Seconds = Annotated[Positive, Field(le=600)]


class Activity(Section):
    """One outing of the day. People rest in the cabin between outings, and sleep there after."""

    place: Annotated[Names, Field(min_length=1)]
    start: Annotated[tuple[Window, ...], Field(min_length=1), BeforeValidator(listed)] = written(
        "10:00-16:00"
    )
    """Several windows are sittings, or shifts: each cabin keeps to one."""
    minutes: Span = (30, 60)
    chance: Share = 1.0
    together: Share = 0.8
    serve: bool = False
    move_every_minutes: Annotated[Positive, Field(ge=1)] | None = None
    visit_minutes: Positive | None = None
    """Makes the outing a round of passengers' cabins, from `place`, with so long in each."""
    during: Literal["always", "sailing", "quarantine"] = "always"

    def visits_in(self, seconds: float) -> int:
        """How many cabins a round has time for, allowing a minute to walk to each."""
        return int(seconds / 60 / ((self.visit_minutes or 0) + 1))


def _outing(place: Any, start: Any, minutes: Any, **more: Any) -> dict[str, Any]:
    return {"place": place, "start": start, "minutes": minutes, **more}


def _duty(place: Any, start: Any, minutes: Any, **more: Any) -> dict[str, Any]:
    return _outing(place, start, minutes, together=0, **more)


def _crew_meals(*starts: Any) -> dict[str, dict[str, Any]]:
    names = ("breakfast", "lunch", "dinner")
    meals = zip(names, starts, strict=True)
    return {name: _outing("restaurant", start, [20, 30], together=0.3) for name, start in meals}


def _service(meal: str, start: str, minutes: int) -> dict[str, dict[str, Any]]:
    """A waiter serves a meal at table, or in quarantine takes it to the cabins."""
    at_table = {"serve": True, "move_every_minutes": 10, "during": "sailing"}
    return {
        f"serve_{meal}": _duty("restaurant", start, minutes, **at_table),
        f"deliver_{meal}": _duty("work", start, minutes, visit_minutes=2, during="quarantine"),
    }


_ROUTINES: dict[str, dict[str, dict[str, Any]]] = {
    "passenger": {
        "breakfast": _outing("restaurant", "07:15-08:00", [35, 55]),
        "morning": _outing("leisure", "09:30-10:30", [45, 90], chance=0.8),
        "lunch": _outing("restaurant", "12:00-12:30", [40, 65]),
        "afternoon": _outing("leisure", "14:30-15:30", [60, 120], chance=0.9),
        "dinner": _outing("restaurant", "18:00-18:30", [55, 85]),
        "evening": _outing("leisure", "20:00-20:30", [60, 100], chance=0.8),
    },
    "crew": {
        **_crew_meals("06:00-07:15", "11:30-12:45", "17:30-19:30"),
        "morning": _duty("work", "07:45-08:15", [200, 240]),
        "afternoon": _duty("work", "13:15-13:45", [200, 260]),
    },
    "waiter": {
        **_crew_meals("05:45-06:15", "10:15-11:00", "16:00-16:45"),
        **_service("breakfast", "06:50-07:05", 130),
        **_service("lunch", "11:40-11:55", 120),
        **_service("dinner", "17:25-17:40", 150),
    },
    "steward": {
        **_crew_meals("06:45-07:45", "12:45-13:45", "18:30-19:30"),
        "morning": _duty("work", "08:30-08:45", 220, visit_minutes=15, during="sailing"),
        "afternoon": _duty("work", "14:30-15:00", [120, 180]),
    },
}
CROWD_DEFAULTS: dict[str, Any] = {
    "routines": _ROUTINES,
    "people": {"jobs": {"waiter": 0.25, "steward": 0.15, "crew": 0.6}},
}
"""Chosen values. A scenario's own routines and jobs are laid over these, key by key."""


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
