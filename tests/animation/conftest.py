import pytest
from builders import ferry, scenario_on

from shipsim._api.animation import stretch_of
from shipsim._modes.crowd.replay import replay_of


@pytest.fixture
def voyage(tmp_path):
    """The ferry, with half of its people masked, and risks that differ by day 3."""
    return scenario_on(tmp_path, ferry(), days=3, seed=5, masks__ratio=0.5)


@pytest.fixture
def replay():
    def make(scenario, day, from_="00:00", to="24:00", run=1):
        stretch = stretch_of(scenario, run, day, from_, to)
        return replay_of(scenario, stretch, lambda share: None)

    return make
