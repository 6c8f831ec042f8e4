"""Severe illness by age, and what the cases need on board."""

import numpy as np
import pytest
from builders import ferry, scenario_on, write_csv
from doses import assert_shares, bare, cases_of, sailed

import shipsim
from shipsim._disease.outbreak.constants import constants_of
from shipsim._modes.crowd.crowds import setup_of

DIAMOND_CASES = (1, 5, 28, 34, 27, 59, 177, 234, 54)
"""The Diamond Princess's first 619 cases by decade of age, of 712 in the end. They are from Japan's
National Institute of Infectious Diseases, through Russell et al. (2020)."""
SURE = {"age_from": 0, "admitted": 1, "critical": 0, "death": 0}


@pytest.fixture
def decades(tmp_path):
    """A passenger at the start of each decade and one at its end, all infected with COVID-19."""
    rows = [(n + 1, f"C{n // 2 + 1}", 10 * (n // 2) + 9.9 * (n % 2)) for n in range(18)]
    keys = {"infection__rule": "outbreak", "boarding__prevalence": 1, "walks": 1}
    keys["people__manifest"] = write_csv(tmp_path / "ages.csv", "person,cabin,age", rows)
    return scenario_on(tmp_path, ferry(9), schedule=[], **keys)


def on_the_diamond_princess(by_person):
    return np.repeat(DIAMOND_CASES, 2) / 2 @ by_person * 712 / 619


def test_the_real_cases_ages_give_43_critical_cases_and_13_and_a_half_deaths(decades):
    if_ill = constants_of(decades, setup_of(decades)).people["chances"]
    assert on_the_diamond_princess(0.6 * if_ill)[1:] == pytest.approx([43.0, 13.5], abs=0.05)
    cases = cases_of(decades, 20_000)
    shares = [(cases["outcome"] > n).groupby(cases["person"]).mean() for n in (1, 2)]
    assert on_the_diamond_princess(np.transpose(shares)) == pytest.approx([43.0, 13.5], abs=0.6)
    assert np.isfinite(cases.query("outcome > 0")["onset"]).all()


def test_the_multiplier_scales_every_chance(decades):
    cases = cases_of(decades, 3000, outbreak__severity__multiplier=0.5).query("person >= 16")
    found = [(cases["outcome"] > n).mean() for n in range(3)]
    assert_shares(found, np.array([0.2457, 0.1742, 0.08292]) / 2, 6000)


def test_the_runs_count_the_severity_of_their_people(decades):
    result = shipsim.run(decades, runs=40, jobs=1)
    severity = result.people["severity"].to_numpy().reshape(40, 18)
    for worse_than, column in enumerate(("admitted", "critical", "deaths")):
        assert result.runs[column].tolist() == (severity > worse_than).sum(axis=1).tolist()
    assert result.runs["deaths"].any()
    assert result.people["age"][:4].tolist() == [0, 9.9, 10, 19.9]


def test_a_disease_with_no_table_of_severity_claims_no_figure(tmp_path):
    runs = shipsim.run(bare(tmp_path, ferry(1))).runs
    assert runs[["admitted", "critical", "deaths", "peak_beds"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("keys", "on_board"),
    [({"days": 2}, 0), ({"days": 3}, 3), ({"days": 3, "evacuation__from": 3}, 0)],
)
def test_only_admissions_on_board_need_a_bed(tmp_path, keys, on_board):
    outbreak = {"presymptomatic_days": 1, "severity": SURE | {"admission_days": 1.5}}
    scenario = bare(tmp_path, ferry(), outbreak=outbreak, infection__carriers=3, **keys)
    found = shipsim.run(scenario).runs[["admitted", "admitted_on_board", "peak_beds"]]
    assert found.values.tolist() == [[3, on_board, on_board]]


@pytest.mark.parametrize(("bed_days", "peak"), [(1, 1), (9, 2)])
def test_a_bed_is_free_again_after_its_days(tmp_path, bed_days, peak):
    """The carrier is admitted in the second day, and their cabin mate in the fourth."""
    keys = {"severity": SURE | {"admission_days": 1.5, "bed_days": bed_days}}
    keys |= {"contact_per_hour": 9, "latent_days": 2}
    runs = sailed(bare(tmp_path, ferry(1), outbreak=keys, days=5), 5).batch.state.runs
    assert set(runs["peak_beds"]) == {peak}


@pytest.mark.parametrize(("reported", "cabins"), [(0, 0), (1, 2)])
def test_a_known_case_needs_a_cabin_unless_they_have_one_to_themselves(tmp_path, reported, cabins):
    people = [(1, "C1"), (2, "C1"), (3, "C2"), (4, "C2"), (5, "C3")]
    keys = {"people": people, "infection__carriers": ["1", "3", "5"]}
    scenario = bare(tmp_path, ferry(), outbreak={"reported_share": reported}, **keys)
    assert shipsim.run(scenario).runs["peak_cabins"].item() == cabins


@pytest.mark.parametrize(
    ("keys", "left"),
    [
        ({"days": 2}, 2),
        ({"days": 3}, 1),
        ({"days": 3, "outbreak__lingering_days": 1}, 2),
        ({"days": 3, "evacuation__from": 2}, 2),
    ],
)
def test_whoever_has_not_recovered_leaves_infected(tmp_path, keys, left):
    """The carrier is well after 2.5 days, and their cabin mate is latent throughout."""
    outbreak = {"infectious_days": 2.5, "contact_per_hour": 9}
    runs = shipsim.run(bare(tmp_path, ferry(1), outbreak=outbreak, **keys)).runs
    assert runs[["infected", "left_infected"]].values.tolist() == [[2, left]]
