"""The crowd over a voyage: where it walks and is held up, how full rooms are, and its waits."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S, WAIT, Records
from shipsim._ship.layout import Layout
from shipsim._ship.plan import PASSAGE_KINDS, VENUE_KINDS

TABLES = ("traffic", "occupancy", "waits")
_LOOKS = 96
"""Rooms are counted every quarter of an hour."""
_LEAST_DOOR_WAIT_TICKS = 5 * TICKS_PER_S

Table = dict[str, NDArray[Any]]


class Survey:
    """Add each day in turn."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._days, rooms = layout, 0, layout.ship.rooms
        self._venues = np.flatnonzero([room.kind in VENUE_KINDS for room in rooms])
        self._traffic = np.zeros((2, math.prod(layout.squares_shape)), np.int64)
        self._present, self._most = np.zeros((2, len(self._venues), _LOOKS), np.int64)
        self._waits = np.zeros(len(layout.ship.doors) + len(layout.stops.all), WAIT)

    def add(
        self, stays: Records, midnight: int, traffic: NDArray[np.int32], waits: Records
    ) -> None:
        """Add the next day. `midnight` is the tick on which its stays' day begins."""
        began, self._days = self._days * DAY_TICKS, self._days + 1
        self._traffic[:, traffic[0]] += traffic[1:]
        stays = stays[np.isin(stays["room"], self._venues)]
        changes = np.zeros((len(self._venues), _LOOKS + 1), np.int64)
        for end, change in (("start", 1), ("end", -1)):
            look = np.maximum(-((midnight - stays[end]) // (DAY_TICKS // _LOOKS)), 0)
            np.add.at(changes, (np.searchsorted(self._venues, stays["room"]), look), change)
        present = changes.cumsum(axis=1)[:, :-1]
        self._present += present
        np.maximum(self._most, present, out=self._most)
        if len(waits):
            longer = waits["longest"] > self._waits["longest"]
            self._waits["longest"][longer] = waits["longest"][longer]
            self._waits["at"][longer] = began + waits["at"][longer] % DAY_TICKS
            for name in ("people", "ticks"):
                self._waits[name] += waits[name]

    def tables(self) -> dict[str, Table]:
        """Counts are means for a day."""
        squares = np.flatnonzero(self._traffic.any(axis=0))
        steps, lost = self._traffic[:, squares] / self._days
        traffic = {"steps": steps.round(2), "held_up_s": (lost / TICKS_PER_S).round(2)}
        found = (self._layout.middles(squares) | traffic, self._occupancy(), self._waiting())
        return dict(zip(TABLES, found, strict=True))

    def _occupancy(self) -> Table:
        rooms = [self._layout.ship.rooms[room] for room in self._venues]
        return {
            "deck": np.array([room.deck for room in rooms], np.int64).repeat(_LOOKS),
            "place": np.array([room.name for room in rooms], np.str_).repeat(_LOOKS),
            "kind": np.array([room.kind for room in rooms], np.str_).repeat(_LOOKS),
            "seats": self._layout.spots.capacity[self._venues].repeat(_LOOKS),
            "time_s": np.tile(np.arange(_LOOKS) * (86_400 // _LOOKS), len(rooms)),
            "people": (self._present / self._days).round(2).ravel(),
            "most": self._most.ravel(),
        }

    def _waiting(self) -> Table:
        """Every landing and counter that was used, and the doors at which anyone waited."""
        doors, waits = len(self._layout.ship.doors), self._waits
        waited = (waits["longest"] >= _LEAST_DOOR_WAIT_TICKS) | (np.arange(len(waits)) >= doors)
        points = np.flatnonzero(waited & (waits["people"] > 0))
        described = [
            self._stop(at - doors) if at >= doors else self._door(at) for at in points.tolist()
        ]
        kinds, names, cells = zip(*described, strict=True) if described else ((), (), ())
        waits, grid, cell = waits[points], self._layout.grid, np.array(cells, np.int64)
        day, tick = np.divmod(waits["at"], DAY_TICKS)
        return {
            "deck": grid.deck(cell),
            "kind": np.array(kinds, np.str_),
            "place": np.array(names, np.str_),
            **dict(zip("xy", grid.xy(cell).round(1).T, strict=True)),
            "people": (waits["people"] / self._days).round(2),
            "mean_s": (waits["ticks"] / waits["people"] / TICKS_PER_S).round(1),
            "longest_s": waits["longest"] / TICKS_PER_S,
            "longest_day": day + 1,
            "longest_time_s": tick // TICKS_PER_S,
        }

    def _stop(self, number: int) -> tuple[str, str, int]:
        stop = self._layout.stops.all[number]
        kind = "buffet" if stop.bank < 0 else "lift"
        return kind, self._layout.ship.rooms[stop.room].name, stop.cell

    def _door(self, number: int) -> tuple[str, str, int]:
        """A door goes by the name of its room, sooner than that of the corridor outside."""
        links, rooms = self._layout.zones.links, self._layout.ship.rooms
        link = links[np.argmax(links["door"] == number)]
        sides = [rooms[self._layout.grid.room[link[end]]] for end in ("start", "end")]
        return "door", min(sides, key=lambda room: room.kind in PASSAGE_KINDS).name, link["start"]
