"""Who is on board, where they sleep, their ages and their speeds, from counts or a manifest.

Walking speeds are uniform within each group of the IMO's guidelines (MSC.1/Circ.1533).
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError, suggest
from shipsim._base.random import stream
from shipsim._scenario.schema import Scenario, origin
from shipsim._ship.layout import Layout
from shipsim._ship.plan import CABIN_KINDS
from shipsim._tables.kinds.manifest import ManifestRow, read_manifest

# The share of passengers, then the least and greatest m/s on the flat, up stairs and down stairs.
GROUPS = {
    "women_under_30": (0.07, 0.93, 1.55, 0.47, 0.79, 0.56, 0.94),
    "women_30_to_50": (0.07, 0.71, 1.19, 0.44, 0.74, 0.49, 0.81),
    "women_over_50": (0.16, 0.56, 0.94, 0.37, 0.61, 0.45, 0.75),
    "women_impaired_1": (0.10, 0.43, 0.71, 0.28, 0.46, 0.34, 0.56),
    "women_impaired_2": (0.10, 0.37, 0.61, 0.23, 0.39, 0.29, 0.49),
    "men_under_30": (0.07, 1.11, 1.85, 0.50, 0.84, 0.76, 1.26),
    "men_30_to_50": (0.07, 0.97, 1.62, 0.47, 0.79, 0.64, 1.07),
    "men_over_50": (0.16, 0.84, 1.40, 0.38, 0.64, 0.50, 0.84),
    "men_impaired_1": (0.10, 0.64, 1.06, 0.29, 0.49, 0.38, 0.64),
    "men_impaired_2": (0.10, 0.55, 0.91, 0.25, 0.41, 0.33, 0.55),
}
_CREW = {"women_under_30": 1.0, "men_under_30": 1.0}
_PASSENGER_RANGE, _CREW_RANGE, _CREW_SD = (0, 95), (18, 66), 10
_WITHIN_A_CABIN = 0.15
"""How far cabin mates' ranks differ, against the range of the cabins'."""


@dataclass(frozen=True)
class Roster:
    """One entry for each person, in order."""

    names: list[str]
    jobs: list[str]
    """The name of each person's routine."""
    crew: NDArray[np.bool_]
    cabins: NDArray[np.int64]
    berths: NDArray[np.int64]
    speeds: NDArray[np.float64]
    """Flat, up and down, or NaN where they are to be drawn."""
    ages: NDArray[np.float64]
    """Or NaN."""
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def roles(self) -> NDArray[np.str_]:
        """`passenger` or `crew`."""
        return np.where(self.crew, "crew", "passenger")

    @cached_property
    def heads(self) -> NDArray[np.int64]:
        """How many passengers, and how many crew."""
        return np.bincount(self.crew, minlength=2)

    @cached_property
    def cabin_ranks(self) -> NDArray[np.intp]:
        """The position of each person's cabin among those in use."""
        return np.unique(self.cabins, return_inverse=True)[1]

    @cached_property
    def cabin_heads(self) -> NDArray[np.intp]:
        """The first person of each person's cabin, whose draws stand for the cabin's."""
        return np.unique(self.cabins, return_index=True)[1][self.cabin_ranks]

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {name: person for person, name in enumerate(self.names)}

    def find(self, name: str, where: str) -> int:
        """The number of the person with this name."""
        if name not in self._by_name:
            hint = suggest(name, self.names)
            raise InputError(f"{where}: nobody on board is called {name!r}. {hint}")
        return self._by_name[name]


def make_roster(scenario: Scenario, layout: Layout) -> Roster:
    """Berth everyone, or say why they do not fit."""
    notes: tuple[str, ...] = ()
    if scenario.people.manifest:
        manifest = read_manifest(Path(scenario.people.manifest))
        rows, notes = list(manifest.rows), manifest.notes
        if scenario.people.passengers is not None or scenario.people.crew is not None:
            notes += ("The manifest takes the place of people.passengers and people.crew.",)
    else:
        rows = _from_counts(scenario, layout)
    rooms = layout.ship.rooms
    by_name = {room.name: i for i, room in enumerate(rooms) if room.kind in CABIN_KINDS}
    by_name = {name.casefold(): i for name, i in by_name.items()} | by_name
    taken: Counter[int] = Counter()
    cabins, berths, crew, jobs = [], [], [], []
    for row in rows:
        cabin = by_name.get(row.cabin, by_name.get(row.cabin.casefold()))
        if cabin is None:
            hint = suggest(row.cabin, [room.name for room in rooms if room.kind in CABIN_KINDS])
            raise InputError(f"{row.where}: the ship has no cabin {row.cabin!r}. {hint}")
        if taken[cabin] == layout.spots.capacity[cabin]:
            raise InputError(
                f"{row.where}: cabin {row.cabin!r} has more people than its {taken[cabin]} berths. "
                "Move someone to another cabin, or raise its capacity in the ship file."
            )
        cabins.append(cabin)
        berths.append(layout.spots.first[cabin] + taken[cabin])
        taken[cabin] += 1
        crew.append(row.role == "crew" if row.role else rooms[cabin].kind == "crew_cabin")
        jobs.append(_routine_named(scenario, row) or ("" if crew[-1] else "passenger"))
    _share_out(scenario, jobs)
    speeds = np.array([(row.speed, row.speed_up, row.speed_down) for row in rows], np.float64)
    names = [row.person for row in rows]
    ages = np.array([row.age for row in rows], np.float64)
    return Roster(
        names, jobs, np.array(crew), np.array(cabins), np.array(berths), speeds, ages, notes
    )


def _routine_named(scenario: Scenario, row: ManifestRow) -> str | None:
    by_folded = {name.casefold(): name for name in scenario.routines}
    found = by_folded.get((row.job or "").casefold())
    if row.job and not found and not scenario.people.schedule:
        hint = suggest(row.job, scenario.routines)
        raise InputError(f"{row.where}: the job {row.job!r} has no routine. {hint}")
    return found


def _share_out(scenario: Scenario, jobs: list[str]) -> None:
    """Give the crew who have no job one, in blocks, so that cabin mates mostly share theirs."""
    weights = {job: weight for job, weight in scenario.people.jobs.items() if weight} or {"crew": 1}
    for job in weights.keys() - scenario.routines.keys():
        hint = suggest(job, scenario.routines)
        raise InputError(f"{origin(scenario).label}: people.jobs.{job} has no routine. {hint}")
    idle = [person for person, job in enumerate(jobs) if not job]
    edges = np.cumsum(list(weights.values())) / sum(weights.values()) * len(idle)
    for position, person in enumerate(idle):
        jobs[person] = list(weights)[np.searchsorted(edges, position + 0.5)]


def _from_counts(scenario: Scenario, layout: Layout) -> list[ManifestRow]:
    """Passengers are numbered from 1, and the crew after them."""
    rooms, rows = layout.ship.rooms, list[ManifestRow]()
    for key, kind in (("passengers", "cabin"), ("crew", "crew_cabin")):
        cabins = np.flatnonzero([room.kind == kind for room in rooms])
        sizes, count = layout.spots.capacity[cabins], getattr(scenario.people, key)
        if count is not None and count > sizes.sum():
            raise InputError(
                f"{origin(scenario).label}: people.{key} is {count}, but {layout.ship.name} has "
                f"{sizes.sum()} berths in rooms of kind {kind}. Lower it, or use a larger ship."
            )
        for cabin in _fill(cabins, sizes, sizes.sum() if count is None else count):
            rows.append(ManifestRow(person=str(len(rows) + 1), cabin=rooms[cabin].name))
    if not rows:
        raise InputError(
            f"{origin(scenario).label}: nobody is on board. Give the ship cabins, and leave "
            "people.passengers unset or above 0."
        )
    return rows


def _fill(cabins: NDArray[np.intp], sizes: NDArray[np.int64], count: int) -> NDArray[np.intp]:
    """Each person's cabin: as few cabins as will hold them, spread evenly over the ship."""
    if count == 0:
        return cabins[:0]
    for used in range(-(-count // sizes.max()), len(cabins) + 1):
        chosen = np.linspace(0, len(cabins) - 1, used).round().astype(int)
        if sizes[chosen].sum() >= count:
            break
    return np.repeat(cabins[chosen], sizes[chosen])[:count]


class Gait(NamedTuple):
    """By person."""

    speeds: NDArray[np.float64]
    """On the flat, up stairs and down stairs."""
    impaired: NDArray[np.bool_]
    """Who takes a lift whenever there is one."""


def draw_gait(
    crew: NDArray[np.bool_],
    given: NDArray[np.float64],
    weights: Mapping[Any, float],
    random: np.random.Generator,
) -> Gait:
    """`given` holds the manifest's speeds, or NaN. Only a drawn speed can mean impairment."""
    table = np.array(list(GROUPS.values()))
    which, how_fast = random.random((len(crew), 2)).T

    def pick(mix: Mapping[Any, float]) -> NDArray[np.intp]:
        edges = np.cumsum([mix.get(name, 0) for name in GROUPS] if mix else table[:, 0])
        return np.searchsorted(edges, which * edges[-1], side="right")

    group = np.where(crew, pick(_CREW), pick(weights))
    rows, impaired = table[group], np.array(["impaired" in name for name in GROUPS])[group]
    speeds = rows[:, 1::2] + how_fast[:, None] * (rows[:, 2::2] - rows[:, 1::2])
    # Someone given only a flat speed is as much slower on stairs as their group is.
    speeds *= np.nan_to_num(given[:, :1] / speeds[:, :1], nan=1.0)
    return Gait(np.where(np.isnan(given), speeds, given), impaired & np.isnan(given[:, 0]))


def ages_of(scenario: Scenario, roster: Roster) -> NDArray[np.float64]:
    """Each role's are evenly spaced quantiles of a beta distribution, and cabin mates' are near."""
    keys, ages = scenario.people, roster.ages.copy()
    of_cabins, own = stream(scenario.seed, 0, "ages").random((2, len(roster)))
    draws = of_cabins[roster.cabin_heads] + _WITHIN_A_CABIN * own
    for role, params in (
        (~roster.crew, (keys.passenger_age, keys.passenger_age_sd, *_PASSENGER_RANGE)),
        (roster.crew, (keys.crew_age, _CREW_SD, *_CREW_RANGE)),
    ):
        people = np.flatnonzero(role & np.isnan(ages))
        ages[people[np.argsort(draws[people])]] = _quantiles(len(people), *params)
    return ages


def _quantiles(count: int, mean: float, sd: float, low: float, high: float) -> NDArray[np.float64]:
    """By the method of moments: on a range of 1, a + b = mean * (1 - mean) / sd**2 - 1."""
    from scipy.special import betaincinv

    middle, width = (mean - low) / (high - low), max(sd, 0.01) / (high - low)
    size = max(middle * (1 - middle) / width**2 - 1, 2)
    shares = betaincinv(middle * size, (1 - middle) * size, (np.arange(count) + 0.5) / count)
    return np.round(low + (high - low) * shares)
