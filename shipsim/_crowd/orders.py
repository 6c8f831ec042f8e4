"""The measures of one day that change where people go, and who is left with nowhere to go."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.setup import Setup, WalkInputs


@dataclass
class Orders:
    """Policies fill these in each morning, and the voyage obeys them."""

    confined: NDArray[np.bool_]
    """Who keeps to the cabin."""
    in_quarantine: NDArray[np.bool_]
    """The passengers whose cabins are in quarantine, and the crew who turn to its duties."""
    open_share: NDArray[np.float64]
    """The share of each room's seats that may be used."""
    meal_shifts_s: tuple[float, ...] = (0.0,)
    """How much later than usual each group of cabins eats."""
    ill: NDArray[np.bool_] | None = None
    """Who has symptoms at dawn. Only a user's `Person` asks, so it is no part of the digest."""

    @classmethod
    def none(cls, people: int, rooms: int) -> Self:
        """An ordinary day."""
        return cls(np.zeros(people, np.bool_), np.zeros(people, np.bool_), np.ones(rooms))

    def digest(self) -> str:
        """Equal for equal orders."""
        parts = (np.asarray(value).tobytes() for key, value in vars(self).items() if key != "ill")
        return hashlib.sha256(b"".join(parts)).hexdigest()[:24]


def seat_limits(setup: WalkInputs, orders: Orders) -> NDArray[np.int64]:
    """How many may be in each pool of spots at once."""
    share, sizes = orders.open_share, np.diff(setup.layout.spots.first)
    return (sizes * np.append(share, share > 0) + 1e-9).astype(np.int64)


def shut_out(setup: Setup, orders: Orders) -> NDArray[np.bool_]:
    """Those who would go out, but have no open room in any of their outings."""
    return _without(setup, orders, lambda pool: True)


def unfed(setup: Setup, orders: Orders) -> NDArray[np.bool_]:
    """Those who would sit down in a restaurant, but have none open."""
    rooms = setup.layout.ship.rooms
    return _without(
        setup, orders, lambda pool: pool < len(rooms) and rooms[pool].kind == "restaurant"
    )


def _without(setup: Setup, orders: Orders, counts: Callable[[int], bool]) -> NDArray[np.bool_]:
    left = np.zeros(len(setup.roster), np.bool_)
    if (orders.open_share < 1).any():
        limits = seat_limits(setup, orders)
        for pools, people in setup.usual_pools.items():
            usual = list(filter(counts, pools))
            left[people] = bool(usual) and not limits[usual].any()
    return left
