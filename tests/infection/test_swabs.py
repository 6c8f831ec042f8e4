"""What tests find, on board and at the gangway, and who boards infected."""

import numpy as np
import pytest
from builders import crewed_ferry, ferry, scenario_on
from doses import assert_shares, bare, cases_of, sailed
from scipy.stats import kstest, uniform

import shipsim
from shipsim._disease.outbreak.arrays import STATES

EVERYONE = [str(person) for person in range(1, 13)]
HELLEWELL = {
    "pcr": {1: 0.04, 3: 0.71, 6: (0.77 + 0.68) / 2, 14: 0.30, 31: 0},
    "antigen": {1: 0.02, 3: 0.42, 6: (0.61 + 0.40) / 2, 14: 0.02, 31: 0},
}
"""The share positive by days since infection (Hellewell et al. 2021)."""


@pytest.fixture
def covid(tmp_path):
    keys = {"infection__rule": "outbreak", "infection__carriers": EVERYONE, "walks": 1}
    return scenario_on(
        tmp_path, ferry(), schedule=[], outbreak={"scale": 0, "needs_test": True}, **keys
    )


@pytest.mark.parametrize("test", HELLEWELL)
def test_a_test_follows_the_days_since_infection(covid, test):
    """A first carrier boards as the latent period ends."""
    for days, share in HELLEWELL[test].items():
        keys = {"outbreak__latent_days": days, "testing": {"test": test, "result_days": 0}}
        assert_shares(sailed(covid, 400, **keys).daily["confirmed"][0].mean() / 12, share, 4800)


@pytest.mark.parametrize(("test", "share"), [("pcr", 0.54), ("antigen", 0.33)])
def test_the_gangway_finds_a_share_of_the_last_ten_days_infections(covid, test, share):
    course = {"latent_days": 3, "presymptomatic_days": 2, "infectious_days": 7}
    keys = {"outbreak": course | {"duration_shape": 1e6}, "boarding__prevalence": 1}
    cases = cases_of(covid, 500, **keys)
    assert kstest(-cases["caught"], uniform(0, 10).cdf).pvalue > 0.001
    runs = sailed(covid, 4000, screening__test=test, **keys).batch.state.runs
    assert runs["turned_away"].mean() / 12 == pytest.approx(share, abs=0.015)


@pytest.mark.parametrize(
    ("testing", "confirmed"),
    [
        ({}, [0, 1, 1, 1]),
        ({"test": "antigen"}, [1, 1, 1, 1]),
        ({"result_days": 3}, [0, 0, 0, 1]),
        ({"result_days": 2, "until": 1}, [0, 0, 1, 1]),
        ({"result_days": 4}, [0, 0, 0, 0]),
    ],
)
def test_a_case_is_known_and_isolated_only_once_the_result_comes(tmp_path, testing, confirmed):
    sure = {"days": [0, 365], "positive": [1, 1]}
    keys = {"days": 4, "testing": testing, "isolation": {}}
    daily = sailed(
        bare(tmp_path, ferry(), outbreak={"pcr": sure, "antigen": sure}, **keys), 1
    ).daily
    assert (
        np.ravel(daily["confirmed"]).tolist() == np.ravel(daily["confined"]).tolist() == confirmed
    )
    assert np.ravel(daily["tests"]).tolist() == [12] * 4


@pytest.mark.parametrize(("first", "share"), [("reported", 1 / 12), ("symptomatic", 1)])
def test_the_ill_who_have_not_come_forward_wait_their_turn(tmp_path, first, share):
    testing = {"per_day": 1, "sensitivity": 1, "result_days": 0, "first": first}
    found = sailed(bare(tmp_path, ferry(), testing=testing), 600).daily["confirmed"][0]
    assert_shares(found.mean(), share, 600)


def test_a_test_that_the_disease_lacks_is_refused(tmp_path):
    for table, test in (("testing", "pcr"), ("screening", "antigen")):
        with pytest.raises(shipsim.InputError, match=rf"{table}.test is .*has no \[{test}\] table"):
            shipsim.run(bare(tmp_path, ferry(), **{table: {}}))


@pytest.mark.parametrize("shape", [1, 4])
def test_those_who_board_at_a_random_stage_are_as_in_a_steady_epidemic(tmp_path, shape):
    """Each stage holds its share of the course. What is left of one of mean m is m(1 + 1/k)/2."""
    keys = {"latent_days": 3, "presymptomatic_days": 1, "infectious_days": 5, "lingering_days": 2}
    keys |= {"duration_shape": shape, "asymptomatic_share": 0.25}
    scenario = bare(tmp_path, ferry(), outbreak=keys, infection__carriers=EVERYONE)
    cases = cases_of(scenario, 2000, boarding__stage="random")
    assert (cases["caught"] < 0).all()
    assert (cases["recovered"] > 0).all()
    assert_shares(np.isinf(cases["onset"]).mean(), 0.25, len(cases))
    ill = cases[np.isfinite(cases["onset"])]
    stage = (ill[["infectious", "onset", "well"]] <= 0).sum(axis=1)
    assert_shares(np.bincount(stage) / len(ill), [0.3, 0.1, 0.4, 0.2], len(ill))
    assert ill["well"][stage == 2].mean() == pytest.approx(2 * (1 + 1 / shape), rel=0.04)


def test_an_illness_that_was_over_before_boarding_is_not_the_ships(tmp_path):
    keys = {"latent_days": 0.001, "infectious_days": 1, "lingering_days": 3, "reported_share": 1}
    scenario = bare(tmp_path, ferry(), outbreak=keys, infection__carriers=EVERYONE)
    scenario = shipsim.load_scenario(scenario, {"boarding.stage": "random"})
    runs = shipsim.run(scenario, runs=40, jobs=1).runs
    assert_shares(runs["symptomatic"].mean() / 12, 0.25, 480)
    assert (runs["symptomatic"] == runs["confirmed"]).all()


@pytest.mark.parametrize(("crew", "of_crew"), [(None, 0.2), (0.05, 0.05), (0, 0)])
def test_each_boards_infected_with_the_prevalence(tmp_path, crew, of_crew):
    boarding = {"prevalence": "20%", "crew_prevalence": crew}
    carrying = sailed(bare(tmp_path, crewed_ferry()), 1000, boarding=boarding).batch.state.case_of
    assert_shares((carrying[:, :24] >= 0).mean(), 0.2, 24_000)
    assert_shares((carrying[:, 24:] >= 0).mean(), of_crew, 8000)
    assert (carrying[:, :24] >= 0).sum(axis=1).var() == pytest.approx(24 * 0.2 * 0.8, rel=0.15)


def test_those_turned_away_never_board(tmp_path):
    keys = {"antigen": {"days": [0, 365], "positive": [1, 1]}, "contact_per_hour": 9}
    scenario = bare(tmp_path, ferry(), outbreak=keys, screening__share=0.6)
    result = shipsim.run(scenario, runs=200, jobs=1)
    runs, daily, away = result.runs, result.daily, result.runs["turned_away"]
    assert_shares(away.mean(), 0.6, 200)
    assert_shares(runs["tests"].mean() / 12, 0.6, 2400)
    assert (runs["infected"] == 2 * (1 - away)).all()
    assert (runs["boarded_infected"] == 1 - away).all()
    assert not runs[["confirmed", "evacuated"]].any(axis=None)
    for heads in (runs["embarked"], daily["on_board"], daily[["susceptible", *STATES]].sum(axis=1)):
        assert (heads == 12 - away).all()
