import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import shipsim
from shipsim._modes import mode_named

EVERYONE = ["susceptible", "exposed", "asymptomatic", "symptomatic", "isolated", "left"]


def solve(days=42, base="seaij", **keys):
    record = mode_named("seaij").solve(shipsim.load_scenario(base, {"days": days, "seaij": keys}))
    return record.outcomes, record.tables["daily"]


def test_three_days_by_hand():
    ship = {"data": None, "passengers": 100, "crew": 0, "carriers_leave": 1}
    outcomes, daily = solve(3, **ship, alpha1=1, beta1=0.5, c_pp1=20, beta_r1=0.3)
    # 10 are exposed on day 1, and infectious on day 3. Nine have a susceptible cabin mate, who
    # runs a risk of 0.3, on top of 10 x 0.5 x 20 / 100 = 1 outside, so all 90 are infected.
    assert list(daily["infected"]) == approx([11, 11, 101])
    assert outcomes["in_room"] == approx(9 * 0.3 / 1.3)


def test_cabins_of_several_sizes_agree_with_people_simulated_one_by_one():
    keys = {"data": None, "passengers": 200_000, "crew": 0, "carriers": 2000, "gamma2": 0.3}
    keys |= {"passengers_per_cabin": {1: 0.2, 4: 0.8}, "beta_r1": 0.2, "carriers_leave": 1}
    outcomes, _ = solve(12, **keys, c_pp1=20)
    rng = np.random.default_rng(1)
    cabin = np.concatenate([np.arange(40_000), 40_000 + np.arange(160_000) // 4])
    state = np.zeros(200_000, int)
    for day in range(1, 13):
        a, i = state == 2, state == 3
        force = 0.01369 * (a.sum() + 2000 * (day == 1)) + 0.04747 * i.sum()
        risk = force * 20 / (state < 4).sum() + np.bincount(cabin, 0.2 * a + 0.4965 * i)[cabin]
        state += rng.random(len(state)) < np.choose(state, [risk, 0.3764, 0.08961, 0.3, 0])
    assert outcomes["infected"] - 2000 == approx((state > 0).sum(), rel=0.1)
    assert outcomes["in_room_share"] > 0.3


@settings(max_examples=25)
@given(
    passengers=st.integers(1, 5000),
    crew=st.integers(0, 2000),
    berths=st.integers(1, 5),
    rates=st.fixed_dictionaries(
        dict.fromkeys(("alpha1", "alpha2", "beta1", "beta_r2", "gamma1", "mu"), st.floats(0, 1))
    ),
)
def test_nobody_is_lost_and_no_count_is_negative(passengers, crew, berths, rates):
    _, daily = solve(passengers=passengers, crew=crew, passengers_per_cabin=berths, **rates)
    counts = np.array([daily[name] for name in EVERYONE])
    assert counts.min() >= -1e-9
    assert counts.sum(axis=0) == approx(passengers + crew)


def test_single_cabins_leave_no_infection_in_rooms():
    assert solve(passengers_per_cabin=1, crew_per_cabin=1)[0]["in_room"] == 0


def test_a_users_table_isolates_at_most_those_there_are(tmp_path):
    table = tmp_path / "log.csv"
    table.write_text("day,new cases,disembarked\n1,50,0\n15,2,100\n")
    _, daily = solve(16, data=str(table), passengers=500, crew=100)
    assert [daily["isolated"][0], daily["isolated"][-1], daily["left"][-1]] == approx([0, 2, 100])


def test_the_bundled_table_follows_another_ship_and_says_so():
    keys = {"start": "2031-06-01", "seaij.passengers": 1333, "seaij.crew": 522}
    result = shipsim.run(shipsim.load_scenario("seaij", keys))
    assert result.daily["left"][12] == approx(11, abs=0.01)
    assert "in proportion" in result.summary["notes"][0]


def test_the_homogeneous_form_obeys_the_final_size_equation():
    # With no isolation nobody leaves, but with beta2 = 0 the symptomatic are as good as removed.
    keys = {"passengers": 100_000, "crew": 0, "beta2": 0, "gamma1": 0, "gamma2": 0}
    outcomes, daily = solve(900, "seaij-homogeneous", **keys, beta1=0.01, c=20, alpha2=0.1)
    assert outcomes["infection_ratio"] == approx(0.7968, abs=1e-3)
    assert sum(daily[name] for name in EVERYONE) == approx(100_000)


def test_the_homogeneous_r0_by_hand():
    keys = {"beta1": 0.01, "beta2": 0.05, "c": 10, "alpha2": 0.1, "gamma1": 0.1, "gamma2": 0.25}
    assert solve(5, "seaij-homogeneous", **keys)[0]["r0"] == approx(0.1 * 5 + 0.5 * 0.5 * 4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"crew_per_cabin": 40}, "from 1 to 10"),
        ({"crew_per_cabin": {2: 0.5, 3: 0.2}}, "add up to 1"),
        ({"priors": {"beta1": "uniform(2, 1)"}}, "lower bound first"),
        ({"priors": {"beta1": "cauchy(0, 1)"}}, r"gamma\(shape, rate\)"),
        ({"abc": {"tolerances": [10, 20]}}, "largest down"),
        ({"quarantine_from": "2019-01-01"}, "before the voyage"),
        ({"data": "nowhere.csv"}, "no such file"),
    ],
)
def test_mistakes_are_refused(keys, message):
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.run(shipsim.load_scenario("seaij", {"seaij": keys}))
