"""The head counts, jobs and routines that fit a made ship, laid over the default ones.

All are chosen values.
"""

from math import ceil
from typing import Any

from shipsim._making.needs import Needs

Outings = dict[str, dict[str, Any]]

_DINNERS: dict[int, dict[str, Any]] = {
    1: {"place": "dining", "start": "18:45-19:15", "minutes": [70, 95]},
    2: {"place": "dining", "start": ["17:30-17:45", "19:45-20:00"], "minutes": [75, 100]},
    3: {"start": ["17:00-17:15", "18:30-18:45", "20:00-20:15"], "minutes": [50, 70]},
}
_SHOWS = {
    1: {"start": "17:15-17:30", "chance": 0.55},
    2: {"start": ["19:35-19:45", "21:40-21:50"], "chance": 0.42},
    3: {"start": ["18:40-18:50", "20:10-20:20", "21:40-21:50"], "chance": 0.3},
}
_EVENINGS = {
    1: {"start": "20:45-21:30", "chance": 0.4},
    2: {"start": ["20:45-21:00", "22:45-22:55"], "chance": 0.35},
    3: {"start": ["20:00-21:00", "21:20-22:00", "22:45-22:55"], "chance": 0.35},
}
"""Each by the number of sittings, and for each sitting in turn."""
_REACH_M = 1.5
"""Takes in the person opposite at table, and not the next table."""
_ROUND_MINUTES = 220
_MEALS = ("breakfast", "lunch", "dinner")


def scenario_defaults(needs: Needs) -> dict[str, Any]:
    """The keys of a scenario that come with the ship."""
    people: dict[str, Any] = {"passengers": needs.passengers, "crew": needs.crew}
    routines = {"passenger": _passenger(needs)} if needs.passengers else {}
    if needs.crew:
        people["jobs"] = {job: round(n / needs.crew, 6) for job, n in needs.jobs.items()}
        routines |= {job: outings for job, outings in _crew(needs).items() if needs.jobs[job]}
    return {"people": people, "routines": routines, "infection": {"distance_m": _REACH_M}}


def _passenger(needs: Needs) -> Outings:
    sittings, chance = needs.kind.sittings, needs.kind.outing_chance
    outings: Outings = {
        "breakfast": {"start": "06:45-09:00" if sittings == 3 else "07:00-08:45"},
        "morning": {"start": "09:45-10:30", "minutes": [60, 110], "chance": chance},
        "lunch": {"start": "11:30-14:00" if sittings == 3 else "11:45-13:15"},
        "afternoon": {"start": "14:30-15:15", "minutes": [60, 110], "chance": chance},
        "dinner": dict(_DINNERS[sittings]),
        "evening": {"place": _bars(needs), "minutes": [40, 60], **_EVENINGS[sittings]},
    }
    if "theatre" in needs.seats:
        outings["show"] = {"place": "theatre", "minutes": 60, **_SHOWS[sittings]}
    return outings


def _crew(needs: Needs) -> dict[str, Outings]:
    cabins_each = ceil(needs.cabins / max(needs.jobs["steward"], 1))
    visit_minutes = min(max(_ROUND_MINUTES // max(cabins_each, 1) - 1, 3), 15)
    off_duty: Outings = {}
    if "crew_bar" in needs.seats:
        evening = {"place": "crew_bar", "start": "20:00-22:00", "chance": 0.3, "together": 0.3}
        off_duty["evening"] = evening
    serving = {"serve": True, "move_every_minutes": 20, "during": "sailing"}
    late = needs.kind.sittings == 1
    return {
        "waiter": {
            "serve_breakfast": {"minutes": 160},
            "serve_lunch": {"minutes": 150},
            "serve_dinner": {"start": "18:30-18:45", "minutes": 140}
            if late
            else {"start": "17:15-17:30", "minutes": 260},
            **{f"deliver_{meal}": {"place": ["dining", "buffet"]} for meal in _MEALS},
        },
        "steward": {
            "morning": {"place": "cabin", "visit_minutes": visit_minutes},
            "afternoon": {"place": "laundry", "chance": 0.25},
            **off_duty,
        },
        "cook": {  # An early shift and a late one.
            **_meals(
                ["04:45-05:15", "09:00-10:00"],
                ["10:15-11:00", "12:45-13:30"],
                ["17:30-19:00", "21:30-22:00"],
            ),
            "work": _duty("galley", ["05:45-06:00", "17:00-17:15"], [240, 270]),
            "more_work": _duty("galley", ["11:30-11:45", "14:00-14:15"], [100, 130]),
        },
        "bartender": {
            **_meals("07:45-08:45", "12:45-13:45", "18:00-19:00"),
            "day": _duty("leisure", "09:15-09:30", 180) | serving,
            "night": _duty(_bars(needs), "19:45-20:00", 220) | serving,
        },
        "technician": {  # Three watches, each four hours on and eight off.
            **_meals(
                ["07:00-08:30", "08:15-08:45", "06:45-07:20"],
                ["10:50-11:20", "12:00-13:00", "12:15-13:00"],
                ["17:30-19:00", "20:15-20:45", "18:00-19:15"],
            ),
            "first_watch": _duty("engine", ["00:00-00:05", "04:00-04:05", "08:00-08:05"], 235),
            "second_watch": _duty("engine", ["12:00-12:05", "16:00-16:05", "20:00-20:05"], 235),
        },
        "launderer": {
            **_meals("06:30-07:15", "11:30-12:45", "17:30-19:30"),
            "morning": _duty("laundry", "07:45-08:15", [200, 240]),
            "afternoon": _duty("laundry", "13:15-13:45", [200, 260]),
            **off_duty,
        },
        "crew": {
            "morning": {"place": ["office", "bridge"]},
            "afternoon": {"place": ["office", "bridge"]},
            **off_duty,
        },
    }


def _meals(*starts: str | list[str]) -> Outings:
    return {
        meal: {"place": "mess", "start": start, "minutes": [20, 30], "together": 0.3}
        for meal, start in zip(_MEALS, starts, strict=True)
    }


def _duty(place: str | list[str], start: str | list[str], minutes: object) -> dict[str, Any]:
    return {"place": place, "start": start, "minutes": minutes, "together": 0}


def _bars(needs: Needs) -> list[str]:
    return [use for use in ("bar", "lounge", "casino") if use in needs.seats]
