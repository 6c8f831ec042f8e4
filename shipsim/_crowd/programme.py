"""All that people consult as they draw up their day."""

from collections.abc import Callable
from typing import Any

import numpy as np

from shipsim._base.random import stream
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import WalkInputs


class Programme:
    """The routines, and one day's orders and draws. They are lists, which agents read fastest."""

    def __init__(self, setup: WalkInputs, walk: int) -> None:
        roster, self.setup, self.walk = setup.roster, setup, walk
        self.routines = {
            routine: {name: a for name, a in activities.items() if a.chance > 0}
            for routine, activities in setup.scenario.routines.items()
        }
        self.cabin_heads = roster.cabin_heads.tolist()
        self.cabin_ranks = roster.cabin_ranks.tolist()
        self.meals = _meals(setup)
        self.was_asked_who_is_ill = False
        self.facts: Callable[[str, int], Any] | None = None
        """Gives a fact by name and person, but only between the steps of a user's model."""
        self.open(0, Orders.none(len(roster), len(setup.layout.ship.rooms)))

    def open(self, day: int, orders: Orders) -> None:
        """Turn to a day."""
        self.day, self.orders = day, orders
        self.in_quarantine = orders.in_quarantine.tolist()
        self._draws: dict[str, list[list[float]]] = {}
        self._rounds: dict[tuple[str, str], dict[int, list[str]]] = {}

    def is_ill(self, person: int) -> bool:
        """Whether someone has symptoms as the day begins."""
        self.was_asked_who_is_ill = True
        return self.orders.ill is not None and bool(self.orders.ill[person])

    def draws(self, activity: str) -> list[list[float]]:
        """Four uniform numbers for each person, for this activity today."""
        if activity not in self._draws:
            random = stream(self.setup.scenario.seed, self.walk, f"plan {activity}", self.day)
            self._draws[activity] = random.random((len(self.cabin_heads), 4)).tolist()
        return self._draws[activity]

    def rounds(self, routine: str, during: str) -> dict[int, list[str]]:
        """The cabins that an outing serves today, in the ship's order, shared among its staff."""
        if (routine, during) not in self._rounds:
            roster, rooms = self.setup.roster, self.setup.layout.ship.rooms
            meant = (self.orders.in_quarantine == (during == "quarantine")) | (during == "always")
            cabins = np.unique(roster.cabins[meant & ~roster.crew])
            staff = np.flatnonzero(meant & (self.setup.particulars["job"] == routine)).tolist()
            shares = np.array_split(cabins, max(len(staff), 1))
            self._rounds[routine, during] = {
                person: [rooms[cabin].name for cabin in share]
                for person, share in zip(staff, shares, strict=False)
            }
        return self._rounds[routine, during]


def _meals(setup: WalkInputs) -> set[tuple[str, str]]:
    """The routines and outings that take people to eat."""
    rooms, found = setup.layout.ship.rooms, set()
    for routine in set(setup.roster.jobs) if setup.schedule is None else ():
        for name, activity in setup.scenario.routines[routine].items():
            if activity.chance > 0 and not activity.serve:
                kinds = {rooms[i].kind for i in setup.places.rooms(activity.place, name)}
                found |= {(routine, name)} if kinds == {"restaurant"} else set()
    return found
