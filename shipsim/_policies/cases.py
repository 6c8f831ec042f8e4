"""Policies that find cases and take people out of the crowd."""

import numpy as np

from shipsim._policies.bridge import Bridge
from shipsim._policies.measure import Measure, in_turn
from shipsim._policies.policy import Policy
from shipsim._scenario import policies
from shipsim._scenario.schema import day_number


class Reporting(Policy):
    """With or without tests, a share of the ill see the ship's doctor, and count as confirmed."""

    def act(self, bridge: Bridge) -> None:
        state = bridge._state
        reports = bridge.draws("reporting") < state.scenario.outbreak.reported_share
        state.confirmed_on[bridge.symptomatic & reports & ~bridge.confirmed] = bridge.day


class Testing(Measure[policies.Testing]):
    """Tests go to the symptomatic, then to cabin mates of cases, then to the rest."""

    def act(self, bridge: Bridge) -> None:
        state, keys, ill = bridge._state, self.keys, bridge.symptomatic
        cabins = state.setup.roster.cabins
        priority = np.where(ill, 0, np.where(np.isin(cabins, cabins[bridge.confirmed]), 1, 2))
        due = bridge.day - state.tested_on >= keys.retest_days
        if state.illness is not None:
            due |= ill & (state.tested_on - 1 < state.illness.onset)
        order = np.lexsort((bridge.draws("testing"), state.tested_on, priority))
        order = order[(due & bridge.aboard & ~bridge.confirmed)[order]]
        bridge.test(order[: self._capacity(bridge)], keys.sensitivity, keys.positive_days)

    def _capacity(self, bridge: Bridge) -> int:
        if isinstance(per_day := self.keys.per_day, int):
            return per_day
        by_day = {day_number(bridge._state.scenario, key): n for key, n in per_day.items()}
        begun = [day for day in by_day if day <= bridge.day]
        return by_day[max(begun)] if begun else 0


class Isolation(Measure[policies.Isolation]):
    """The ill are isolated for some days, or taken ashore."""

    def __init__(self, keys: policies.Isolation) -> None:
        super().__init__(keys)
        self._noticed_on = np.array(np.inf)

    def act(self, bridge: Bridge) -> None:
        keys = self.keys
        ill = bridge.confirmed | (bridge.symptomatic & (keys.who == "symptomatic"))
        ill &= bridge.draws("isolation") < keys.share
        self._noticed_on = np.minimum(self._noticed_on, np.where(ill, bridge.day, np.inf))
        days_in = bridge.day - self._noticed_on - keys.delay_days
        if keys.remove:
            bridge.evacuate(days_in >= 0)
        else:
            bridge.isolate((days_in >= 0) & (days_in < keys.days))


class Evacuation(Measure[policies.Evacuation]):
    """People leave cabin by cabin, whatever their state, and passengers before crew."""

    def act(self, bridge: Bridge) -> None:
        crew = bridge._state.setup.roster.crew
        roles = [~crew, crew] if self.keys.who == "everyone" else [~crew]
        order = np.concatenate([in_turn(bridge, r & bridge.aboard, "evacuation") for r in roles])
        bridge.evacuate(order[: self.keys.per_day])
