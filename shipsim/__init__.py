"""Agent-based simulation of crowd flow and infection on ships.

The names in `__all__` are the whole public API. Everything under an underscore is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from shipsim._version import __version__

if _TYPE_CHECKING:
    from shipsim._api.animation import animate
    from shipsim._api.fitting import fit
    from shipsim._api.forecast import forecast
    from shipsim._api.result import Result, load_result
    from shipsim._api.search import optimise
    from shipsim._api.sensitivity import sensitivity
    from shipsim._api.studies import compare, run, sweep
    from shipsim._api.voyage import Voyage
    from shipsim._base.errors import InputError
    from shipsim._crowd.person import Person
    from shipsim._crowd.schedule import Action
    from shipsim._disease.policy import Bridge, Policy
    from shipsim._making.make import make_ship
    from shipsim._scenario.load import load_scenario
    from shipsim._scenario.schema import Scenario
    from shipsim._ship.load import load_ship
    from shipsim._ship.plan import Ship

# Each name is imported when first used, so that the command line starts quickly.
_HOMES = {
    "Bridge": "_disease.policy",
    "Action": "_crowd.schedule",
    "InputError": "_base.errors",
    "Policy": "_disease.policy",
    "Person": "_crowd.person",
    "Result": "_api.result",
    "Scenario": "_scenario.schema",
    "Ship": "_ship.plan",
    "Voyage": "_api.voyage",
    "animate": "_api.animation",
    "compare": "_api.studies",
    "fit": "_api.fitting",
    "forecast": "_api.forecast",
    "load_result": "_api.result",
    "load_scenario": "_scenario.load",
    "load_ship": "_ship.load",
    "make_ship": "_making.make",
    "optimise": "_api.search",
    "run": "_api.studies",
    "sensitivity": "_api.sensitivity",
    "sweep": "_api.studies",
}

__all__ = [
    "Action",
    "Bridge",
    "InputError",
    "Person",
    "Policy",
    "Result",
    "Scenario",
    "Ship",
    "Voyage",
    "__version__",
    "animate",
    "compare",
    "fit",
    "forecast",
    "load_result",
    "load_scenario",
    "load_ship",
    "make_ship",
    "optimise",
    "run",
    "sensitivity",
    "sweep",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'shipsim' has no attribute {name!r}")
    found = getattr(_import_module(f"shipsim.{_HOMES[name]}"), name)
    if isinstance(found, type):  # A user's `plan_day` asks for `Action` many times a day.
        globals()[name] = found
    return found


def __dir__() -> list[str]:
    return list(__all__)
