"""The full-size voyage against what was counted on real ships."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import shipsim
from shipsim._disk.bundled import bundled
from shipsim._modes import mode_named
from shipsim._modes.crowd.stored_walks import replay, store_walk


@pytest.mark.parametrize("name", bundled("scenario"))
def test_every_bundled_scenario_is_sound(name):
    scenario = shipsim.load_scenario(name)
    notes = mode_named(scenario.mode).check(scenario)
    assert scenario.description
    assert scenario.mode != "crowd" or notes == []


@pytest.mark.slow
def test_fresh_outbreaks_confirm_about_621_cases(tmp_path):
    scenario = shipsim.load_scenario("diamond-princess", {"seed": 3})
    walk = store_walk(scenario, 1, tmp_path)
    runs = [(run, scenario.outbreak.scale) for run in range(1, 101)]
    records = replay(scenario, walk, runs, whole=True)
    large = [r.outcomes["confirmed"] for r in records if r.outcomes["infected"] >= 50]
    assert np.median(large) == pytest.approx(621, rel=0.2)
    assert walk.figures.not_arrived <= walk.figures.trips / 1000
    for daily in (record.tables["daily"] for record in records):
        assert daily["on_board"][-1] + daily["evacuated"][-1] == 3711 - 2


@pytest.mark.slow
def test_close_contacts_are_those_measured_on_a_half_full_ship():
    script = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "close_contacts.py"))
    medians = script["close_contacts"](days=1).groupby("role")["contacts"].median()
    assert 10 <= medians["passenger"] <= 36
    assert 6 <= medians["crew"] <= 18
