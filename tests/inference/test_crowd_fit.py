"""Fitting the transmission scale of an outbreak on a small ferry."""

import pytest
from builders import crewed_ferry, scenario_on

import shipsim
from shipsim._modes.crowd import fit_runs


@pytest.fixture
def scenario(tmp_path):
    """Its data are the median of nine outbreaks at a scale of 0.3."""
    keys = {"infection__rule": "outbreak", "infection__carriers": 3, "days": 12}
    true = scenario_on(
        tmp_path, crewed_ferry(), outbreak__scale=0.3, outbreak__reported_share=1, **keys
    )
    daily = shipsim.run(true, runs=9, seed=5, jobs=1).daily
    daily.groupby("day")["confirmed"].median().astype(int).to_csv(tmp_path / "cases.csv")
    fit = {"data": str(tmp_path / "cases.csv"), "counts": "cumulative", "fit_replays": 200}
    return shipsim.load_scenario(true, {"outbreak": fit | {"scale_prior": "log-uniform(0.01, 30)"}})


def test_a_fit_recovers_a_known_scale(scenario, tmp_path):
    one, two = (shipsim.fit(scenario, jobs=n, out=tmp_path / "o") for n in (1, 2))
    scale = one.summary["parameters"]["scale"]
    assert 0.05 < scale["low"] < 0.3 < scale["high"] < 2
    assert one.summary == two.summary
    fitted = shipsim.load_scenario(tmp_path / "o" / "fitted.toml")
    assert fitted.outbreak.scale == pytest.approx(scale["mean"], rel=0.01)


def test_an_interrupted_fit_goes_on_from_its_saved_replays(scenario, tmp_path, monkeypatch):
    whole, replay, firsts = shipsim.fit(scenario, jobs=1), fit_runs.replay, []

    def interrupt(scenario, walk, runs, whole):
        firsts.append(runs[0][0])
        if len(firsts) == 5:
            raise KeyboardInterrupt
        return replay(scenario, walk, runs, whole)

    monkeypatch.setattr(fit_runs, "replay", interrupt)
    with pytest.raises(KeyboardInterrupt):
        shipsim.fit(scenario, jobs=1, out=tmp_path / "out")
    resumed = shipsim.fit(scenario, jobs=1, out=tmp_path / "out")
    assert firsts[:7] == [1, 21, 41, 51, 71, 71, 91]
    assert resumed.summary == whole.summary
    assert resumed.people.equals(whole.people)
    assert not (tmp_path / "out" / ".shipsim").exists()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"quarantine": {"at_cases": 2}}, "quarantine.at_cases moves people"),
        ({"caps": {"share": 0.5}, "evacuation": {"from": 3}}, "both caps and evacuation"),
    ],
)
def test_a_fit_says_why_it_cannot_replay_a_walk(scenario, tables, message):
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.fit(shipsim.load_scenario(scenario, tables))
