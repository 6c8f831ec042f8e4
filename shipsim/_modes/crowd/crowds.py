"""A scenario's ship, people and library of days, kept while the next scenario has the same."""

import json
import threading
from collections.abc import Hashable
from typing import Any

from shipsim._crowd.setup import Setup
from shipsim._days.library import Library, LiveLibrary
from shipsim._scenario.load import input_versions
from shipsim._scenario.schema import HABITS, Scenario, moving_interventions, origin, settings

_last = threading.local()
"""A library walks one day at a time, so the threads of a Dask worker each have their own."""


def same_crowd(scenario: Scenario) -> Hashable:
    """All that decides the walk, but for the policies."""
    keys = settings(scenario)
    walk = [keys[key] for key in ("seed", "start", "people", *HABITS)]
    walk.append(scenario.infection.distance_m)
    return json.dumps(walk), scenario.ship, origin(scenario).person


def moving_keys(scenario: Scenario) -> dict[str, Any]:
    """The keys of each measure that moves people."""
    keys = settings(scenario)
    return {name: keys[name] for name in moving_interventions(scenario)}


def setup_of(scenario: Scenario) -> Setup:
    """The ship and the people."""
    return _kept(scenario).setup


def library_of(scenario: Scenario) -> Library:
    """A user's `Person` gets a new one each time, since their code may have changed its ways."""
    return LiveLibrary(setup_of(scenario)) if origin(scenario).person else _kept(scenario)


def _kept(scenario: Scenario) -> Library:
    key = (same_crowd(scenario), scenario.days, input_versions(scenario))
    if getattr(_last, "key", None) != key:
        _last.library, _last.key = Library(Setup(scenario)), key
    return _last.library
