"""What a film shows of illness: who keeps to a cabin, who vomits, and how soiled each room is."""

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

_STEP_TICKS = 60 * TICKS_PER_S
_USUAL_TRACES = 4096

SPELL = np.dtype([(name, "i4") for name in ("person", "room", "start", "end")])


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

    def day(
        self, today: Callable[[], IndexedDay], isolated: NDArray[np.bool_], in_full: bool
    ) -> Sickness | None:
        """Go over the day that has just ended, for all of which some were `isolated`."""
        batch, scenario = self._batch, self._batch.scenario
        model, runs, day = batch.model, batch.state.runs, batch.day
        cases = _at_large(batch, isolated)
        found, soil = np.zeros(0, traces.TRACE), None
        if soils(scenario) or (vomits(scenario) and in_full):
            found = _listed(partial(traces.list_soilings, model, runs, cases, today(), day))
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
            ticks = np.unique(
                np.concatenate([np.arange(0, DAY_TICKS + 1, _STEP_TICKS), bouts, after])
            )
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
