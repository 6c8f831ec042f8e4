"""Voyages one after another, on a ferry with 24 passengers and 8 crew."""

import numpy as np
import pandas as pd
import pytest
from builders import crewed_ferry, scenario_on
from doses import NOT_IN_CABINS, assert_shares, bare, cases_of, sailed, visit

import shipsim
from shipsim._disease.outbreak.arrays import STATES
from shipsim._params.outbreak import ROUTES

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

EVERY_ROUTE = {
    "outbreak": {
        **{"disease": "norovirus", "scale": 2, "quanta_per_hour": 2},
        "food": {"chance": 0.3, "worker_per_hour": 0.02, "worker_portions": 2},
        "other_reports_per_100k": 500,
    },
    "boarding__prevalence": 0.08,
    "screening__share": 0.5,
    "testing": {"per_day": 2, "result_days": 2},
    "isolation": {"remove": True, "share": 0.5},
    "cleaning__at_share": 0.1,
    "closures__at_cases": 3,
}
RUNS = 60


@pytest.fixture(scope="module")
def season(tmp_path_factory):
    keys = {"infection__rule": "outbreak", "days": 4, "voyages": 3, "walks": 2, "runs": RUNS}
    return scenario_on(tmp_path_factory.mktemp("season"), crewed_ferry(), **keys, **EVERY_ROUTE)


@pytest.fixture(scope="module")
def result(season):
    return shipsim.run(season, jobs=1)


def test_people_are_conserved(result):
    runs, daily = result.runs.set_index("run"), result.daily
    assert runs[["turned_away", "evacuated"]].any().all()
    assert (runs["embarked"] + runs["turned_away"] == 8 + 3 * 24).all()
    assert (result.people.groupby("run")["person"].nunique() == 8 + 3 * 24).all()
    assert daily["voyage"].tolist() == ([1] * 4 + [2] * 4 + [3] * 4) * RUNS
    assert (daily[list(STATES)].sum(axis=1) == daily["infected"]).all()
    last = daily.query("day == 12").set_index("run")
    assert (last["susceptible"] + last["infected"] == runs["embarked"]).all()
    first = daily.query("voyage == 1")
    assert (
        first["on_board"] + first["evacuated"] == first["susceptible"] + first["infected"]
    ).all()


def test_the_daily_ratio_is_of_those_who_have_embarked_so_far(result):
    daily = result.daily
    so_far = daily["susceptible"] + daily["infected"]
    assert so_far.groupby(daily["voyage"]).max().tolist() == [32, 56, 80]
    assert (daily["infection_ratio"] == daily["infected"] / so_far).all()


def test_the_tables_agree(result):
    runs, people = result.runs.set_index("run"), result.people
    daily, voyages = result.daily.groupby("run"), result.table("voyages").groupby("run")
    counted = ["infected", "symptomatic", "confirmed_passengers", "confirmed_crew", "left_infected"]
    assert (voyages[counted].sum() == runs[counted]).all(axis=None)
    passed = ["took_off", "over_2_percent", "over_3_percent"]
    assert (voyages[passed].max() == runs[passed]).all(axis=None)
    running = ["infected", "confirmed", "confirmed_passengers", "confirmed_crew", "tests"]
    assert (daily[running].last() == runs[running]).all(axis=None)
    assert (daily[running].diff().dropna() >= 0).all(axis=None)
    new = result.daily.groupby(["run", "voyage"])["new_infections"].sum()
    assert new.tolist() == result.table("voyages")["infected"].tolist()
    by_run = people.groupby("run")
    assert (by_run["risk"].sum() == runs["infected"]).all()
    assert (by_run["symptomatic"].sum() == runs["symptomatic"]).all()
    assert (by_run["confirmed_day"].count() + runs["other_reports"] == runs["confirmed"]).all()
    groups = result.table("groups").groupby(["of", "by"])["count"].sum()
    for by in ("role", "job", "deck", "cabin mates"):
        assert groups["infected", by] == pytest.approx(runs["infected"].mean())
        assert groups["people", by] == pytest.approx(8 + 3 * 24)


def test_a_passenger_is_infected_ill_and_confirmed_only_on_their_own_voyage(result):
    passengers = result.people.query("role == 'passenger'")
    for column in ("infected_day", "onset_day", "confirmed_day"):
        known = passengers.dropna(subset=column)
        assert set(known["voyage"]) == {1, 2, 3}
        assert (np.ceil(known[column] / 4) == known["voyage"]).all()


def test_every_infection_names_its_route_and_place_and_all_but_meals_their_source(result):
    found, runs = result.table("infections"), result.runs
    assert set(found["route"]) == set(ROUTES)
    assert len(found) == (runs["infected"] - runs["boarded_infected"]).sum()
    for route in ROUTES[1:]:
        assert runs[f"by_{route}"].sum() == (found["route"] == route).sum()
    rooms = {about["name"] for _, about in crewed_ferry() if "name" in about}
    assert set(found["place"]) <= rooms
    assert set(found.query("route == 'meal'")["place"]) == {"Mess"}
    assert not set(found.query("route != 'contact'")["kind"]) & {"corridor", "stairs"}
    has_source = found["source"].fillna("") != ""
    assert set(found["route"][~has_source]) == {"meal"}
    caught = result.people.set_index(["run", "person"])["infected_day"]
    sourced = found[has_source]
    sources = caught[pd.MultiIndex.from_frame(sourced[["run", "source"]])]
    assert (sources.to_numpy() <= sourced["day"]).all()


def test_rows_depend_neither_on_the_workers_nor_on_the_batch(season, result):
    for runs, jobs in ((RUNS, 2), (7, 1), (1, 1)):
        other = shipsim.run(season, runs=runs, jobs=jobs)
        for name in ("runs", "daily", "voyages", "people", "infections"):
            assert other.table(name).equals(result.table(name).query("run <= @runs"))


def test_the_first_voyage_is_the_same_whatever_follows(season, result):
    alone = shipsim.run(shipsim.load_scenario(season, {"voyages": 1}), jobs=1).table("infections")
    assert alone.equals(result.table("infections").query("day <= 4").reset_index(drop=True))


def test_the_crew_carry_infection_over_and_catch_it_only_once(tmp_path):
    """Person 25 is ill for 2.5 days, and shares a room with passenger 1 and crew member 29."""
    keys = {"infection__carriers": ["25"], "voyages": 4}
    outbreak = NOT_IN_CABINS | {"quanta_per_hour": 20_000, "infectious_days": 2.5}
    scenario = bare(
        tmp_path, crewed_ferry(), visit([1, 25, 29], "18:00", "20:00", "Mess"), outbreak, **keys
    )
    result = shipsim.run(scenario)
    found = result.table("infections").query("place == 'Mess'")
    assert sorted(zip(found["person"], found["day"], strict=True)) == [
        ("1", 1),
        ("1 (voyage 2)", 2),
        ("29", 1),
    ]
    assert result.table("voyages")["left_infected"].tolist() == [1, 1, 0, 0]


def test_the_crew_stay_immune_or_resistant_and_passengers_are_drawn_anew(tmp_path):
    keys = {"infection__carriers": ["25"], "voyages": 2}
    outbreak = NOT_IN_CABINS | {"quanta_per_hour": 6000, "resistant_share": 0.5}
    scenario = bare(
        tmp_path, crewed_ferry(), visit([1, 25, 29], "18:00", "20:00", "Mess"), outbreak, **keys
    )
    cases = cases_of(scenario, 600)
    counts = cases.query("person == 0")["voyage"].value_counts()
    assert_shares(counts / 600, [0.5, 0.5], 600)
    assert_shares(len(cases.query("person == 28")) / 600, 0.5, 600)
    immune = sailed(scenario, 5, immunity={"crew": 1, "passengers": 0.5}).batch.state.susceptibility
    assert immune[:, :24].sum(axis=1).tolist() == [12] * 5
    assert not immune[:, 24:].any()


@pytest.mark.parametrize(("voyages", "boarded"), [("every", [2, 2, 2]), ("first", [2, 0, 0])])
def test_carriers_board_on_every_voyage_or_on_the_first(tmp_path, voyages, boarded):
    keys = {"infection__carriers": 2, "voyages": 3, "boarding__voyages": voyages}
    table = shipsim.run(bare(tmp_path, crewed_ferry(), **keys)).table("voyages")
    assert table["infected"].tolist() == table["left_infected"].tolist() == boarded


@pytest.mark.parametrize(
    ("start", "confined"),
    [
        ({"at_cases": 1}, [0, 0, 24, 0, 0, 24]),
        ({"at_share": "4%"}, [0, 0, 24, 0, 0, 24]),
        ({"at_cases": 2}, [0] * 6),
        ({"from": 3}, [0, 0, 24, 24, 24, 24]),
    ],
)
def test_a_measure_waits_for_each_voyages_own_cases(tmp_path, start, confined):
    outbreak = {"presymptomatic_days": 1.5, "reported_share": 1}
    keys = {"infection__carriers": 1, "days": 3, "voyages": 2, "quarantine": start}
    course = sailed(bare(tmp_path, crewed_ferry(), outbreak=outbreak, **keys), 1)
    assert np.ravel(course.daily["confined"]).tolist() == confined


def test_new_passengers_take_the_berths_of_the_evacuated_but_no_crew_are_replaced(tmp_path):
    keys = {"days": 2, "voyages": 2, "evacuation": {"from": 2, "until": 2, "who": "everyone"}}
    daily = sailed(bare(tmp_path, crewed_ferry(), **keys), 1).daily
    assert np.ravel(daily["on_board"]).tolist() == [32, 0, 24, 24]
    assert np.ravel(daily["evacuated"]).tolist() == [0, 32, 32, 32]
