"""A user's own options in a forecast, and what a forecast gets from the runner."""

import json
import logging

import pandas as pd
import pytest
from builders import crewed_ferry, write_ship

import shipsim
from shipsim._runner.store import DiskStore
from shipsim._study import budget

pytestmark = pytest.mark.usefixtures("no_report")

POLICY_FILE = """
import shipsim

class Apart(shipsim.Policy):
    def act(self, bridge):
        bridge.isolate(bridge.aboard)

options = {"Everyone apart": Apart(), "Gel": {"hand_washing.share": 1}}
"""


class Nothing(shipsim.Policy):
    def act(self, bridge):
        assert bridge.day > 3


class Apart(shipsim.Policy):
    def act(self, bridge):
        bridge.isolate(bridge.aboard)


class Swab(shipsim.Policy):
    def act(self, bridge):
        bridge.test(bridge.aboard)


class ConfineTheIll(shipsim.Policy):
    def act(self, bridge):
        bridge.confine(bridge.symptomatic)


@pytest.fixture
def voyage(tmp_path):
    """Three days of five are in the log."""
    (tmp_path / "log.csv").write_text("date,new cases\n2026-03-01,1\n2026-03-02,1\n2026-03-03,1\n")
    return {
        "cases": tmp_path / "log.csv",
        "ship": write_ship(tmp_path / "ferry.geojson", crewed_ferry()),
        **{"disease": "norovirus", "passengers": 24, "crew": 8, "runs": 500, "jobs": 1},
        **{"sailed": "2026-03-01", "arrives": "2026-03-05"},
    }


def ranked(result):
    return {measure["name"]: measure for measure in result.summary["forecast"]["measures"]}


def words(voyage):
    pairs = ((f"--{key}", value) for key, value in voyage.items() if key != "cases")
    return ["forecast", voyage["cases"], *(word for pair in pairs for word in pair)]


def test_own_options_are_ranked_and_change_none_of_the_usual_figures(voyage):
    own = {"Nothing": Nothing(start=1), "Apart": Apart(), "Swab": Swab(until=4)}
    own |= {"Wash": {"hand_washing.share": 0.8}, "Nested": {"hand_washing": {"share": 0.8}}}
    own |= {"Lift isolation": {"isolation": False}, "Slow lifts": {"lifts.speed_m_s": 0.5}}
    usual, result = shipsim.forecast(**voyage), shipsim.forecast(**voyage, options=own)
    found, weights = ranked(result), result.runs["weight"]
    assert result.runs.equals(usual.runs)
    assert {name: found[name]["prevented"] for name in ranked(usual)} == {
        name: measure["prevented"] for name, measure in ranked(usual).items()
    }
    assert found["Nothing"]["prevented"] == {"mean": 0, "low": 0, "high": 0}
    assert found["Slow lifts"]["prevented"]["mean"] == 0  # The ferry has none.
    assert any(
        note.startswith("The option 'Slow lifts': lifts.") for note in result.summary["notes"]
    )

    # Kept apart from tomorrow, nobody is infected again, and all 32 are confined for two days.
    to_come = weights @ (result.runs["infected"] - result.runs["infected_so_far"])
    assert next(iter(found)) == "Apart"
    assert found["Apart"]["prevented"]["mean"] == pytest.approx(to_come, abs=0.006)
    assert found["Apart"]["confined_days"] == pytest.approx(
        64 - weights @ result.runs["confined_days"], abs=0.006
    )
    assert (found["Swab"]["tests"], found["Swab"]["finds_cases"]) == (32, True)
    assert not found["Apart"]["finds_cases"]
    for name in ("Wash", "Nested"):
        for key in ("prevented", "cost", "settings"):
            assert found[name][key] == found["Hand washing by 4 people in 5"][key]
    assert found["Lift isolation"]["prevented"]["mean"] < 0
    assert found["Lift isolation"]["settings"] == {"isolation": False}


def test_the_briefing_says_what_each_option_sets(voyage, monkeypatch, tmp_path):
    monkeypatch.undo()  # This test alone needs the report.
    own = {"<b>Wash</b>": {"hand_washing.share": 0.6}, "Apart": Apart()}
    shipsim.forecast(**voyage, options=own).save(tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "hand_washing.share = 0.6; hand_washing.from = 4" in page
    assert "Apart: a Policy of your own" in page
    assert "<b>Wash" not in page


def test_an_option_that_changes_a_measure_in_force_acts_from_tomorrow_alone(voyage):
    """The rise of 10% a day is under way, so 40% and then 50% of 32 wear one, as without it."""
    voyage |= {"disease": "flu", "overrides": {"masks.step": 0.1}}
    own = {"Better": {"masks.efficacy": 1, "masks.air_efficacy": 1}, "All": {"masks.ratio": 1}}
    own["Both"] = {"masks.ratio": 1, "ventilation": {}}
    own["Late"] = {"immunity": {"passengers": 1, "crew": 1, "from": 1}}
    result = shipsim.forecast(**voyage, options=own)
    found = ranked(result)
    assert (found["Better"]["cost"], found["All"]["cost"]) == (0, 64 - 13 - 16)
    assert found["Better"]["prevented"]["mean"] > 0
    assert any("'Better': no price follows masks.efficacy" in w for w in result.summary["warnings"])
    assert (found["Both"]["is_bundle"], found["All"]["is_bundle"]) == (True, False)
    to_come = result.runs["weight"] @ (result.runs["infected"] - result.runs["infected_so_far"])
    assert found["Late"]["prevented"]["mean"] == pytest.approx(to_come, abs=0.006)
    assert any("immunity.from is 1, which is past" in note for note in result.summary["notes"])


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("mine.py", POLICY_FILE, {"Everyone apart", "Gel"}),
        ("mine.toml", '["=Gel"]\nhand_washing.share = "100%"\n[Serve.cleaning]', {"=Gel", "Serve"}),
    ],
    ids=["python", "toml"],
)
def test_the_command_takes_them_from_a_file(voyage, cli, tmp_path, name, text, options):
    (tmp_path / name).write_text(text)
    code, printed, _ = cli(*words(voyage | {"jobs": 2}), "--options", name, "--out", "out")
    measures = json.loads((tmp_path / "out/summary.json").read_text())["forecast"]["measures"]
    assert code == 0
    assert options < {measure["name"] for measure in measures}
    assert all(option in printed for option in options)
    assert not pd.read_csv(tmp_path / "out/measures.csv")["name"].str.startswith("=").any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([Apart()], "Give a dict by name"),
        ({"": Apart()}, "Give each a name"),
        ({"A": Apart}, r"is a class. Give an instance: Apart\(\)"),
        ({"A": {}}, "must be a Policy or some keys"),
        ({"hand_washing.share": 0.9}, "must be a Policy or some keys"),
        ({"A": {"hand_washing.shar": 1}}, "option 'A'.*Did you mean 'hand_washing.share'"),
        ({"A": {"claening.efficacy": 0.9}}, "option 'A'.*Did you mean 'cleaning"),
        ({"A": {"closures.places": "Casino"}}, "option 'A'.*'Casino' is not the name"),
        ({"A": {"outbreak.scale": 0.5}}, "outbreak.scale, which cannot be changed from tomorrow"),
        ({"A": {"screening": {}}}, "everyone has boarded"),
        ({"A": {"cleaning.until": 2}}, "option 'A'.*before its `from`"),
        ({"A": Apart(until=3)}, "in force on no day from tomorrow"),
        ({"A": Apart(start="2026-03-09")}, "in force on no day from tomorrow"),
        ({"Close the leisure rooms": Apart()}, "Rename yours"),
        ("absent.toml", "absent.toml"),
    ],
)
def test_mistakes_are_refused_before_any_run(voyage, monkeypatch, options, message):
    monkeypatch.setattr("shipsim._forecast.run.sample_posterior", pytest.fail)
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.forecast(**voyage, options=options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "defines no `options`"),
        ("options = {}", "has no options"),
        ("\noptions = {'A': Mine()}", "mine.py, line 2: NameError"),
        ("options = {", "SyntaxError.*line 1"),
    ],
)
def test_a_faulty_python_file_is_refused_with_its_line(voyage, tmp_path, text, message):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.forecast(**voyage, options=tmp_path / "mine.py")


@pytest.mark.parametrize("saved", [1, 8])
def test_an_interrupted_forecast_goes_on_from_its_saved_runs(voyage, cli, tmp_path, saved):
    put, puts = DiskStore.put, []

    def interrupt(store, done):
        if len(puts) == saved:
            puts.append("interrupted")
            raise KeyboardInterrupt
        puts.append(put(store, done))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DiskStore, "put", interrupt)
        code, _, errors = cli(*words(voyage), "--out", "out")
        assert (code, "the same command goes on" in errors) == (130, True)
        code, _, errors = cli(*words(voyage), "--out", "out")
        assert (code, "Resuming" in errors) == (0, True)
        in_two_parts = len(puts) - 1
        assert cli(*words(voyage), "--out", "whole")[0] == 0
        assert len(puts) - 1 == 2 * in_two_parts
    assert not (tmp_path / "out" / ".shipsim").exists()
    for name in ("runs.csv", "daily.csv", "measures.csv", "summary.json"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_long_work_is_announced_before_it_begins(voyage, monkeypatch, caplog):
    monkeypatch.setattr("shipsim._forecast.run.sample_posterior", pytest.fail)
    voyage |= {"ship": "auto", "passengers": 300, "crew": 100, "arrives": "2026-05-30"}
    monkeypatch.setattr("shipsim._forecast.run.make_ready", lambda *_: 1 / 0)
    with caplog.at_level(logging.WARNING), pytest.raises(ZeroDivisionError):
        shipsim.forecast(**voyage | {"today": 80, "runs": 1_000_000})
    assert "This may take about" in caplog.text
    assert "Fewer --runs" in caplog.text


def test_only_a_policy_that_needs_its_own_walks_is_announced_as_long(voyage, monkeypatch, caplog):
    def announce(cost, *others):
        budget.announce(type(cost)(1e4 * cost.seconds, on_time=cost.on_time), *others)
        if "Moves" in caplog.text:
            raise KeyboardInterrupt

    monkeypatch.setattr("shipsim._forecast.run.announce", announce)
    with caplog.at_level(logging.WARNING), pytest.raises(KeyboardInterrupt):
        shipsim.forecast(**voyage, options={"Stays": Apart(), "Moves": ConfineTheIll()})
    assert "“Moves” moves different people in each outbreak" in caplog.text
    assert "Stays" not in caplog.text
