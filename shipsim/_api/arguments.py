"""Checks of the arguments that choose a run and its days."""

from collections.abc import Iterable
from datetime import date
from numbers import Integral
from typing import Any, TypeAlias

from shipsim._base.errors import InputError
from shipsim._params.values import when
from shipsim._scenario.schema import Scenario, date_of, day_number, last_day

Day: TypeAlias = int | date | str


def whole_number(name: str, value: Any, most: int) -> int:
    """One from 1 to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{name} is {value!r:.60}. Give a whole number from 1 to {most:,}.")
    return int(value)


def chosen_days(scenario: Scenario, given: Day | Iterable[Day] | None) -> list[int]:
    """Day numbers in order, from numbers or dates. None is every day."""
    last = last_day(scenario)
    if given is None:
        return list(range(1, last + 1))
    remedy = f"Give days from 1 to {last}, or dates from {scenario.start} to "
    remedy += f"{date_of(scenario, last)}."
    days = set()
    for day in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        try:
            number = day_number(scenario, when(day) or 0)
        except (ValueError, TypeError):
            number = 0
        if not 1 <= number <= last:
            raise InputError(f"days has {day!r:.60}, which is no day of this run. {remedy}")
        days.add(number)
    if not days:
        raise InputError(f"days is empty. {remedy}")
    return sorted(days)
