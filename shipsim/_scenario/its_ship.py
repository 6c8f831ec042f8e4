"""A scenario's ship, which may be made for its head count, and the keys that come with it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pydantic import TypeAdapter, ValidationError

from shipsim._base.errors import InputError
from shipsim._params.values import Count
from shipsim._scenario.schema import AUTO, MODE_KEYS, Scenario
from shipsim._ship.load import defaults_of, load_ship
from shipsim._ship.plan import Ship

_COUNTS = ("passengers", "crew")
_NEEDS_COUNTS = (
    f'ship = "{AUTO}" is made for a head count. Give people.passengers and people.crew, as whole '
    "numbers."
)


def ship_of(scenario: Scenario) -> Ship:
    """The ship that a scenario names, or one made for its people."""
    if scenario.ship != AUTO:
        return load_ship(scenario.ship)
    from shipsim._making.make import make_ship

    return make_ship(passengers=scenario.people.passengers or 0, crew=scenario.people.crew or 0)


def ship_defaults(written: Mapping[str, Any], label: str) -> Mapping[str, Any]:
    """The keys that the ship in a scenario's unchecked keys brings. Nothing is drawn for this."""
    ship, people = written.get("ship"), written.get("people")
    people = people if isinstance(people, Mapping) else {}
    if "ship" not in MODE_KEYS.get(str(written.get("mode", "crowd")), ()):
        return {}
    if ship == AUTO:
        return _made_for(people, label)
    defaults: Mapping[str, Any] = {}
    if isinstance(ship, str | Ship):
        with suppress(InputError, OSError):  # Whoever loads the ship tells of its faults.
            defaults = defaults_of(ship)
    if people.get("manifest") and "people" in defaults:
        kept = {key: value for key, value in defaults["people"].items() if key not in _COUNTS}
        return {**defaults, "people": kept}
    return defaults


def _made_for(people: Mapping[str, Any], label: str) -> Mapping[str, Any]:
    from shipsim._making.make import size_up
    from shipsim._making.routines import scenario_defaults

    try:
        passengers, crew = (TypeAdapter(Count).validate_python(people.get(k)) for k in _COUNTS)
        return scenario_defaults(size_up(passengers, crew, None, None).needs)
    except ValidationError:
        raise InputError(f"{label}: {_NEEDS_COUNTS}") from None
    except InputError as error:
        raise InputError(f'{label}, ship = "{AUTO}": {error}') from None
