"""The measures of one day that change where people go."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray


@dataclass
class Orders:
    """Policies fill these in each morning, and the voyage obeys them."""

    confined: NDArray[np.bool_]
    """Who keeps to the cabin."""
    open_share: NDArray[np.float64]
    """The share of each room's seats that may be used."""
    quarantine: bool = False
    """Whether routines turn to their quarantine outings."""
    meal_shifts_s: tuple[float, ...] = (0.0,)
    """How much later than usual each group of cabins eats."""

    @classmethod
    def none(cls, people: int, rooms: int) -> Self:
        """An ordinary day."""
        return cls(np.zeros(people, np.bool_), np.ones(rooms))
