"""All that a crowd scenario needs before its first step, loaded and checked."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.person import Person
from shipsim._crowd.places import Places
from shipsim._crowd.roster import make_roster
from shipsim._crowd.schedule import Schedule
from shipsim._crowd.walking.state import HOME
from shipsim._errors import InputError
from shipsim._scenario.schema import Scenario
from shipsim._ship.checks import require_sound
from shipsim._ship.layout import layout_of
from shipsim._ship.load import load_ship


class Setup:
    """The ship, the people and their schedule. It is the same for every run."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.person = scenario._person or Person
        if not (isinstance(self.person, type) and issubclass(self.person, Person)):
            raise InputError(
                f"person is {self.person!r}, but must be a subclass of shipsim.Person."
            )
        ship = load_ship(scenario.ship)
        self.layout = layout_of(ship)
        source = scenario.ship if isinstance(scenario.ship, str) else ship.name
        warnings = require_sound(self.layout, source)
        self.roster = make_roster(scenario, self.layout)
        self.notes = list(self.roster.notes)
        if warnings:
            self.notes.append(
                f"{ship.name} has {len(warnings)} warning(s), which `shipsim deck check` lists. "
                f"The first: {warnings[0].message}"
            )
        self.places = places = Places(self.layout)
        self.schedule = None
        if scenario.people.schedule:
            path = Path(scenario.people.schedule)
            self.schedule = Schedule(path, scenario, ship, self.roster, places)
            self.notes += self.schedule.notes
        else:
            self._check_routines(places)

    @cached_property
    def particulars(self) -> dict[str, NDArray[Any]]:
        """The columns that say who each person is."""
        roster, rooms = self.roster, self.layout.ship.rooms
        return {
            "person": np.array(roster.names),
            "role": roster.roles,
            "cabin": np.array([rooms[cabin].name for cabin in roster.cabins]),
            "deck": np.array([rooms[cabin].deck for cabin in roster.cabins]),
            "job": np.array(roster.jobs),
        }

    def _check_routines(self, places: Places) -> None:
        lacking: set[str] = set()
        for routine, crew in set(zip(self.roster.jobs, self.roster.crew.tolist(), strict=True)):
            for name, activity in self.scenario.routines[routine].items():
                if activity.chance > 0 and not places.means_home(activity.place):
                    where = f"{self.scenario._source}: routines.{routine}.{name}.place"
                    if places.destination(activity.place, crew, activity.serve, where) == HOME:
                        lacking.update(activity.place)
        if lacking:
            self.notes.append(
                f"{self.layout.ship.name} has no {' or '.join(sorted(lacking))} room, so people "
                "spend that time in their cabins."
            )
