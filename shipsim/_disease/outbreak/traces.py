"""What one run's cases did in a day that is over, and what it left on surfaces. Only films ask.

The outbreak follows single hits, and adds up no dose. A room's load here is the mean of what those
hits stand for, from the same rates, bouts and cleanings.
"""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import hot_part, lean_kernel
from shipsim._crowd.walking.state import DAY_TICKS, Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import ON_SURFACES, ModelConstants
from shipsim._disease.outbreak.contact import kept_to, shedding
from shipsim._disease.outbreak.rooms import bout, bouts, cleaned

TRACE = np.dtype(
    [("since", "f8"), ("until", "f8"), ("doses", "f8"), ("person", "i4"), ("room", "i4")]
)
"""Someone in a room, and what they leave on its surfaces. A bout of vomiting takes no time."""


@lean_kernel
def list_kept(
    model: ModelConstants, runs: Records, cases: Records, day: int, found: Records
) -> int:
    """The spells in which cases keep to their cabins. The count may be more than `found` holds."""
    run, count = runs[0], 0
    for case in cases:
        since = day - 1.0
        while since < day:
            until = _next_change(run, case, since, day)
            room = kept_to(model, run, case, (since + until) / 2)
            if room >= 0:
                count = _add(found, count, case, room, since, until, 0.0)
            since = until
    return count


@lean_kernel
def list_soilings(
    model: ModelConstants,
    runs: Records,
    cases: Records,
    today: IndexedDay,
    day: int,
    found: Records,
) -> int:
    """The bouts, and the spells of steady shedding. The count may be more than `found` holds."""
    run, params, count = runs[0], model.params[0], 0
    for case in cases:
        strength, person = run["rate"] * case["infectiousness"], case["person"]
        for which in range(bouts(run, params, case, day)):
            time, room = bout(model, today, run, case, which, day)
            if room >= 0:
                doses = strength * params["vomit_doses"][ON_SURFACES]
                count = _add(found, count, case, room, time, time, doses)
        for stay in today.stays[today.first_stay[person] : today.first_stay[person + 1]]:
            since, end = day - 1 + stay["start"] / DAY_TICKS, day - 1 + stay["end"] / DAY_TICKS
            while since < end:
                until = _next_change(run, case, since, end)
                share = shedding(model, run, case, (since + until) / 2, stay["room"])
                doses = share * strength * params["shed_per_day"][ON_SURFACES] * (until - since)
                if doses > 0:
                    count = _add(found, count, case, stay["room"], since, until, doses)
                since = until
    return count


@lean_kernel
def add_up(
    model: ModelConstants,
    runs: Records,
    soilings: Records,
    day: int,
    times: NDArray[np.float64],
    loads: NDArray[np.float64],
) -> None:
    """Fill in the doses by time and room, given those at dawn and zeros after.

    `times` rise from dawn to midnight, and include those of the cleanings.
    """
    run = runs[0]
    for soiling in soilings:
        room, span = soiling["room"], soiling["until"] - soiling["since"]
        loss = model.rooms[room]["loss"][ON_SURFACES]
        for step in range(1, len(times)):
            since = max(soiling["since"], times[step - 1])
            until = min(soiling["until"], times[step])
            if since <= until:
                share = -math.expm1(-loss * (until - since)) / (loss * span) if span else 1.0
                left = _lasting(model, run, room, day, until, times[step])
                loads[step, room] += soiling["doses"] * share * left
            if soiling["until"] <= times[step]:
                break
    for step in range(1, len(times)):
        for room in range(len(model.rooms)):
            left = _lasting(model, run, room, day, times[step - 1], times[step])
            loads[step, room] += loads[step - 1, room] * left


@hot_part
def _lasting(
    model: ModelConstants, run: Record, room: int, day: int, since: float, until: float
) -> float:
    """The share of a load that outlasts decay and cleaning between two moments of today."""
    decay = model.rooms[room]["loss"][ON_SURFACES] * (until - since)
    return math.exp(-decay - cleaned(model, run, room, day, since, until))


@hot_part
def _next_change(run: Record, case: Record, since: float, end: float) -> float:
    """The first moment before `end` at which `shedding` or `kept_to` may change."""
    until = float(end)
    course = (case["infectious"], case["onset"], case["well"], case["recovered"])
    for time in course + (case["apart_from"], case["apart_until"], run["isolating_since"]):  # noqa: RUF005
        if since < time < until:
            until = time
    return until


@hot_part
def _add(
    found: Records, count: int, case: Record, room: int, since: float, until: float, doses: float
) -> int:
    if count < len(found):
        trace = found[count]
        trace["person"], trace["room"] = case["person"], room
        trace["since"], trace["until"], trace["doses"] = since, until, doses
    return count + 1
