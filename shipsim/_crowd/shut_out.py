"""Who is left with nowhere to go when rooms are closed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup, WalkInputs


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
