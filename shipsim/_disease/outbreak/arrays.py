"""The arrays that the outbreak's kernels read and write."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import Records

NO_CASE = -1

CASE = np.dtype(
    [
        ("infected", "f8"),
        ("infectious", "f8"),
        ("onset", "f8"),  # infinite for those who never fall ill
        ("recovered", "f8"),
        ("infectiousness", "f8"),
        ("confirmed", "f8"),  # infinite until the ship knows
        ("apart_from", "f8"),  # infinite until isolation is ordered
        ("apart_until", "f8"),
        ("person", "i4"),
        ("source", "i4"),  # NOBODY for the first carriers
        ("cell", "i4"),
        ("confirmed_on", "i4"),  # the day, or 0
        ("by_air", "?"),
        ("reports", "?"),  # whether they go to the doctor once ill
        ("reached", "?"),  # whether an order of isolation would reach them
    ],
    align=True,
)

RUN = np.dtype(
    [
        ("key", "u8"),  # of all its draws
        ("scale", "f8"),
        ("isolating_since", "f8"),  # infinite on a day without that measure
        *((name, "i8") for name in ("cases", "confirmed", "tests")),
        *((name, "i8") for name in ("evacuated", "evacuated_infected")),
        *((name, "i8") for name in ("first_aloft", "end_aloft")),  # its hits in the air at midnight
    ]
)

STATES = ("latent", "presymptomatic", "symptomatic", "asymptomatic", "recovered")

TERMS = np.dtype(
    [
        *((name, "f8") for name in ("latent_days", "presymptomatic_days", "later_days")),
        *((name, "f8") for name in ("duration_shape", "asymptomatic_share")),
        *((name, "f8") for name in ("asymptomatic_infectiousness", "reported_share")),
        *((name, "f8") for name in ("contact_per_day", "quanta_per_day")),  # at a scale of 1
        *((name, "f8") for name in ("through_mask", "air_through_mask")),
        ("breathing", "f8", 2),  # seated and serving, as shares of the greater
        *((name, "f8") for name in ("isolation_share", "isolation_delay", "isolation_days")),
        *((name, "?") for name in ("isolates_the_ill", "removes")),
        ("days", "i8"),
    ],
    align=True,
)

ROOM = np.dtype(
    [
        ("loss", "f8"),  # of what is in the air, a day
        ("breathed", "f8"),  # the chance that one place's occupant takes in a quantum, at most
        ("masks_off", "?"),
        ("first_cell", "i8"),
        ("cells", "i8"),
    ],
    align=True,
)

HIT = np.dtype(
    [("time", "f8"), ("source", "i4"), ("cell", "i4"), ("position", "i4"), ("by_air", "?")],
    align=True,
)
"""The first hit that awaits a person today. `position` is theirs in the heap, or NO_CASE."""

ALOFT = np.dtype(
    [
        *((name, "f8") for name in ("since", "lands")),
        ("endurance", "f8"),  # the extra ventilation, times days, that it outlasts
        ("needs", "f8"),  # the share of a full breath, past all guards, that it takes to infect
        *((name, "i4") for name in ("source", "room", "place", "cell")),
    ]
)
"""A hit on its way through a room's air."""


class Board(NamedTuple):
    """The state of some runs. Arrays are by run and then by person, unless they say otherwise."""

    runs: Records
    ashore: NDArray[np.bool_]
    isolated: NDArray[np.bool_]
    """For the whole day. Once it is over, also the cases who are then in isolation."""
    masked: NDArray[np.bool_]
    susceptibility: NDArray[np.float32]
    tested_on: NDArray[np.int16]
    """The day of the last test, or 0."""
    case_of: NDArray[np.int32]
    cases: Records
    """In order of infection. Only as many as the run's `cases` are filled in."""
    extra_loss: NDArray[np.float32]
    """By run and room: what today's ventilation adds to its `loss`."""


class World(NamedTuple):
    """What holds for all the runs of a scenario."""

    terms: Records
    rooms: Records
    room_of_cell: NDArray[np.int32]
    cells_by_room: NDArray[np.int64]


class Queue(NamedTuple):
    """One run's hits of one day, as a heap of persons."""

    hits: Records
    heap: NDArray[np.int32]
    size: NDArray[np.int64]
