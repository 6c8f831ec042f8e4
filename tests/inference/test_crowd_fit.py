"""Fitting the transmission scale of an outbreak on a small ferry."""

import pytest
from builders import crewed_ferry, outbreak_on

import shipsim
from shipsim._modes.crowd import fit


@pytest.fixture
def scenario(tmp_path):
    """Its data are the median of nine outbreaks at a scale of 0.3."""
    keys = {"infection__carriers": 3, "days": 12}
    true = outbreak_on(
        tmp_path, crewed_ferry(), outbreak__scale=0.3, outbreak__reported_share=1, **keys
    )
    daily = shipsim.run(true, runs=9, seed=5, jobs=1).daily
    daily.groupby("day")["confirmed"].median().astype(int).to_csv(tmp_path / "cases.csv")
    fit = {"data": str(tmp_path / "cases.csv"), "counts": "cumulative", "fit_replays": 200}
    return shipsim.load_scenario(true, {"outbreak": fit | {"scale_prior": "log-uniform(0.01, 30)"}})


@pytest.mark.usefixtures("no_report")
def test_a_fit_recovers_a_known_scale(scenario, tmp_path):
    one, two = (shipsim.fit(scenario, jobs=n, out=tmp_path / "o") for n in (1, 2))
    scale = one.summary["parameters"]["scale"]
    assert 0.05 < scale["low"] < 0.3 < scale["high"] < 2
    assert one.summary == two.summary
    fitted = shipsim.load_scenario(tmp_path / "o" / "fitted.toml")
    assert fitted.outbreak.scale == pytest.approx(scale["mean"], rel=0.01)


@pytest.mark.usefixtures("no_report")
def test_an_interrupted_fit_goes_on_from_its_saved_runs(scenario, tmp_path, monkeypatch):
    monkeypatch.setattr(fit, "_RUNS_PER_TASK", 100)
    whole, work, firsts = shipsim.fit(scenario, jobs=1), fit._outbreaks, []

    def interrupt(inputs, scenario):
        firsts.extend([] if "number" in inputs else inputs["run"][:1])
        if len(firsts) == 3:
            raise KeyboardInterrupt
        return work(inputs, scenario)

    monkeypatch.setattr(fit, "_outbreaks", interrupt)
    with pytest.raises(KeyboardInterrupt):
        shipsim.fit(scenario, jobs=1, out=tmp_path / "out")
    resumed = shipsim.fit(scenario, jobs=1, out=tmp_path / "out")
    assert firsts == [1, 51, 151, 151]
    assert resumed.summary == whole.summary
    assert resumed.people.equals(whole.people)
    assert not (tmp_path / "out" / ".shipsim").exists()


@pytest.mark.parametrize(
    ("tables", "cost"),
    [
        ({"quarantine": {"at_cases": 4}}, "confined_days"),
        ({"caps": {"share": 0.5}, "evacuation": {"from": 10}}, "evacuated"),
    ],
)
def test_a_fit_takes_measures_that_follow_the_cases(scenario, tables, cost):
    fitted = shipsim.fit(shipsim.load_scenario(scenario, tables), jobs=1)
    assert fitted.runs[cost].max() >= 24
    assert fitted.summary["parameters"]["scale"]["high"] > 0.3
