"""What outbreaks add to the result's tables: who infected whom, and the counts by group."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import NOBODY, Records
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._modes.crowd.records import common_piece, listed_rows, places, rooms_of
from shipsim._modes.records import Piece, Table
from shipsim._scenario.outbreak import CABIN_STATES, THRESHOLDS, took_off

Rows = NDArray[np.intp]


def outbreak_piece(course: Outbreaks, numbers: Sequence[int]) -> Piece:
    """Finished runs, which go under these numbers."""
    state, cases = course.state, course.cases()
    setup, people = state.setup, len(state.setup.roster)
    row = np.arange(len(numbers)).repeat(state.board.runs["cases"])
    ill, caught = cases["onset"] <= state.day, cases["source"] != NOBODY
    listed = listed_rows(course, numbers)
    kept = np.isin(row, listed)

    def by_person(values: NDArray[np.generic], blank: float) -> NDArray[np.generic]:
        table = np.full((len(listed), people), blank)
        table[np.searchsorted(listed, row[kept]), cases["person"][kept]] = values[kept]
        return table

    total = np.bincount(cases["person"], minlength=people).astype(np.float64)
    piece = common_piece(course, numbers, by_person(np.ones(len(row)), 0.0).astype(float), total)
    infected_on = np.floor(cases["infected"]).astype(np.int64) + 1
    days = {
        "infected_day": infected_on,
        "onset_day": np.where(ill, np.maximum(np.ceil(cases["onset"]), infected_on), np.nan),
        "confirmed_day": np.where(cases["confirmed_on"] > 0, cases["confirmed_on"], np.nan),
    }
    piece["people"] |= {name: by_person(values, np.nan).ravel() for name, values in days.items()}
    piece["people"]["symptomatic"] = by_person(ill, 0).ravel()
    piece["runs"] |= _outcomes(course, cases, row, ill)

    # Each day's cohort, and the people whom it went on to infect.
    cohort = row * state.day + infected_on - 1
    source = np.searchsorted(row, row[caught])
    source += state.board.case_of[row[caught], cases["source"][caught]]
    for name, cohorts in (("new_infections", cohort), ("onward_infections", cohort[source])):
        piece["daily"][name] = np.bincount(cohorts, minlength=len(numbers) * state.day)
    onsets = (row * state.day + days["onset_day"] - 1)[ill].astype(np.int64)
    by_day = np.bincount(onsets, minlength=len(numbers) * state.day).reshape(len(numbers), -1)
    piece["daily"]["fell_ill"] = by_day.cumsum(axis=1).ravel()

    groups = zip(*_groups(setup, len(numbers), cases, row, ill), strict=True)
    return piece | {
        "infections": {"run": np.array(numbers)[row[kept & caught]]}
        | _infections(setup, cases[kept & caught]),
        "places": places(setup.layout, cases["cell"][caught], None),
        "groups": dict(zip(("by", "group", "of", "count"), map(np.array, groups), strict=True)),
    }


def _outcomes(course: Outbreaks, cases: Records, row: Rows, ill: NDArray[np.bool_]) -> Table:
    runs, crew = course.state.board.runs, course.state.setup.roster.crew

    def count(which: NDArray[np.bool_]) -> NDArray[np.int64]:
        return np.bincount(row[which], minlength=len(runs))

    confirmed, of_crew = cases["confirmed_on"] > 0, crew[cases["person"]]
    by_role = count(confirmed & ~of_crew), count(confirmed & of_crew)
    worst = np.maximum(by_role[0] / max((~crew).sum(), 1), by_role[1] / max(crew.sum(), 1))
    spread = count(cases["source"] != NOBODY) > 0
    return {
        "confirmed": runs["confirmed"],
        "symptomatic": count(ill),
        "by_air": count(cases["by_air"]),
        "tests": runs["tests"],
        "evacuated_infected": runs["evacuated_infected"],
        "confirmed_passengers": by_role[0],
        "confirmed_crew": by_role[1],
        "peak_isolated": course.peak_isolated,
        "took_off": (spread & (runs["cases"] >= took_off(len(crew)))).astype(np.int64),
        **{name: (worst >= share).astype(np.int64) for name, share in THRESHOLDS.items()},
    }


def _infections(setup: Setup, cases: Records) -> Table:
    names, (day, share) = setup.particulars["person"], np.divmod(cases["infected"], 1)
    return {
        "day": day.astype(np.int64) + 1,
        "time_s": (share * 86_400).astype(np.int64),
        "person": names[cases["person"]],
        "source": names[cases["source"]],
        "route": np.where(cases["by_air"], "air", "contact"),
        **rooms_of(setup.layout, cases["cell"]),
    }


def _groups(
    setup: Setup, runs: int, cases: Records, row: Rows, ill: NDArray[np.bool_]
) -> Iterator[tuple[str, str, str, float]]:
    """Over all runs: each group's people and infected, then the infections by place and route."""
    infected = np.bincount(cases["person"], minlength=len(setup.roster))
    counts: dict[str, Any] = {
        "cabin mates": (CABIN_STATES, *_by_mates(setup, runs, cases, row, ill))
    }
    for by in ("role", "job", "deck"):
        names, group = np.unique(setup.particulars[by], return_inverse=True)
        counts[by] = names, runs * np.bincount(group), np.bincount(group, infected)
    for by, columns in counts.items():
        for name, people, count in zip(*columns, strict=True):
            if people:
                yield by, str(name), "people", float(people)
                yield by, str(name), "infected", float(count)
    caught, rooms = cases["source"] != NOBODY, setup.layout.ship.rooms
    by_room = np.bincount(setup.layout.grid.room[cases["cell"][caught]])
    kinds, kind = np.unique([room.kind for room in rooms[: len(by_room)]], return_inverse=True)
    for by, names, found in (
        ("kind", kinds, np.bincount(kind, by_room)),
        ("route", np.array(["contact", "air"]), np.bincount(cases["by_air"][caught], minlength=2)),
    ):
        yield from (
            (by, str(g), "infected", float(n)) for g, n in zip(names, found, strict=True) if n
        )


def _by_mates(
    setup: Setup, runs: int, cases: Records, row: Rows, ill: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The people, and the infected, in each of CABIN_STATES. Only cabins with a case differ."""
    cabin, states = setup.roster.cabin_ranks[cases["person"]], len(CABIN_STATES)
    sizes = np.bincount(setup.roster.cabin_ranks)
    _, first, which = np.unique(row * len(sizes) + cabin, return_index=True, return_inverse=True)
    size, caught, fell_ill = sizes[cabin[first]], np.bincount(which), np.bincount(which, ill)
    own = (size[which] > 1).astype(int) + (caught[which] > 1) + (fell_ill[which] > ill)
    infected = np.bincount(own, minlength=states)
    spared = np.bincount(2 + (fell_ill > 0), size - caught, states)
    untouched = runs * np.bincount(sizes > 1, sizes, states) - np.bincount(size > 1, size, states)
    return infected + spared + untouched, infected
