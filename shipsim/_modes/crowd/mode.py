"""Sharing one walk among the scenarios that leave movement alone."""

import json
from collections.abc import Hashable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

import shapely

from shipsim._base.progress import Advance
from shipsim._crowd.setup import Setup
from shipsim._crowd.voyage import Voyage
from shipsim._modes.base import Mode
from shipsim._modes.crowd.course import Course, first_carriers
from shipsim._modes.crowd.records import record_of, walk_figures
from shipsim._modes.records import RunRecord
from shipsim._policies.in_scenario import MOVING, check_policies, walk_follows_infection
from shipsim._scenario.load import input_versions, load_scenario
from shipsim._scenario.schema import Scenario, origin, settings
from shipsim._ship.geojson.collection import ship_to_geojson
from shipsim._ship.load import load_ship
from shipsim._ship.plan import Door, Room, Ship

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest


class CrowdMode(Mode):
    """People walk the ship, and infection reads their contacts."""

    def __init__(self) -> None:
        self._last_setup: tuple[object, Setup] | None = None

    def check(self, scenario: Scenario) -> Sequence[str]:
        setup = self.setup(scenario)
        first_carriers(scenario, setup, run=1)
        check_policies(scenario, setup)
        if "outbreak" in origin(scenario).written and scenario.infection.rule != "outbreak":
            return [*setup.notes, '[outbreak] has no effect unless infection.rule is "outbreak".']
        return setup.notes

    def shared_work(self, scenario: Scenario) -> Hashable:
        keys = settings(scenario) | {"name": None}
        own = keys if walk_follows_infection(scenario) else [keys[name] for name in MOVING]
        return _same_crowd(scenario), json.dumps(own), tuple(map(id, origin(scenario).policies))

    def warm_up(self) -> None:
        cabin, hall = (shapely.box(x, 0, x + 2, 2) for x in (0, 2))
        rooms = (
            Room(name="a", kind="cabin", deck=1, polygon=cabin),
            Room(name="b", kind="leisure", deck=1, polygon=hall),
        )
        ship = Ship(name="raft", rooms=rooms, doors=(Door(deck=1, line=cabin & hall),))
        scenario = load_scenario("basic", {"ship": ship, "days": 1})
        outbreak = load_scenario(scenario, {"infection.rule": "outbreak"})
        list(walk_together([scenario, outbreak], Setup(scenario), run=1))

    def attachments(self, scenario: Scenario) -> dict[str, str]:
        return {"ship.geojson": ship_to_geojson(load_ship(scenario.ship))}

    def simulate(
        self, scenarios: Sequence[Scenario], runs: range, advance: Advance
    ) -> list[list[RunRecord]]:
        longest = max(scenarios, key=lambda scenario: scenario.days)
        records: list[list[RunRecord]] = [[] for _ in scenarios]
        for run in runs:
            for voyage, courses in walk_together(scenarios, self.setup(longest), run):
                for found, course in zip(records, courses, strict=True):
                    if course.scenario.days == voyage.day:
                        found.append(record_of(course, walk_figures(voyage)))
                advance(1 / (len(runs) * longest.days))
        return records

    def fit(self, scenario: Scenario, request: "FitRequest") -> "Fit":
        from shipsim._modes.crowd.fit import fit_scale

        return fit_scale(scenario, request, self)

    def setup(self, scenario: Scenario) -> Setup:
        """The scenario's ship and people, kept while the next scenario has the same."""
        key = (_same_crowd(scenario), scenario.days, input_versions(scenario))
        last = self._last_setup
        if last is None or last[0] != key:
            last = self._last_setup = (key, Setup(scenario))
        return last[1]


def _same_crowd(scenario: Scenario) -> Hashable:
    """All that decides the walk, but for the policies."""
    keys = settings(scenario)
    walk = [keys[key] for key in ("seed", "start", "people", "routines")]
    return (
        json.dumps([*walk, scenario.infection.distance_m]),
        scenario.ship,
        origin(scenario).person,
    )


def walk_together(
    scenarios: Sequence[Scenario], setup: Setup, run: int, moves_on: Sequence[int] = ()
) -> Iterator[tuple[Voyage, list[Course]]]:
    """Walk one voyage, and yield it after each day with every scenario's course."""
    voyage = Voyage(setup, run)
    courses = [Course(scenario, setup, run) for scenario in scenarios]
    with closing(voyage):
        for day in range(1, max(scenario.days for scenario in scenarios) + 1):
            under_way = [course for course in courses if day <= course.scenario.days]
            for course in under_way:
                voyage.orders = course.begin_day(day)  # Those who share a walk give the same.
            voyage.engine.keep_moves = day in moves_on
            voyage.step()
            for course in under_way:
                course.end_day(voyage.today)
            yield voyage, courses
