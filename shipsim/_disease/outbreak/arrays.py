"""The arrays that the outbreak's kernels read and write. Times are days since the start."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._days.index import IndexedDay
from shipsim._disk.arrays import Records
from shipsim._params.outbreak import MOST_CLEANINGS

NO_CASE = -1
BY_CONTACT, BY_AIR, BY_SURFACE, BY_VOMIT, BY_MEAL, IN_PORT, BOARDED = range(7)
"""How a case was infected: first the `ROUTES` on board, in their order."""
IN_AIR, ON_SURFACES = range(2)
"""The two places in a room where a hit can wait."""
STATES = ("latent", "presymptomatic", "symptomatic", "asymptomatic", "recovered")
OUTCOMES = ("admitted", "critical", "death")
ISOLATED = ("confirmed", "reported", "symptomatic")
THE_CONFIRMED, THE_REPORTED, THE_ILL = range(3)


def _each(kind: str, *names: str) -> list[tuple[str, str]]:
    return [(name, kind) for name in names]


CASE = np.dtype(
    [
        ("caught", "f8"),
        ("infected", "f8"),  # the same, or the moment of boarding if that is later
        ("infectious", "f8"),
        ("onset", "f8"),  # infinite for those who never fall ill
        ("well", "f8"),  # the end of the illness, or of the stage that stands in its place
        ("recovered", "f8"),  # the end of infectiousness
        *_each("f8", "reported", "confirmed"),  # each of these is infinite until it is settled
        *_each("f8", "apart_from", "apart_until", "admitted", "left"),
        ("elusiveness", "f8"),  # uniform: an order of isolation reaches the lowest
        ("infectiousness", "f4"),
        ("lingering", "f4"),  # the share of that which is left once they are well
        ("mildness", "f4"),  # uniform: the lowest come forward, and fare worst
        ("slowness", "f4"),  # their delay in coming forward, over the mean
        ("person", "i4"),
        ("source", "i4"),  # the number of a case, or NO_CASE
        ("cell", "i4"),  # only for a case who was infected on board
        *_each("i2", "confirmed_on", "found_on", "result_on"),  # days, or 0
        ("voyage", "i2"),  # on which they boarded, from 0
        ("route", "i1"),
        ("outcome", "i1"),  # how many of OUTCOMES befall them
        *_each("?", "stays_in", "vomits"),
    ],
    align=True,
)

LEVERS = {
    "screened_share": 0.0,  # of those who board
    "hastened_share": 0.0,  # of the ill, who come forward after a mean of `hastened_delay`
    "hastened_delay": 0.0,
    "isolating_since": np.inf,  # the moment from which known cases are isolated
    "washing_share": 0.0,
    "buffet_multiplier": 1.0,  # of the fomite dose that is taken in at a buffet
    "cleaning_hazard": 0.0,  # to a fomite dose, of each cleaning
    "turnaround_hazard": 0.0,  # and of one at midnight, in every room
    "ventilated": 0.0,  # 1 if any room has an `extra_loss`
}
"""What interventions set in each run each morning, with the values of a day without them."""

RUN = np.dtype(
    [
        *_each("u8", "first_key", "key"),  # of all its draws, and of this voyage's
        *_each("f8", "scale", "rate"),  # the second has this voyage's luck in it
        *_each("f8", "prevalence", "crew_prevalence", "crew_susceptibility"),
        *_each("f8", "meal_chance", "meal_portions"),  # the second is a median
        ("meal_on", "i8"),  # a day on which that meal is sure to be served, or 0
        *_each("f8", "reported_share", "report_delay"),
        *_each("f8", *LEVERS),
        *_each("i8", "voyage", "cases", "confirmed", "other_reports", "tests", "turned_away"),
        *_each("i8", "evacuated", "evacuated_infected", "peak_beds", "peak_cabins"),
        ("known", "i8", 2),  # passengers and crew confirmed on this voyage
        ("aboard", "i8", 2),
        *_each("i8", "first_pending", "end_pending"),  # its hits that wait in rooms at midnight
    ]
)

PARAMS = np.dtype(
    [
        ("stage_days", "f8", 4),  # latent, before symptoms, with them, and lingering
        *_each("f8", "duration_shape", "infectiousness_shape"),  # the second is 0 if all are alike
        *_each("f8", "asymptomatic_share", "asymptomatic_infectiousness"),
        *_each("f8", "lingering_infectiousness", "resistant_share", "stay_in_share"),
        ("report_delay_shape", "f8"),
        *_each("f8", "voyage_spread", "other_reports_per_day", "admission_days", "bed_days"),
        *_each("f8", "contact_per_day", "by_hand_share"),  # rates are at a scale of 1
        ("shed_per_day", "f8", 2),  # into the air, and onto surfaces
        ("vomit_doses", "f8", 2),
        *_each("f8", "vomit_share", "vomit_times"),
        *_each("f8", "meal_spread", "meal_infects", "worker_per_day", "worker_portions"),
        ("meal_times", "f8", (3, 2)),
        *_each("f8", "set_meal_from", "set_meal_until", "set_meal_portions"),
        *_each("f8", "through_mask", "air_through_mask", "through_washing"),
        ("breathing", "f8", 2),  # seated and serving, as shares of the greater
        ("cleaned_at", "f8", MOST_CLEANINGS),  # times of day, and then infinity
        *_each("f8", "isolation_share", "isolation_delay", "isolation_days"),
        ("isolation_after", "f8", 2),  # symptoms end, for others and food workers; or infinite
        *_each("i8", "isolates", "voyage_days", "days"),
        *_each("?", "removes", "isolates_in_cabin", "needs_test", "boards_at_any_stage"),
    ],
    align=True,
)

ROOM = np.dtype(
    [
        ("loss", "f8", 2),  # of what is in the air, and on surfaces, a day
        (
            "intake_fraction",
            "f8",
            2,
        ),  # the chance that one place's occupant takes in a dose, at most
        ("weight", "f8"),  # on doses by contact. `intake_fraction` has it already
        ("first_cell", "i8"),
        ("cells", "i8"),
        ("masks_off", "i1", 2),  # for passengers, and for crew
        *_each("?", "cleaned", "buffet", "galley", "restaurant", "public", "set_meal"),
    ],
    align=True,
)

PERSON = np.dtype(
    [("chances", "f8", len(OUTCOMES)), ("cabin", "i4"), *_each("?", "has_a_mate", "food_worker")],
    align=True,
)
"""`chances` are those of someone who falls ill."""

HIT = np.dtype(
    [("time", "f8"), *_each("i4", "source", "cell", "position"), ("route", "i1")], align=True
)
"""The first hit that awaits a person today. `position` is theirs in the heap, or NO_CASE."""

EXPOSURE = np.dtype(
    [
        *_each("f8", "since", "lands"),
        ("hazard", "f8"),  # of the extra ventilation, or the cleaning, that it has met so far
        ("needs", "f8"),  # the share of a full intake, past all guards, that it takes to infect
        ("draws", "u8"),  # the key of its random numbers
        *_each("i4", "source", "room", "place"),
        *_each("i1", "route", "medium", "active"),
    ],
    align=True,
)
"""A hit that waits in a room's air, or on its surfaces. Its `place` counts from the first of the
room's, or from the first of those for serving if it is for someone `active`.
"""

TARGETS = np.dtype(
    [
        ("reach", "f8"),  # the hits from one dose that is left there, were each place filled
        ("wait", "f8"),  # the mean time until a hit lands, in days
        *_each("f8", "resting", "all"),  # the places, each weighted by what its occupant takes in
    ]
)
"""What one room's air, or its surfaces, can infect on one day."""


class RunState(NamedTuple):
    """The state of some runs. Arrays are by run and then by person, unless they say otherwise."""

    runs: Records
    crew: NDArray[np.int8]
    """By person alone: 1 for the crew."""
    ashore: NDArray[np.bool_]
    isolated: NDArray[np.bool_]
    """For the whole day. Once it is over, also the cases who are then in isolation."""
    masked: NDArray[np.bool_]
    susceptibility: NDArray[np.float32]
    tested_on: NDArray[np.int16]
    """The day of the last test, or 0."""
    case_of: NDArray[np.int32]
    cases: Records
    """In order of infection, over all voyages. Only as many as the run's `cases` are filled in."""
    extra_loss: NDArray[np.float32]
    """By run and room: what today's ventilation adds to the loss from its air."""


class ModelConstants(NamedTuple):
    """What holds for all the runs of a scenario."""

    params: Records
    rooms: Records
    people: Records
    cells_by_room: NDArray[np.int64]


class Queue(NamedTuple):
    """One run's hits of one day, as a heap of persons."""

    hits: Records
    heap: NDArray[np.int32]
    times: NDArray[np.float64]
    """Of the hits, by position in the heap."""
    size: NDArray[np.int64]


class RunDay(NamedTuple):
    """One run, in row `r` of the state, on one day: all that it takes to deal that day's hits."""

    state: RunState
    model: ModelConstants
    today: IndexedDay
    queue: Queue
    r: int
    day: int
    targets: Records
    """By medium and room."""
    sittings: NDArray[np.int32]
    """By person: room to note who dines at a contaminated meal."""


class Curve(NamedTuple):
    """How a test finds infection: by the days since it was caught, or else at one `sensitivity`."""

    days: NDArray[np.float64]
    positive: NDArray[np.float64]
    sensitivity: float = 0.0
    positive_days: float = 0.0
