"""What a film shows of illness: who keeps to a cabin, who vomits, and how soiled each room is.

A day is walked once for many runs, so it goes on for someone whom a run keeps in a cabin.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.batch import Batch
from shipsim._disease.outbreak import traces
from shipsim._scenario.schema import Scenario
from shipsim._ship.layout import Layout

_STEP_TICKS = 60 * TICKS_PER_S
_USUAL_TRACES = 4096

SPELL = np.dtype([(name, "i4") for name in ("person", "room", "start", "end")])
BOUT = np.dtype([(name, "i4") for name in ("tick", "person", "cell")])


@dataclass(frozen=True)
class Soil:
    """The doses on each room's surfaces through one day."""

    ticks: NDArray[np.int64]
    """Each minute, and just after each bout and cleaning."""
    doses: NDArray[np.float64]
    """By tick and room."""


@dataclass(frozen=True)
class Sickness:
    """One day. Ticks count from its midnight."""

    kept: Records
    """The spells that cases spend in their cabins, wherever their walked day goes."""
    bouts: Records
    soil: Soil | None


def vomits(scenario: Scenario) -> bool:
    """Whether anyone can."""
    return scenario.infection.rule == "outbreak" and scenario.outbreak.vomit.share > 0


def soils(scenario: Scenario) -> bool:
    """Whether anything can be left on surfaces."""
    keys = scenario.outbreak
    left = keys.surfaces.doses_per_hour or keys.vomit.share * keys.vomit.surface_doses
    return scenario.infection.rule == "outbreak" and left > 0


class Tracer:
    """Follows a lone run through every day, since surfaces stay soiled from one to the next."""

    def __init__(self, batch: Batch) -> None:
        self._batch, self._doses = batch, np.zeros(len(batch.model.rooms))

    def day(self, today: IndexedDay, isolated: NDArray[np.bool_], in_full: bool) -> Sickness | None:
        """Go over the day that has just ended, for all of which some were `isolated`."""
        batch, scenario = self._batch, self._batch.scenario
        model, runs, day = batch.model, batch.state.runs, batch.day
        cases = _at_large(batch, isolated)
        found, soil = np.zeros(0, traces.TRACE), None
        if soils(scenario) or (vomits(scenario) and in_full):
            found = _listed(partial(traces.list_soilings, model, runs, cases, today, day))
        bouts = _spells(found[found["since"] == found["until"]], day)
        if soils(scenario):
            soil = self._soil(found, bouts["start"] if in_full else None)
        if not in_full:
            return None
        return Sickness(kept_in_cabins(batch, isolated), np.sort(bouts, order="start"), soil)

    def _soil(self, soilings: Records, bouts: NDArray[np.int32] | None) -> Soil:
        batch, dawn = self._batch, self._batch.day - 1
        cleanings = batch.model.params[0]["cleaned_at"]
        cleanings, ticks = cleanings[np.isfinite(cleanings)], np.array([0, DAY_TICKS])
        if bouts is not None:
            after = (cleanings * DAY_TICKS).round().astype(np.int64) + 1
            minutes = np.arange(0, DAY_TICKS + 1, _STEP_TICKS)
            ticks = np.unique(np.concatenate([minutes, bouts, after]))
        moments = dawn + ticks / DAY_TICKS
        times = np.union1d(moments, dawn + cleanings)
        loads = np.zeros((len(times), len(self._doses)))
        loads[0] = self._doses
        traces.add_up(batch.model, batch.state.runs, soilings, batch.day, times, loads)
        self._doses = loads[-1]
        return Soil(ticks, loads[np.searchsorted(times, moments)])


def kept_in_cabins(batch: Batch, isolated: NDArray[np.bool_]) -> Records:
    """A lone run's `Sickness.kept` for its last day, for all of which some were `isolated`."""
    facts = batch.model, batch.state.runs, _at_large(batch, isolated), batch.day
    return _spells(_listed(partial(traces.list_kept, *facts)), batch.day)


def _at_large(batch: Batch, isolated: NDArray[np.bool_]) -> Records:
    cases = batch.cases(0)
    return cases[(cases["left"] > batch.day - 1) & ~isolated[cases["person"]]]


def _spells(found: Records, day: int) -> Records:
    spells = np.zeros(len(found), SPELL)
    spells["person"], spells["room"] = found["person"], found["room"]
    for end, time in (("start", "since"), ("end", "until")):
        spells[end] = np.ceil((found[time] - (day - 1)) * DAY_TICKS)
    return spells


def _listed(fill: Callable[[Records], int]) -> Records:
    found = np.zeros(_USUAL_TRACES, traces.TRACE)
    if (count := fill(found)) > len(found):
        fill(found := np.zeros(count, traces.TRACE))
    return found[:count]


def with_sickness(moves: Records, sickness: Sickness, layout: Layout) -> tuple[Records, Records]:
    """A day's moves and its bouts, each in order of time. Ticks count from its midnight."""
    kept, bouts = sickness.kept, np.zeros(len(sickness.bouts), BOUT)
    bouts["tick"], bouts["person"] = sickness.bouts["start"], sickness.bouts["person"]
    people = np.union1d(kept["person"], bouts["person"])
    if not len(people):
        return moves, bouts
    of_the_ill = np.isin(moves["person"], people)
    theirs, changed = moves[of_the_ill], []
    for person in people:
        walked = own = theirs[theirs["person"] == person]
        for spell in kept[kept["person"] == person]:
            bed = _cell_in(layout, walked[~walked["walking"]], spell["room"], 0)
            own = _held(own, walked, spell["start"], spell["end"], bed)
        for number in np.flatnonzero(bouts["person"] == person):
            room, before = sickness.bouts["room"][number], bouts["tick"][number] - 1
            known = own if (layout.grid.room[own["cell"]] == room).any() else walked
            bouts["cell"][number] = _cell_in(layout, known, room, before)
        changed.append(own)
    moves = np.concatenate([moves[~of_the_ill], *changed], dtype=moves.dtype)
    return moves[np.argsort(moves["tick"], kind="stable")], bouts


def _held(own: Records, walked: Records, start: int, end: int, cell: int) -> Records:
    """One person's moves, at rest from `start` until `end`, when they take up their walked day."""
    ends = walked[[0, _row_at(walked, end)]]
    ends["tick"], ends["cell"][0] = (start, end), cell
    ends["walking"][0] = ends["queueing"][0] = False
    before, after = own[own["tick"] < start], own[own["tick"] > end]
    return np.concatenate([before, ends[: 1 + (end < DAY_TICKS)], after], dtype=own.dtype)


def _cell_in(layout: Layout, own: Records, room: int, tick: int) -> int:
    """Where someone is in a room at a tick, or else where they next are, or else its middle."""
    rows = np.flatnonzero(layout.grid.room[own["cell"]] == room)
    if len(rows):
        at = np.searchsorted(rows, _row_at(own, tick))
        return int(own["cell"][rows[min(int(at), len(rows) - 1)]])
    cells, first = layout.grid.cells_by_room
    return int(cells[(first[room] + first[room + 1]) // 2])


def _row_at(own: Records, tick: int) -> int:
    return max(int(np.searchsorted(own["tick"], tick, "right")) - 1, 0)
