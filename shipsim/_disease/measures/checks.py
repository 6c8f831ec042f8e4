"""Refusing a measure that could not do what it says."""

from shipsim._base.errors import InputError
from shipsim._crowd.setup import Setup
from shipsim._disease.measures.cases import curve_for
from shipsim._disease.measures.command import tables_of
from shipsim._disease.measures.policy import Policy
from shipsim._disease.outbreak.world import curve_of
from shipsim._scenario.policies import trigger
from shipsim._scenario.schema import Scenario, day_number, last_day, origin

_NEED_AN_OUTBREAK = (
    *("screening", "reporting", "testing", "isolation", "ventilation"),
    *("hand_washing", "cleaning", "served_buffets"),
)


def check_policies(scenario: Scenario, setup: Setup) -> None:
    """Refuse a policy that could not do what it says."""
    for policy in origin(scenario).policies:
        if not isinstance(policy, Policy):
            raise InputError(f"policies holds {policy!r}. Give instances of a shipsim.Policy.")
    for name, keys in tables_of(scenario).items():
        where = f"{origin(scenario).label}: {name}"
        waits = trigger(keys)
        if scenario.infection.rule != "outbreak" and (name in _NEED_AN_OUTBREAK or waits):
            raise InputError(
                f'{where}{f".{waits}" * bool(waits)} needs infection.rule = "outbreak". '
                "The risk rule has no cases and no air."
            )
        until = getattr(keys, "until", None)
        if until and keys.from_ and day_number(scenario, until) < day_number(scenario, keys.from_):
            raise InputError(f"{where}.until is {until}, before its `from`. Put it on or after.")
        if isinstance(per_day := getattr(keys, "per_day", None), dict):
            first = min(per_day, key=lambda when: day_number(scenario, when))
            if not 1 <= day_number(scenario, first) <= last_day(scenario):
                raise InputError(f"{where}.per_day begins on {first}, outside the voyage. Move it.")
        for key in ("places", "off_in"):
            setup.places.rooms(getattr(keys, key, ()), f"{where}.{key}")
        if name == "staggered_meals" and scenario.people.schedule:
            raise InputError(f"{where} moves the routines' meals. Put the times in the schedule.")
    if scenario.testing:
        curve_for(scenario, scenario.testing)
    if scenario.screening:
        curve_of(scenario, scenario.screening.test, "screening.test")
