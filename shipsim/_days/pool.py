"""How few walked days the outbreaks can share: a few walks, and a pool of days within each."""

from dataclasses import replace

from shipsim._crowd.setup import WalkInputs
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import DAY_TICKS
from shipsim._scenario.schema import Scenario, day_of_voyage, origin

_PEOPLE_WALKED = 4000
_DEFAULT_WALKS = (16, 8, 4, 2)
_LEAST_POOL_DAYS = 4
"""Chosen. With fewer, cases of successive generations go round the same few circles of people."""


def walk_count(scenario: Scenario, people: int) -> int:
    """How many walks the runs take turns on. A small crowd has more, since its days vary more."""
    return scenario.walks or next((n for n in _DEFAULT_WALKS if n * people <= _PEOPLE_WALKED), 2)


def pool_size(scenario: Scenario) -> int:
    """How many days follow the first before they repeat, if they can."""
    return scenario.pool_days or usual_pool_size(scenario)


def usual_pool_size(scenario: Scenario) -> int:
    """A case of the mean course is infectious for one turn of this pool.

    They therefore meet as many different people as they would if every day were walked.
    """
    disease = scenario.outbreak
    return max(round(disease.infectious_days + disease.lingering_days), _LEAST_POOL_DAYS)


def first_repeat(scenario: Scenario, setup: WalkInputs) -> int | None:
    """The first day of the voyage that repeats an earlier one, if any does."""
    day = pool_size(scenario) + 2
    return day if day <= scenario.days and pooled_day(scenario, setup, day) != day else None


def why_no_pool(scenario: Scenario, setup: WalkInputs) -> str | None:
    """If an outbreak's days cannot stand for one another, the reason."""
    if origin(scenario).person:
        return "your Person may remember earlier days"
    if setup.schedule is not None and setup.schedule.is_dated:
        return "people.schedule has rows for single days"
    return None


def pooled_day(scenario: Scenario, setup: WalkInputs, day: int) -> int:
    """The number of the walked day that stands for a day of a run, whatever its orders.

    A voyage's first day stands for no other, since nobody is still out from the evening before.
    """
    day = day_of_voyage(scenario, day)
    if day == 1 or scenario.infection.rule != "outbreak" or why_no_pool(scenario, setup):
        return day
    return 2 + (day - 2) % pool_size(scenario)


def moved_to(walked: WalkedDay, day: int) -> WalkedDay:
    """A walked day, as if it had been another of the voyage. Its arrays are changed in place."""
    shift = (day - walked.day) * DAY_TICKS
    for records in (walked.contacts, walked.stays):
        records["start"] += shift
        records["end"] += shift
    walked.moves["tick"] += shift
    walked.waits["at"] += shift
    return replace(walked, day=day)
