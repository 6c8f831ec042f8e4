"""The outbreak rule, against cases that were worked out by hand."""

from math import exp

import numpy as np
import pandas as pd
import pytest
from builders import FLAT_TEST, PLAIN_OUTBREAK, crewed_ferry, ferry, outbreak_on
from doses import NOT_IN_CABINS, assert_doses, hall_and_cabins, sailed
from scipy.stats import gamma, kstest

import shipsim
from shipsim._params.outbreak import CABIN_STATES
from shipsim._views.kinds import view_of

CARRIER = {"infection__carriers": ["1"]}
EARLY = {"outbreak__presymptomatic_days": 1.25}
NO_ONWARD = {"outbreak__latent_days": 300, "outbreak__duration_shape": 1000}


def assert_first_doses(scenario, *doses, runs=20_000):
    """Those from person 1 alone, since nobody else turns infectious."""
    assert_doses(shipsim.load_scenario(scenario, {"outbreak.latent_days": 300}), *doses, runs=runs)


def hall(tmp_path, schedule, outdoor=False, changes=0.7, **keys):
    """The Skagit choir's 810 m3, losing 1.62 an hour, and 970 quanta an hour by air alone."""
    parts = hall_and_cabins(air_changes_per_hour=changes, outdoor=outdoor)
    outbreak = {"contact_per_hour": 0, "quanta_per_hour": 970, "other_loss_per_hour": 0.92}
    outbreak |= NOT_IN_CABINS | {"breathing_m3_per_hour": 1}
    return outbreak_on(tmp_path, parts, schedule=schedule, outbreak=outbreak, **CARRIER, **keys)


REHEARSAL = [
    (p, time, place) for p in (1, 2) for time, place in (("18:00", "Hall"), ("20:30", "cabin"))
]


CHOIR_DOSE = 970 / (1.62 * 810) * (2.5 - (1 - exp(-1.62 * 2.5)) / 1.62)


def test_the_skagit_choir(tmp_path):
    course = sailed(hall(tmp_path, REHEARSAL), 150_000)
    assert (course.daily["infected"][-1] - 1).mean() == pytest.approx(0.753, abs=0.003)


def test_nothing_builds_up_outdoors(tmp_path):
    assert_first_doses(hall(tmp_path, REHEARSAL, outdoor=True), 0)


@pytest.mark.parametrize("loss_next_day", [1.62, 2.5])
def test_air_lingers_after_the_source_has_gone_and_past_midnight(tmp_path, loss_next_day):
    schedule = [(1, "22:30", "Hall", 1), (1, "23:30", "cabin", 1)]
    schedule += [(2, "00:30", "Hall", 2), (2, "01:30", "cabin", 2)]
    at_midnight = 970 / (1.62 * 810) * (1 - exp(-1.62)) * exp(-1.62 / 2)
    expected = at_midnight * (exp(-0.5 * loss_next_day) - exp(-1.5 * loss_next_day)) / loss_next_day
    fans = {"from": 2, "air_changes_per_hour": loss_next_day - 0.92}
    assert_first_doses(hall(tmp_path, schedule, days=2, ventilation=fans), expected, runs=100_000)


def test_air_that_hardly_clears_is_followed_for_days(tmp_path):
    schedule = [(1, "06:00", "Hall", 1), (1, "18:00", "cabin", 1)]
    schedule += [(2, "12:00", "Hall", 3), (2, "12:30", "cabin", 3)]
    scenario = hall(tmp_path, schedule, days=3, changes=0)
    keys = {"outbreak.other_loss_per_hour": 0.02, "outbreak.quanta_per_hour": 200}
    left = 200 / (0.02 * 810) * (1 - exp(-0.02 * 12)) * exp(-0.02 * 42.25)
    assert_first_doses(shipsim.load_scenario(scenario, keys), 0.5 * left, runs=300)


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
    assert_first_doses(hall(tmp_path, REHEARSAL, **keys), factor * CHOIR_DOSE)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"days": 2}, 0.01 * 48),
        ({"days": 9, "outbreak__infectious_days": 6.5}, 0.01 * 6.5 * 24),
        ({"masks__ratio": 1, "masks__off_in": []}, 0.01 * 24 * 0.1),
        ({"masks__ratio": 1, "masks__carriers": True, "format": 1, "walks": 1}, 0.01 * 24 * 0.01),
        ({"masks__ratio": 1, "masks__carriers": True}, 0.01 * 24),
        ({"outbreak__air_share": 0}, 0.02 * 24),
        ({"infection__distance_m": 0.5}, 0),
        # The carrier falls ill after 30 hours, and is isolated there and then, or a day later.
        ({"days": 3, "isolation__who": "symptomatic", **EARLY}, 0.01 * 30),
        ({"days": 3, "isolation__remove": True, "outbreak__reported_share": 1, **EARLY}, 0.3),
        ({"days": 3, "isolation": {"who": "symptomatic", "delay_days": 1}, **EARLY}, 0.01 * 54),
        ({"days": 3, "isolation": {"who": "symptomatic", "days": 1}, **EARLY}, 0.01 * 48),
        ({"days": 3, "isolation": {"who": "symptomatic", "until": 2}, **EARLY}, 0.01 * 54),
    ],
)
def test_the_dose_of_a_cabin_mate_by_contact(tmp_path, keys, expected):
    outbreak = {"contact_per_hour": 0.01, "quanta_per_hour": 0}
    scenario = outbreak_on(tmp_path, ferry(), schedule=[], outbreak=outbreak, **CARRIER, **keys)
    assert_first_doses(scenario, expected, *[0] * 10)


def test_infections_come_at_exponential_times_and_by_each_route_in_proportion(tmp_path):
    # In a cabin of 12.8 m2 x 2.4 m that loses 9.6 an hour, this is a dose of 0.03 an hour by air.
    outbreak = {"contact_per_hour": 0.01, "quanta_per_hour": 0.03 * 9.6 * 30.72 / 0.51}
    keys = {"infection__carriers": [str(n) for n in range(1, 120, 2)], "days": 2} | NO_ONWARD
    scenario = outbreak_on(tmp_path, ferry(60), schedule=[], outbreak=outbreak, **CARRIER | keys)
    infections = shipsim.run(scenario, runs=25, jobs=1).table("infections")
    hours = 24 * (infections["day"] - 1) + infections["time_s"] / 3600
    for limit in (6, 24, 48):
        assert (hours < limit).sum() / 1500 == pytest.approx(1 - exp(-0.04 * limit), abs=0.035)
    assert (infections["route"] == "air").mean() == pytest.approx(0.75, abs=0.035)
    assert (infections["person"].astype(int) - infections["source"].astype(int) == 1).all()


@pytest.mark.parametrize(
    ("disease", "means"), [("COVID-19", (3.1, 2, 7, 0.4)), ("influenza", (1.9, 1, 4.1, 0.16))]
)
@pytest.mark.parametrize("shape", [4, 0.5])
def test_the_course_of_illness_has_its_presets_means(tmp_path, disease, means, shape):
    outbreak = {"disease": disease, "duration_shape": shape, "scale": 4, "air_share": 0}
    scenario = outbreak_on(tmp_path, ferry(), schedule=[], outbreak=outbreak, **CARRIER)
    cases = pd.DataFrame(sailed(scenario, 40_000).cases()).query("person == 1")
    latent, ill = cases["infectious"] - cases["infected"], np.isfinite(cases["onset"])
    before, whole = (cases[end] - cases["infectious"] for end in ("onset", "recovered"))
    found = (latent.mean(), before[ill].mean(), whole.mean(), 1 - ill.mean())
    assert found == pytest.approx(means, rel=0.03)
    assert kstest(latent, gamma(shape, scale=means[0] / shape).cdf).pvalue > 0.001


def test_a_short_latency_passes_infection_on_within_the_day(tmp_path):
    keys = {"outbreak__latent_days": 0.01, "outbreak__scale": 30}
    found = shipsim.run(outbreak_on(tmp_path, ferry(20, 40), **CARRIER | keys)).table("infections")
    assert (found["source"] != "1").sum() > 10
    assert found["time_s"].is_monotonic_increasing
    assert found["person"].is_unique
    caught = found.set_index("person")["time_s"].reindex(found["source"], fill_value=-1)
    assert (caught.to_numpy() < found["time_s"]).all()


def test_an_enormous_rate_infects_everyone_who_is_met(small):
    keys = PLAIN_OUTBREAK | {"outbreak.scale": 1e12, "days": 2}
    assert shipsim.run(shipsim.load_scenario(small, keys)).runs["infected"].item() == 12


def test_with_no_transmission_nobody_is_infected(small):
    scenario = shipsim.load_scenario(small, {"infection.rule": "outbreak", "outbreak.scale": 0})
    assert shipsim.run(scenario, runs=3, jobs=1).runs["infected"].tolist() == [1, 1, 1]


def test_the_tables_of_an_outbreak_agree(tmp_path):
    keys = {"days": 20, "outbreak__scale": 0.5, "testing": FLAT_TEST | {"per_day": 4}}
    shipsim.run(outbreak_on(tmp_path, ferry(20, 40), **CARRIER | keys), out=tmp_path / "out")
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
    assert not (people["confirmed_day"] < caught).any()
    assert run.symptomatic == people["symptomatic"].sum() == daily["fell_ill"].iloc[-1]
    assert (people["onset_day"].notna() == people["symptomatic"]).all()
    groups = result.table("groups").query("of == 'infected'").groupby("by")["count"].sum()
    assert groups.equals(
        run.infected - pd.Series(groups.index.isin(["kind", "route"]), groups.index)
    )


def test_groups_and_chances_are_those_of_the_listed_people(tmp_path):
    keys = {"days": 9, "outbreak__scale": 0.3, "walks": 2}
    scenario = outbreak_on(tmp_path, crewed_ferry(), people__passengers=23, **keys)
    result = shipsim.run(scenario, runs=60, jobs=1)
    people, runs = result.people, result.runs.set_index("run")
    cabin = people.assign(one=1).groupby(["run", "cabin"])
    mates = [cabin[c].transform("sum") > people.get(c, 1) for c in ("one", "risk", "symptomatic")]
    states = np.array(CABIN_STATES)[sum(mates)]
    groups = result.table("groups").query("by == 'cabin mates'").set_index(["of", "group"])["count"]
    assert len(groups) == 8
    for of, how in (("people", "size"), ("infected", "sum")):
        assert groups[of].to_dict() == (people.groupby(states)["risk"].agg(how) / 60).to_dict()
    risks = result.table("cabins").set_index("cabin")["risk"]
    assert risks.to_dict() == pytest.approx(people.groupby("cabin")["risk"].mean().to_dict())
    confirmed = people.groupby(["role", "run"])["confirmed_day"].count()
    assert runs["confirmed_crew"].tolist() == confirmed["crew"].tolist()
    assert runs["confirmed_passengers"].tolist() == confirmed["passenger"].tolist()
    assert 0 < runs["took_off"].mean() < 1
    assert (runs["took_off"] == (runs["infected"] >= 3.1)).all()


def test_the_report_says_how_far_those_who_board_infected_go_towards_taking_off(tmp_path):
    keys = {"infection__carriers": 10, "outbreak__scale": 0.05, "days": 2, "walks": 1, "runs": 60}
    result = shipsim.run(outbreak_on(tmp_path, ferry(16, 32), **keys), jobs=1)
    caught = result.runs["infected"] - 10
    assert {0, 1} <= {*caught}
    assert (result.runs["took_off"] == (caught > 0)).all()
    assert "4 infections, of which about 10 come on board" in " ".join(
        view_of(result._findings).sentences()
    )


@pytest.mark.parametrize(("ill", "over"), [(1, [0, 0]), (2, [1, 0]), (3, [1, 1])])
def test_two_and_three_per_cent_are_passed_on_reaching_them(tmp_path, ill, over):
    keys = {"infection__carriers": ill, "outbreak": {"scale": 0, "reported_share": 1}, "days": 3}
    runs = shipsim.run(outbreak_on(tmp_path, ferry(50), schedule=[], **CARRIER | keys)).runs
    assert runs[["over_2_percent", "over_3_percent", "took_off"]].values.tolist() == [[*over, 0]]
