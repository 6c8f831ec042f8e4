"""The `routines` tables: what each kind of person does with the day."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from shipsim._params.values import Names, Positive, Section, Share, Span, Window, listed, written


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
