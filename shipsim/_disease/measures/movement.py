"""Measures that change where people go, and so need days of their own."""

from functools import cached_property

import numpy as np

from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._crowd.shut_out import seat_limits
from shipsim._disease.measures.measure import MovingMeasure, draws_of_the_walk, first_share
from shipsim._disease.state import Who
from shipsim._scenario import policies
from shipsim._scenario.schema import Scenario


class Quarantine(MovingMeasure[policies.Quarantine]):
    """Cabins keep to themselves, and the same share of each job turns to quarantine duties."""

    def order(self, orders: Orders, step: int) -> None:
        confined, in_quarantine = self._chosen
        orders.confined |= confined
        orders.in_quarantine |= in_quarantine

    @cached_property
    def _chosen(self) -> tuple[Who, Who]:
        roster, jobs = self.state.setup.roster, self.state.setup.particulars["job"]
        draws = draws_of_the_walk(self.state, "quarantine")[roster.cabin_heads]
        confined = np.zeros(len(roster), np.bool_)
        for role, share in ((~roster.crew, self.keys.share), (roster.crew, self.keys.crew_share)):
            confined[first_share(draws, role, share)] = True
        in_quarantine = confined & ~roster.crew
        duty = draws_of_the_walk(self.state, "quarantine duty")
        for job in np.unique(jobs[roster.crew]):
            in_quarantine[first_share(duty, roster.crew & (jobs == job), self.keys.share)] = True
        return confined, in_quarantine


class Closures(MovingMeasure[policies.Closures]):
    """People go to another room that fits their outing, or else stay in their cabins."""

    def order(self, orders: Orders, step: int) -> None:
        cap(self.state.setup, orders, self.keys.places, 0)


class Caps(MovingMeasure[policies.Caps]):
    """People wait for a seat when the cap is reached."""

    def order(self, orders: Orders, step: int) -> None:
        cap(self.state.setup, orders, self.keys.places, self.keys.share)


class StaggeredMeals(MovingMeasure[policies.StaggeredMeals]):
    """Groups of cabins eat at different times."""

    def act(self) -> None:
        self.use("staggered_days", self.state.count_aboard() * (self.keys.groups > 1))

    def order(self, orders: Orders, step: int) -> None:
        groups, gap_s = self.keys.groups, 60 * self.keys.gap_minutes
        orders.meal_shifts_s = tuple((group - (groups - 1) / 2) * gap_s for group in range(groups))


def cap(setup: Setup, orders: Orders, place: str | tuple[str, ...], share: float) -> None:
    """Allow only a share of the seats in some rooms."""
    rooms = setup.places.public_rooms(place, "A policy")
    orders.open_share[rooms] = np.minimum(orders.open_share[rooms], share)


def closed_seats(setup: Setup, orders: Orders) -> int:
    """The seats that nobody may use today."""
    rooms = len(orders.open_share)
    return int((np.diff(setup.layout.spots.first) - seat_limits(setup, orders))[:rooms].sum())


def seats_are_scarce(scenario: Scenario) -> bool:
    """Whether a seat that someone absent holds in the walk may keep another person out."""
    return scenario.caps is not None and 0 < scenario.caps.share < 1
