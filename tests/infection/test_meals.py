"""Contaminated meals, on a ferry with 24 passengers and 8 crew."""

from math import exp

import numpy as np
import pytest
from builders import crewed_ferry, ferry
from doses import assert_shares, bare, cases_of, sailed, visit

import shipsim

PASSENGERS = range(1, 25)
DINNER = visit(range(1, 11), "18:00", "19:00", "Mess")
NO_CARRIER = {"infection__carriers": 0}


@pytest.mark.parametrize(
    ("meal", "keys", "infected"),
    [
        ({"portions": 4}, {}, 4),
        ({"portions": 99}, {}, 10),
        ({"portions": 0}, {}, 0),
        ({"meal": "lunch"}, {}, 0),
        ({"places": "Saloon"}, {}, 0),
        ({}, {"immunity__passengers": 1}, 0),
        ({}, {"evacuation": {}}, 0),
        ({}, {"hand_washing__share": 1, "masks__ratio": 1}, 10),
    ],
)
def test_a_set_meal_infects_its_portions_or_all_its_diners(tmp_path, meal, keys, infected):
    scenario = bare(tmp_path, ferry(), DINNER, contaminated_meal=meal, **NO_CARRIER, **keys)
    assert set(sailed(scenario, 20).daily["infected"][-1]) == {infected}


def test_each_diner_is_as_likely_to_eat_it_but_not_whoever_passes_through(tmp_path):
    schedule = DINNER + visit([11], "18:00", "18:03", "Mess")
    outbreak = {"food": {"infects": 0.5}, "resistant_share": 0.2}
    scenario = bare(
        tmp_path, ferry(), schedule, outbreak, contaminated_meal__portions=4, **NO_CARRIER
    )
    caught = (sailed(scenario, 4000).batch.state.case_of >= 0).mean(axis=0)
    assert_shares(caught, [0.4 * 0.5 * 0.8] * 10 + [0, 0], 4000)


def test_a_set_meal_is_served_once_and_has_a_place_but_no_source(tmp_path):
    keys = {"days": 2, "voyages": 3, "contaminated_meal": {"day": 4, "portions": 3}}
    result = shipsim.run(bare(tmp_path, ferry(), DINNER, **NO_CARRIER, **keys))
    found = result.table("infections")
    assert found[["day", "route", "place"]].values.tolist() == [[4, "meal", "Mess"]] * 3
    assert found["time_s"].between(18 * 3600, 19 * 3600).all()
    assert found["source"].fillna("").eq("").all()
    assert result.runs["by_meal"].item() == 3
    assert not result.daily["onward_infections"].any()


@pytest.fixture
def three_meals(tmp_path):
    hours = (("07:00", "08:00"), ("12:00", "13:00"), ("18:00", "19:00"))
    schedule = [row for times in hours for row in visit(PASSENGERS, *times, "Mess")]
    food = {"chance": 0.3, "passenger_share": 0.25, "spread": 0}
    return bare(tmp_path, crewed_ferry(), schedule, {"food": food}, days=2, **NO_CARRIER)


def test_a_voyage_has_a_meal_by_chance_at_any_of_its_sittings(three_meals):
    course = sailed(three_meals, 3000)
    assert set(course.daily["infected"][-1]) == {0, 6}
    sittings = np.digitize(course.cases()["infected"][::6], [0.4, 0.6, 1, 1.4, 1.6])
    assert_shares(np.bincount(sittings) / 3000, [0.3 / 6] * 6, 3000)


def test_its_portions_are_log_normal(three_meals):
    infected = sailed(three_meals, 3000, outbreak__food={"chance": 1, "spread": 0.5}).daily[
        "infected"
    ]
    # Up to 3.5 is ln(3.5 / 6) / 0.5 = -1.078 standard deviations, and up to 9.5 is 0.919.
    assert_shares([(infected[-1] <= n).mean() for n in (3, 9)], [0.1405, 0.8210], 3000)


@pytest.mark.parametrize(("voyages", "meals"), [("every", 3), ("first", 1)])
def test_each_voyage_takes_that_chance_unless_later_ones_are_clean(three_meals, voyages, meals):
    keys = {"voyages": 3, "boarding__voyages": voyages, "outbreak__food__chance": 1}
    assert cases_of(three_meals, 10, **keys)["voyage"].value_counts().tolist() == [60] * meals


@pytest.fixture
def ill_cook(tmp_path):
    """Person 25 is two hours in the galley, at 0.4 dishes an hour. Each is served for three."""
    schedule = visit([25], "16:00", "18:00", "Galley") + DINNER
    schedule += visit([11], "21:05", "22:00", "Mess")
    food = {"worker_per_hour": 0.4, "worker_portions": 99, "spread": 0}
    keys = {"infection__carriers": ["25"], "people__food_jobs": ["waiter", "steward", "crew"]}
    return bare(tmp_path, crewed_ferry(), schedule, {"food": food}, **keys)


@pytest.mark.parametrize(
    ("keys", "dishes"),
    [
        ({}, 0.8),
        ({"outbreak__presymptomatic_days": 17 / 24, "isolation__who": "symptomatic"}, 0.4),
        ({"hand_washing": {"share": 1, "efficacy": 0.75}}, 0.2),
        ({"outbreak__stay_in_share": 1}, 0),
        ({"people__food_jobs": []}, 0),
    ],
)
def test_an_ill_food_worker_contaminates_dishes_while_at_work(ill_cook, keys, dishes):
    infected = sailed(ill_cook, 3000, **keys).daily["infected"][-1]
    assert set(infected) <= {1, 11}
    assert_shares((infected == 11).mean(), 1 - exp(-dishes), 3000)


def test_that_meal_names_the_worker(ill_cook):
    found = shipsim.run(ill_cook, runs=10, jobs=1).table("infections")
    named = found[["source", "route", "place"]].drop_duplicates()
    assert named.values.tolist() == [["25", "meal", "Mess"]]
