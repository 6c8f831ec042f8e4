"""Taking runs through the voyage, under either rule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._days.library import Library
from shipsim._disease.outbreak.course import Outbreaks, walk_of
from shipsim._disease.risk import RiskCourse
from shipsim._scenario.schema import Scenario, last_day, origin

if TYPE_CHECKING:
    from shipsim._crowd.crowd import Crowd


def outbreaks(
    scenario: Scenario,
    library: Library,
    runs: Sequence[int],
    scales: Mapping[int, float] | None = None,
) -> Iterator[Outbreaks]:
    """Yield the finished runs, walk by walk. A user's code gets them one at a time."""
    by_walk = defaultdict(list)
    for run in runs:
        by_walk[walk_of(scenario, library.setup, run)].append(run)
    alone = origin(scenario).person or origin(scenario).policies
    library.rest()
    try:
        for sharing in by_walk.values():
            for together in [[run] for run in sharing] if alone else [sharing]:
                own = None if scales is None else {"scale": [scales[run] for run in together]}
                course = Outbreaks(scenario, library, together, own)
                course.sail(last_day(scenario))
                yield course
    finally:
        library.rest()


def walk_together(
    scenarios: Sequence[Scenario], setup: Setup, run: int
) -> Iterator[tuple[WalkedDay, list[RiskCourse]]]:
    """Under the risk rule, walk one voyage, and yield each day with every scenario's course."""
    from shipsim._crowd.crowd import Crowd

    courses = [RiskCourse(scenario, setup, run) for scenario in scenarios]
    with closing(Crowd(setup, run)) as crowd:
        for day in range(1, max(scenario.days for scenario in scenarios) + 1):
            yield walk_a_day(crowd, [c for c in courses if day <= c.scenario.days]), courses


def walk_a_day(crowd: "Crowd", courses: Sequence[RiskCourse]) -> WalkedDay:
    """Walk the next day under the risk rule, and apply it to each course."""
    for course in courses:
        crowd.orders = course.begin_day(crowd.day + 1)  # Those who share a walk give the same.
    crowd.step()
    for course in courses:
        course.end_day(crowd.today)
    return crowd.today
