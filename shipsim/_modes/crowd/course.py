"""The course of infection under one scenario, over a walk that others may share."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import Records
from shipsim._infection.outbreak import OutbreakRule
from shipsim._infection.risk import RiskRule
from shipsim._policies.bridge import Bridge
from shipsim._policies.in_scenario import make_policies
from shipsim._policies.policy import act_if_in_force
from shipsim._policies.state import State
from shipsim._scenario.schema import Scenario, day_number, origin


class Course:
    """Call `begin_day` before each day is walked, and `end_day` after."""

    # These describe the day last walked.
    present: NDArray[np.bool_]
    """Who was on board and not isolated."""
    isolated: int
    masked: NDArray[np.bool_]
    risk_at_dawn: NDArray[np.float64]
    passed: Records
    """What was passed on, in order of time."""

    def __init__(self, scenario: Scenario, setup: Setup, run: int) -> None:
        self.scenario, people = scenario, len(setup.roster)
        self._carriers = carriers = first_carriers(scenario, setup, run)
        self.rule: RiskRule | OutbreakRule
        if scenario.infection.rule == "outbreak":
            random = stream(scenario.seed, run, "disease")
            self.rule = OutbreakRule(scenario.outbreak, setup.layout, people, carriers, random)
        else:
            self.rule = RiskRule(scenario.infection, people, carriers)
        self.state = State(scenario, setup, run, getattr(self.rule, "illness", None))
        self._bridge = Bridge(self.state)
        self._policies = list(make_policies(scenario, run, people, carriers))
        self.daily: dict[str, list[float]] = defaultdict(list)
        self.all_passed: list[Records] = []

    def begin_day(self, day: int) -> Orders:
        """Put the day's measures in force, and return those that the walk must obey."""
        self.state.new_day(day)
        for policy in self._policies:
            act_if_in_force(policy, self._bridge)
        return self.state.orders

    def end_day(self, today: WalkedDay) -> None:
        """Spread infection over the day just walked, and let the first carriers go if they do."""
        state, guards = self.state, self.state.guards()
        self.present, self.masked = guards.mixing, guards.masked
        self.isolated = int((state.aboard & state.isolated).sum())
        self.risk_at_dawn = self.rule.risk.copy()
        self.passed = self.rule.spread(today, guards)
        self.all_passed.append(self.passed)
        confined = int((state.aboard & (state.orders.confined | state.isolated)).sum())
        leave = self.scenario.infection.carriers_leave
        if leave is not None and today.day == day_number(self.scenario, leave):
            cabins = state.setup.roster.cabins
            leaving = np.isin(cabins, cabins[self._carriers])
            state.aboard &= ~leaving
            if state.illness is None:
                self.rule.risk[leaving] = 0
        figures: dict[str, Any] = {
            "day": today.day,
            "infection_ratio": self.rule.risk.mean(),
            "infected": self.rule.risk.sum(),
            "on_board": today.head_count - (~state.aboard).sum(),
            "masked": (state.masked & state.aboard).sum(),
            "confined": confined,
            "evacuated": state.evacuated,
        }
        if state.illness is not None:
            figures |= {"confirmed": np.isfinite(state.confirmed_on).sum(), "tests": state.tests}
            figures |= state.illness.counts(today.day)
        for name, value in figures.items():
            self.daily[name].append(value)


def first_carriers(scenario: Scenario, setup: Setup, run: int) -> NDArray[np.intp]:
    """The persons named, or so many drawn from the passengers, and then from the crew."""
    carriers, roster = scenario.infection.carriers, setup.roster
    where = f"{origin(scenario).label}: infection.carriers"
    if not isinstance(carriers, int):
        return np.array([roster.find(name, where) for name in carriers], np.intp)
    if carriers > len(roster):
        raise InputError(
            f"{where} is {carriers}, but only {len(roster)} people are on board. Lower it, or "
            f"write [{carriers}] for the person of that name."
        )
    draws = stream(scenario.seed, run, "carriers").random(len(roster))
    return np.argsort(draws + roster.crew)[:carriers]
