"""Days that are walked when first needed, and then kept in memory and in the cache.

For a user's own `Person`, they are instead walked one after another.
"""

import hashlib
from collections import OrderedDict
from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from shipsim._base.random import stream
from shipsim._base.sources import definition_digest
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup, WalkInputs
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import TICKS_PER_S
from shipsim._days.index import IndexedDay, from_arrays, indexed
from shipsim._disk import cache
from shipsim._disk.arrays import Arrays
from shipsim._scenario.schema import HABITS

if TYPE_CHECKING:
    import mesa

    from shipsim._crowd.crowd import Crowd


BYTES_PER_PERSON_DAY = 1500
"""About what a day of sailing takes."""
_MEMORY_BYTES = 300e6


class DayWalker:
    """Walks and indexes days. No code decides their content but what this class reaches."""

    _look_ticks = 5 * TICKS_PER_S
    """An outbreak needs only the time in contact, which a look every few seconds measures fairly.

    A contact that lasts a fifth of the interval is seen one time in five, and then counts in full.
    """

    def __init__(self, setup: WalkInputs, host: "mesa.Model | None" = None) -> None:
        self.setup, self._host = setup, host
        self._walking: tuple[int, Crowd] | None = None

    def walked(
        self, walk: int, day: int, orders: Orders, keep_moves: bool = False, look_ticks: int = 1
    ) -> WalkedDay:
        """Walk a day anew, by default for all its contacts, and perhaps for its steps."""
        crowd = self._crowd_on(walk)
        crowd.orders, crowd.engine.keep_moves = orders, keep_moves
        crowd.engine.look_ticks = look_ticks
        crowd.skip_to(day)
        crowd.step()
        return crowd.today

    def index(self, walk: int, today: WalkedDay) -> IndexedDay:
        """A walked day as outbreaks read it."""
        random = stream(self.setup.scenario.seed, walk, "passings", today.day)
        return indexed(today, self.setup.layout, random)

    def _arrays(self, walk: int, day: int, orders: Orders) -> Arrays:
        walked = self.walked(walk, day, orders, look_ticks=self._look_ticks)
        return self.index(walk, walked)._asdict()

    def _crowd_on(self, walk: int) -> "Crowd":
        if self._walking is None or self._walking[0] != walk:
            from shipsim._crowd.crowd import Crowd  # With a full cache, Mesa is never loaded.

            self._close_crowd()
            self._walking = walk, Crowd(self.setup, walk, self._host)
        return self._walking[1]

    def _close_crowd(self) -> None:
        if self._walking is not None:
            self._walking[1].close()
        self._walking = None


class Library(DayWalker):
    """A day depends only on the ship, the people, the seed, the walk, its number and its orders."""

    setup: Setup

    def __init__(self, setup: Setup, host: "mesa.Model | None" = None) -> None:
        super().__init__(setup, host)
        self._in_memory: OrderedDict[str, IndexedDay] = OrderedDict()
        self._bytes = 0

    def day(
        self, walk: int, day: int, orders: Orders, shared: bool = True, ahead: Sequence[int] = ()
    ) -> IndexedDay:
        """One day. It goes into the cache only if it is `shared`, so that others may want it.

        While another process walks it, this one walks the days `ahead`, which both will want.
        """
        name = self.name(walk, day, orders)
        if name not in self._in_memory:
            self._evict()
            arrays = partial(self._from_the_cache, ahead) if shared else self._arrays
            self._in_memory[name] = found = from_arrays(arrays(walk, day, orders))
            self._bytes += sum(array.nbytes for array in found)
        self._in_memory.move_to_end(name)
        return self._in_memory[name]

    def in_full(
        self, walk: int, day: int, orders: Orders, keep_moves: bool, shared: bool
    ) -> tuple[WalkedDay, IndexedDay]:
        """One day with all its contacts, and the same day as outbreaks read it."""
        indexed_day = self.day(walk, day, orders, shared)
        return self.walked(walk, day, orders, keep_moves), indexed_day

    def stock(self, walk: int, day: int, orders: Orders) -> bool:
        """Walk a day into the cache if it lacks it. False if another process is doing so."""
        name = self.name(walk, day, orders)
        with cache.claim(name, wait=False) as ours:
            if ours and not cache.holds(name):
                cache.keep(name, self._arrays(walk, day, orders))
        return ours

    def name(self, walk: int, day: int, orders: Orders) -> str:
        """A day's name in the cache."""
        return cache.entry("day", self._crowd_digest, walk, day, orders.digest())

    def rest(self) -> None:
        """Free the walkers' arrays and the routes, until another day must be walked."""
        self._close_crowd()
        self.setup.layout.forget_routes()

    @cached_property
    def _crowd_digest(self) -> str:
        """All that decides the walks: the code, and the values that it reads."""
        scenario, roster = self.setup.scenario, self.setup.roster
        code = definition_digest(__name__, DayWalker.__name__)
        parts = [code, self.setup.layout.digest, scenario.seed, roster.jobs]
        parts += [getattr(scenario, table) for table in HABITS]
        parts += [scenario.people.walking_groups, scenario.infection.distance_m]
        parts += [a.tobytes() for a in (roster.crew, roster.cabins, roster.berths, roster.speeds)]
        parts += [self.setup.schedule and dict(self.setup.schedule.rows)]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def _from_the_cache(self, ahead: Sequence[int], walk: int, day: int, orders: Orders) -> Arrays:
        name = self.name(walk, day, orders)
        if cache.writable() and not cache.holds(name) and not self.stock(walk, day, orders):
            for later in ahead:
                if not cache.holds(name):
                    self.stock(walk, later, orders)
        return cache.computed_once(name, partial(self._arrays, walk, day, orders))

    def _evict(self) -> None:
        while self._bytes > _MEMORY_BYTES:
            self._bytes -= sum(array.nbytes for array in self._in_memory.popitem(last=False)[1])


class LiveLibrary(Library):
    """Agents may remember earlier days, so a day here depends on all the orders before it too.

    Ask for each walk's days in order, from day 1. Runs with the same orders so far still share
    days, in memory alone: no digest could follow all that a user's code depends on.
    """

    def __init__(self, setup: Setup, host: "mesa.Model | None" = None) -> None:
        super().__init__(setup, host)
        self._asked: list[Orders] = []
        self._walked: list[str] = []
        """The digests of the orders under which the voyage has come to its present day."""
        self._depends_on_illness = False
        """Until an agent first asks about symptoms, no day can have depended on them."""

    def muster(self, walk: int) -> None:
        """Make a walk's people now, and forget the days before, so that they live every day."""
        self._close_crowd()
        self._in_memory.clear()
        self._asked, self._walked, self._bytes = [], [], 0
        self._crowd_on(walk)

    def day(
        self, walk: int, day: int, orders: Orders, shared: bool = False, ahead: Sequence[int] = ()
    ) -> IndexedDay:
        self._asked[day - 1 :] = [orders]
        return super().day(walk, day, orders, shared=False)

    def in_full(
        self, walk: int, day: int, orders: Orders, keep_moves: bool, shared: bool
    ) -> tuple[WalkedDay, IndexedDay]:
        walked = self.walked(walk, day, orders, keep_moves)
        return walked, self.index(walk, walked)

    def walked(
        self, walk: int, day: int, orders: Orders, keep_moves: bool = False, look_ticks: int = 1
    ) -> WalkedDay:
        """Agents live a day only once, so every contact is found, whatever the `look_ticks`."""
        self._asked[day - 1 :] = [orders]
        digests = self._digests()
        if len(self._walked) >= day or self._walked != digests[: len(self._walked)]:
            self._close_crowd()
        crowd = self._crowd_on(walk)
        self._walked = ["unfinished"]  # Should an agent fail, the next call starts afresh.
        for asked in self._asked[crowd.day :]:
            crowd.orders = asked
            crowd.engine.keep_moves = keep_moves and crowd.day + 1 == day
            crowd.step()
        self._depends_on_illness |= crowd.programme.was_asked_who_is_ill
        self._walked = self._digests()
        return crowd.today

    def name(self, walk: int, day: int, orders: Orders) -> str:
        return " ".join([str(walk), *self._digests()])

    def _digests(self) -> list[str]:
        if not self._depends_on_illness:
            return [orders.digest() for orders in self._asked]
        return [
            f"{o.digest()}{np.flatnonzero(o.ill is not None and o.ill).tolist()}"
            for o in self._asked
        ]
