"""Where the room-level kernel finds its input, and puts its figures."""

from typing import NamedTuple

from shipsim._modes.seaij.cabins import Compositions, Floats

PARAMETERS = (
    *("alpha1", "alpha2", "beta1", "beta2", "beta_r1", "beta_r2"),
    *("c_pp1", "c_pp2", "c_pw1", "c_pw2", "c_ww1", "c_ww2"),
)
ALPHA1, ALPHA2, BETA1, BETA2, BETA_R1, BETA_R2, C_PP, _, C_PW, _, C_WW, _ = range(12)

S, E, A, I = range(4)  # noqa: E741
INFECTED, IN_ROOM, NEW_A, NEW_I, ISOLATED_A, ISOLATED_I, LEFT, LEFT_E = range(4, 12)
BY_A, BY_I, BY_CARRIERS, FIGURES = range(12, 16)
"""A log has these figures for each day and group: the people at its end, and what it brought.
`BY_A` and `BY_I` count the infections that the group's A and I caused, in either group."""

PLAN = ("passengers", "crew", "either", "asymptomatic_share", "leavers", "carriers_a", "carriers_i")
EITHER, ASYMPTOMATIC, LEAVERS, CARRIERS_A, CARRIERS_I = range(2, 7)


class Voyage(NamedTuple):
    """All that a fit leaves alone. Group 0 is the passengers, and group 1 the crew."""

    compositions: Compositions
    cabins: Floats
    """By group and composition, at the start."""
    reach: tuple[int, int]
    """For each group, how many of the compositions its cabins can take."""
    plan: Floats
    """A row for each day, with the columns of `PLAN`. The first three are cases to isolate."""
    quarantine_day: int
    gamma1: float
    gamma2: float
    mu: float
