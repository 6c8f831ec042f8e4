"""What a `place` in a routine, schedule or policy means on this ship."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError, suggest
from shipsim._crowd.walking.state import HOME
from shipsim._ship.layout import Layout
from shipsim._ship.plan import CABIN_KINDS, PASSAGE_KINDS, VENUE_KINDS

Place = str | tuple[str, ...]


class Places:
    """Finds rooms by kind, name or use, and numbers each destination for the kernel."""

    def __init__(self, layout: Layout) -> None:
        self._rooms = layout.ship.rooms
        kinds: dict[str, list[int]] = {k: [] for k in (*CABIN_KINDS, *VENUE_KINDS, "lift")}
        names, uses = defaultdict(list), defaultdict(list)
        for index, room in enumerate(self._rooms):
            if room.kind not in PASSAGE_KINDS:
                kinds[room.kind].append(index)
                names[room.name].append(index)
                if room.use:
                    uses[room.use].append(index)
        for kind in ("toilet", "lift"):
            if not kinds[kind] and kind in map(str.casefold, uses | names):
                del kinds[kind]  # In format 1, the word is only a name or a use.
        self._exact = uses | names | kinds
        self._folded = {word.casefold(): rooms for word, rooms in self._exact.items()}
        self._sizes = np.diff(layout.spots.first)
        self._numbers: dict[tuple[Place, bool, bool], int] = {}
        self.pools: list[list[int]] = []
        """The pools of spots of each destination."""

    def rooms(self, place: Place, where: str) -> list[int]:
        """The rooms that a place means. A kind that the ship lacks means none."""
        found: list[int] = []
        for word in (place,) if isinstance(place, str) else place:
            rooms = self._exact.get(word, self._folded.get(word.casefold()))
            if rooms is None:
                raise InputError(
                    f"{where}: {word!r} is not the name, kind or use of a cabin or place to go on "
                    f"this ship. {suggest(word, reversed(self._exact))}"
                )
            found += rooms
        return sorted(set(found))

    def public_rooms(self, place: Place, where: str) -> list[int]:
        """The same, less the crew's rooms of any word that also means public ones."""
        found = []
        for word in (place,) if isinstance(place, str) else place:
            rooms = self.rooms(word, where)
            found += [room for room in rooms if not self._rooms[room].crew_only] or rooms
        return found

    def destination(self, place: Place, crew: bool, serve: bool, where: str = "An action") -> int:
        """A place's number. It is HOME for one's own cabin, and for a kind that the ship lacks."""
        key = (place, crew, serve)
        if key not in self._numbers:
            pools = self._pools(place, crew, serve, where)
            self._numbers[key] = len(self.pools) if pools else HOME
            if pools:
                self.pools.append(pools)
        return self._numbers[key]

    def table(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The destinations so far, as bounds into one array of pools."""
        bounds = np.cumsum([0, *map(len, self.pools)])
        return bounds, np.array([pool for pools in self.pools for pool in pools], np.int64)

    def means_home(self, place: Place) -> bool:
        """Whether a place is the word for one's own cabin."""
        if not isinstance(place, str) and len(place) != 1:
            return False
        word = place if isinstance(place, str) else place[0]
        named = word in self._exact and word not in CABIN_KINDS
        return word.casefold() in CABIN_KINDS and not named

    def _pools(self, place: Place, crew: bool, serve: bool, where: str) -> list[int]:
        if self.means_home(place):
            return []
        if not isinstance(place, str) and any(map(self.means_home, place)):
            raise InputError(
                f"{where}: one's own cabin cannot be one of several places. Leave it out, and "
                "give the outing a `chance` below 1."
            )
        rooms = self.rooms(place, where)
        # Crew use their own rooms where the ship has them, and serve in the public ones.
        fitting = [i for i in rooms if self._rooms[i].crew_only == (crew and not serve)]
        named = isinstance(place, str) and any(self._rooms[i].name == place for i in rooms)
        pools = []
        for room in fitting or (rooms if crew or named else []):
            is_cabin = self._rooms[room].kind in CABIN_KINDS
            pools += [] if serve else [room]
            pools += [len(self._rooms) + room] if serve or is_cabin else []
        return [pool for pool in pools if self._sizes[pool]]
