"""What an outbreak adds to a run's record: who infected whom, and the counts by group."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S, Records
from shipsim._infection.illness import Illness
from shipsim._modes.records import Columns, RunRecord
from shipsim._policies.state import State
from shipsim._scenario.outbreak import CABIN_STATES


def with_outbreak(record: RunRecord, state: State, illness: Illness, passed: Records) -> RunRecord:
    """The record with its outbreak's outcomes, columns and tables."""
    came, infected = illness.onset <= state.day, np.isfinite(illness.infected)
    infected_on = np.where(infected, np.floor(illness.infected) + 1, np.nan)
    outcomes = {
        "confirmed": int(np.isfinite(state.confirmed_on).sum()),
        "symptomatic": int(came.sum()),
        "by_air": int(passed["by_air"].sum()),
        "tests": state.tests,
        "evacuated_infected": state.evacuated_infected,
    }
    people: Columns = {
        "infected_day": infected_on,
        "onset_day": np.where(came, np.maximum(np.ceil(illness.onset), infected_on), np.nan),
        "confirmed_day": np.where(np.isfinite(state.confirmed_on), state.confirmed_on, np.nan),
        "symptomatic": came.astype(np.int64),
    }
    # Each day's cohort, and the people whom it went on to infect.
    days = np.arange(1, state.day + 2) - 0.5
    daily: Columns = {
        "new_infections": np.histogram(infected_on[infected], days)[0],
        "onward_infections": np.histogram(infected_on[passed["source"]], days)[0],
    }
    infections = _infections(state, passed)
    tables = {
        "daily": record.tables["daily"] | daily,
        "people": record.tables["people"] | people,
        "infections": infections,
    }
    rows = list(_groups(state, infected, came, infections))
    groups: Columns = dict(
        zip(("by", "group", "of", "count"), zip(*rows, strict=True), strict=True)
    )
    return RunRecord(record.outcomes | outcomes, tables, record.tallies | {"groups": groups})


def _infections(state: State, passed: Records) -> Columns:
    layout, names = state.setup.layout, state.setup.particulars["person"]
    rooms = [layout.ship.rooms[room] for room in layout.grid.room[passed["cell"]]]
    day, tick = np.divmod(passed["tick"].astype(np.int64), DAY_TICKS)
    return {
        "day": day + 1,
        "time_s": tick // TICKS_PER_S,
        "person": names[passed["person"]],
        "source": names[passed["source"]],
        "route": np.where(passed["by_air"], "air", "contact"),
        "place": np.array([room.name for room in rooms], np.str_),
        "kind": np.array([room.kind for room in rooms], np.str_),
        "deck": np.array([room.deck for room in rooms], np.int64),
    }


def _groups(
    state: State, infected: NDArray[np.bool_], came: NDArray[np.bool_], infections: Columns
) -> Iterator[tuple[str, str, str, float]]:
    """The people and the infected of each group, then the infections by place and route."""
    cabins = state.setup.roster.cabins

    def mates(who: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return np.bincount(cabins, who)[cabins] > who

    cabin_state = mates(np.ones_like(came)).astype(int) + mates(infected) + mates(came)
    labels: dict[str, Any] = {by: state.setup.particulars[by] for by in ("role", "job", "deck")}
    labels["cabin mates"] = np.array(CABIN_STATES)[cabin_state]
    for by, values in labels.items():
        for group in np.unique(values):
            yield by, str(group), "people", float((values == group).sum())
            yield by, str(group), "infected", float(infected[values == group].sum())
    for by in ("kind", "route"):
        for group, count in zip(*np.unique(infections[by], return_counts=True), strict=True):
            yield by, str(group), "infected", float(count)
