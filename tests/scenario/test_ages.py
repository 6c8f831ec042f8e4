"""Ages, from a manifest or drawn."""

import numpy as np
import pytest
from builders import crewed_ferry, ferry, scenario_on, write_csv

import shipsim
from shipsim._crowd.setup import Setup
from shipsim._tables.kinds.manifest import read_manifest


def ages_on(scenario, **people):
    return Setup(shipsim.load_scenario(scenario, {"people": people})).ages


@pytest.mark.parametrize(("mean", "sd"), [(47, 18), (66, 12), (30, 0)])
def test_drawn_ages_have_the_mean_and_spread_asked_for(tmp_path, mean, sd):
    ages = ages_on(scenario_on(tmp_path, ferry(30)), passenger_age=mean, passenger_age_sd=sd)
    assert (ages.mean(), ages.std()) == pytest.approx((mean, sd), abs=0.3)


def test_cabin_mates_are_of_an_age_and_the_crew_are_adults(tmp_path):
    ages = ages_on(scenario_on(tmp_path, crewed_ferry()), crew_age=25)
    assert np.corrcoef(ages[0:24:2], ages[1:24:2])[0, 1] > 0.8
    assert ages[24:].mean() == pytest.approx(25, abs=1)
    assert ages[24:].min() >= 18


def test_a_manifests_ages_are_kept_and_only_the_rest_are_drawn(tmp_path):
    rows = [(1, "C1", 0), (2, "C1", ""), (3, "C2", 91), (4, "C2", "old")]
    manifest = write_csv(tmp_path / "people.csv", "person,cabin,Age (years)", rows)
    setup = Setup(
        scenario_on(tmp_path, ferry(), people__manifest=manifest, people__passenger_age_sd=0)
    )
    assert setup.ages.tolist() == [0, 47, 91, 47]
    assert any("could not read 'old' as an age" in note for note in setup.notes)


def test_ages_are_read_as_people_write_them(tmp_path):
    meant = {"45": 45, "45.5": 45.5, "45,5": 45.5, "45 yrs": 45, "6 months": 0.5, "80+": 80}
    meant |= {"60-69": 64.5, "60 to 69": 64.5, "<1": 0.5, "< 18": 9}
    meant |= {"1954": None, "-3": None, "12/03/1954": None}
    rows = [(person, "C1", text) for person, text in enumerate(meant)]
    found = read_manifest(write_csv(tmp_path / "people.csv", "person,cabin,age", rows))
    assert dict(zip(meant, (row.age for row in found.rows), strict=True)) == meant
