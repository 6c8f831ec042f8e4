"""The base of the policies that a scenario's tables set."""

from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from shipsim._policies.bridge import Bridge
from shipsim._policies.policy import Policy
from shipsim._scenario.policies import Start

Keys = TypeVar("Keys", bound=Start)


class Measure(Policy, Generic[Keys]):
    """A policy with its table."""

    def __init__(self, keys: Keys) -> None:
        super().__init__(
            start=keys.from_, at_cases=keys.at_cases, until=getattr(keys, "until", None)
        )
        self.keys = keys


def in_turn(bridge: Bridge, among: NDArray[np.bool_], purpose: str) -> NDArray[np.intp]:
    """Some people in a random order that holds all voyage, with cabin mates side by side."""
    heads = bridge._state.setup.roster.cabin_heads
    order = np.argsort(bridge.draws(purpose)[heads], kind="stable")
    return order[among[order]]


def share_of(order: NDArray[np.intp], share: float, people: int | None = None) -> NDArray[np.intp]:
    """The first in an order, up to a share of its length, or of `people`."""
    return order[: int(share * (len(order) if people is None else people) + 0.5 + 1e-9)]
