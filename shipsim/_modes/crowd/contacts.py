"""Who met whom on a watched day."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from shipsim._base.records import Table
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import TICKS_PER_S
from shipsim._modes.crowd.watched import Watched


def contacts_of(day: Watched, setup: Setup) -> Table:
    """People and places are numbers. A contact counts, in full, if both were there as it began."""
    today, ticks = day.walked, day.walked.contact_ticks
    a, b, began = today.contacts["a"], today.contacts["b"], today.contacts["end"] - ticks
    rooms, began = setup.layout.grid.room[today.contacts["cell"]], began - today.first_tick
    real = day.absences.really_in(rooms, a, began) & day.absences.really_in(rooms, b, began)
    return {
        "day": np.full(real.sum(), day.day),
        "a": a[real],
        "b": b[real],
        "place": rooms[real],
        "start_s": began[real] / TICKS_PER_S,
        "seconds": ticks[real] / TICKS_PER_S,
    }


def named(contacts: Table, people: Sequence[str], places: Sequence[str]) -> pd.DataFrame:
    """The contacts, with a name in place of each number."""
    names = {"a": people, "b": people, "place": places}
    return pd.DataFrame(contacts | {k: np.array(v, object)[contacts[k]] for k, v in names.items()})
