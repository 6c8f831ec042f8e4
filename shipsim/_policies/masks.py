"""Masks, which people take up in one random order and then keep on."""

import numpy as np
from numpy.typing import NDArray

from shipsim._scenario.crowd import Masks


def masked_share(masks: Masks, days_in_force: int) -> float:
    """The share masked on a day. `days_in_force` is 1 on the day of `from`, and less before."""
    if days_in_force < 1 or (masks.target is None and masks.step is None):
        return masks.ratio
    target = max(1.0 if masks.target is None else masks.target, masks.ratio)
    return target if masks.step is None else min(target, masks.ratio + masks.step * days_in_force)


def wearers(order: NDArray[np.intp], share: float, people: int) -> NDArray[np.intp]:
    """The first in the order, up to that share of everyone who embarked."""
    return order[: int(share * people + 0.5 + 1e-9)]
