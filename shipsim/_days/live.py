"""Days walked one after another, for the risk rule and for a user's own `Person`."""

from typing import TYPE_CHECKING

import numpy as np

from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._days.index import IndexedDay
from shipsim._days.library import Library

if TYPE_CHECKING:
    import mesa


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

    def day(self, walk: int, day: int, orders: Orders, shared: bool = False) -> IndexedDay:
        self._asked[day - 1 :] = [orders]
        return super().day(walk, day, orders, shared=False)

    def walked(self, walk: int, day: int, orders: Orders, keep_moves: bool = False) -> WalkedDay:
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
