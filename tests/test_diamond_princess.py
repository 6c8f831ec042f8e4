"""The full-size voyage against what was counted on real ships."""

import runpy
from pathlib import Path

import pytest

import shipsim
from shipsim._disk.bundled import bundled
from shipsim._modes import mode_named

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


@pytest.mark.parametrize("name", bundled("scenario"))
def test_every_bundled_scenario_is_sound(name):
    scenario = shipsim.load_scenario(name)
    notes = mode_named(scenario.mode).check(scenario)
    assert scenario.description
    assert scenario.mode != "crowd" or notes == []


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return lambda name: runpy.run_path(str(BENCHMARKS / f"{name}.py"))


def misses(found, targets):
    return {
        name: found[name] for name, (low, high) in targets.items() if not low <= found[name] <= high
    }


@pytest.mark.slow
def test_outbreaks_of_her_size_have_her_detail(benchmark):
    script = benchmark("diamond_facts")
    matched, every_run = script["facts"](
        shipsim.load_scenario("diamond-princess", {"seed": 2}), 3000
    )
    assert len(matched) >= 40
    assert misses(matched.median(), script["TARGETS"]) == {}
    assert (every_run["infected"] < 50).mean() >= script["LEAST_DYING_OUT"]


@pytest.mark.slow
def test_her_trips_arrive_and_her_people_are_conserved():
    result = shipsim.run("diamond-princess", runs=50, seed=2)
    runs, daily = result.runs, result.daily.query("day == 31")
    assert (runs["trips_not_arrived"] <= runs["trips"] / 1000).all()
    assert (daily["on_board"] + daily["evacuated"]).between(3711 - 4, 3711 - 1).all()


@pytest.mark.slow
def test_norovirus_on_her_plan_is_like_the_outbreaks_that_the_cdc_posted(benchmark):
    script = benchmark("norovirus_facts")
    found = script["voyages"](script["on_the_diamond_princess"](seed=2), 20_000)
    assert misses(script["facts"](found), script["TARGETS"]) == {}


@pytest.mark.slow
def test_the_flu_cruise_of_2009_is_an_ordinary_outbreak(benchmark):
    infected, reported = benchmark("flu_and_tests")["flu"]()
    assert infected[0] < 0.089 < infected[-1]
    assert reported[0] < 0.007 < reported[-1]


@pytest.mark.slow
@pytest.mark.parametrize("made", [False, True])
def test_close_contacts_are_those_measured_on_a_half_full_ship(benchmark, made):
    script = benchmark("close_contacts")
    medians = script["close_contacts"](days=1, made=made).groupby("role")["contacts"].median()
    assert 10 <= medians["passenger"] <= 36
    assert 6 <= medians["crew"] <= 18
