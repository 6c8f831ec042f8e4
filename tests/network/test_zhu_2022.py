"""The full-size ship. The figures are an independent implementation's, of the same reading."""

from datetime import date

import pytest

import shipsim

BASELINES = [
    (1.5, date(2020, 2, 25), 608, 2330, 0.1),
    (2.0, date(2020, 2, 20), 727, 2461, 0.1),
    (0.5, date(2020, 3, 23), 113, 404, 0.2),
]


@pytest.mark.parametrize(
    ("graphs", "runs"), [(2, 200), pytest.param(10, 1000, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize(("scale", "peak_date", "peak", "cases", "tolerance"), BASELINES)
def test_the_baselines(graphs, runs, scale, peak_date, peak, cases, tolerance):
    keys = {"network.beta_scale": scale, "network.graphs": graphs}
    result = shipsim.run(shipsim.load_scenario("network", keys), runs=runs)
    curve = result.daily.groupby("date")["symptomatic"].mean()
    assert abs((date.fromisoformat(curve.idxmax()) - peak_date).days) <= 2
    assert curve.max() == pytest.approx(peak, rel=tolerance)
    assert result.runs["cases"].mean() == pytest.approx(cases, rel=tolerance)


@pytest.mark.slow
def test_the_papers_measures_fall_in_order():
    vary = {"network.isolation.at_cases": [10, 20, 50], "network.isolation.cut": [0.9999, 0.9]}
    cut = shipsim.sweep("network-isolation", vary).runs.groupby([*vary])["cases"].mean().unstack()
    vary = {"network.evacuation.at_cases": [10, 20, 50], "network.evacuation.per_day": [380, 50]}
    flown = (
        shipsim.sweep("network-evacuation", vary).runs.groupby([*vary])["cases"].mean().unstack()
    )
    for cases in (cut, flown):
        assert (cases.diff(axis=0).iloc[1:] > 0).all(axis=None)
        assert (cases.iloc[:, 1] < cases.iloc[:, 0]).all()
    assert flown.max(axis=None) < shipsim.run("network").runs["cases"].mean()
    assert shipsim.run("network-joint").runs["cases"].mean() < min(cut[0.9][20], flown[380][20])
