import json
from datetime import date

import pytest
from builders import ferry, write_ship

import shipsim
from shipsim._disk.bundled import bundled
from shipsim._scenario.schema import settings


def load(tmp_path, text, overrides=None, encoding="utf-8"):
    (tmp_path / "mine.toml").write_text(text, encoding=encoding)
    return shipsim.load_scenario(tmp_path / "mine.toml", overrides)


def test_every_key_has_a_default(tmp_path):
    scenario = load(tmp_path, "")
    assert (scenario.name, scenario.start, scenario.days) == ("mine", date(2020, 1, 21), 13)
    assert scenario.routines == shipsim.load_scenario("basic").routines


@pytest.mark.parametrize("name", bundled("scenario"))
def test_the_settings_of_a_result_load_as_the_same_scenario(tmp_path, name):
    keys = json.loads(json.dumps(settings(shipsim.load_scenario(name))))
    assert settings(load(tmp_path, "", keys)) == keys


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = 'name = "Café"\r\n[masks]\r\nratio = "80%"\r\n'.replace("\r", "")
    scenario = load(tmp_path, text, encoding=encoding)
    assert (scenario.name, scenario.masks.ratio) == ("Café", 0.8)


def test_paths_are_relative_to_the_file_and_overrides_to_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path)
    scenario = load(tmp_path / "study", 'ship = "a.geojson"', {"people.manifest": "b.csv"})
    assert scenario.ship == str(tmp_path / "study" / "a.geojson")
    assert scenario.people.manifest == str(tmp_path / "b.csv")


def test_none_restores_a_default():
    assert shipsim.load_scenario("self-protection", {"masks.step": None}).masks.step is None


def test_a_routine_changes_key_by_key():
    scenario = shipsim.load_scenario("control", {"routines.passenger.lunch.start": "13:00"})
    lunch = scenario.routines["passenger"]["lunch"]
    assert (lunch.start, lunch.place) == (((46_800, 46_800),), ("restaurant",))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[masks]\n\nratoi = 0.5", "line 3: masks.ratoi is not a key. Did you mean 'masks.ratio'"),
        ("[masks]\ndays = 3", "Did you mean 'days'. It belongs above"),
        ("[mask]\nratio = 0.5", "line 1: mask is not a key. Did you mean 'masks'"),
        ("[masks]\nratio = 1.5", "line 2: masks.ratio is 1.5, but must be a share from 0 to 1"),
        ("[masks]\nratio = true", "masks.ratio is true"),
        ("[masks]\nratio = 80%", "not valid TOML.*line 2.*quotes"),
        ("[masks]\nfrom = 3", "no `target`"),
        ("[masks]\nfrom = 2021-01-24\ntarget = 1", "line 2.*outside the voyage .2020-01-21 to"),
        ("[infection]\ncarriers_leave = 14", "outside the voyage"),
        ('start = "03/04/2020"', "year first"),
        ('start = "2020-02-30"', "start is"),
        ("days = 0", "days is 0, but must be at least 1"),
        ("days = 2.5", "days is 2.5"),
        ("infection.distance_m = nan", "distance_m is nan"),
        ('mode = "crowds"', "Did you mean 'crowd'"),
        ('routines.passenger.diner.start = "19:00"', "diner is a new outing.*mean 'dinner'"),
        ("format = 3", "Upgrade"),
        ('routines.passenger.lunch.start = "noon"', "lunch.start .*time of day"),
        ("routines.passenger.lunch.minuts = 3", "Did you mean 'routines.passenger.lunch.minutes'"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, text, message):
    with pytest.raises(shipsim.InputError, match=f"mine.toml.*{message}"):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"people.passengers": 13}, "is 13, but .* has 12 berths"),
        ({"people.crew": 1}, "has 0 berths"),
        ({"people.passengers": 0}, "nobody is on board"),
        ({"infection.carriers": 13}, "only 12 people"),
        ({"infection.carriers": ["Zed"]}, "nobody on board is called 'Zed'"),
        ({"routines.passenger.lunch.place": "Mes"}, "lunch.place: 'Mes'.*Did you mean 'Mess'"),
        ({"routines.pasenger.lunch.place": "Mess"}, "nobody follows.*Did you mean 'passenger'"),
        ({"routines.passenger.lunch.place": ["Mess", "cabin"]}, "cannot be one of several"),
        ({"people.manifest": "absent.csv"}, "absent.csv"),
    ],
)
def test_a_scenario_must_fit_its_ship(tmp_path, keys, message):
    ship = write_ship(tmp_path / "ferry.geojson", ferry())
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.run(shipsim.load_scenario("basic", {"ship": ship} | keys))


def test_a_scenario_is_laid_over_its_base(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "a.toml").write_text('base = "diamond-princess"\nship = "s.geojson"')
    scenario = load(tmp_path, 'base = "sub/a.toml"\nisolation = false\nquarantine.from = 3')
    assert (scenario.name, scenario.days, scenario.quarantine.from_) == ("mine", 31, 3)
    assert (scenario.isolation, scenario.ship) == (None, str(tmp_path / "sub" / "s.geojson"))
    with pytest.raises(shipsim.InputError, match="leads back to itself"):
        load(tmp_path, 'base = "mine.toml"')


def test_a_policy_applies_if_its_table_is_there(tmp_path):
    assert load(tmp_path, "[quarantine]").quarantine is not None
    assert load(tmp_path, "quarantine = false").quarantine is None
    assert load(tmp_path, "quarantine.until = 3", {"quarantine.until": None}).quarantine is not None
    assert load(tmp_path, "", {"quarantine.from": None}).quarantine is None
