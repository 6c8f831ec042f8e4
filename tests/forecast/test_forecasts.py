"""Whole forecasts, on a ferry with 24 passengers and 8 crew."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from builders import crewed_ferry, write_ship

import shipsim
from shipsim._base.progress import Silent
from shipsim._forecast.candidates import simulate_futures, simulate_logs
from shipsim._forecast.options import options_for
from shipsim._forecast.prior import SIDES, draws_at
from shipsim._forecast.question import Asked, question_of
from shipsim._runner.runner import Runner

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
RUNNER = Runner(1, None, None, Silent())
LIST = """Name,Cabin,Role,Date reported
Zebedee Quartz,C1,passenger,2026-03-01
=Ynez Okapi,C2,passenger,2026-03-02
Xerxes Fjord,K0,crew,2026-03-03
"""


@pytest.fixture
def voyage(tmp_path):
    (tmp_path / "log.csv").write_text(LIST)
    return {
        "cases": tmp_path / "log.csv",
        "ship": write_ship(tmp_path / "ferry.geojson", crewed_ferry()),
        **{"disease": "norovirus", "passengers": 24, "crew": 8},
        **{"sailed": "2026-03-01", "arrives": "2026-03-05"},
    }


def answer(voyage, text=None, **keys):
    if text is not None:
        voyage["cases"].write_text(text)
    return shipsim.forecast(**voyage | {"runs": 600, "jobs": 1} | keys).summary["forecast"]


def test_the_command_writes_a_briefing_with_no_name_in_it(voyage, cli, tmp_path):
    words = [
        word for key, value in voyage.items() if key != "cases" for word in (f"--{key}", value)
    ]
    code, printed, errors = cli("forecast", voyage["cases"], *words, "--runs", 600, "--jobs", 1)
    folder = tmp_path / "results" / "forecast"
    found = json.loads((folder / "summary.json").read_text())["forecast"]
    assert (code, found["known"], found["chance_over"]) == (0, 3, {"2%": 1, "3%": 1})
    assert (
        3
        <= found["on_arrival"]["low"]
        <= found["on_arrival"]["median"]
        < found["on_arrival"]["high"]
    )
    assert f"Expect about {found['on_arrival']['median']} cases on arrival on 5 March" in printed
    prevented = [measure["prevented"]["mean"] for measure in found["measures"]]
    assert prevented == sorted(prevented, reverse=True) != prevented[::-1]
    written = [path.read_text("utf-8") for path in folder.iterdir() if path.suffix != ".png"]
    assert not any(
        n in text for n in ("Zebedee", "Okapi", "Fjord") for text in (*written, printed, errors)
    )
    page = (folder / "report.html").read_text("utf-8")
    assert cli("report", folder)[0] == 0
    assert (folder / "report.html").read_text("utf-8") == page
    assert shipsim.load_result(folder).runs["weight"].sum() == pytest.approx(1)


@pytest.mark.parametrize("disease", ["norovirus", "covid-19", "flu"])
def test_no_measure_changes_the_past(voyage, disease):
    scenario = question_of(Asked(**voyage | {"disease": disease})).scenario
    draws = draws_at(np.random.default_rng(1).random((100, len(SIDES))), scenario, 3)
    inputs = {"run": np.arange(1, 101), **draws}
    changed = [option.applied_to(scenario) for option in options_for(scenario, 3)]
    bank = simulate_logs(scenario, 3, "report", inputs, RUNNER)
    usual, *others = simulate_futures(scenario, [scenario, *changed], 3, inputs, RUNNER)
    assert (bank["counts"].cumsum(axis=1) == usual["past"]).all()
    assert len(others) >= 7
    for other in others:
        assert all((other[name] == usual[name]).all() for name in ("past", "infected_so_far"))
    assert others[-1]["infected"].sum() < usual["infected"].sum()
    # A copy of the past that switches gives what a scenario gives that had those tables all along.
    for option, switched in zip(changed, others, strict=True):
        np.testing.assert_equal([switched], simulate_futures(option, [option], 3, inputs, RUNNER))


def test_counting_by_onset_moves_cases_earlier_and_loses_none(voyage):
    scenario = question_of(Asked(**voyage)).scenario
    draws = draws_at(np.random.default_rng(1).random((200, len(SIDES))), scenario, 4)
    inputs = {"run": np.arange(1, 201), **draws}
    found = [simulate_logs(scenario, 4, clock, inputs, RUNNER) for clock in ("report", "onset")]
    report, onset = (table["counts"].cumsum(axis=1) for table in found)
    assert (onset[:, -1] == report[:, -1]).all()
    assert (onset >= report).all()
    assert onset.sum() > report.sum()


def test_no_cases_give_less_than_some(voyage):
    some, none = answer(voyage), answer(voyage, "date,cases\n", today=3)
    assert (none["known"], none["on_arrival"]["median"], none["follows_data"]) == (0, 0, True)
    assert none["chance_over"]["3%"] < 0.5
    assert none["infected_so_far"]["median"] < some["infected_so_far"]["median"]


def test_on_the_day_of_arrival_the_count_is_the_known_one(voyage):
    found = answer(voyage, today="2026-03-05")
    assert (found["on_arrival"], found["measures"]) == ({"median": 3, "low": 3, "high": 3}, [])


def test_counts_that_no_outbreak_has_are_said_first(voyage, tmp_path):
    with pytest.warns(RuntimeWarning, match="cannot follow.*28 new cases on 1 March"):
        found = answer(
            voyage, "date,new cases\n2026-03-01,28\n2026-03-02,0\n", out=tmp_path / "out"
        )
    assert 28 <= found["on_arrival"]["low"] <= found["on_arrival"]["high"] <= 32
    assert '"finding warning">The model cannot follow' in (tmp_path / "out/report.html").read_text(
        "utf-8"
    )


def test_the_workers_do_not_matter(voyage):
    assert answer(voyage, jobs=2) == answer(voyage)


@pytest.mark.slow
@pytest.mark.parametrize("disease", ["norovirus", "covid-19", "flu"])
def test_the_intervals_cover_simulated_outbreaks(monkeypatch, disease):
    monkeypatch.syspath_prepend(BENCHMARKS)
    script = runpy.run_path(str(BENCHMARKS / "forecasts.py"))
    bank, truths = (
        script["prior_outbreaks"](disease, 7, 4, *size) for size in ((20_000,), (5000, 1_000_001))
    )
    found = script["scores"](bank, truths, 4, 10)
    assert found["outbreaks"] == 500
    assert 0.85 <= found["90% covers"] <= 0.97
    assert 0.45 <= found["50% covers"] <= 0.65
