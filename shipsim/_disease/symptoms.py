"""Which cases count as having fallen ill: those with symptoms while their voyage lasted."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import Records
from shipsim._disease.state import State


def voyage_ends(state: State, cases: Records) -> NDArray[Any]:
    """The day on which each case's last voyage ends. The crew sail for as long as the run does."""
    home = (cases["voyage"].astype(np.intp) + 1) * state.scenario.days
    return np.where(state.setup.roster.crew[cases["person"]], state.day, home)


def fell_ill(state: State, cases: Records) -> NDArray[np.bool_]:
    """Who has had symptoms so far, between boarding and the end of their last voyage."""
    end = np.minimum(voyage_ends(state, cases), state.day)
    return (cases["onset"] <= end) & (cases["infected"] < cases["well"])
