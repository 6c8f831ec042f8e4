"""Close contacts on the half-full Diamond Princess, as Pung et al. (2022) counted them."""

import numpy as np
import pandas as pd

import shipsim
from shipsim._crowd.setup import Setup
from shipsim._crowd.voyage import Voyage
from shipsim._crowd.walking.state import TICKS_PER_S


def close_contacts(days: int = 2) -> pd.DataFrame:
    """For each person and day, the others who were within 2 m for 15 minutes in all."""
    keys = {"people.passengers": 1333, "infection.distance_m": 2}
    setup = Setup(shipsim.load_scenario("diamond-princess", keys))
    voyage, found = Voyage(setup, run=1), []
    for _ in range(days):
        voyage.step()
        contacts = pd.DataFrame(voyage.today.contacts)
        ticks = pd.Series(voyage.today.contact_ticks)
        totals = ticks.groupby([contacts["a"], contacts["b"]]).sum()
        pairs = totals[totals >= 15 * 60 * TICKS_PER_S].index.to_frame()
        counts = np.bincount(pairs.to_numpy().ravel(), minlength=len(setup.roster))
        found.append(pd.DataFrame(setup.particulars | {"contacts": counts}))
    return pd.concat(found)


if __name__ == "__main__":
    table = close_contacts()
    for by in ("role", "job"):
        print(table.groupby(by)["contacts"].quantile([0.25, 0.5, 0.75]).unstack())
