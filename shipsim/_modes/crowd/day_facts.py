"""What each person knows of a day that has just ended, worked out when first asked for."""

from collections import defaultdict
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S
from shipsim._disease.outbreak.arrays import STATES
from shipsim._disease.outbreak.illness import state_of
from shipsim._modes.crowd.one_run import OneRun

_state_of = getattr(state_of, "py_func", state_of)  # Only kernels can call the compiled one.
_Spell = tuple[int, int, int]
"""The first tick, the end, and the room."""


class Stay(NamedTuple):
    """A time in one room, in seconds from the day's midnight."""

    place: str
    start_s: float
    end_s: float


class DayFacts:
    """Each fact is a list by person. They count as the run's daily figures do."""

    def __init__(self, run: OneRun) -> None:
        self._run, self._batch, self._state = run, run.course.batch, run.course.batch.state

    def __call__(self, name: str, person: int) -> Any:
        return getattr(self, name)[person]

    @cached_property
    def risk(self) -> list[float]:
        return self._run.risks().tolist()

    @cached_property
    def state(self) -> list[str | None]:
        if not self._batch.is_outbreak:
            return [None] * len(self._run.turned_away)
        cases, day = self._batch.cases(0), self._run.day
        return [
            None if refused else "susceptible" if n < 0 else STATES[_state_of(cases[n], day)]
            for n, refused in zip(self._state.case_of[0], self._run.turned_away, strict=True)
        ]

    @cached_property
    def symptomatic(self) -> list[bool]:
        pairs = zip(self.state, self.on_board, strict=True)
        return [state == "symptomatic" and on_board for state, on_board in pairs]

    @cached_property
    def confirmed(self) -> list[bool]:
        return self._batch.among(0, self._batch.cases(0)["confirmed_on"] > 0).tolist()

    @cached_property
    def on_board(self) -> list[bool]:
        return (~self._state.ashore[0]).tolist()

    @cached_property
    def masked(self) -> list[bool]:
        return (self._state.masked[0] & ~self._state.ashore[0]).tolist()

    @cached_property
    def confined(self) -> list[bool]:
        return self._run.course.kept_in[0].tolist()

    @cached_property
    def isolated(self) -> list[bool]:
        return (self._state.isolated[0] & ~self._state.ashore[0]).tolist()

    @cached_property
    def stays(self) -> list[tuple[Stay, ...]]:
        if not self._run.day:
            return [()] * len(self._run.turned_away)
        absences = self._run.absences()
        walked, kept = _by_person(self._run.stays()), _by_person(absences.kept)
        away = np.ceil(absences.away.clip(0, DAY_TICKS)).astype(np.int64).tolist()
        names = [room.name for room in self._batch.setup.layout.ship.rooms]
        found = []
        for person, gone in enumerate(away):
            spells = walked[person]
            for start, end, *_ in (gone, *kept[person]):
                spells = _less(spells, start, end)
            found.append(_joined(sorted(spells + kept[person]), names))
        return found


def _by_person(records: np.ndarray) -> dict[int, list[_Spell]]:
    found: dict[int, list[_Spell]] = defaultdict(list)
    for person, start, end, room in records[["person", "start", "end", "room"]].tolist():
        found[person] += [(start, end, room)] * (start < end)
    return found


def _less(spells: list[_Spell], start: int, end: int) -> list[_Spell]:
    """What is left of them outside a stretch of time."""
    if start >= end:
        return spells
    parts = (
        (*part, room) for a, b, room in spells for part in ((a, min(b, start)), (max(a, end), b))
    )
    return [(a, b, room) for a, b, room in parts if a < b]


def _joined(spells: list[_Spell], names: list[str]) -> tuple[Stay, ...]:
    """The walk begins a new stay when someone sits down or gets up."""
    whole: list[_Spell] = []
    for start, end, room in spells:
        goes_on = whole and whole[-1][1:] == (start, room)
        whole.append((whole.pop()[0] if goes_on else start, end, room))
    return tuple(Stay(names[room], a / TICKS_PER_S, b / TICKS_PER_S) for a, b, room in whole)
