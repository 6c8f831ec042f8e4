"""Each morning the interventions act, then the user's policies, and their orders go to the walk."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.user_traceback import tracing_user_code
from shipsim._crowd.orders import Orders, seat_limits, shut_out
from shipsim._disease.batch import Batch
from shipsim._disease.policy import Bridge, Policy, open_bridge
from shipsim._interventions._base import Intervention, Timing, trigger
from shipsim._interventions._context import Who
from shipsim._scenario.schema import Scenario, context_of, interventions_of, origin


class RunGroup(NamedTuple):
    """The runs that have the same orders today, and so the same walked day."""

    rows: NDArray[np.int64]
    orders: Orders
    usual: bool = True
    """Whether the scenario's tables alone gave the orders, so that other runs will have them."""


class Control:
    """With any `policies`, the batch must hold a single run."""

    def __init__(self, batch: Batch, policies: Sequence[Policy] = ()) -> None:
        self._batch, self._bridge = batch, Bridge(batch)
        self._interventions: dict[str, Intervention[Any]] = {}
        self._ever: dict[str, Who] = defaultdict(lambda: np.zeros(len(batch.runs), np.bool_))
        self.take_over(policies)

    def take_over(self, policies: Sequence[Policy]) -> None:
        """Apply the batch's scenario from now on. Whatever it leaves unchanged carries on."""
        scenario, earlier = self._batch.scenario, self._interventions
        self._context, self._interventions = context_of(scenario), interventions_of(scenario)
        for name, intervention in self._interventions.items():
            if name in earlier and earlier[name].params == intervention.params:
                self._interventions[name] = earlier[name]
            else:
                intervention.begin(self._batch, earlier.get(name))
        copies = zip(_names(policies), deepcopy(policies), strict=True)
        self._policies = [(name, policy, np.zeros(1, np.int64)) for name, policy in copies]

    def gangway(self, day: int) -> None:
        """Begin a voyage. Whatever waits for cases must wait for this one's."""
        self._batch.new_day(day)
        self._batch.new_voyage()
        self._interventions = interventions_of(self._batch.scenario)
        for _, _, began in self._policies:
            began[:] = 0
        for intervention in self._interventions.values():
            intervention.begin(self._batch)
            if intervention.at_the_gangway:
                intervention.morning()  # The cases of the last voyage still count.

    def morning(self, day: int) -> list[RunGroup]:
        """Put the day's interventions in force."""
        batch, setup = self._batch, self._batch.setup
        batch.new_day(day)
        for name, intervention in self._interventions.items():
            if not intervention.at_the_gangway:
                intervention.morning()
            self._ever[name] |= intervention.in_force
        alike = defaultdict(list)
        steps = (intervention.steps().tolist() for intervention in self._interventions.values())
        for row, its_steps in enumerate(zip(*steps, strict=True)):
            alike[its_steps].append(row)
        groups = [RunGroup(np.array(rows, np.int64), self._orders(s)) for s, rows in alike.items()]
        if self._policies:
            groups = [self._after_the_policies(groups[0])]
        for rows, orders, _ in groups:
            batch.confined[rows] = orders.confined | shut_out(setup, orders)
            closed = np.diff(setup.layout.spots.first) - seat_limits(setup, orders)
            batch.used["closed_seat_days"][rows] += closed[: len(orders.open_share)].sum()
        return groups

    def started(self) -> dict[str, int]:
        """For each of `uncertain_starts`, the runs in which it has been in force."""
        return {n: int(self._ever[n].sum()) for n in uncertain_starts(self._batch.scenario)}

    def _orders(self, steps: Sequence[int]) -> Orders:
        aboard = self._batch.aboard
        orders = Orders.none(len(aboard.crew), len(aboard.ship.rooms))
        for intervention, step in zip(self._interventions.values(), steps, strict=True):
            if step:
                intervention.give_orders(orders, aboard, step)
        return orders

    def _after_the_policies(self, group: RunGroup) -> RunGroup:
        before, bridge = group.orders.digest(), open_bridge(self._bridge, group.orders)
        for name, policy, began in self._policies:
            timing = Timing(policy.start, policy.until, policy.at_cases)
            if timing.in_force(began, self._batch, self._context)[0]:
                self._ever[name][0] = True
                with tracing_user_code(type(policy), "act"):
                    policy.act(bridge)
        return group._replace(usual=group.orders.digest() == before)


def uncertain_starts(scenario: Scenario) -> dict[str, str]:
    """The interventions and policies that may never start, each with the cases that it awaits."""
    policies, tables = origin(scenario).policies, context_of(scenario).tables
    found = {name: _awaited(params) for name, params in tables.items() if trigger(params)}
    named = zip(_names(policies), policies, strict=True)
    return found | {n: _awaited(p) for n, p in named if (p.start, p.at_cases) != (None, None)}


def _awaited(params: Any) -> str:
    share = getattr(params, "at_share", None)
    counts = [f"{params.at_cases or 0:,} confirmed cases"] * bool(params.at_cases)
    shares = [f"{100 * (share or 0):g}% of the passengers or crew confirmed"] * bool(share)
    return " or ".join(counts + shares)


def _names(policies: Sequence[Policy]) -> list[str]:
    return [f"policy {n} ({type(policy).__name__})" for n, policy in enumerate(policies, 1)]
