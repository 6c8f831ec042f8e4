"""Taking runs through the voyage, under either rule.

Some work is done ahead of them: compiling, and walking on all cores the days that they will read.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

import shapely

from shipsim._base.cores import on_cores
from shipsim._base.jit import is_kept
from shipsim._base.progress import Progress
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._days.library import BYTES_PER_PERSON_DAY, Library
from shipsim._days.pool import pool_size, pooled_day
from shipsim._disease.batch import Batch
from shipsim._disease.control import Control
from shipsim._disease.outbreak.course import Outbreaks, kept_walks, walk_of
from shipsim._disease.outbreak.day import spread
from shipsim._disease.risk import RiskCourse, pass_risk
from shipsim._disk import cache
from shipsim._interventions import INTERVENTIONS
from shipsim._modes.crowd.crowds import library_of, moving_keys, same_crowd
from shipsim._runner.runner import Runner
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, last_day, origin
from shipsim._ship.plan import Door, Room, Ship

if TYPE_CHECKING:
    from shipsim._crowd.crowd import Crowd
_DAYS_PER_CALL = 4
_WORTH_WORKERS = 20_000
"""Person-days. Fewer are walked in less time than it takes to start a process."""
Wanted = list[tuple[int, Orders]]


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


def make_ready(scenarios: Sequence[Scenario], runner: Runner) -> None:
    """Walk and compile what this machine's processes will want for some outbreaks."""
    if runner.scheduler is None:
        walk_ahead(scenarios, runner.workers, runner.progress)
    if runner.starts_processes:
        warm_up("outbreak")


def walk_ahead(scenarios: Sequence[Scenario], workers: int, progress: Progress) -> None:
    """Stock the cache with the days that the outbreaks will have unless cases start a measure."""
    calls, seen, person_days, days = [], set[str](), 0, 0
    for scenario in _distinct(scenarios) if cache.writable() else ():
        library = library_of(scenario)
        for walk in kept_walks(scenario, library.setup):
            wanted = []
            for day, orders in _planned(scenario, library.setup, walk):
                if (name := library.name(walk, day, orders)) not in seen and not cache.holds(name):
                    seen.add(name)
                    wanted.append((day, orders))
            # A day that follows its eve in one call finds that evening's plans ready.
            wanted.sort(key=lambda each: (each[1].confined.sum(), each[1].digest(), each[0]))
            days, person_days = days + len(wanted), person_days + len(wanted) * len(orders.confined)
            for first in range(0, len(wanted), _DAYS_PER_CALL):
                calls.append(partial(_stock, scenario, walk, wanted[first:][:_DAYS_PER_CALL]))
    if (size := person_days * BYTES_PER_PERSON_DAY) > cache.limit_bytes():
        progress.note(
            f"The {days:,} days to walk may take {size / 1e9:.1f} GB, more than the cache holds, "
            "so some will be walked many times over. Raise SHIPSIM_CACHE_GB, or lower `walks`."
        )
    elif calls:
        progress.start(f"Walking {days:,} day{'s' * (days != 1)}, to keep for later runs", days)
        workers = min(workers, len(calls)) if person_days > _WORTH_WORKERS else 1
        if workers > 1 and not is_kept(spread):
            Library(Setup(_raft())).day(1, 1, Orders.none(2, 2), shared=False)
        if workers > 1:  # The first worker finds the routes, which the second would only wait for.
            calls.insert(1, partial(_find_sight, calls[0].args[0]))
        for count in on_cores(calls, workers, in_order=False):
            progress.advance(count)


def warm_up(rule: str) -> None:
    """Compile a rule's kernels, by sailing a raft for a day, unless the last of them is on disk."""
    if is_kept(pass_risk if rule == "risk" else spread):
        return
    if rule == "risk":
        list(walk_together([_raft()], Setup(_raft()), run=1))
    else:
        scenario = load_scenario(_raft(), {"infection.rule": rule})
        Outbreaks(scenario, Library(Setup(scenario)), [1]).sail(1)


def _distinct(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """One outbreak for each way of moving people, less the measures that move nobody."""
    found = {}
    for scenario in scenarios:
        if scenario.infection.rule == "outbreak" and origin(scenario).person is None:
            moving = moving_keys(scenario)
            deciding = [scenario.days, scenario.voyages, scenario.runs, scenario.walks, moving]
            deciding.append(pool_size(scenario))
            if (key := (same_crowd(scenario), json.dumps(deciding))) not in found:
                others = dict.fromkeys(set(INTERVENTIONS) - set(moving), False)
                found[key] = load_scenario(scenario, others)
    return list(found.values())


def _planned(scenario: Scenario, setup: Setup, walk: int) -> Iterator[tuple[int, Orders]]:
    control = Control(Batch(scenario, setup, [walk], walk))
    for day in range(1, last_day(scenario) + 1):
        yield pooled_day(scenario, setup, day), control.morning(day)[0].orders


def _stock(scenario: Scenario, walk: int, wanted: Wanted) -> int:
    library = library_of(scenario)
    for day, orders in wanted:
        library.stock(walk, day, orders)
    return len(wanted)


def _find_sight(scenario: Scenario) -> int:
    """Put in the cache the other large thing that a walk needs. It counts as no day."""
    library_of(scenario).setup.layout.sight(scenario.infection.distance_m)
    return 0


def _raft() -> Scenario:
    cabin, hall = (shapely.box(x, 0, x + 2, 2) for x in (0, 2))
    rooms = (
        Room(name="a", kind="cabin", deck=1, polygon=cabin),
        Room(name="b", kind="leisure", deck=1, polygon=hall),
    )
    ship = Ship(name="raft", rooms=rooms, doors=(Door(deck=1, line=cabin & hall),))
    return load_scenario("basic", {"ship": ship, "days": 1})
