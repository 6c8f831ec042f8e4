"""A key that nothing reads is refused, or named in a warning."""

import pytest

import shipsim
from shipsim._modes import twins
from shipsim._scenario.schema import MODE_KEYS, value_at
from shipsim._study.unread_keys import check_keys


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run seir --set masks.ratio=0.8", "masks.ratio has no effect in seir mode. Use a crowd"),
        ("run seir --set people.passengers=1200", "Here seir.population does that job"),
        ("run seair --set people.crew=10", "Here seair.crew does"),
        ("run seaij --set quarantine.from=3", "Here seaij.quarantine_from does"),
        ("run seaij --set seaij.c=3", "Set seaij.c_pp1"),
        ("run seaij-homogeneous --set seaij.beta_r1=0.1", "no effect with even mixing"),
        ("run seir-decks --set seir.population=9", "seir.decks.NAME.people"),
        ("run network --set infection.carriers=3", "Here network.first_symptomatic does"),
        ("run network --set evacuation.per_day=3", "Here network.evacuation.per_day does"),
        ("run network --set ship=diamond-princess", 'needs network.graph to be "crowd"'),
        ("run basic --set seir.infectious=3", "Here infection.carriers does"),
        ("run basic --set outbreak.scale=3", 'set infection.rule = "outbreak"'),
        ("run basic --set walks=3", "no effect under the risk rule"),
        (
            "run basic --set infection.rule=outbreak --set infection.incubation_days=3",
            "outbreak.latent_days",
        ),
        ("sweep seir --vary masks.ratio=0,1", "masks.ratio has no effect"),
        ("sweep basic --vary outbreak.scale=1,2", "no effect under the risk rule"),
        ("compare seir seair --set masks.ratio=1", "masks.ratio has no effect"),
        ("fit seir --set people.passengers=1200", "seir.population"),
        ("animate basic --set seir.beta=1 --out a.html", "seir.beta has no effect"),
    ],
)
def test_it_is_refused_with_the_key_that_does_the_job(cli, tmp_path, words, message):
    code, _, err = cli(*words.split())
    assert code == 2
    assert message in err
    assert list(tmp_path.iterdir()) == []


def test_a_comparison_warns_if_only_some_ignore_it():
    pair = [shipsim.load_scenario(name, {"seir.beta": 0.5}) for name in ("seir", "seair")]
    with pytest.warns(RuntimeWarning, match="seair: seir.beta has no effect.*seair.beta"):
        assert len(shipsim.compare(pair).runs) == 2


@pytest.mark.parametrize("first_line", ["format = 1", "", "format = 2"])
def test_a_file_from_an_earlier_release_still_runs(tmp_path, first_line):
    (path := tmp_path / "mine.toml").write_text(f'{first_line}\nmode = "seir"\n[quarantine]\n')
    if first_line == "format = 2":
        with pytest.raises(shipsim.InputError, match=r"mine\.toml: quarantine has no effect"):
            shipsim.run(path)
    else:
        with pytest.warns(RuntimeWarning, match="quarantine has no effect"):
            assert len(shipsim.run(path).summary["warnings"]) == 1


def test_a_copy_may_be_turned_to_another_rule(cli, tmp_path):
    cli("new", "basic", "mine.toml")
    path, outbreak = tmp_path / "mine.toml", {"infection.rule": "outbreak"}
    assert check_keys([shipsim.load_scenario(path, outbreak)]) == []
    path.write_text(path.read_text().replace("max_risk = 0.5", "max_risk = 0.4"))
    (warning,) = check_keys([shipsim.load_scenario(path, outbreak)])
    assert "infection.max_risk has no effect" in warning


def test_a_key_that_other_values_leave_idle_gets_a_note():
    idle, used = (
        shipsim.load_scenario("basic", {"masks.efficacy": 0.5, "masks.ratio": r}) for r in (0, 1)
    )
    assert "nobody wears a mask" in check_keys([idle])[0]
    assert check_keys([idle, used]) == []


def test_every_key_that_a_remedy_names_is_read_by_its_mode():
    scenario = shipsim.load_scenario(
        "basic", {t: {} for t in ("quarantine", "evacuation", "immunity")}
    )
    for row in twins._TWINS:
        for mode, key in zip(twins._MODES, row, strict=True):
            assert not key or key.split(".")[0] in MODE_KEYS[mode]
            value_at(scenario, key or "days")
