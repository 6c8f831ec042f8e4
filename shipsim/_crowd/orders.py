"""The measures of one day that change where people go."""

import hashlib
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray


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
