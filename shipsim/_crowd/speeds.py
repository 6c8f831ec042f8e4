"""Walking speeds, uniform within each group of the IMO's guidelines (MSC.1/Circ.1533)."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The share of passengers, then the least and greatest m/s on the flat, up stairs and down stairs.
GROUPS = {
    "women_under_30": (0.07, 0.93, 1.55, 0.47, 0.79, 0.56, 0.94),
    "women_30_to_50": (0.07, 0.71, 1.19, 0.44, 0.74, 0.49, 0.81),
    "women_over_50": (0.16, 0.56, 0.94, 0.37, 0.61, 0.45, 0.75),
    "women_impaired_1": (0.10, 0.43, 0.71, 0.28, 0.46, 0.34, 0.56),
    "women_impaired_2": (0.10, 0.37, 0.61, 0.23, 0.39, 0.29, 0.49),
    "men_under_30": (0.07, 1.11, 1.85, 0.50, 0.84, 0.76, 1.26),
    "men_30_to_50": (0.07, 0.97, 1.62, 0.47, 0.79, 0.64, 1.07),
    "men_over_50": (0.16, 0.84, 1.40, 0.38, 0.64, 0.50, 0.84),
    "men_impaired_1": (0.10, 0.64, 1.06, 0.29, 0.49, 0.38, 0.64),
    "men_impaired_2": (0.10, 0.55, 0.91, 0.25, 0.41, 0.33, 0.55),
}
_CREW = {"women_under_30": 1.0, "men_under_30": 1.0}


class Gait(NamedTuple):
    """By person."""

    speeds: NDArray[np.float64]
    """On the flat, up stairs and down stairs."""
    impaired: NDArray[np.bool_]
    """Who takes a lift whenever there is one."""


def draw_gait(
    crew: NDArray[np.bool_],
    given: NDArray[np.float64],
    weights: Mapping[Any, float],
    random: np.random.Generator,
) -> Gait:
    """`given` holds the manifest's speeds, or NaN. Only a drawn speed can mean impairment."""
    table = np.array(list(GROUPS.values()))
    which, how_fast = random.random((len(crew), 2)).T

    def pick(mix: Mapping[Any, float]) -> NDArray[np.intp]:
        edges = np.cumsum([mix.get(name, 0) for name in GROUPS] if mix else table[:, 0])
        return np.searchsorted(edges, which * edges[-1], side="right")

    group = np.where(crew, pick(_CREW), pick(weights))
    rows, impaired = table[group], np.array(["impaired" in name for name in GROUPS])[group]
    speeds = rows[:, 1::2] + how_fast[:, None] * (rows[:, 2::2] - rows[:, 1::2])
    # Someone given only a flat speed is as much slower on stairs as their group is.
    speeds *= np.nan_to_num(given[:, :1] / speeds[:, :1], nan=1.0)
    return Gait(np.where(np.isnan(given), speeds, given), impaired & np.isnan(given[:, 0]))
