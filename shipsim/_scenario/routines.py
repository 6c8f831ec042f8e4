"""The `routines` tables: what each kind of person does with the day."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from shipsim._scenario.values import Names, Positive, Section, Share, Span, Window, listed, written


class Activity(Section):
    """One outing of the day. People rest in the cabin between outings, and sleep there after."""

    place: Annotated[Names, Field(min_length=1)] = ("leisure",)
    start: Annotated[tuple[Window, ...], Field(min_length=1), BeforeValidator(listed)] = written(
        "10:00-16:00"
    )
    """Several windows are sittings, or shifts: each cabin keeps to one."""
    minutes: Span = (30, 60)
    chance: Share = 1.0
    together: Share = 0.8
    serve: bool = False
    move_every_minutes: Annotated[Positive, Field(ge=1)] | None = None


def _outing(place: str, start: Any, minutes: Any, **more: Any) -> dict[str, Any]:
    return {"place": place, "start": start, "minutes": minutes, **more}


DEFAULT_ROUTINES: dict[str, dict[str, dict[str, Any]]] = {
    "passenger": {
        "breakfast": _outing("restaurant", "07:15-08:00", [35, 55]),
        "morning": _outing("leisure", "09:30-10:30", [45, 90], chance=0.8),
        "lunch": _outing("restaurant", "12:00-12:30", [40, 65]),
        "afternoon": _outing("leisure", "14:30-15:30", [60, 120], chance=0.9),
        "dinner": _outing("restaurant", "18:00-18:30", [55, 85]),
        "evening": _outing("leisure", "20:00-20:30", [60, 100], chance=0.8),
    },
    "crew": {
        "breakfast": _outing("restaurant", "06:00-06:45", [20, 30], together=0.3),
        "morning": _outing("work", "07:15-07:45", [200, 240], together=0),
        "lunch": _outing("restaurant", "11:00-12:30", [25, 40], together=0.3),
        "afternoon": _outing("work", "13:00-13:45", [200, 260], together=0),
        "dinner": _outing("restaurant", "17:30-19:30", [25, 40], together=0.3),
    },
}
"""Chosen values. A scenario's own routines are laid over these, key by key."""
