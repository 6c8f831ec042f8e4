"""Each morning the measures act, then the user's policies, and their orders go to the walk."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.user_traceback import tracing_user_code
from shipsim._crowd.orders import Orders
from shipsim._crowd.shut_out import shut_out
from shipsim._disease.measures import cases, hygiene, movement, protection
from shipsim._disease.measures.bridge import Bridge, open_bridge
from shipsim._disease.measures.measure import Measure, MovingMeasure, keep_time
from shipsim._disease.measures.policy import Policy
from shipsim._disease.state import State, Who
from shipsim._scenario.policies import POLICY_TABLES, trigger
from shipsim._scenario.schema import Scenario, origin

_KINDS: dict[str, type[Measure[Any]]] = {
    "screening": cases.Screening,
    "reporting": cases.Reporting,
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
    "hand_washing": hygiene.HandWashing,
    "cleaning": hygiene.Cleaning,
    "served_buffets": hygiene.ServedBuffets,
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
        self.measures = self._fresh_measures()
        copies = zip(_names(policies), deepcopy(policies), strict=True)
        self._policies = [(name, policy, np.zeros(1, np.int64)) for name, policy in copies]
        self._ever: dict[str, Who] = defaultdict(lambda: np.zeros(len(state.runs), np.bool_))

    def gangway(self, day: int) -> None:
        """Begin a voyage. A measure that waits for cases must wait for this one's."""
        self._state.new_day(day)
        self._state.new_voyage()
        self.measures = self._fresh_measures()
        for _, _, began in self._policies:
            began[:] = 0
        for measure in self.measures.values():
            measure.gangway()

    def morning(self, day: int) -> list[Party]:
        """Put the day's measures in force."""
        state, measures = self._state, self.measures.values()
        state.new_day(day)
        for name, measure in self.measures.items():
            measure.morning()
            self._ever[name] |= measure.in_force
        alike = defaultdict(list)
        for row, steps in enumerate(zip(*(m.steps().tolist() for m in measures), strict=True)):
            alike[steps].append(row)
        parties = [Party(np.array(rows, np.int64), self._orders(s)) for s, rows in alike.items()]
        if self._policies:
            parties = [self._after_the_policies(parties[0])]
        for party in parties:
            state.confined[party.rows] = party.orders.confined | shut_out(state.setup, party.orders)
            closed = movement.closed_seats(state.setup, party.orders)
            state.used["closed_seat_days"][party.rows] += closed
        return parties

    def started(self) -> dict[str, int]:
        """For each of `uncertain_starts`, the runs in which it has been in force."""
        return {
            name: int(self._ever[name].sum()) for name in uncertain_starts(self._state.scenario)
        }

    def _fresh_measures(self) -> dict[str, Measure[Any]]:
        tables = tables_of(self._state.scenario)
        return {name: _KINDS[name](keys, self._state) for name, keys in tables.items()}

    def _orders(self, steps: Sequence[int]) -> Orders:
        setup = self._state.setup
        orders = Orders.none(len(setup.roster), len(setup.layout.ship.rooms))
        for measure, step in zip(self.measures.values(), steps, strict=True):
            if step:
                measure.order(orders, step)
        return orders

    def _after_the_policies(self, party: Party) -> Party:
        before, bridge = party.orders.digest(), open_bridge(self._bridge, party.orders)
        for name, policy, began in self._policies:
            if keep_time(began, self._state, policy.start, policy.until, policy.at_cases)[0]:
                self._ever[name][0] = True
                with tracing_user_code(type(policy), "act"):
                    policy.act(bridge)
        return party._replace(usual=party.orders.digest() == before)


def tables_of(scenario: Scenario) -> dict[str, Any]:
    """The scenario's measures, in the order in which they act."""
    return {name: keys for name in POLICY_TABLES if (keys := getattr(scenario, name)) is not None}


def uncertain_starts(scenario: Scenario) -> dict[str, str]:
    """The measures and policies that may never start, each with the cases that it waits for."""
    policies = origin(scenario).policies
    found = {name: _awaited(keys) for name, keys in tables_of(scenario).items() if trigger(keys)}
    named = zip(_names(policies), policies, strict=True)
    return found | {n: _awaited(p) for n, p in named if (p.start, p.at_cases) != (None, None)}


def _awaited(keys: Any) -> str:
    share = getattr(keys, "at_share", None)
    counts = [f"{keys.at_cases or 0:,} confirmed cases"] * bool(keys.at_cases)
    shares = [f"{100 * (share or 0):g}% of the passengers or crew confirmed"] * bool(share)
    return " or ".join(counts + shares)


def _names(policies: Sequence[Policy]) -> list[str]:
    return [f"policy {n} ({type(policy).__name__})" for n, policy in enumerate(policies, 1)]


def moving_tables(scenario: Scenario) -> list[str]:
    """The names of those that can change where people go."""
    moving = [name for name in tables_of(scenario) if issubclass(_KINDS[name], MovingMeasure)]
    return moving + ["evacuation"] * movement.seats_are_scarce(scenario)
