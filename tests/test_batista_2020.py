"""The SEAIR mode against an independent implementation of Batista et al. (2020)."""

import pytest
from pytest import approx

import shipsim

IMMUNE = {"immune_passengers": "70%", "immune_crew": "50%"}
STATES = ["susceptible", "exposed", "asymptomatic", "symptomatic", "recovered", "evacuated"]


def run(days=30, **keys):
    return shipsim.run(shipsim.load_scenario("seair", {"days": days, "seair": keys}))


def indices(**keys):
    return run(**keys).table("sensitivity").set_index("parameter")["r0"]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [4.0067, 1.7098, 1081.53, 454.18]),
        (IMMUNE, [1.6194, 0.6582, 16.48, 8.98]),
        ({"disease": "H1N1"}, [1.5950, 1.2271, 91.27, 0.128]),
        ({"disease": "h1n1", **IMMUNE}, [0.6664, 0.4097, 4.42, 0.008]),
    ],
)
def test_the_four_cases(keys, expected):
    found = run(**keys).runs.iloc[0][["r0", "re", "infected", "evacuated"]]
    assert list(found) == approx(expected, rel=0.005, abs=0.0005)


def test_the_sensitivity_indices():
    expected = {"beta": 1, "xi": 0.355, "sigma": 0.288, "ell": 0, "gamma": -0.145, "rho": -0.269}
    expected |= {"mu": -0.376, "alpha_p": -0.117, "alpha_c": -0.093, "k_pp": 0.169, "k_pc": 0.112}
    expected |= {"k_cc": 0.074, "k_cs": 0.291, "k_ps": 0.354}
    assert indices().to_dict() == approx(expected, abs=0.005)


def test_influenza_falls_under_1_only_with_covids_evacuations():
    assert run(disease="h1n1", mu_quarantine=0.25).runs["re"][0] == approx(0.66, abs=0.005)


def test_the_papers_ranking_needs_both_alphas_at_0():
    ranked = indices(alpha_p=0, alpha_c=0).abs().nlargest(5)
    assert set(ranked.index) == {"beta", "xi", "gamma", "sigma", "k_pp"}


def test_r0_by_hand_on_a_ship_with_no_crew():
    rates = {"beta": 0.1, "xi": 0.5, "sigma": 0.5, "alpha_p": 0.25, "gamma": 0.25, "rho": 0.4}
    # A day in A at 0.7 infections a day, and 0.75 / 0.5 days with symptoms at 0.2.
    assert run(crew=0, **rates).runs["r0"][0] == approx(0.7 + 0.3)


@pytest.mark.parametrize("keys", [IMMUNE, {"quarantine_from": 1}, {"immune_passengers": 1}])
def test_nobody_is_lost(keys):
    assert list(run(**keys).daily[STATES].sum(axis=1)) == approx([3711] * 30)


def test_quarantine_changes_nothing_before_its_day():
    free, half, full = (run(quarantine=degree).daily["infected"] for degree in (0, 0.5, 1))
    assert list(full[:14]) == approx(list(free[:14]))
    assert full[14] < half[14] < free[14]


def test_a_sweep_draws_the_heat_map_of_re(cli, tmp_path):
    vary = ["--vary", "seair.beta=0.1,0.2", "--vary", "seair.quarantine=0,1"]
    assert cli("sweep", "seair", *vary, "--out", "out")[0] == 0
    assert {"sweep-re.png", "sensitivity.png"} <= {path.name for path in tmp_path.glob("out/*")}
    runs = shipsim.load_result(tmp_path / "out").runs
    assert list(runs["re"] / runs["seair.beta"] * 0.208) == approx([4.0067, 1.7098] * 2, rel=1e-4)
