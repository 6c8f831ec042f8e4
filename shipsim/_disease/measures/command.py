"""Each morning the measures act, then the user's policies, and their orders go to the walk."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.blame import blaming
from shipsim._crowd.orders import Orders
from shipsim._disease.measures import cases, movement, protection
from shipsim._disease.measures.bridge import Bridge, open_bridge
from shipsim._disease.measures.measure import Measure, MovingMeasure, keep_time
from shipsim._disease.measures.policy import Policy
from shipsim._disease.state import State
from shipsim._scenario.policies import POLICY_TABLES
from shipsim._scenario.schema import Scenario

_KINDS: dict[str, type[Measure[Any]]] = {
    "immunity": protection.Immunity,
    "testing": cases.Testing,
    "isolation": cases.Isolation,
    "evacuation": cases.Evacuation,
    "masks": protection.Masks,
    "quarantine": movement.Quarantine,
    "closures": movement.Closures,
    "caps": movement.Caps,
    "staggered_meals": movement.StaggeredMeals,
    "ventilation": protection.Ventilation,
}


class Party(NamedTuple):
    """The runs that have the same orders today, and so the same walked day."""

    rows: NDArray[np.int64]
    orders: Orders
    usual: bool = True
    """Whether the scenario's tables alone gave the orders, so that other runs will have them."""


class Command:
    """With any `policies`, the state must hold a single run."""

    def __init__(self, state: State, policies: Sequence[Policy] = ()) -> None:
        self._state, self._bridge = state, Bridge(state)
        self.measures = {n: _KINDS[n](keys, state) for n, keys in tables_of(state.scenario).items()}
        self._policies = [(policy, np.zeros(1, np.int64)) for policy in deepcopy(policies)]

    def morning(self, day: int) -> list[Party]:
        """Put the day's measures in force."""
        state, measures = self._state, self.measures.values()
        state.new_day(day)
        for measure in measures:
            measure.morning()
        alike = defaultdict(list)
        for row, steps in enumerate(zip(*(m.steps().tolist() for m in measures), strict=True)):
            alike[steps].append(row)
        parties = [Party(np.array(rows, np.int64), self._orders(s)) for s, rows in alike.items()]
        if self._policies:
            parties = [self._after_the_policies(parties[0])]
        for party in parties:
            state.confined[party.rows] = party.orders.confined
        return parties

    def _orders(self, steps: Sequence[int]) -> Orders:
        setup = self._state.setup
        orders = Orders.none(len(setup.roster), len(setup.layout.ship.rooms))
        for measure, step in zip(self.measures.values(), steps, strict=True):
            if step:
                measure.order(orders, step)
        return orders

    def _after_the_policies(self, party: Party) -> Party:
        before, bridge = party.orders.digest(), open_bridge(self._bridge, party.orders)
        for policy, began in self._policies:
            if keep_time(began, self._state, policy.start, policy.at_cases, policy.until)[0]:
                with blaming(type(policy), "act"):
                    policy.act(bridge)
        return party._replace(usual=party.orders.digest() == before)


def tables_of(scenario: Scenario) -> dict[str, Any]:
    """The scenario's measures, in the order in which they act."""
    return {name: keys for name in POLICY_TABLES if (keys := getattr(scenario, name)) is not None}


def moving_tables(scenario: Scenario) -> list[str]:
    """The names of those that can change where people go."""
    moving = [name for name in tables_of(scenario) if issubclass(_KINDS[name], MovingMeasure)]
    return moving + ["evacuation"] * movement.seats_are_scarce(scenario)
