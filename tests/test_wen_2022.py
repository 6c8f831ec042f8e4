"""The SEAIJ mode against Wen et al. (2022), and an independent implementation of it."""

import pytest
from pytest import approx

import shipsim

TABLE_6_MEANS = {
    **{"alpha1": 0.3820, "alpha2": 0.0917, "beta1": 0.0143, "beta2": 0.0520},
    **{"beta_r1": 0.0631, "beta_r2": 0.4925, "c_pp1": 48.0782, "c_pp2": 0.5076},
    **{"c_pw1": 6.8513, "c_pw2": 0.1219, "c_ww1": 2.9598, "c_ww2": 0.1803},
}


def outcomes(keys):
    return shipsim.run(shipsim.load_scenario("seaij", {"seaij": keys})).runs.iloc[0]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [({}, [707.6, 302.7, 29.0, 18.82]), (TABLE_6_MEANS, [1009, 446, 74.4, 667])],
)
def test_the_bundled_point_and_the_means_of_table_6(keys, expected):
    found = outcomes(keys)[["cases", "in_room", "exposed_leavers", "distance"]]
    assert list(found) == approx(expected, rel=0.01)


def test_patient_o():
    found = outcomes(TABLE_6_MEANS)[["by_carriers_before_onset", "by_carriers_after_onset"]]
    assert list(found) == approx([2.33, 5.69], rel=0.02)


def test_r0_by_class_matches_for_passengers_but_not_for_crew():
    found = outcomes(TABLE_6_MEANS)
    passengers = found[["r0_asymptomatic_passengers", "r0_symptomatic_passengers"]]
    assert list(passengers) == approx([2.05, 8.55], rel=0.1)
    assert 1.7 <= round(found["r0_asymptomatic_crew"] / 0.4986, 1) <= 1.9
    assert 1.7 <= round(found["r0_symptomatic_crew"] / 2.1248, 1) <= 1.9


@pytest.mark.slow
def test_the_papers_sampler_reaches_a_distance_of_19():
    result = shipsim.fit("seaij")
    samples = result.table("samples")
    assert len(samples) == 200
    assert result.runs["distance"].max() <= 19
    assert 240 <= result.runs["in_room"].mean() <= 350
    assert 0.075 <= samples["alpha2"].mean() <= 0.10
    assert 0.5 <= (samples["beta1"] * samples["c_pp1"]).mean() <= 1.0
    assert "do not determine the 12 parameters" in result.summary["warnings"][0]
