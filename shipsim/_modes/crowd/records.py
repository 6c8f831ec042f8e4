"""From finished runs to the rows of the result's tables, as both rules have them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from shipsim._base.records import CHECKSUMS, Piece, Table
from shipsim._disease.course import Course
from shipsim._disease.risk import RiskCourse
from shipsim._ship.layout import Layout

Rows = NDArray[np.intp]


def risk_piece(course: RiskCourse) -> Piece:
    """One run under the risk rule."""
    passed, numbers = np.concatenate(course.passed), course.batch.runs
    risks = np.tile(course.risk, len(listed_rows(course, numbers)))
    piece = common_piece(course, numbers, risks, course.risk, np.arange(len(course.risk)))
    piece["runs"] |= cost_columns(course)
    return piece | {"places": places(course.batch.setup.layout, passed["cell"], passed["amount"])}


def signed(course: Course) -> Piece:
    """Under a user's code, which has one run at a time, each day's checksum."""
    sums = np.array(course.checksums, np.int64)
    table = {"run": np.full(len(sums), course.batch.runs[0]), "checksum": sums}
    return {CHECKSUMS: table} if len(sums) else {}


def cost_columns(course: Course) -> Table:
    """What each run used, and its cost. They come last, so that no older column moves."""
    return course.uses() | {"cost": course.cost()}


def listed_rows(course: Course, numbers: Sequence[int]) -> NDArray[np.intp]:
    """The rows of the runs whose people are listed, given the numbers that the runs go under."""
    most = course.scenario.detail_runs
    return np.flatnonzero(np.array(numbers) <= (np.inf if most is None else most))


def common_piece(
    course: Course,
    numbers: Sequence[int],
    risks: NDArray[np.float64],
    total: NDArray[np.float64],
    berths: Rows,
) -> Piece:
    """`berths` has the roster's number of everyone booked, and `risks` theirs in each listed run.

    `total` is the risk in each berth, added up over all the runs.
    """
    setup, days, run = course.batch.setup, course.batch.day, np.array(numbers)
    daily = {name: np.stack(values, axis=1) for name, values in course.daily.items()}
    _, arrived, missed, unfinished = course.trips.T
    runs = {
        "run": run,
        **{name: daily[name][:, -1] for name in ("infection_ratio", "infected")},
        "embarked": course.embarked,
        "trips": arrived + missed + unfinished,
        "trips_not_arrived": missed + unfinished,
        "confined_days": daily["confined"].sum(axis=1),
        "evacuated": daily["evacuated"][:, -1],
    }
    who = setup.particulars | {"speed": setup.gait(course.batch.walk).speeds[:, 0].round(4)}
    shown = run[listed_rows(course, numbers)]
    listed = {name: np.tile(values[berths], len(shown)) for name, values in who.items()}
    listed |= {"run": shown.repeat(len(berths)), "risk": risks}
    heads, ranks = np.unique(setup.roster.cabins, return_index=True)[1], setup.roster.cabin_ranks
    started = course.control.started()
    measures = {"measure": np.array([*started]), "started": np.array([*started.values()], float)}
    return (
        {
            "runs": runs,
            "daily": {"run": run.repeat(days), "day": np.tile(np.arange(1, days + 1), len(run))}
            | {name: values.ravel() for name, values in daily.items()},
            "people": {
                name: listed[name]
                for name in ("run", "person", "role", "cabin", "deck", "risk", "job", "speed")
            },
            "cabins": {name: who[name][heads] for name in ("cabin", "deck", "role")}
            | {"risk": np.bincount(ranks, total) / np.bincount(ranks)},
        }
        | ({"measures": measures} if started else {})
        | _of_the_crowd(course)
    )


def _of_the_crowd(course: Course) -> Piece:
    tables = course.survey.tables() if course.survey else {}
    return {
        name: {"run": np.ones(len(table["deck"]), int), **table} for name, table in tables.items()
    }


def places(layout: Layout, cells: NDArray[np.int32], amounts: NDArray[np.float64] | None) -> Table:
    """Where infection was passed on, to the nearest square."""
    keys = layout.squares[cells] + (layout.grid.room[cells].astype(np.int64) << 32)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    found = layout.middles(layout.squares[cells[first]]) | rooms_of(layout, cells[first])
    return {name: found[name] for name in ("deck", "place", "kind", "x", "y")} | {
        "infected": np.bincount(which, amounts).astype(np.float64)
    }


def rooms_of(layout: Layout, cells: NDArray[np.int32]) -> Table:
    """The `place`, `kind` and `deck` of each cell."""
    numbers, which = np.unique(layout.grid.room[cells], return_inverse=True)
    rooms = [layout.ship.rooms[number] for number in numbers]
    return {
        "place": np.array([room.name for room in rooms], np.str_)[which],
        "kind": np.array([room.kind for room in rooms], np.str_)[which],
        "deck": np.array([room.deck for room in rooms], np.int64)[which],
    }
