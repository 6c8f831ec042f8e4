"""From a finished course to the rows of the result's tables."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.voyage import Voyage
from shipsim._crowd.walking.state import Records
from shipsim._modes.crowd.course import Course
from shipsim._modes.crowd.outbreak_records import with_outbreak
from shipsim._modes.records import Columns, RunRecord
from shipsim._ship.layout import Layout

_SQUARE_M = 1.2


@dataclass(frozen=True)
class WalkFigures:
    """What a record says of the walk itself."""

    trips: int
    not_arrived: int
    speeds: NDArray[np.float64]


def walk_figures(voyage: Voyage) -> WalkFigures:
    """The walk so far."""
    counted = {name: values[-1] for name, values in voyage.datacollector.model_vars.items()}
    trips = counted["arrived"] + counted["not_arrived"]
    return WalkFigures(trips, counted["not_arrived"], voyage.speeds[:, 0].round(4))


def record_of(course: Course, walk: WalkFigures) -> RunRecord:
    """The run as it stands."""
    state, risk = course.state, course.rule.risk
    setup, passed = state.setup, np.concatenate(course.all_passed)
    outcomes = {name: course.daily[name][-1] for name in ("infection_ratio", "infected")}
    outcomes |= {"embarked": len(risk), "trips": walk.trips, "trips_not_arrived": walk.not_arrived}
    outcomes |= {"confined_days": sum(course.daily["confined"]), "evacuated": state.evacuated}
    who = {name: setup.particulars[name] for name in ("person", "role", "cabin", "deck")}
    people: Columns = {**who, "risk": risk, "job": setup.particulars["job"], "speed": walk.speeds}
    share_of_cabin = risk / np.bincount(setup.roster.cabins)[setup.roster.cabins]
    tallies: dict[str, Columns] = {
        "cabins": {"cabin": who["cabin"], "deck": who["deck"], "risk": share_of_cabin},
        "places": _places(setup.layout, passed),
    }
    record = RunRecord(outcomes, {"daily": dict(course.daily), "people": people}, tallies)
    return record if state.illness is None else with_outbreak(record, state, state.illness, passed)


def _places(layout: Layout, passed: Records) -> Columns:
    """Where infection was passed on, to the nearest square."""
    cells, which = np.unique(passed["cell"], return_inverse=True)
    rooms = [layout.ship.rooms[room] for room in layout.grid.room[cells]]
    corner = np.array(layout.ship.bounds[:2])
    x, y = (corner + ((layout.xyz[cells, :2] - corner) // _SQUARE_M + 0.5) * _SQUARE_M).round(2).T
    return {
        "deck": np.array([room.deck for room in rooms], np.int64),
        "place": np.array([room.name for room in rooms], np.str_),
        "kind": np.array([room.kind for room in rooms], np.str_),
        "x": x,
        "y": y,
        "infected": np.bincount(which, passed["amount"]).astype(np.float64),
    }
