"""The outbreak rule, against cases that were worked out by hand."""

from math import exp

import numpy as np
import pandas as pd
import pytest
from builders import door, ferry, room, scenario_on

import shipsim
from shipsim._crowd.setup import Setup
from shipsim._crowd.voyage import Voyage
from shipsim._infection.illness import Illness
from shipsim._modes.crowd.course import Course
from shipsim._scenario.outbreak import Outbreak

OUTBREAK = {"infection__rule": "outbreak", "infection__carriers": ["1"]}
NO_ONWARD = {"outbreak__latent_days": 300, "outbreak__duration_shape": 1000}


def doses(scenario):
    """Each person's dose over the voyage, with nobody allowed to fall ill."""
    setup = Setup(scenario)
    voyage, course = Voyage(setup, 1), Course(scenario, setup, 1)
    course.rule._room_for_dose[:] = 1000
    for day in range(1, scenario.days + 1):
        voyage.orders = course.begin_day(day)
        voyage.step()
        course.end_day(voyage.today)
    return 1000 - course.rule._room_for_dose


def hall(tmp_path, schedule, outdoor=False, **keys):
    """The Skagit choir's 810 m3, losing 1.62 an hour, and 970 quanta an hour by air alone."""
    parts = [
        room(
            "leisure",
            "Hall",
            (0, 0, 18, 10),
            height_m=4.5,
            air_changes_per_hour=0.7,
            outdoor=outdoor,
        ),
        *(room("cabin", f"C{n}", (2 * n, -2, 2 * n + 2, 0), capacity=1) for n in (1, 2)),
        *(door((2 * n + 0.4, 0), (2 * n + 1.6, 0)) for n in (1, 2)),
    ]
    outbreak = {"contact_per_hour": 0, "quanta_per_hour": 970, "other_loss_per_hour": 0.92}
    outbreak["breathing_m3_per_hour"] = 1
    return scenario_on(tmp_path, parts, schedule=schedule, outbreak=outbreak, **OUTBREAK, **keys)


REHEARSAL = [
    (p, time, place) for p in (1, 2) for time, place in (("18:00", "Hall"), ("20:30", "cabin"))
]


def test_the_skagit_choir(tmp_path):
    assert 1 - exp(-doses(hall(tmp_path, REHEARSAL))[1]) == pytest.approx(0.753, abs=0.003)


def test_nothing_builds_up_outdoors(tmp_path):
    assert doses(hall(tmp_path, REHEARSAL, outdoor=True))[1] == 0


def test_air_lingers_after_the_source_has_gone_and_past_midnight(tmp_path):
    schedule = [(1, "22:30", "Hall", 1), (1, "23:30", "cabin", 1)]
    schedule += [(2, "00:30", "Hall", 2), (2, "01:30", "cabin", 2)]
    left_behind = 970 / (1.62 * 810) * (1 - exp(-1.62))
    expected = left_behind * (exp(-1.62) - exp(-2 * 1.62)) / 1.62
    assert doses(hall(tmp_path, schedule, days=2))[1] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"masks__ratio": 1}, 0.5),
        ({"masks__ratio": 1, "masks__carriers": True, "masks__air_efficacy": 0.8}, 0.04),
        ({"masks__ratio": 1, "masks__carriers": True, "masks__off_in": "leisure"}, 1),
        ({"immunity__passengers": 1, "immunity__efficacy": 0.75}, 0.25),
        ({"outbreak__air_share": 0.25, "outbreak__scale": 3}, 1.5),
        ({"ventilation__air_changes_per_hour": 0.1}, 1),
        # With a loss of 10 an hour: (1 - 1 / 25) / 10, over (1 - (1 - e^-4.05) / 4.05) / 1.62.
        ({"ventilation__air_changes_per_hour": 9.08}, 0.096 / 0.46753),
    ],
)
def test_what_scales_the_dose_by_air(tmp_path, keys, factor):
    plain = doses(hall(tmp_path, REHEARSAL))[1]
    assert doses(hall(tmp_path, REHEARSAL, **keys))[1] == pytest.approx(factor * plain, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"days": 2}, 0.01 * 48),
        ({"days": 9, "outbreak__infectious_days": 6.5}, 0.01 * 6.5 * 24),
        ({"masks__ratio": 1}, 0.01 * 24 * 0.1),
        ({"masks__ratio": 1, "masks__carriers": True}, 0.01 * 24 * 0.01),
        ({"masks__ratio": 1, "masks__off_in": "cabin"}, 0.01 * 24),
        ({"outbreak__air_share": 0}, 0.02 * 24),
        ({"infection__distance_m": 0.5}, 0),
    ],
)
def test_the_dose_of_a_cabin_mate_by_contact(tmp_path, keys, expected):
    outbreak = {"contact_per_hour": 0.01, "quanta_per_hour": 0}
    scenario = scenario_on(tmp_path, ferry(), schedule=[], outbreak=outbreak, **OUTBREAK, **keys)
    assert doses(scenario).tolist() == pytest.approx([0, expected] + [0] * 10)


def test_infections_come_at_exponential_times_and_by_each_route_in_proportion(tmp_path):
    # In a cabin of 12.8 m2 x 2.4 m that loses 9.6 an hour, this is a dose of 0.03 an hour by air.
    outbreak = {"contact_per_hour": 0.01, "quanta_per_hour": 0.03 * 9.6 * 30.72 / 0.51}
    keys = {"infection__carriers": [str(n) for n in range(1, 120, 2)], "days": 2} | NO_ONWARD
    scenario = scenario_on(tmp_path, ferry(60), schedule=[], outbreak=outbreak, **OUTBREAK | keys)
    infections = shipsim.run(scenario, runs=25, jobs=1).table("infections")
    hours = 24 * (infections["day"] - 1) + infections["time_s"] / 3600
    for limit in (6, 24, 48):
        assert (hours < limit).sum() / 1500 == pytest.approx(1 - exp(-0.04 * limit), abs=0.035)
    assert (infections["route"] == "air").mean() == pytest.approx(0.75, abs=0.035)
    assert (infections["person"].astype(int) - infections["source"].astype(int) == 1).all()


@pytest.mark.parametrize(
    ("disease", "means"), [("COVID-19", (3.1, 2, 7, 0.4)), ("influenza", (1.9, 1, 4.1, 0.16))]
)
def test_the_course_of_illness_has_its_presets_means(disease, means):
    everyone = np.arange(20_000)
    illness = Illness(Outbreak(disease=disease), 20_000, everyone[:0], np.random.default_rng(1))
    illness.begin(everyone, np.zeros(20_000))
    ill = np.isfinite(illness.onset)
    before = (illness.onset - illness.infectious)[ill].mean()
    found = (illness.infectious.mean(), before, (illness.recovered - illness.infectious).mean())
    assert (*found, 1 - ill.mean()) == pytest.approx(means, rel=0.03)
    assert illness.infectious.std() == pytest.approx(means[0] / 2, rel=0.03)


def test_with_no_transmission_nobody_is_infected(small):
    scenario = shipsim.load_scenario(small, {"infection.rule": "outbreak", "outbreak.scale": 0})
    assert shipsim.run(scenario, runs=3, jobs=1).runs["infected"].tolist() == [1, 1, 1]


def test_the_tables_of_an_outbreak_agree(tmp_path):
    keys = {"days": 20, "outbreak__scale": 0.5, "testing__per_day": 4}
    shipsim.run(scenario_on(tmp_path, ferry(20, 40), **OUTBREAK | keys), out=tmp_path / "out")
    result = shipsim.load_result(tmp_path / "out")
    people, daily = result.people.set_index("person"), result.daily
    infections, (run,) = result.table("infections"), result.runs.itertuples()
    assert run.infected == people["risk"].sum() == len(infections) + 1 > 10
    assert run.infected == daily["new_infections"].sum() == daily["onward_infections"].sum() + 1
    assert run.confirmed == people["confirmed_day"].count() == daily["confirmed"].iloc[-1]
    states = ["susceptible", "latent", "presymptomatic", "symptomatic", "asymptomatic", "recovered"]
    assert (daily[states].sum(axis=1) == 40).all()
    caught = people["infected_day"]
    assert caught[infections["person"]].tolist() == infections["day"].tolist()
    assert (caught[infections["source"]].to_numpy() <= infections["day"]).all()
    assert not (people["onset_day"] < caught).any()
    assert not (people["confirmed_day"] <= caught).any()
    assert (people["onset_day"].notna() == people["symptomatic"]).all()
    groups = result.table("groups").query("of == 'infected'").groupby("by")["count"].sum()
    assert groups.equals(
        run.infected - pd.Series(groups.index.isin(["kind", "route"]), groups.index)
    )
