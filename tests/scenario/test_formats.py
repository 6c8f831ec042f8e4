"""Files in format 1 keep the defaults that it had."""

import tomllib
from datetime import date

import pytest
from builders import FLAT_TEST, PLAIN_OUTBREAK

import shipsim
from shipsim._disk.bundled import bundled
from shipsim._scenario.schema import SCENARIO_FORMAT, origin, value_at

OUTBREAK = 'infection.rule = "outbreak"\n'


@pytest.fixture
def load(tmp_path):
    def from_text(text, overrides=None, name="mine"):
        (tmp_path / f"{name}.toml").write_text(text)
        return shipsim.load_scenario(tmp_path / f"{name}.toml", overrides)

    return from_text


def test_bundled_scenarios_and_their_copies_state_todays_format(cli, tmp_path):
    for name in bundled("scenario"):
        assert cli("new", name, f"{name}.toml")[0] == 0
        assert tomllib.loads((tmp_path / f"{name}.toml").read_text())["format"] == SCENARIO_FORMAT


def test_in_format_1_each_run_has_its_own_walk(load):
    assert load("format = 1\n" + OUTBREAK).walks == 100_000
    assert load("format = 1\nwalks = 3\n" + OUTBREAK).walks == 3
    assert load("format = 1\n" + OUTBREAK, {"format": 2}).walks is None
    assert load(OUTBREAK).walks is load("format = 2\n" + OUTBREAK).walks is None


def test_masks_come_off_in_bed_and_at_table_but_not_in_format_1_or_under_the_risk_rule(load):
    assert load(OUTBREAK).masks.off_in == ("cabin", "crew_cabin", "restaurant")
    assert load("format = 1\n" + OUTBREAK).masks.off_in == load("").masks.off_in == ()


def test_a_bundled_base_has_its_former_values_under_format_1(load):
    old, new = (load(f'{line}base = "diamond-princess-masks"') for line in ("format = 1\n", ""))
    assert (old.format, old.runs, old.walks, old.detail_runs) == (1, 1, 100_000, None)
    assert (new.format, new.runs, new.walks, new.detail_runs) == (2, 500, 2, 10)
    assert (old.infection.distance_m, old.outbreak.scale) == (1, 1.17)
    assert load('format = 1\nruns = 7\nbase = "diamond-princess"').runs == 7


def test_the_diamond_princess_has_her_first_tests_and_no_masks_under_format_1(load):
    old = load('format = 1\nbase = "diamond-princess"')
    made = (31, 71, 171, 6, 57, 103, 0, 53, 221, 0, 217, 289, 504, 681, 607)
    assert old.testing.per_day == {date(2020, 2, day): n for day, n in enumerate(made, 5)}
    assert old.testing.from_ == date(2020, 2, 5)
    assert FLAT_TEST.items() <= old.testing.model_dump().items()
    assert old.masks == load("format = 1").masks
    assert (old.outbreak.reported_share, old.outbreak.needs_test) == (0, False)


@pytest.mark.parametrize("disease", ["covid", "influenza"])
def test_format_1_keeps_the_first_rates_and_habits(load, disease):
    old = load(f'format = 1\noutbreak.disease = "{disease}"\n' + OUTBREAK)
    assert {key: value_at(old, key) for key in PLAIN_OUTBREAK} == PLAIN_OUTBREAK
    assert old.testing is None
    tested = shipsim.load_scenario(old, {"testing.per_day": 5}).testing
    assert FLAT_TEST.items() <= tested.model_dump().items()


@pytest.mark.parametrize("line", ["", "format = 2\n"])
def test_a_base_in_format_1_keeps_its_meaning(load, line):
    load("format = 1\n" + OUTBREAK, name="fitted")
    assert load(line + 'base = "fitted.toml"').walks == 100_000


@pytest.mark.parametrize(
    ("text", "overrides", "noted"),
    [
        ("outbreak.scale = 2\n" + OUTBREAK, None, True),
        ('base = "diamond-princess"\noutbreak.scale = 2', {"days": 40}, True),
        ('base = "diamond-princess"', {"outbreak.scale": 2}, False),
        ("outbreak.scale = 2\n" + OUTBREAK, {"format": 1}, False),
        ("format = 1\noutbreak.scale = 2\n" + OUTBREAK, None, False),
        ("format = 2\noutbreak.scale = 2\n" + OUTBREAK, None, False),
    ],
)
def test_a_scale_with_no_format_gets_a_note(load, text, overrides, noted):
    assert bool(origin(load(text, overrides)).notes) == noted


def test_that_note_reaches_the_result(load, small):
    scenario = load("outbreak.scale = 2\n" + OUTBREAK, {"ship": small.ship, "days": 1})
    assert "states no format" in shipsim.run(scenario).summary["notes"][0]
