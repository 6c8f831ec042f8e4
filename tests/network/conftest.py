import pandas as pd
import pytest
from builders import write_csv

import shipsim
from shipsim._modes.network import MODE


@pytest.fixture
def network(tmp_path):
    """A scenario, with keys of [network] as keywords. `edges` are the rows of its graph."""

    def make(edges=None, header="a,b", top=None, **keys):
        if edges is not None:
            name = f"edges-{len(list(tmp_path.iterdir()))}.csv"
            keys["graph"] = write_csv(tmp_path / name, header, edges)
        keys = {f"network.{key.replace('__', '.')}": value for key, value in keys.items()}
        return shipsim.load_scenario("network", keys | (top or {}))

    return make


@pytest.fixture
def boat(network):
    """The same on a synthetic graph of about 300 passengers and 100 crew."""

    def make(top=None, **keys):
        people = {"people.passengers": 300, "people.crew": 100}
        graph = {"passenger_edges": 10, "crew_edges": 4, "graphs": 3, "beta": 0.04}
        return network(top=people | (top or {}), **graph | keys)

    return make


@pytest.fixture
def outcomes():
    """The rows of runs.csv, without the rest of a study."""

    def simulate(scenario, runs):
        (piece,) = MODE.simulate([scenario], range(1, runs + 1), lambda share: None)
        return pd.DataFrame(piece["runs"]).drop(columns="run")

    return simulate
