"""`deck make`, `ship = "auto"`, and the keys that a ship brings to a scenario."""

import json
import re
from dataclasses import replace

import pytest

import shipsim
from shipsim._modes.crowd.checks import check
from shipsim._scenario.its_ship import ship_of
from shipsim._ship.geojson.collection import ship_to_geojson
from shipsim._study.fitted_file import fitted_toml

AUTO = {"ship": "auto", "people.passengers": 16, "people.crew": 8, "days": 1}


@pytest.fixture(scope="module")
def ship():
    return shipsim.make_ship(passengers=16, crew=8)


def saved(tmp_path, ship):
    (tmp_path / "s.geojson").write_text(ship_to_geojson(ship), "utf-8")
    return tmp_path / "s.geojson"


@pytest.mark.usefixtures("blank_pictures")
def test_deck_make_writes_the_same_ship_and_suggests_a_run_that_works(tmp_path, cli, ship):
    code, out, _ = cli("deck", "make", "--passengers", 16, "--crew", 8, "--out", "s.geojson")
    assert (code, "No problems" in out) == (0, True)
    assert shipsim.load_ship(tmp_path / "s.geojson") == ship
    code, out, _ = cli(*out.splitlines()[-1].split("shipsim ")[1].split(), "--set", "days=1")
    assert (code, "of 24 people" in out, "did not arrive: 0 of" in out) == (0, True, True)


@pytest.mark.parametrize("given", ["auto", "file", "object"])
def test_a_ship_s_keys_lie_beneath_the_scenario_s(tmp_path, ship, given):
    keys = {"auto": AUTO, "file": {"ship": saved(tmp_path, ship)}, "object": {"ship": ship}}[given]
    scenario = shipsim.load_scenario("basic", keys | {"routines.passenger.dinner.minutes": 50})
    dinner = scenario.routines["passenger"]["dinner"]
    assert (dinner.place, dinner.minutes) == (("dining",), (50, 50))
    assert (scenario.people.passengers, scenario.people.jobs["cook"]) == (16, 0.25)
    assert ship_of(scenario) == ship
    elsewhere = shipsim.load_scenario(scenario, {"ship": "river-cruiser"})
    assert elsewhere.routines["passenger"]["dinner"].place == ("restaurant",)


def test_a_sweep_over_head_counts_makes_a_ship_for_each(tmp_path):
    scenario = shipsim.load_scenario("basic", AUTO)
    result = shipsim.sweep(scenario, {"people.passengers": [16, 60]}, jobs=1, out=tmp_path / "out")
    assert result.runs["embarked"].tolist() == [24, 68]
    names = {shipsim.load_ship(path).name for path in (tmp_path / "out").glob("*.geojson")}
    assert names == {"expedition-16-8", "expedition-60-8"}


def test_auto_is_kept_in_a_fitted_file(tmp_path, ship):
    (tmp_path / "f.toml").write_text(fitted_toml(shipsim.load_scenario("basic", AUTO), {}, True))
    assert ship_of(shipsim.load_scenario(tmp_path / "f.toml")) == ship


def test_the_network_mode_walks_a_made_ship():
    keys = {key: AUTO[key] for key in AUTO if key != "days"} | {"network.walk_days": 1}
    result = shipsim.run(shipsim.load_scenario("network-crowd", keys), runs=2, jobs=1)
    assert result.runs["embarked"].tolist() == [24, 24]


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"people.crew": None}, "Give people.passengers and people.crew"),
        ({"people.crew": "many"}, "Give people.passengers and people.crew"),
        ({"people.passengers": 2}, 'basic, ship = "auto": .* 20 to 10,000 people'),
    ],
)
def test_auto_needs_a_head_count(keys, text):
    with pytest.raises(shipsim.InputError, match=text):
        shipsim.load_scenario("basic", AUTO | keys)


def test_an_impossible_request_is_refused_with_what_would_fit():
    with pytest.raises(shipsim.InputError, match="do not fit in a ship of 80 m") as refusal:
        shipsim.make_ship(passengers=5000, crew=1500, length_m=80)
    found = re.search(r"fit in (\d+) m. 80 m takes (\d+) passengers and (\d+)", str(refusal.value))
    length_m, passengers, crew = map(int, found.groups())
    assert 250 < length_m < 360
    assert shipsim.make_ship(passengers=passengers, crew=crew, length_m=80).bounds[2] == 80


@pytest.mark.parametrize(
    ("asked", "text"),
    [
        ({"passengers": 2000, "ship_class": "river"}, "20 to 400 people.* ferry or cruise"),
        ({"passengers": 10_000}, "not for 10,008"),
        ({"passengers": -1}, "passengers is -1"),
        ({"passengers": 30.5}, "whole number"),
        ({"ship_class": "fery"}, "Did you mean 'ferry'"),
        ({"length_m": float("nan")}, "Give it in metres"),
        ({"length_m": 900}, "at most 200 m"),
    ],
)
def test_other_requests_are_refused_with_a_remedy(asked, text):
    with pytest.raises(shipsim.InputError, match=text):
        shipsim.make_ship(**{"passengers": 16, "crew": 8} | asked)


def test_deck_check_judges_seats_by_the_ship_s_sittings(tmp_path, cli, ship):
    rooms = tuple(replace(r, capacity=8) if r.use == "dining" else r for r in ship.rooms)
    for start, warned in (("18:00", True), (["18:00", "20:00"], False)):
        own = {"passenger": {"dinner": {"place": "dining", "start": start}}}
        defaults = {"people": {"passengers": 16, "crew": 0}, "routines": own}
        _, out, _ = cli(
            "deck", "check", saved(tmp_path, replace(ship, rooms=rooms, defaults=defaults))
        )
        assert ("send 200% as many people to the dining rooms" in out) == warned
        assert ("No problems" in out) != warned


def test_faults_in_a_ship_s_keys_are_laid_at_its_door(ship):
    faulty = replace(ship, defaults={"routines": {"passenger": {"lunch": {"start": "noon"}}}})
    with pytest.raises(shipsim.InputError, match=r"defaults of its ship: routines\.passenger\.lun"):
        shipsim.load_scenario("basic", {"ship": faulty})
    written = json.loads(ship_to_geojson(replace(ship, defaults={"days": 3})))
    with pytest.raises(shipsim.InputError, match=r"a ship cannot set defaults\.days"):
        shipsim.load_ship(written)
    assert shipsim.load_ship(written | {"format": 1}).defaults == {}


def test_an_outbreak_reaches_the_person_opposite_or_says_that_it_does_not(tmp_path):
    (tmp_path / "mine.toml").write_text('infection.rule = "outbreak"')
    own = shipsim.load_scenario(tmp_path / "mine.toml", AUTO)
    short = shipsim.load_scenario(own, {"infection.distance_m": 1})
    assert own.infection.distance_m == 1.5
    assert not any("opposite" in note for note in check(own))
    assert any("nobody meets the person opposite" in note for note in check(short))
