"""What the policies have done so far in one run, and what it has cost."""

import numpy as np

from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._infection.guards import Guards
from shipsim._infection.illness import Illness
from shipsim._scenario.schema import Scenario, origin


class State:
    """Arrays are by person. `illness` is None under the risk rule."""

    def __init__(self, scenario: Scenario, setup: Setup, run: int, illness: Illness | None) -> None:
        self.scenario, self.setup, self.run, self.illness = scenario, setup, run, illness
        people, ship = len(setup.roster), setup.layout.ship
        self.aboard = np.ones(people, np.bool_)
        self.susceptibility = np.ones(people)
        self.confirmed_on = np.full(people, np.inf)
        self.tested_on = np.full(people, -np.inf)
        self.tests = self.evacuated = self.evacuated_infected = 0
        self._masks_off = np.zeros(len(ship.rooms), np.bool_)
        where = f"{origin(scenario).label}: masks.off_in"
        self._masks_off[setup.places.rooms(scenario.masks.off_in, where)] = True
        self.new_day(0)

    def new_day(self, day: int) -> None:
        """Lift the orders that last a day."""
        people, rooms = len(self.aboard), len(self._masks_off)
        self.day, self.orders = day, Orders.none(people, rooms)
        self.masked, self.isolated = np.zeros((2, people), np.bool_)
        self.least_air_changes = np.zeros(rooms)

    def guards(self) -> Guards:
        """What today's orders put in infection's way."""
        return Guards(
            mixing=self.aboard & ~self.isolated,
            susceptibility=self.susceptibility,
            masked=self.masked,
            mask_efficacy=self.scenario.masks.efficacy,
            mask_air_efficacy=self.scenario.masks.air_efficacy,
            masks_off=self._masks_off,
            least_air_changes=self.least_air_changes,
            room_of_cell=self.setup.layout.grid.room,
        )
