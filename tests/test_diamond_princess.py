"""The full-size voyage against what was counted on real ships."""

import runpy
from pathlib import Path

import pytest

import shipsim
from shipsim._disk.bundled import bundled
from shipsim._modes import mode_named


@pytest.mark.parametrize("name", bundled("scenario"))
def test_every_bundled_scenario_is_sound(name):
    scenario = shipsim.load_scenario(name)
    notes = mode_named(scenario.mode).check(scenario)
    assert scenario.description
    assert scenario.mode != "crowd" or notes == []


@pytest.mark.slow
def test_fresh_outbreaks_confirm_about_621_cases():
    result = shipsim.run("diamond-princess", seed=3)
    runs, daily = result.runs, result.daily.query("day == 31")
    assert runs.query("took_off == 1")["confirmed"].median() == pytest.approx(621, rel=0.2)
    assert (runs["trips_not_arrived"] <= runs["trips"] / 1000).all()
    assert (daily["on_board"] + daily["evacuated"]).between(3711 - 4, 3711 - 1).all()


@pytest.mark.slow
@pytest.mark.parametrize("made", [False, True])
def test_close_contacts_are_those_measured_on_a_half_full_ship(made):
    script = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "close_contacts.py"))
    medians = script["close_contacts"](days=1, made=made).groupby("role")["contacts"].median()
    assert 10 <= medians["passenger"] <= 36
    assert 6 <= medians["crew"] <= 18
