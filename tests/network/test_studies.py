import json

import pandas as pd
import pytest
from browser import opened

import shipsim
from shipsim import InputError

BOAT = ["--set", "people.passengers=300", "--set", "people.crew=100", "--runs", "4"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"r0": 2}, "has both `beta` and `r0`"),
        ({"beta": None, "r0": 500}, "even certain transmission gives only"),
        ({"beta_scale": 30}, "Keep the scale to 25 or less"),
        ({"latent_days": 0.5}, "must be 0 or at least 1"),
        ({"first_exposed": [5, 1]}, "least first"),
        ({"first_exposed": 400}, "come to 401 people, but the graph has 400"),
        ({"passenger_edges": 400}, "only 400 people are on board"),
        ({"top": {"people.passengers": 10**6}}, "past the limit"),
        ({"graph": "crowds"}, 'no such file. .* or "crowd"'),
        ({"isolation__at_cases": 10}, "has no `cut`"),
        ({"evacuation__who": "everyone"}, "has no `per_day`"),
        ({"isolation": {"cut": 1, "from": 3, "at_cases": 9}}, "both `from` and `at_cases`"),
        ({"evacuation": {"per_day": 9, "from": "2021-01-01"}}, "outside the voyage"),
    ],
)
def test_mistakes_are_named_before_any_run(boat, keys, message):
    with pytest.raises(InputError, match=message):
        shipsim.run(boat(**keys))


def test_keys_that_the_graph_ignores_are_pointed_out(boat):
    assert shipsim.run(boat(), runs=1).summary["notes"] == []
    idle = boat(walk_days=2, top={"infection.carriers": 3})
    with pytest.raises(InputError, match=r"(?s)walk_days has no effect on this graph.*carriers"):
        shipsim.run(idle, runs=1)


def test_a_run_depends_on_its_number_alone(boat):
    scenario = boat(isolation={"cut": 0.5, "at_cases": 5}, heterogeneity=0.2)
    alone = shipsim.run(scenario, runs=52).runs
    swept = shipsim.sweep(scenario, {"network.beta_scale": [2, 1]}, runs=60, jobs=2).runs
    same = swept[(swept["network.beta_scale"] == 1) & (swept["run"] <= 52)]
    pd.testing.assert_frame_equal(same[alone.columns].reset_index(drop=True), alone)


def test_the_bundled_measures_run_and_report(cli, tmp_path):
    names = ["network", "network-isolation", "network-evacuation", "network-joint"]
    code, out, _ = cli(
        "compare", *names, *BOAT, "--set", "network.beta=0.005", "--out", "o", "--json"
    )
    assert code == 0
    results = json.loads(out)["results"]
    assert [r["outcomes"]["evacuated"]["mean"] > 0 for r in results] == [False, False, True, True]
    assert {"peak", "peak_day", "cases"} < set(pd.read_csv(tmp_path / "o/runs.csv"))
    degrees = pd.read_csv(tmp_path / "o/degrees.csv")
    assert degrees.groupby("scenario")["people"].sum().tolist() == [400] * 4


def test_the_report_of_a_measured_graph(network, tmp_path):
    edges = [(n, (n + 1) % 30, 10 * (n % 4 + 1), "crew" if n < 9 else "") for n in range(30)]
    scenario = network(edges, "a,b,minutes,role_a", top={"name": "<b>$x_{$</b>"}, beta=0.2)
    result = shipsim.run(scenario, runs=20)
    result.save(tmp_path / "out")
    mean = result.daily.groupby("date")["symptomatic"].mean()
    with opened(tmp_path / "out/report.html") as page:
        text = page.inner_text("body")
    assert f"peaks at {mean.max():.3g} on {pd.Timestamp(mean.idxmax()).day} " in text
    assert f"10% of the people: {100 * result.runs['died_out'].mean():.1f}%" in text
    for words in ("<b>$x_{$</b>", "Passengers and crew", "15 minutes or more"):
        assert words in text
    assert {"symptomatic", "sizes", "degrees"} < {p.stem for p in (tmp_path / "out").glob("*.png")}
