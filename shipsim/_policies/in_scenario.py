"""A scenario's policies: making them, checking them, and whether they change the walk."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._crowd.setup import Setup
from shipsim._policies import cases, movement, protection
from shipsim._policies.policy import Policy
from shipsim._scenario.policies import POLICY_TABLES
from shipsim._scenario.schema import Scenario, day_number, origin

MOVING: dict[str, Callable[[Any], Policy]] = {
    "quarantine": movement.Quarantine,
    "closures": movement.Closures,
    "caps": movement.Caps,
    "staggered_meals": movement.StaggeredMeals,
}
_MAKERS = MOVING | {
    "immunity": protection.Immunity,
    "testing": cases.Testing,
    "isolation": cases.Isolation,
    "evacuation": cases.Evacuation,
    "ventilation": protection.Ventilation,
}
_NEED_AN_OUTBREAK = ("testing", "isolation", "ventilation")


def make_policies(
    scenario: Scenario, run: int, people: int, carriers: NDArray[np.intp]
) -> Iterator[Policy]:
    """Fresh policies for one run, in the order in which they act."""
    if scenario.infection.rule == "outbreak":
        yield cases.Reporting()
    for name, keys in _tables(scenario).items():
        if name == "masks":
            order = stream(scenario.seed, run, "masks").permutation(people)
            order = order[keys.carriers | ~np.isin(order, carriers)]
            yield from (protection.FirstMasks(keys, order), protection.MoreMasks(keys, order))
        else:
            yield _MAKERS[name](keys)
    yield from deepcopy(origin(scenario).policies)


def walk_follows_infection(scenario: Scenario) -> str | None:
    """Why where people go can depend on who is infected, and what would stop that. Or None."""
    for name, keys in _tables(scenario).items():
        if name in MOVING and keys.at_cases:
            return f"{name}.at_cases moves people once cases are found. Give its date with `from`."
    if scenario.caps is not None and scenario.evacuation is not None:
        return (
            "With both caps and evacuation, those who leave free their seats. Leave one out, as "
            "with --set caps=false."
        )
    if origin(scenario).policies:
        return "A policy written in Python may move anyone. Leave it out, or use the tables."
    return None


def check_policies(scenario: Scenario, setup: Setup) -> None:
    """Refuse a policy that could not do what it says."""
    for policy in origin(scenario).policies:
        if not isinstance(policy, Policy):
            raise InputError(f"policies holds {policy!r}. Give instances of a shipsim.Policy.")
    for name, keys in _tables(scenario).items():
        where = f"{origin(scenario).label}: {name}"
        if scenario.infection.rule != "outbreak" and (name in _NEED_AN_OUTBREAK or keys.at_cases):
            raise InputError(
                f'{where}{".at_cases" * bool(keys.at_cases)} needs infection.rule = "outbreak". '
                "The risk rule has no cases and no air."
            )
        until = getattr(keys, "until", None)
        if until and keys.from_ and day_number(scenario, until) < day_number(scenario, keys.from_):
            raise InputError(f"{where}.until is {until}, before its `from`. Put it on or after.")
        if isinstance(per_day := getattr(keys, "per_day", None), dict):
            first = min(per_day, key=lambda when: day_number(scenario, when))
            if not 1 <= day_number(scenario, first) <= scenario.days:
                raise InputError(f"{where}.per_day begins on {first}, outside the voyage. Move it.")
        for key in ("places", "off_in"):
            setup.places.rooms(getattr(keys, key, ()), f"{where}.{key}")
        if name == "staggered_meals" and scenario.people.schedule:
            raise InputError(f"{where} moves the routines' meals. Put the times in the schedule.")


def _tables(scenario: Scenario) -> dict[str, Any]:
    return {name: keys for name in POLICY_TABLES if (keys := getattr(scenario, name)) is not None}
