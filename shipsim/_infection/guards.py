"""What stands between people and infection on one day."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part


class Barriers(NamedTuple):
    """The share of infection that gets out of and into each person, for one route."""

    outward: NDArray[np.float64]
    inward: NDArray[np.float64]
    through_mask: NDArray[np.float64]
    masks_off: NDArray[np.bool_]
    """By room."""
    room_of_cell: NDArray[np.int32]


@dataclass(frozen=True)
class Guards:
    """Arrays are by person, unless they say otherwise."""

    mixing: NDArray[np.bool_]
    """On board, and not isolated."""
    susceptibility: NDArray[np.float64]
    masked: NDArray[np.bool_]
    mask_efficacy: float
    mask_air_efficacy: float
    masks_off: NDArray[np.bool_]
    """By room."""
    least_air_changes: NDArray[np.float64]
    """By room."""
    room_of_cell: NDArray[np.int32]

    def barriers(self, air: bool) -> Barriers:
        """The form that kernels take."""
        through_mask = 1 - self.masked * float(
            self.mask_air_efficacy if air else self.mask_efficacy
        )
        outward = self.mixing.astype(np.float64)
        inward = outward * self.susceptibility
        return Barriers(outward, inward, through_mask, self.masks_off, self.room_of_cell)


@hot_part
def passing(barriers: Barriers, source: int, person: int, room: int) -> float:
    """The share of infection that gets from one person to another in a room."""
    masks = barriers.through_mask[source] * barriers.through_mask[person]
    exposed = barriers.outward[source] * barriers.inward[person]
    return exposed if barriers.masks_off[room] else exposed * masks
