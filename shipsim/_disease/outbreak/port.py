"""Infection that passengers catch ashore, on a day in port."""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import lean_kernel
from shipsim._disease.outbreak.arrays import BY_CONTACT, Board, World
from shipsim._disease.outbreak.chance import CARRIES, key_of, uniform
from shipsim._disease.outbreak.guards import openness
from shipsim._disease.outbreak.illness import infect


@lean_kernel
def infect_in_port(board: Board, world: World, shares: NDArray[np.float64], day: int) -> None:
    """At noon, each passenger is exposed with their run's chance. These cases have no source."""
    for r in range(len(shares)):
        key = key_of(board.runs[r]["key"], CARRIES, 0, day)
        for person in range(len(board.crew) if shares[r] > 0 else 0):
            chance = 0.0 if board.crew[person] else shares[r] * openness(board, world, r, person)
            if uniform(key, person) < chance:
                infect(board, world, r, person, day - 0.5, BY_CONTACT)
