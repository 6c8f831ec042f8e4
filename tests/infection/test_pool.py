"""The pool of walked days, and the looks by which an outbreak's days find their contacts."""

import numpy as np
import pandas as pd
import pytest
from builders import crewed_ferry, ferry, outbreak_on

import shipsim
from shipsim._crowd.crowd import Crowd
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._days.library import Library
from shipsim._days.pool import pool_size
from shipsim._modes.crowd import crowds
from shipsim._modes.crowd.replay import Stretch, replay_of


@pytest.fixture
def walked(monkeypatch, tmp_path):
    """The numbers of the days that this process walks."""
    monkeypatch.setenv("SHIPSIM_CACHE", str(tmp_path / "cache"))
    vars(crowds._last).clear()
    days, step = [], Crowd.step
    monkeypatch.setattr(Crowd, "step", lambda self: (step(self), days.append(self.day)))
    return days


def pooled(folder, **keys):
    return outbreak_on(folder, crewed_ferry(), **{"days": 9, "walks": 1, "pool_days": 3} | keys)


@pytest.mark.parametrize(
    ("keys", "size"),
    [
        ({"outbreak.disease": "covid-19"}, 7),
        ({"outbreak.disease": "flu"}, 4),
        ({"outbreak.disease": "norovirus"}, 4),
        ({"outbreak.infectious_days": 10, "outbreak.lingering_days": 3}, 13),
        ({"outbreak.infectious_days": 2.5}, 4),
        ({"pool_days": 2}, 2),
        ({"format": 1}, 3650),
    ],
)
def test_the_pool_is_as_long_as_a_case_is_infectious(keys, size):
    assert pool_size(shipsim.load_scenario("basic", {"infection.rule": "outbreak"} | keys)) == size


@pytest.mark.parametrize("days", [9, 90])
def test_a_longer_voyage_walks_and_keeps_no_more(walked, tmp_path, days):
    result = shipsim.run(pooled(tmp_path, days=days, runs=3), jobs=1)
    assert (walked, len(result.daily)) == ([1, 2, 3, 4], 3 * days)
    assert len(list((tmp_path / "cache").glob("day-*"))) == 4


def test_each_kind_of_day_has_a_pool_of_its_own(walked, tmp_path):
    """Days 5 to 7 of the quarantine stand in the places of days 2 to 4."""
    shipsim.run(pooled(tmp_path, days=30, runs=3, quarantine__from=5), jobs=1)
    assert walked == [1, 2, 3, 4, 2, 3, 4]


class Walker(shipsim.Person):
    pass


@pytest.mark.parametrize("why", ["a dated schedule", "a Person", "the risk rule", "pool_days"])
def test_every_day_is_walked_where_days_differ(walked, tmp_path, why):
    scenario = pooled(tmp_path, days=7)
    if why == "a dated schedule":
        rows = [(1, "08:00", "Mess"), (2, "09:00", "Saloon", 6)]
        scenario = outbreak_on(tmp_path, ferry(), schedule=rows, days=7, pool_days=3)
    elif why == "a Person":
        scenario = shipsim.load_scenario(scenario, person=Walker)
    elif why == "the risk rule":
        scenario = shipsim.load_scenario("basic", {"days": 7, "ship": scenario.ship})
    else:
        scenario = shipsim.load_scenario(scenario, {"pool_days": 7})
    notes = " ".join(shipsim.run(scenario, jobs=1).summary["notes"])
    assert walked == [1, 2, 3, 4, 5, 6, 7]
    assert ("pool_days changes nothing" in notes) == (why in ("a dated schedule", "a Person"))


@pytest.mark.parametrize(("size", "days", "warns"), [(6, 8, True), (6, 7, False), (7, 9, False)])
def test_a_pool_that_is_too_small_for_the_disease_is_warned_of(tmp_path, size, days, warns):
    scenario = pooled(tmp_path, pool_days=size, days=days, outbreak__infectious_days=7)
    warnings = " ".join(shipsim.run(scenario, jobs=1).summary.get("warnings", []))
    assert ("will be underestimated. Leave it out to use 7" in warnings) == warns


@pytest.mark.parametrize(("days", "told"), [(5, False), (6, True)])
def test_whoever_writes_out_contacts_is_told_if_days_repeat(cli, no_report, days, told):
    keys = {"people.passengers": 20, "people.crew": 10, "days": days, "runs": 1}
    words = [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]
    code, _, errors = cli("run", "cruise-flu", *words, "--contacts", "contacts.csv", "--jobs", 1)
    assert (code, "From day 6, people's movements repeat" in errors) == (0, told)


def test_a_schedule_for_every_day_has_a_pool(walked, tmp_path):
    rows = [(1, "08:00", "Mess"), (1, "09:00", "cabin")]
    shipsim.run(outbreak_on(tmp_path, ferry(), schedule=rows, days=7, pool_days=2), jobs=1)
    assert walked == [1, 2, 3]


def test_contacts_show_the_days_that_a_run_used(tmp_path):
    slowly = {"outbreak__scale": 0.1, "outbreak__air_share": 0, "infection__carriers": 3}
    result = shipsim.run(pooled(tmp_path, runs=6, quarantine__from=8, **slowly), jobs=1)
    first = result.contacts()
    day = {n: rows.drop(columns="day").to_numpy().tolist() for n, rows in first.groupby("day")}
    assert day[2] == day[5] != day[3] == day[6] != day[1]
    assert len(day[8]) < len(day[2])
    infections = result.table("infections")
    assert (infections["day"] > 4).sum() > 10
    for run, found in infections.groupby("run"):
        contacts = result.contacts(run=run)
        turned = contacts.rename(columns={"a": "b", "b": "a"})
        both = pd.concat([contacts, turned]).rename(columns={"a": "person", "b": "source"})
        met = found.reset_index().merge(both, on=["day", "person", "source"])
        within = met["time_s"].between(met["start_s"] - 1, met["start_s"] + met["seconds"])
        assert set(met["index"][within]) == set(found.index)


def test_a_film_shows_the_day_that_a_run_used(tmp_path):
    scenario = pooled(tmp_path, outbreak__scale=0)
    second, third, fifth = (
        replay_of(scenario, Stretch(1, day, 7 * 3600, 9 * 3600), lambda share: None).moves
        for day in (2, 3, 5)
    )
    assert len(second) > 1000
    assert second.tolist() == fifth.tolist() != third.tolist()


def test_the_longest_wait_is_dated_by_the_voyage_and_not_by_the_pool():
    """The first day with a buffet open, the 6th, is read from the pool's day 2."""
    keys = {"people.passengers": 60, "people.crew": 20, "days": 6, "runs": 1, "pool_days": 1}
    keys |= {"closures.places": ["buffet"], "closures.until": 5}
    waits = shipsim.run(shipsim.load_scenario("cruise-covid", keys), jobs=1).table("waits")
    assert set(waits.query("kind == 'buffet'")["longest_day"]) == {6}


@pytest.mark.parametrize("distance_m", [1, 2.5])
def test_a_look_every_five_seconds_sees_just_who_is_close_then(distance_m):
    """Each contact of the full walk counts five seconds for each look that falls within it."""
    setup = Setup(shipsim.load_scenario("basic", {"infection.distance_m": distance_m}))
    library, orders = Library(setup), Orders.none(354, len(setup.layout.ship.rooms))
    full, looked = (library.walked(1, 2, orders, look_ticks=n) for n in (1, 25))
    assert np.array_equal(full.traffic, looked.traffic)

    def ticks_by_pair(contacts, ticks):
        return np.bincount(contacts["a"] * 354 + contacts["b"], ticks, 354**2)

    ends = full.contacts["end"]
    looks = np.ceil(ends / 25) - np.ceil((ends - full.contact_ticks) / 25)
    seen = ticks_by_pair(looked.contacts, looked.contact_ticks)
    assert np.array_equal(seen, ticks_by_pair(full.contacts, 25 * looks))
    assert seen.sum() == pytest.approx(full.contact_ticks.sum(), rel=0.001)
