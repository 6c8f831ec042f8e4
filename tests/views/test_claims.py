"""What reports claim, checked by simulation."""

import numpy as np
import pandas as pd
import pytest
from builders import ferry, scenario_on

import shipsim
from shipsim._results.statistics import clopper_pearson
from shipsim._views.kinds import view_of
from shipsim._views.text import claims


def outbreak_sizes(random, shape, takes_off):
    """Most die out or most explode, as real runs do."""
    large = random.gamma(4, 200, shape).round()
    return np.where(random.random(shape) < takes_off, large, random.geometric(0.3, shape))


@pytest.mark.parametrize(("runs", "level"), [(9, 80), (19, 90), (39, 95), (60, 95), (200, 95)])
def test_a_spread_holds_as_many_further_runs_as_it_says(runs, level):
    samples = np.random.default_rng(runs).lognormal(size=(20_000, runs + 1))
    low, high = claims.spread(samples[:, 1:])
    assert claims.spread_name(runs) == f"middle {level}% of runs"
    held = (low <= samples[:, 0]) & (samples[:, 0] <= high)
    assert held.mean() == pytest.approx(level / 100, abs=0.01)


@pytest.mark.parametrize("takes_off", [0.005, 0.02, 0.1, 0.4, 0.98])
@pytest.mark.parametrize("runs", [5, 50, 100, 200, 1000])
def test_a_mean_of_outbreaks_seldom_gets_an_interval_that_misses(takes_off, runs):
    samples = outbreak_sizes(np.random.default_rng(runs), (1000, runs), takes_off)
    truth = 800 * takes_off + (1 - takes_off) / 0.3
    intervals = [claims.mean_interval(sample, True, sample.max() >= 50) for sample in samples]
    assert (
        np.mean([ends is not None and not ends[0] <= truth <= ends[1] for ends in intervals])
        < 0.075
    )
    assert runs < 200 or takes_off < 0.4 or None not in intervals


@pytest.mark.parametrize("chance", [0.01, 0.3, 0.95])
@pytest.mark.parametrize("runs", [2, 20, 500])
def test_a_chances_interval_holds(chance, runs):
    hits = np.random.default_rng(runs).binomial(runs, chance, 2000)
    low, high = np.transpose([clopper_pearson(n, runs) for n in hits])
    assert ((low <= chance) & (chance <= high)).mean() > 0.94


def test_five_runs_claim_no_share(small):
    for rule in ("risk", "outbreak"):
        scenario = shipsim.load_scenario(small, {"infection.rule": rule})
        findings = shipsim.run(scenario, runs=5, jobs=1)._findings
        text = " ".join([*view_of(findings).sentences(), *view_of(findings).overview().header])
        assert "range of the 5 runs" in text.lower()
        assert "iddle" not in text
    assert view_of(findings).overview().rows[0][2] == "too few runs"


def test_noise_shades_no_cabin_or_deck_and_a_real_difference_does():
    random, shaded = np.random.default_rng(1), 0
    cabins = pd.DataFrame({"deck": np.arange(400) // 50, "role": "passenger"})
    cabins.loc[350:, "role"] = "crew"
    usual = np.where(cabins["role"] == "crew", 0.5, 0.2)
    for runs in [3, 20, 500] * 70:
        cabins["risk"] = random.binomial(runs, usual) / runs
        found = claims.cabins_less_noise(cabins, runs)
        shaded += found["risk"].nunique() > 2 or bool(claims.distinct_decks(cabins, runs))
    assert shaded <= 6
    cabins.loc[7, "risk"], cabins.loc[100:149, "risk"] = 1, cabins["risk"] + 0.03
    assert np.flatnonzero(claims.cabins_less_noise(cabins, 500)["risk"] > 0.6).tolist() == [7]
    assert "2" in claims.distinct_decks(cabins, 500)


@pytest.mark.parametrize(("days", "shown"), [(12, False), (24, True)])
@pytest.mark.usefixtures("blank_pictures")
def test_the_reproduction_number_is_left_out_where_the_end_cuts_it_short(tmp_path, days, shown):
    scenario = scenario_on(tmp_path, ferry(), infection__rule="outbreak", days=days, walks=1)
    shipsim.run(scenario, runs=40, jobs=1, out=tmp_path / "out")
    assert ("reproduction number" in (tmp_path / "out" / "report.html").read_text()) == shown


@pytest.mark.parametrize(
    ("keys", "scaled"),
    [
        ({}, True),
        ({"masks.ratio": 1}, True),
        ({"people.passengers": 20}, False),
        ({"name": "x"}, False),
    ],
)
def test_only_fangs_own_scenarios_are_scaled_up(keys, scaled):
    findings = shipsim.run(shipsim.load_scenario("basic", {"days": 1} | keys))._findings
    lines = [line for line in view_of(findings).sentences() if "Diamond Princess" in line]
    assert [line.startswith("The paper's extrapolation") for line in lines] == [True] * scaled
