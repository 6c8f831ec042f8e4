"""Whether runs that share a few walks agree with runs that each have one, on the river cruiser.

It walks 400 voyages, and takes about seven minutes on two cores.
"""

import pandas as pd

import shipsim

KEYS = {"format": 1, "infection.rule": "outbreak", "days": 14, "detail_runs": 0, "runs": 400}
MEASURES = {"none": {}, "quarantine at 3 cases": {"quarantine.at_cases": 3}}

if __name__ == "__main__":
    tables = {}
    for walks in (400, 8, 2):
        base = shipsim.load_scenario("basic", KEYS | {"walks": walks})
        pair = [shipsim.load_scenario(base, keys | {"name": n}) for n, keys in MEASURES.items()]
        infected = shipsim.compare(pair).runs.groupby("scenario")["infected"]
        tables[walks] = infected.agg(["mean", "sem", "std"])
    print(pd.concat(tables, names=["walks"]).round(1))
