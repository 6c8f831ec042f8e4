"""What the measures have in common: when they are in force, and whom they take first."""

from datetime import date
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._base.random import stream
from shipsim._crowd.orders import Orders
from shipsim._disease.state import State, Who
from shipsim._scenario.policies import Start
from shipsim._scenario.schema import day_number

Keys = TypeVar("Keys", bound=Start)
Days = NDArray[np.int64]
When = date | int | None


def keep_time(
    began: Days,
    state: State,
    start: When,
    until: When,
    at_cases: int | None,
    at_share: float | None = None,
) -> Who:
    """Write today into `began` for the runs in which a measure starts. Say where it is in force."""
    due = np.full(len(began), start is None and at_cases is None and at_share is None)
    known = state.board.runs["known"]
    if start is not None:
        due |= state.day >= day_number(state.scenario, start)
    if at_cases is not None:
        due |= known.sum(axis=1) >= at_cases
    if at_share is not None:
        due |= worst_share(known, state.heads) >= at_share
    began[due & (began == 0)] = state.day
    return (began > 0) & (until is None or state.day <= day_number(state.scenario, until))


def worst_share(known: NDArray[np.number], heads: NDArray[np.int64]) -> NDArray[np.float64]:
    """The greater of the passengers' share confirmed and the crew's, which are the last axis."""
    return (known / np.maximum(heads, 1)).max(axis=-1)


class Measure(Generic[Keys]):
    """One table of a scenario. It acts on all the state's runs at once, for one voyage."""

    def __init__(self, keys: Keys, state: State) -> None:
        self.keys, self.state = keys, state
        self.began: Days = np.zeros(len(state.runs), np.int64)
        """The day on which it started in each run, or 0."""
        self.in_force = self.began > 0

    def gangway(self) -> None:
        """Act before a voyage's people board, while the last voyage's cases still count."""

    def morning(self) -> None:
        """Start where its time has come, and act where it is in force."""
        keys, until = self.keys, getattr(self.keys, "until", None)
        self.in_force = keep_time(
            self.began, self.state, keys.from_, until, keys.at_cases, keys.at_share
        )
        if self.in_force.any():
            self.act()

    def act(self) -> None:
        """Change the state of the runs in which it is `in_force`."""

    def use(self, name: str, amount: ArrayLike) -> None:
        """Add to what those runs have used."""
        self.state.used[name] += np.where(self.in_force, amount, 0)

    def steps(self) -> Days:
        """For each run, a number that settles what it orders of the walk today. 0 is nothing."""
        return np.zeros(len(self.began), np.int64)

    def order(self, orders: Orders, step: int) -> None:
        """Change where people go, in the runs that have this step."""


class MovingMeasure(Measure[Keys]):
    """One that changes where people go, in the same way on each day that it is in force."""

    def steps(self) -> Days:
        return self.in_force.astype(np.int64)


def draws_of_the_walk(state: State, purpose: str) -> NDArray[np.float64]:
    """A uniform number for each person, shared by a walk's runs so that they can share its days.

    From walk to walk they turn by a half, a quarter, three quarters and so on. Even over a few
    walks, each person then falls within any share about as often as they should.
    """
    turn = int(f"{state.walk - 1:020b}"[::-1], 2) / 2**20
    return (stream(state.scenario.seed, 0, purpose).random(len(state.setup.roster)) + turn) % 1


def first_share(draws: NDArray[np.float64], among: Who, share: float) -> NDArray[np.intp]:
    """A share of some people, to the nearest person: those with the lowest draws."""
    people = np.flatnonzero(among)
    return people[np.argsort(draws[people], kind="stable")[: head_count(share, len(people))]]


def head_count(share: float, people: int) -> int:
    """A share of so many, to the nearest person."""
    return int(share * people + 0.5 + 1e-9)
