"""Disease files, as users copy and edit them."""

import re

import pytest

import shipsim
from shipsim._disk.bundled import bundled

NOROVIRUS = bundled("disease")["norovirus"].read_text("utf-8")
COVID = bundled("disease")["covid-19"].read_text("utf-8")


@pytest.fixture
def load(tmp_path):
    """The keys of a scenario that names a disease file beside it."""

    def from_text(text, own="", encoding="utf-8"):
        (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
        lines = f'infection.rule = "outbreak"\n[outbreak]\ndisease = "mine.toml"\n{own}'
        (tmp_path / "voyage.toml").write_text(lines)
        return values_of(shipsim.load_scenario(tmp_path / "voyage.toml"))

    return from_text


def values_of(scenario):
    return scenario.outbreak.model_dump(exclude={"disease"})


def bundled_values(name):
    return values_of(shipsim.load_scenario("basic", {"outbreak.disease": name}))


@pytest.mark.parametrize("name", bundled("disease"))
def test_a_copy_is_the_same_disease(cli, load, tmp_path, name):
    assert cli("new", name, "copy.toml")[0] == 0
    assert load((tmp_path / "copy.toml").read_text("utf-8")) == bundled_values(name)


def test_an_edit_is_read_and_the_scenario_has_the_last_word(load):
    edited = NOROVIRUS.replace("latent_days = 1.3", "latent_days = 2")
    assert load(NOROVIRUS)["latent_days"] == 1.3
    assert load(edited) == bundled_values("Noro") | {"latent_days": 2}
    keys = load(edited, "latent_days = 5\nvomit.times = 1")
    assert (keys["latent_days"], keys["vomit"]["times"], keys["vomit"]["share"]) == (5, 1, 0.7)


def test_a_change_of_disease_keeps_nothing_of_the_last():
    changed = shipsim.load_scenario("cruise-covid", {"outbreak.disease": "norovirus"})
    assert values_of(changed) == bundled_values("norovirus")
    assert changed.outbreak.severity is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_read_as_windows_saves_it(load, encoding):
    text = NOROVIRUS.replace("m2", "m\N{SUPERSCRIPT TWO}").replace("\n", "\r\n")
    text = text.replace("asymptomatic_share = 0.3 ", 'asymptomatic_share = "30%"')
    text = text.replace("format = 1", 'format = "1"').replace("shape = 0.5", 'shape = "0.5"')
    assert load(text, encoding=encoding) == bundled_values("norovirus")


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (
            NOROVIRUS,
            "latent_days = 1.3",
            "latent_days = -1",
            "latent_days is -1, but must be above",
        ),
        (NOROVIRUS, "resistant_share", "resistent_share", "Did you mean 'resistant_share'"),
        (NOROVIRUS, "share = 0.7", "share = 70", 'vomit.share is 70, but .* or "80%"'),
        (NOROVIRUS, "toilet = 20", "toilet = -2", "surfaces.touch.toilet is -2"),
        (NOROVIRUS, "toilet = 20", "toilets = 2", "Did you mean 'surfaces.touch.toilet'"),
        (NOROVIRUS, "shape = 0.5", "shape = 0", 'from 0.01 to a million, or "alike"'),
        (NOROVIRUS, "shape = 0.5", "shape = [1, 2]", 'from 0.01 to a million, or "alike"'),
        (NOROVIRUS, "[0, 0.5, 0.95", "[0, 50, 0.95", "pcr.positive is 50"),
        (COVID, "multiplier = 1", "multiplier = true", "multiplier is true, but must be a number"),
    ],
    ids=lambda value: value if len(value) < 25 else "",
)
def test_a_mistake_is_named_with_its_line(load, text, old, new, message):
    line = text[: text.index(old)].count("\n") + 1
    with pytest.raises(shipsim.InputError, match=rf"mine.toml, line {line}: .*{message}"):
        load(text.replace(old, new, 1))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("latent_days = 3.1", "", "latent_days is missing"),
        ("presymptomatic_days = 2", "presymptomatic_days = 7", "infectious_days above"),
        ("[0, 0.04, ", "[0.04, ", r"line \d+: \[pcr\] needs a value in `positive` for each of"),
        ("[0, 10, 20,", "[0, 20, 10,", "each of `age_from` to be above the one before"),
        ("death = [0.00002", "death = [0.2", "admitted >= critical >= death from age 0"),
        ("format = 1", "format = 2", "states format 2.*Upgrade"),
        ("= 3.1", "= 3,1", "not valid TOML.*line 9"),
    ],
)
def test_a_disease_that_makes_no_sense_is_refused(load, old, new, message):
    with pytest.raises(shipsim.InputError, match=f"mine.toml.*{message}"):
        load(COVID.replace(old, new, 1))


def test_a_curve_of_one_point_is_refused_since_it_would_find_nobody(load):
    with pytest.raises(
        shipsim.InputError, match=r"line 4: \[outbreak.pcr\] needs at least two `days`"
    ):
        load(NOROVIRUS, "pcr = {days = 3, positive = 0.9}")


def test_an_unknown_disease_gets_the_nearest_name():
    with pytest.raises(shipsim.InputError, match=re.escape("Did you mean 'norovirus'")):
        shipsim.load_scenario("basic", {"outbreak.disease": "norovirrus"})
