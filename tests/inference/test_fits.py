"""Fits to simulated outbreaks on other ships, and the folder that a fit leaves."""

import json

import numpy as np
import pandas as pd
import pytest
from browser import opened
from pytest import approx

import shipsim
from shipsim._inference import mcmc
from shipsim._inference.abc_pmc import Generation

SHIP = {"start": "2024-03-01", "days": 45, "seir.population": 900, "seir.draws": 500}


def ship(**keys):
    return shipsim.load_scenario(shipsim.load_scenario("seir", SHIP), {"seir": keys})


def counted(path, **truth):
    daily = shipsim.run(ship(**truth)).daily
    cases = np.random.default_rng(3).poisson(daily["new_cases"])
    pd.DataFrame({"date": daily["date"], "cases": cases}).to_csv(path, index=False)
    return path


@pytest.fixture
def table(tmp_path):
    return counted(tmp_path / "cases.csv", beta=0.5)


@pytest.mark.parametrize("method", ["mcmc", "mle", "least-squares"])
def test_seir_recovers_beta(table, method):
    summary = shipsim.fit(ship(), table, method=method).summary
    beta = summary["parameters"]["beta"]
    assert beta["low"] < 0.5 < beta["high"] < 1.7 * beta["low"]
    assert beta["mean"] == approx(0.5, rel=0.1) and summary["fit"]["follows_data"]
    assert summary["fit"].get("likelihood", "negative-binomial") == "negative-binomial"


def test_seir_recovers_the_effect_of_quarantine(tmp_path):
    table = counted(tmp_path / "cases.csv", beta=0.9, quarantine_from=22, quarantine_efficacy=0.8)
    found = shipsim.fit(ship(quarantine_from=22), table, method="mle").summary["parameters"]
    assert found["quarantine_efficacy"]["mean"] == approx(0.8, abs=0.07)
    with pytest.warns(RuntimeWarning, match="follows the data poorly"):
        assert not shipsim.fit(ship(), table, method="mle").summary["fit"]["follows_data"]


def test_the_diagonal_is_recovered_from_cases_by_deck(tmp_path):
    truth = shipsim.load_scenario("seir-decks")
    decks = shipsim.run(truth).table("decks")
    decks[["deck", "cases"]].round().to_csv(tmp_path / "decks.csv", index=False)
    summary = shipsim.fit(truth, tmp_path / "decks.csv", method="mle").summary
    expected = {"seir.decks.3.beta": 0.35, "seir.decks.8.beta": 0.7, "seir.decks.9.beta": 0.6}
    assert {key: summary["fitted"][key] for key in expected} == approx(expected, abs=0.01)
    alone = shipsim.run(ship(population=400, beta=0.7)).daily["cases"][39]
    share = summary["outcomes"]["within_deck_cases_share"]["mean"]
    assert share == approx(alone / decks["cases"].sum(), abs=0.02)


def test_a_table_from_another_year_moves_the_start_and_says_so(table):
    summary = shipsim.fit("seir", table, method="mle").summary
    assert summary["fitted"]["start"] == "2024-03-01"
    assert "--set start=DATE" in summary["warnings"][0]
    assert "--set seir.population=N" in summary["warnings"][1]


def test_short_chains_and_thin_data_are_called_out(tmp_path, monkeypatch):
    monkeypatch.setattr(mcmc, "MOST_STEPS", 40)
    (tmp_path / "few.csv").write_text("day,new cases\n1,1\n2,0\n")
    with pytest.warns(RuntimeWarning, match="have not converged"):
        warnings = " ".join(shipsim.fit(ship(), tmp_path / "few.csv").summary["warnings"])
    assert "Do not rely" in warnings
    assert "do not determine beta" in warnings


def test_a_fit_is_saved_redrawn_and_run_again(cli, table, tmp_path):
    sets = [word for key, value in SHIP.items() for word in ("--set", f"{key}={value}")]
    words = ["fit", "seir", *sets, "--data", table, "--until", "2024-04-04", "--json"]
    code, out, err = cli(*words, "--jobs", 2, "--out", "fit")
    summary, saved = json.loads(out), shipsim.load_result(tmp_path / "fit")
    assert code == 0 and "as daily" in err
    again = shipsim.fit(ship(), table, until=35, jobs=1)
    assert saved.table("samples").equals(again.table("samples"))
    assert saved.table("observed")["fitted"].sum() == 35
    assert cli("report", "fit")[0] == 0
    with opened(tmp_path / "fit" / "report.html") as page:
        assert page.locator(".finding").inner_text().startswith("R0 is")
        assert page.locator("img").count() == 4
    rerun = shipsim.run(tmp_path / "fit" / "fitted.toml")
    assert rerun.runs["cases"][0] == approx(summary["outcomes"]["cases"]["mean"], rel=0.05)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("seir --method mcmx", "Did you mean 'mcmc'"),
        ("seir --counts weekly", "--counts cannot be 'weekly'"),
        ("seir --until soon", '--until is "soon"'),
        ("seir --until 2019-01-01", "Choose a later --until"),
        ("seir --set start=2024-01-01", "Give your own case counts"),
        ("seir --set seir.data=none", "--data FILE"),
        ("seir --data nothing.csv", "no such file"),
        ("seair", "cannot be fitted"),
        ("seaij-homogeneous", "can be fitted"),
    ],
)
def test_mistakes_exit_with_2(cli, words, message):
    code, _, err = cli("fit", *words.split())
    assert code == 2 and message in err


@pytest.fixture
def cabins(tmp_path):
    """A ship of 800 on which two parameters are unknown, and the cases that it isolated."""
    keys = {"data": None, "passengers": 600, "crew": 200, "passengers_per_cabin": {1: 0.1, 3: 0.9}}
    truth = {"c_pp1": 30, "beta_r1": 0.15, "gamma2": 1}
    scenario = shipsim.load_scenario("seaij", {"days": 35, "seaij": keys})
    daily = shipsim.run(shipsim.load_scenario(scenario, {"seaij": truth})).daily
    table = pd.DataFrame({"day": daily["day"], "cumulative": daily["isolated"].round()})
    table.to_csv(tmp_path / "log.csv", index=False)
    fixed = {name: "fixed" for name, _ in scenario.seaij.priors if name not in truth}
    keys = {"data": str(tmp_path / "log.csv"), "priors": fixed, "abc": {"particles": 100}}
    keys["abc"]["tolerances"] = [60, 20, 5, 1.5, 0.5]
    keys["gamma2"] = 1
    return shipsim.load_scenario(scenario, {"seaij": keys})


@pytest.mark.parametrize("weights", ["importance", "paper"])
def test_abc_recovers_known_parameters(cabins, weights):
    summary = shipsim.fit(shipsim.load_scenario(cabins, {"seaij.abc.weights": weights})).summary
    for name, truth in {"c_pp1": 30, "beta_r1": 0.15}.items():
        found = summary["parameters"][name]
        assert found["low"] < truth < found["high"] < 2.5 * found["low"]
    assert summary["parameters"]["c_pp1"]["mean"] == approx(30, rel=0.05)
    assert summary["convergence"]["converged"]


def test_abc_left_to_itself_stops_at_the_noise_and_covers_the_truth(cabins):
    keys = {"abc": {"tolerances": None}, "gamma2": 0}
    summary = shipsim.fit(shipsim.load_scenario(cabins, {"seaij": keys})).summary
    contacts = summary["parameters"]["c_pp1"]
    assert 15 < contacts["low"] < 30 < contacts["high"] < 45
    assert summary["convergence"]["converged"]
    assert "do not determine beta_r1" in summary["warnings"][0]


@pytest.mark.usefixtures("no_report")
def test_an_interrupted_abc_fit_resumes_to_the_same_result(cabins, tmp_path, monkeypatch):
    whole, save, saved = shipsim.fit(cabins, jobs=1), Generation.save, []

    def interrupt(generation, path):
        save(generation, path)
        saved.append(len(generation.history))
        if saved == [1, 2]:
            raise KeyboardInterrupt

    monkeypatch.setattr(Generation, "save", interrupt)
    with pytest.raises(KeyboardInterrupt):
        shipsim.fit(cabins, jobs=2, out=tmp_path / "out")
    resumed = shipsim.fit(cabins, jobs=2, out=tmp_path / "out")
    assert saved == [1, 2, 3, 4, 5]
    assert resumed.table("samples").equals(whole.table("samples"))
    assert not (tmp_path / "out" / ".shipsim").exists()
    assert shipsim.run(tmp_path / "out" / "fitted.toml").runs["distance"][0] <= 0.5


def test_abc_that_runs_out_of_simulations_says_so(cabins):
    limits = {"tolerances": [60, 0.001], "max_simulations": 5000}
    with pytest.warns(RuntimeWarning, match="stopped short of 0.001"):
        shipsim.fit(shipsim.load_scenario(cabins, {"seaij.abc": limits}))
