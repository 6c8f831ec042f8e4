"""What the crowd's studies, fits and exports will take. Walking is most of it."""

import json
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace

from shipsim._days.library import BYTES_PER_PERSON_DAY
from shipsim._days.pool import pooled_day, walk_count
from shipsim._disease.outbreak.course import kept_walks
from shipsim._disk import cache
from shipsim._interventions._base import trigger
from shipsim._modes.base import WALK_S, Cost, of_rows
from shipsim._modes.crowd.crowds import moving_keys, same_crowd, setup_of
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, day_number, last_day, moving_interventions, origin

_RISK_S, _OUTBREAK_S = 20e-6, 0.08e-6
"""For one person and day."""
_RUN_S = 0.5e-3
_TALLY_BYTES = 300
"""For one person: each task keeps its own sums by place and cabin."""
_IN_MEMORY_BYTES = 300e6
"""A library holds so much without the cache."""
_TIMING = ("from", "at_cases", "at_share", "until")
_CONTACTS_BYTES, _TRACKS_BYTES = 25, 1400
"""For one person and day, and each metre of the ship's length."""
_EXPORT_BYTES_PER_S = 30e6

_OWN_WALKS = "Each run has its own walk: `walks = 2` would share them."
_MAY_MOVE = "That is if your policy moves people, so that each run needs its own walk."
_NO_ROOM = "The cache cannot hold the walked days: give SHIPSIM_CACHE a folder, or raise "
_NO_ROOM += "SHIPSIM_CACHE_GB."
_PEOPLE = "Most of it is people.csv: `detail_runs = 10` would list the people of ten runs only."


def study_cost(scenarios: Sequence[Scenario], runs_per_task: Callable[[Scenario], int]) -> Cost:
    """A day that several scenarios need is counted once."""
    total, people_bytes = Cost(), 0.0
    walking: dict[Hashable, Cost] = {}
    for scenario in scenarios:
        people = len(setup_of(scenario).roster)
        listed = _listed_people(scenario, people)
        total += listed + _infecting(scenario, people)
        people_bytes += listed.table_bytes
        tasks = math.ceil(scenario.runs / runs_per_task(scenario))
        total += Cost(piece_bytes=tasks * people * _TALLY_BYTES)
        for day, cost in _walking(scenario, people, tasks):
            walking[day] = max(walking.get(day, cost), cost, key=lambda cost: cost.seconds)
    walks = sum(walking.values(), Cost())
    total += walks if walks.seconds > total.seconds else replace(walks, on_time=())
    if people_bytes > (total.table_bytes + total.cache_bytes) / 2:
        total += Cost(on_size=(_PEOPLE,))
    return total


def fit_cost(scenario: Scenario) -> Cost:
    """Only the runs that are kept make its tables."""
    if scenario.infection.rule != "outbreak":
        return Cost()
    keys = scenario.outbreak
    sized = load_scenario(scenario, {"walks": keys.fit_walks, "runs": keys.fit_replays})
    cost = study_cost([sized], lambda scenario: 200)
    advice = "outbreak.fit_walks and outbreak.fit_replays set the size of the fit."
    cost = replace(cost, table_bytes=cost.table_bytes / 25, piece_bytes=0)
    return replace(cost, on_time=(*cost.on_time, advice))


def export_costs(scenario: Scenario) -> tuple[Cost, Cost]:
    """The file of contacts and that of tracks. Both grow with the distances walked."""
    setup = setup_of(scenario)
    west, south, east, north = setup.layout.ship.bounds
    person_days = len(setup.roster) * sum(effort for _, _, effort in _days(scenario, False))
    length_m = max(east - west, north - south)
    contacts, tracks = (
        Cost(lone_seconds=person_days * WALK_S + size / _EXPORT_BYTES_PER_S, table_bytes=size)
        for size in (person_days * length_m * each for each in (_CONTACTS_BYTES, _TRACKS_BYTES))
    )
    return contacts, tracks


def _listed_people(scenario: Scenario, people: int) -> Cost:
    most = scenario.runs if scenario.detail_runs is None else scenario.detail_runs
    rows = people * min(scenario.runs, most) * last_day(scenario) // scenario.days
    extra = scenario.infection.rule == "outbreak"  # Its own columns, and infections.csv.
    return Cost(table_bytes=rows * 80, piece_bytes=rows * (150 + 70 * extra))


def _infecting(scenario: Scenario, people: int) -> Cost:
    outbreak, days = scenario.infection.rule == "outbreak", scenario.runs * last_day(scenario)
    seconds = days * people * (_OUTBREAK_S if outbreak else _RISK_S) + scenario.runs * _RUN_S
    return Cost(seconds) + (of_rows(days, 21, 4) if outbreak else of_rows(days, 8, 7))


def _walking(scenario: Scenario, people: int, tasks: int) -> Iterator[tuple[Hashable, Cost]]:
    """Each kind of day, and what all its walks cost."""
    came_from, runs = origin(scenario), scenario.runs
    crowd: Hashable = same_crowd(scenario)
    walks, kept, setup = runs, 0, setup_of(scenario)
    days = {pooled_day(scenario, setup, day) for day in range(1, scenario.days + 1)}
    advice: tuple[str, ...] = ()
    if scenario.infection.rule == "risk":  # Only whole voyages are shared.
        crowd = crowd, json.dumps(moving_keys(scenario))
    else:
        walks = min(runs, walk_count(scenario, people))
        kept = 0 if came_from.person else len(kept_walks(scenario, setup))
        size = kept * len(days) * people * BYTES_PER_PERSON_DAY
        if came_from.policies:
            crowd, walks, advice = object(), runs, (_MAY_MOVE,)
        elif walks == runs:
            advice = (_OWN_WALKS,) if runs > 2 else ()
        elif came_from.person:
            walks = min(runs, walks * tasks)
        elif size > max(cache.limit_bytes() * cache.writable(), _IN_MEMORY_BYTES):
            walks, advice = min(runs, walks * tasks), (_NO_ROOM,)
    for day, orders, effort in _days(scenario, both_ways=walks < runs):
        size = kept * people * BYTES_PER_PERSON_DAY
        cost = Cost(walks * people * effort * WALK_S, cache_bytes=size, on_time=advice)
        yield (crowd, pooled_day(scenario, setup, day), orders), cost


def _days(scenario: Scenario, both_ways: bool) -> Iterator[tuple[int, str, float]]:
    """Each day, the measures in force, and its cost as a share of an ordinary day's.

    With `both_ways`, a day comes again under the measures that cases may have started by then.
    """
    keys, spans = moving_keys(scenario), []
    for name, intervention in moving_interventions(scenario).items():
        params, waits = intervention.params, trigger(intervention.params)
        first = day_number(scenario, params.from_) if params.from_ else math.inf if waits else 1
        last = day_number(scenario, intervention.until or scenario.days)
        what = json.dumps([name, {k: v for k, v in keys[name].items() if k not in _TIMING}])
        earliest = 1 if waits and both_ways else first
        spans.append((what, first, earliest, last, intervention.walking_saved))
    for day in range(1, scenario.days + 1):
        surely = {what: saved for what, first, _, last, saved in spans if first <= day <= last}
        perhaps = {what: saved for what, _, first, last, saved in spans if first <= day <= last}
        for in_force in [surely] if surely == perhaps else [surely, perhaps]:
            yield day, "".join(in_force), 1 - sum(in_force.values())
