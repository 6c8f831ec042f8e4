"""Sharing one walk among the scenarios that leave movement alone."""

import json
from collections.abc import Hashable, Iterator, Sequence

import shapely

from shipsim._crowd.setup import Setup
from shipsim._crowd.voyage import Voyage
from shipsim._modes.base import Advance, Mode, RunRecord
from shipsim._modes.crowd.course import Course, first_carriers
from shipsim._scenario.load import input_files, load_scenario
from shipsim._scenario.schema import Scenario, settings
from shipsim._ship.geojson import ship_to_geojson
from shipsim._ship.load import load_ship
from shipsim._ship.plan import Door, Room, Ship


class CrowdMode(Mode):
    """People walk the ship, and infection reads their contacts."""

    def __init__(self) -> None:
        self._last_setup: tuple[object, Setup] | None = None

    def check(self, scenario: Scenario) -> Sequence[str]:
        setup = self.setup(scenario)
        first_carriers(scenario, setup, run=1)
        return setup.notes

    def shared_work(self, scenario: Scenario) -> Hashable:
        keys = settings(scenario)
        walk = [keys[key] for key in ("seed", "start", "people", "routines")]
        walk.append(scenario.infection.distance_m)
        return json.dumps(walk), scenario.ship, scenario._person

    def warm_up(self) -> None:
        cabin, hall = (shapely.box(x, 0, x + 2, 2) for x in (0, 2))
        rooms = (
            Room(name="a", kind="cabin", deck=1, polygon=cabin),
            Room(name="b", kind="leisure", deck=1, polygon=hall),
        )
        ship = Ship(name="raft", rooms=rooms, doors=(Door(deck=1, line=cabin & hall),))
        scenario = load_scenario("basic", {"ship": ship, "days": 1})
        list(walk_together([scenario], Setup(scenario), run=1))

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
                        found.append(course.record(voyage))
                advance(1 / (len(runs) * longest.days))
        return records

    def setup(self, scenario: Scenario) -> Setup:
        """The scenario's ship and people, kept while the next scenario has the same."""
        files = [path.stat() for path in input_files(scenario).values() if path.exists()]
        versions = [(status.st_mtime_ns, status.st_size) for status in files]
        key = (self.shared_work(scenario), scenario.days, versions)
        last = self._last_setup
        if last is None or last[0] != key:
            last = self._last_setup = (key, Setup(scenario))
        return last[1]


def walk_together(
    scenarios: Sequence[Scenario], setup: Setup, run: int, moves_on: Sequence[int] = ()
) -> Iterator[tuple[Voyage, list[Course]]]:
    """Walk one voyage, and yield it after each day with every scenario's course."""
    voyage = Voyage(setup, run)
    courses = [Course(scenario, setup, run) for scenario in scenarios]
    for day in range(1, max(scenario.days for scenario in scenarios) + 1):
        under_way = [course for course in courses if day <= course.scenario.days]
        for course in under_way:
            course.begin_day(day)
        voyage.engine.keep_moves = day in moves_on
        voyage.step()
        for course in under_way:
            course.end_day(voyage)
        yield voyage, courses
    voyage.close()
