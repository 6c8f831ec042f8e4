"""How people differ, and what the ill do, against cases that were worked out by hand."""

from math import exp

import numpy as np
import pytest
from builders import crewed_ferry, ferry
from doses import (
    NOT_IN_CABINS,
    assert_chances,
    assert_doses,
    assert_shares,
    bare,
    cases_of,
    hall_and_cabins,
    sailed,
    visit,
)
from scipy.stats import gamma, kstest

import shipsim

EVERYONE = [str(person) for person in range(1, 13)]


@pytest.mark.parametrize("shape", [0.2, 1, 5])
def test_with_gamma_infectiousness_escape_is_negative_binomial(tmp_path, shape):
    keys = {"contact_per_hour": 2 / 24, "infectiousness_shape": shape}
    scenario = bare(tmp_path, ferry(1), outbreak=keys)
    assert_chances(scenario, 1 - (1 + 2 / shape) ** -shape)
    for _, cases in cases_of(scenario, 3000).groupby("person"):
        assert kstest(cases["infectiousness"], gamma(shape, scale=1 / shape).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("keys", "hours"),
    [
        ({"cabin_weight": 0.25}, 48 / 4),
        ({"infectious_days": 0.5}, 12),
        ({"infectious_days": 0.5, "lingering_days": 1, "lingering_infectiousness": 0.5}, 24),
        ({"stay_in_share": 1}, 48),
    ],
)
def test_the_hours_that_count_for_a_cabin_mate(tmp_path, keys, hours):
    scenario = bare(tmp_path, ferry(1), outbreak={"contact_per_hour": 0.02} | keys, days=2)
    assert_doses(scenario, 0.02 * hours)


def test_the_resistant_escape_any_dose(tmp_path):
    keys = {"contact_per_hour": 1, "resistant_share": 0.2}
    assert_chances(bare(tmp_path, ferry(1), outbreak=keys), 0.8)


def test_the_crew_take_in_their_share_of_a_dose(tmp_path):
    keys = NOT_IN_CABINS | {"quanta_per_hour": 600, "crew_susceptibility": 0.4}
    scenario = bare(tmp_path, crewed_ferry(), visit(range(1, 33), "10:00", "12:00", "Mess"), keys)
    caught = (sailed(scenario, 2000).batch.state.case_of >= 0).mean(axis=0)
    passengers, crew = -np.log(1 - np.array([caught[2:24].mean(), caught[24:].mean()]))
    assert crew / passengers == pytest.approx(0.4, abs=0.02)


@pytest.mark.parametrize(
    ("share", "onset_hour", "well_hour", "out"),
    [(1, 12, 24, 0), (0.3, 12, 24, 0.7), (1, 21, 24, 1), (1, 6, 12, 1)],
)
def test_some_keep_to_their_cabins_but_only_while_ill(tmp_path, share, onset_hour, well_hour, out):
    keys = {"presymptomatic_days": onset_hour / 24, "infectious_days": well_hour / 24}
    keys |= {"lingering_days": 1, "lingering_infectiousness": 1}
    keys |= NOT_IN_CABINS | {"quanta_per_hour": 150_000, "stay_in_share": share}
    scenario = bare(tmp_path, hall_and_cabins(), visit([1, 2], "18:00", "20:00"), keys)
    assert_chances(scenario, out, runs=1000)


def test_a_share_of_the_ill_come_forward_after_a_gamma_delay(tmp_path):
    keys = {"presymptomatic_days": 0.5, "reported_share": 0.4}
    keys |= {"report_delay_days": 1, "report_delay_shape": 3}
    scenario = bare(tmp_path, ferry(), outbreak=keys, days=8, infection__carriers=EVERYONE)
    cases = cases_of(scenario, 500)
    seen = cases[np.isfinite(cases["reported"])]
    assert_shares(len(seen) / 6000, 0.4, 6000)
    assert kstest(seen["reported"] - 0.5, gamma(3, scale=1 / 3).cdf).pvalue > 0.001
    assert (cases["confirmed"] == cases["reported"]).all()
    assert (seen["confirmed_on"] == np.ceil(seen["reported"])).all()


def test_those_who_never_fall_ill_never_come_forward(tmp_path):
    keys = {"contact_per_hour": 9, "latent_days": 0.1, "asymptomatic_share": 0.5}
    scenario = bare(tmp_path, ferry(1), outbreak=keys | {"reported_share": 1})
    mates = cases_of(scenario, 200).query("person == 1")
    assert set(mates["confirmed_on"]) == {0, 1}
    assert (mates["reported"] == mates["onset"]).all()


def test_where_a_case_needs_a_test_a_report_alone_confirms_nobody(tmp_path):
    keys = {"reported_share": 1, "needs_test": True, "other_reports_per_100k": 10_000}
    scenario = bare(tmp_path, ferry(), outbreak=keys, days=3, isolation={})
    course = sailed(scenario, 20)
    assert (course.cases()["reported"] == 0).all()
    assert not np.any([course.daily["confirmed"], course.daily["confined"]])
    assert np.all(sailed(scenario, 20, isolation__who="reported").daily["confined"])
    tested = sailed(scenario, 1, testing={"from": 2, "sensitivity": 1, "result_days": 0})
    assert np.ravel(tested.daily["confirmed"]).tolist() == [0, 1, 1]


@pytest.mark.parametrize(
    ("reporting", "ill_days", "reported"),
    [
        ({"delay_days": 0.5}, 9, 0.5),
        ({"delay_days": 9}, 9, 3.5),
        ({"delay_days": 0.5, "from": 3}, 9, 2),
        ({"delay_days": 0.5, "from": 3}, 1, 3.5),
        ({"delay_days": 0.5, "from": 3, "until": 3}, 1, 3.5),
        ({"delay_days": 1.5, "until": 1}, 9, 3.5),
    ],
)
def test_quicker_reporting_moves_only_those_still_ill(tmp_path, reporting, ill_days, reported):
    keys = {"reported_share": 1, "report_delay_days": 3.5, "report_delay_shape": 1e8}
    keys["infectious_days"] = ill_days
    scenario = bare(tmp_path, ferry(1), outbreak=keys, days=4, reporting=reporting)
    assert cases_of(scenario, 1)["reported"].item() == pytest.approx(reported, abs=0.01)


@pytest.mark.parametrize(
    "reporting",
    [{"from": 4}, {"from": 2, "until": 3}, {"from": 5, "share": 0.9}, {"at_cases": 2}],
)
def test_quicker_reporting_makes_no_report_later_and_loses_none(tmp_path, reporting):
    keys = {"reported_share": 0.6, "report_delay_days": 3, "report_delay_shape": 1}
    keys |= {"infectious_days": 1.5, "latent_days": 4}
    boarding = {"stage": "random"}
    usual = bare(
        tmp_path, ferry(), outbreak=keys, days=12, infection__carriers=12, boarding=boarding
    )
    quick = shipsim.load_scenario(usual, {"reporting": reporting})
    before, after = (cases_of(scenario, 100)["reported"] for scenario in (usual, quick))
    assert (after <= before).all()
    assert (after < before).any()
    if "share" not in reporting:
        assert np.isfinite(after).sum() <= 1.03 * np.isfinite(before).sum()


def test_other_illness_is_reported_at_its_rate_by_those_on_board(tmp_path):
    keys = {"days": 4, "evacuation__from": 3, "infection__carriers": 0, "detail_runs": 0}
    scenario = bare(tmp_path, crewed_ferry(), outbreak={"other_reports_per_100k": 2000}, **keys)
    runs = shipsim.run(scenario, runs=1500, jobs=1).runs
    by_role = runs[["confirmed_passengers", "confirmed_crew"]]
    assert by_role.mean().tolist() == pytest.approx([0.02 * 24 * 2, 0.02 * 8 * 4], abs=0.07)
    assert runs["confirmed"].var() == pytest.approx(1.6, rel=0.15)
    assert (runs["confirmed"] == runs["other_reports"]).all()
    assert (runs["confirmed"] == by_role.sum(axis=1)).all()
    assert not runs["infected"].any()
    assert (runs["confirmed"] == 0).mean() == pytest.approx(exp(-1.6), abs=0.035)
