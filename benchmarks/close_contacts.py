"""Close contacts on half-full cruise ships, as Pung et al. (2022) counted them."""

import numpy as np
import pandas as pd

import shipsim
from shipsim._crowd.crowd import Crowd
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import TICKS_PER_S


def close_contacts(days: int = 2, made: bool = False) -> pd.DataFrame:
    """For each person and day, the others who were within 2 m for 15 minutes in all."""
    if made:
        ship = shipsim.make_ship(passengers=2000, crew=800)
        scenario = shipsim.load_scenario("diamond-princess", {"people": None, "routines": None})
        scenario = shipsim.load_scenario(scenario, {"ship": ship, "people.passengers": 1000})
    else:
        scenario = shipsim.load_scenario("diamond-princess", {"people.passengers": 1333})
    setup = Setup(shipsim.load_scenario(scenario, {"infection.distance_m": 2}))
    voyage, found = Crowd(setup, walk=1), []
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
    for made in (False, True):
        print("A ship made for 2,000 and 800" if made else "The Diamond Princess")
        table = close_contacts(made=made)
        for by in ("role", "job"):
            print(table.groupby(by)["contacts"].quantile([0.25, 0.5, 0.75]).unstack())
