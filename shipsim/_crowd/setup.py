"""All that a crowd scenario needs before its first step, loaded and checked."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError, suggest
from shipsim._base.random import stream
from shipsim._crowd.places import Place, Places
from shipsim._crowd.roster import Gait, Roster, ages_of, draw_gait, make_roster
from shipsim._crowd.schedule import Schedule
from shipsim._crowd.walking.state import HOME
from shipsim._params.crowd import CROWD_DEFAULTS
from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.schema import Scenario, origin
from shipsim._ship.checks import require_sound
from shipsim._ship.layout import Layout, layout_of
from shipsim._tables.kinds.schedule import read_schedule


class WalkInputs:
    """The part of a `Setup` that a walk reads.

    Walked days are cached by these values, and not by the code that loads and checks them.
    """

    scenario: Scenario
    layout: Layout
    roster: Roster
    places: Places
    schedule: Schedule | None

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

    def gait(self, walk: int) -> Gait:
        """How each person walks, which holds for one walk."""
        random = stream(self.scenario.seed, walk, "speeds")
        groups = self.scenario.people.walking_groups
        return draw_gait(self.roster.crew, self.roster.speeds, groups, random)


class Setup(WalkInputs):
    """The ship, the people and their schedule. It is the same for every run."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        ship = ship_of(scenario)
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
        self.places = Places(self.layout)
        self.schedule = None
        if scenario.people.schedule:
            table = read_schedule(Path(scenario.people.schedule), scenario.start)
            self.schedule = Schedule(table.rows, scenario, ship, self.roster, self.places)
            self.notes += table.notes
        else:
            self.notes += self._check_routines()

    @cached_property
    def ages(self) -> NDArray[np.float64]:
        """In years."""
        return ages_of(self.scenario, self.roster)

    @cached_property
    def usual_pools(self) -> dict[frozenset[int], list[int]]:
        """The pools of spots to which people go on an ordinary day, and who goes to each set."""
        found, places = defaultdict(list), self.places

        @cache
        def pools(outings: frozenset[tuple[Place, bool]], crew: bool) -> frozenset[int]:
            numbers = (places.destination(place, crew, serve) for place, serve in outings)
            return frozenset(pool for n in numbers if n != HOME for pool in places.pools[n])

        by_job: dict[str, frozenset[tuple[Place, bool]]] = {
            job: frozenset(
                (a.place, a.serve)
                for a in routine.values()
                if a.chance and a.during != "quarantine"
            )
            for job, routine in self.scenario.routines.items()
        }
        for person, job in enumerate(self.roster.jobs):
            outings = by_job[job]
            if self.schedule is not None:
                outings = frozenset((place, False) for place in self.schedule.places(person))
            found[pools(outings, bool(self.roster.crew[person]))].append(person)
        return found

    def _check_routines(self) -> Iterator[str]:
        """Refuse what is misspelt, and yield a note on whatever cannot be done as written."""
        scenario, roster, usual = self.scenario, self.roster, CROWD_DEFAULTS["routines"]
        label = origin(scenario).label
        followed = {*usual, *scenario.people.jobs, *roster.jobs}
        for routine in sorted(scenario.routines.keys() - followed):
            if (hint := suggest(routine, usual)).startswith("Did"):
                raise InputError(f"{label}: nobody follows routines.{routine}. {hint}")
            yield f"Nobody follows routines.{routine}. Name it in people.jobs or the manifest."
        lacking: dict[str, set[str]] = defaultdict(set)
        cabins = len(set(roster.cabins[~roster.crew]))
        for routine, crew in sorted(set(zip(roster.jobs, roster.crew.tolist(), strict=True))):
            for name, activity in scenario.routines[routine].items():
                key, place = f"routines.{routine}.{name}", activity.place
                if activity.chance == 0:
                    continue
                where = f"{label}: {key}.place"
                nowhere = self.places.destination(place, crew, activity.serve, where) == HOME
                if nowhere and not self.places.means_home(place):
                    sort = "with standing room" if activity.serve else "room"
                    lacking[f"{' or '.join(place)} {sort}"].add(routine)
                visits = activity.visits_in(60 * activity.minutes[0]) * roster.jobs.count(routine)
                if activity.visit_minutes and visits < cabins:
                    yield f"{key} has the staff and time for {visits} of {cabins} cabins a day."
        for place_text, routines in lacking.items():
            whose = " and ".join(sorted(routines))
            yield (
                f"{self.layout.ship.name} has no {place_text} for the {whose} routine, so people "
                "spend that time in their cabins."
            )
