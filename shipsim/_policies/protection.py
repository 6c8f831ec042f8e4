"""Policies that guard people where they are: masks, immunity and ventilation."""

import numpy as np
from numpy.typing import NDArray

from shipsim._policies.bridge import Bridge
from shipsim._policies.measure import Measure, share_of
from shipsim._policies.policy import Policy
from shipsim._scenario import policies
from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS


def masked_share(masks: policies.Masks, days_in_force: int) -> float:
    """The share masked on a day. `days_in_force` is 1 on the day of the start, and less before."""
    if days_in_force < 1 or (masks.target is None and masks.step is None):
        return masks.ratio
    target = max(1.0 if masks.target is None else masks.target, masks.ratio)
    return target if masks.step is None else min(target, masks.ratio + masks.step * days_in_force)


class FirstMasks(Policy):
    """The share who wear a mask from day 1."""

    def __init__(self, keys: policies.Masks, order: NDArray[np.intp]) -> None:
        self._share, self._order = keys.ratio, order

    def act(self, bridge: Bridge) -> None:
        bridge.mask(share_of(self._order, self._share, len(bridge.aboard)))


class MoreMasks(Measure[policies.Masks]):
    """More people take up masks, in the same random order, and keep them on."""

    def __init__(self, keys: policies.Masks, order: NDArray[np.intp]) -> None:
        super().__init__(keys)
        self._order, self._days = order, 0

    def act(self, bridge: Bridge) -> None:
        self._days += 1
        bridge.mask(share_of(self._order, masked_share(self.keys, self._days), len(bridge.aboard)))


class Immunity(Measure[policies.Immunity]):
    """A share of each role is protected."""

    def act(self, bridge: Bridge) -> None:
        order, crew = np.argsort(bridge.draws("immunity")), bridge._state.setup.roster.crew
        for role, share in ((~crew, self.keys.passengers), (crew, self.keys.crew)):
            bridge.immunise(share_of(order[role[order]], share), self.keys.efficacy)


class Ventilation(Measure[policies.Ventilation]):
    """More fresh air."""

    def act(self, bridge: Bridge) -> None:
        places = self.keys.places or CABIN_KINDS + VENUE_KINDS
        bridge.ventilate(places, self.keys.air_changes_per_hour)
