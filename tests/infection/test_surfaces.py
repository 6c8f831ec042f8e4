"""Surfaces and vomit, against doses that were worked out by hand."""

from math import exp

import pytest
from builders import ferry
from doses import NOT_IN_CABINS, assert_chances, assert_doses, bare, hall_and_cabins, sailed, visit

import shipsim

SOILING = NOT_IN_CABINS | {"surfaces": {"doses_per_hour": 60, "decay_per_day": 2.4}}
ONE_AFTER_THE_OTHER = visit([1], "08:00", "10:00") + visit([2], "14:00", "16:00")
LEFT = 60 / 0.1 * (1 - exp(-0.1 * 2))
"""On the hall's surfaces after two hours, at a loss of 0.1 an hour."""


def touched(first_hour, last_hour):
    """The dose from touching 1 of the 180 m2 an hour, between two times after the source left."""
    return LEFT / 180 * (exp(-0.1 * first_hour) - exp(-0.1 * last_hour)) / 0.1


@pytest.mark.parametrize(
    ("keys", "dose"),
    [
        ({}, touched(4, 6)),
        ({"masks": {"ratio": 1, "carriers": True}, "ventilation": {}}, touched(4, 6)),
        ({"cleaning": {"times": "12:00", "efficacy": 0.6}}, 0.4 * touched(4, 6)),
        ({"cleaning": {"times": ["11:00", "13:00"], "efficacy": 0.5}}, 0.25 * touched(4, 6)),
        ({"cleaning": {"times": "15:00", "efficacy": 1}}, touched(4, 5)),
        ({"cleaning": {"times": "09:00", "efficacy": 1}}, touched(4, 6) / (1 + exp(-0.1))),
        ({"cleaning": {"times": ["07:00", "17:00"], "efficacy": 1}}, touched(4, 6)),
        ({"cleaning": {"times": "12:00", "places": "cabin"}}, touched(4, 6)),
        ({"hand_washing": {"share": 1, "efficacy": 0.75}}, 0.25 * touched(4, 6)),
        ({"served_buffets": {}}, touched(4, 6)),
    ],
)
def test_the_dose_from_surfaces_with_decay_and_cleaning(tmp_path, keys, dose):
    assert_doses(bare(tmp_path, hall_and_cabins(), ONE_AFTER_THE_OTHER, SOILING, **keys), dose)


def test_only_a_share_wash_their_hands(tmp_path):
    washing = {"share": 0.3, "efficacy": 1}
    scenario = bare(tmp_path, hall_and_cabins(), ONE_AFTER_THE_OTHER, SOILING, hand_washing=washing)
    assert_chances(scenario, 0.7 * (1 - exp(-touched(4, 6))))


@pytest.mark.parametrize(("keys", "times"), [({}, 5), ({"served_buffets__efficacy": 0.8}, 1)])
def test_a_buffet_is_touched_more_unless_it_is_served(tmp_path, keys, times):
    parts = hall_and_cabins("restaurant", use="buffet")
    scenario = bare(tmp_path, parts, ONE_AFTER_THE_OTHER, SOILING, **keys)
    assert_doses(scenario, times * touched(4, 6))


@pytest.mark.parametrize(
    ("keys", "share"),
    [
        ({"days": 2}, 1),
        ({"days": 2, "cleaning": {"times": "00:00", "efficacy": 0.5}}, 0.5),
        ({"days": 2, "cleaning": {"times": [], "turnaround_efficacy": 1}}, 1),
        ({"voyages": 2}, 1),
        ({"voyages": 2, "cleaning": {"times": [], "turnaround_efficacy": 0.7}}, 0.3),
    ],
)
def test_surfaces_stay_soiled_overnight_and_into_the_next_voyage(tmp_path, keys, share):
    schedule = visit([1], "21:00", "23:00") + visit([2], "03:00", "05:00")
    assert_doses(
        bare(tmp_path, hall_and_cabins(), schedule, SOILING, **keys), share * touched(4, 6)
    )


@pytest.mark.parametrize(("washing", "masks", "hours"), [(1, 0, 6 / 4 + 18), (0, 1, 6 + 18 / 10)])
def test_washing_cuts_contact_by_hand_and_masks_the_rest(tmp_path, washing, masks, hours):
    keys = {"hand_washing__share": washing, "masks": {"ratio": masks, "off_in": []}}
    outbreak = {"contact_per_hour": 0.05, "by_hand_share": 0.25}
    assert_doses(bare(tmp_path, ferry(1), outbreak=outbreak, **keys), 0.05 * hours)


def test_a_room_that_nobody_infectious_entered_infects_nobody(tmp_path):
    keys = {"surfaces__doses_per_hour": 9, "quanta_per_hour": 9000, "contact_per_hour": 0}
    keys |= {"vomit__share": 1, "vomit__air_doses": 9000, "vomit__surface_doses": 9}
    schedule = visit([1, 3], "08:00", "12:00", "Mess") + visit([4, 5], "08:00", "20:00", "Saloon")
    scenario = bare(
        tmp_path, ferry(3), schedule, days=3, **{f"outbreak__{k}": keys[k] for k in keys}
    )
    assert_chances(scenario, 1, 1, 0, 0, 0, runs=30)


def sick_at(hour, **vomit):
    keys = {"presymptomatic_days": hour / 24, "vomit": {"share": 1, "times": 1} | vomit}
    return keys | NOT_IN_CABINS | {"air_changes_per_hour": 1.4, "surfaces": {"decay_per_day": 2.4}}


IN_THE_AIR = 2000 * 0.51 / 810 * (1 - exp(-2)) / 2
ON_SURFACES = 90 / 180 * (1 - exp(-0.1)) / 0.1
"""From one bout, over the next hour. The air loses 2 an hour."""


@pytest.mark.parametrize(
    ("outbreak", "keys", "dose"),
    [
        (sick_at(19, air_doses=2000), {}, IN_THE_AIR),
        (sick_at(19, surface_doses=90), {}, ON_SURFACES),
        (sick_at(19, air_doses=2000, surface_doses=90), {}, IN_THE_AIR + ON_SURFACES),
        (sick_at(17, air_doses=2000, surface_doses=90), {}, 0),
        (sick_at(19, air_doses=2000) | {"stay_in_share": 1}, {}, IN_THE_AIR),
        (sick_at(19, air_doses=2000), {"isolation__who": "symptomatic"}, IN_THE_AIR),
        (sick_at(19, air_doses=2000), {"masks": {"ratio": 1, "carriers": True}}, IN_THE_AIR / 2),
        (sick_at(19, surface_doses=90), {"hand_washing__share": 1}, ON_SURFACES / 4),
    ],
)
def test_the_first_vomit_comes_at_onset_wherever_someone_is(tmp_path, outbreak, keys, dose):
    schedule = visit([1, 2], "18:00", "20:00")
    assert_doses(bare(tmp_path, hall_and_cabins(), schedule, outbreak, **keys), dose)


@pytest.mark.parametrize(("keys", "later"), [({}, 2), ({"stay_in_share": 1}, 0)])
def test_a_share_vomit_so_many_times_over_their_illness(tmp_path, keys, later):
    """One bout is sure, and the later ones are Poisson. Each gives the same dose, of 0.3."""
    outbreak = sick_at(6, share=0.7, times=3, air_doses=0.3 * 2 * 810 / 0.51) | keys
    schedule = [(person, "01:00", "Hall", 1) for person in (1, 2)]
    scenario = bare(
        tmp_path, hall_and_cabins(), schedule, outbreak | {"infectious_days": 1.5}, days=2
    )
    assert_chances(scenario, 0.7 * (1 - exp(-0.3 - later * (1 - exp(-0.3)))))


def test_a_hit_that_waits_keeps_its_source_route_and_place(tmp_path):
    schedule = visit([1], "21:00", "23:00") + visit([2], "03:00", "05:00")
    for route, keys in (("surface", SOILING), ("vomit", sick_at(22, surface_doses=200))):
        scenario = bare(tmp_path, hall_and_cabins(), schedule, keys, voyages=2)
        found = shipsim.run(scenario, runs=20, jobs=1).table("infections")
        found = found[found["person"].str.startswith("2")]
        named = found[["day", "person", "source", "route", "place"]].drop_duplicates()
        assert named.values.tolist() == [[2, "2 (voyage 2)", "1", route, "Hall"]]
        assert found["time_s"].between(3 * 3600, 5 * 3600 + 30).all()
        assert len(found) == (sailed(scenario, 20).batch.state.case_of[:, 1] >= 0).sum()
