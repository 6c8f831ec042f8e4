import json

import pandas as pd
import pedpy
import pytest
from builders import command, ferry, write_ship

import shipsim
from shipsim._cli.report_process import report_process


@pytest.fixture
def on_ferry(tmp_path):
    write_ship(tmp_path / "ferry.geojson", ferry())
    return ["--set", "ship=ferry.geojson"]


@pytest.mark.usefixtures("blank_pictures")
def test_run_ends_with_a_short_summary(cli, on_ferry, tmp_path):
    code, out, _ = cli("run", *on_ferry, "--jobs", 1)
    assert code == 0
    for words in (
        "infection ratio is",
        "Over 5 runs",
        "of 12 people",
        "did not arrive: 0",
    ):
        assert words in out
    written = {path.name for path in (tmp_path / "results" / "self-protection").iterdir()}
    assert written >= {"summary.json", "runs.csv", "daily.csv", "people.csv", "curve.png"}


def test_json_is_all_that_a_real_process_prints(on_ferry, tmp_path):
    words = ["run", "basic", *on_ferry, "--set", "days=2", "--json", "--out", "o"]
    done = command(*words, cwd=tmp_path)
    assert done.returncode == 0
    assert json.loads(done.stdout) == json.loads((tmp_path / "o" / "summary.json").read_text())
    assert "Simulating" in done.stderr


@pytest.mark.usefixtures("no_report")
def test_contacts_and_tracks(cli, on_ferry, tmp_path):
    words = ["--set", "days=1", "--contacts", "c.csv", "--tracks", "t/t.txt"]
    assert cli("run", "basic", *on_ferry, *words)[0] == 0
    contacts = pd.read_csv(tmp_path / "c.csv")
    assert list(contacts) == ["day", "a", "b", "place", "start_s", "seconds"]
    assert {"Mess", "Passage", "C1"} <= set(contacts["place"])
    tracks = pedpy.load_trajectory(trajectory_file=tmp_path / "t" / "t.txt")
    assert (tracks.frame_rate, tracks.data["id"].nunique()) == (5, 12)


def test_new_copies_a_scenario_but_never_over_a_file(cli, tmp_path):
    assert cli("new", "control", "mine.toml")[0] == 0
    assert "#" in (tmp_path / "mine.toml").read_text()
    assert shipsim.load_scenario("mine.toml").masks == shipsim.load_scenario("control").masks
    assert cli("new", "basic", "mine.toml")[0] == 2
    assert "control" in (tmp_path / "mine.toml").read_text()


def test_list(cli):
    out = cli("list")[1]
    assert "self-protection" in out
    assert "5 decks, 177 cabins, 354 berths" in out


def test_deck_show_and_check(cli, tmp_path):
    assert cli("deck", "show", "river-cruiser", "--out", "plan.svg")[0] == 0
    assert "<svg" in (tmp_path / "plan.svg").read_text()
    assert "No problems" in cli("deck", "check", "river-cruiser")[1]
    code, out, _ = cli("deck", "check", write_ship(tmp_path / "shut.geojson", ferry()[:-1]))
    assert code == 2
    assert "1. Error: The cabin 'C6'" in out
    assert (tmp_path / "results" / "shut-check.png").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run basci", "Did you mean 'basic'?"),
        ("run --set masks.ratio=1.5", "share from 0 to 1"),
        ("run --set masks.ratio", "KEY=VALUE"),
        ("run --runs 0", "runs is 0"),
        ("run --jobs 0", "jobs is 0"),
        ("run --contacts .", "is a folder"),
        ("run --out o --contacts o/runs.csv", "already reads or writes"),
        ("report nowhere", "no readable summary.json"),
        ("compare basic", "at least two"),
        ("sweep basic --vary masks.ratoi=0,1", "Did you mean 'masks.ratio'?"),
        ("sweep basic --vary masks.ratio=1:0:0.1", "empty range"),
        ("sweep basic --vary masks.ratio=", "no values"),
        ("sweep basic --vary masks.ratio=0:1:0", "not a range"),
        ("sweep basic --vary masks.ratio=0:1:1e-12", "past the limit"),
        ("sweep basic --vary masks.ratio=0:1.5:0.5", "share from 0 to 1"),
        ("sweep basic --vary runs=1,2", "changes no run"),
    ],
)
def test_a_mistake_exits_with_2_and_writes_nothing(cli, tmp_path, words, message):
    code, out, err = cli(*words.split())
    assert (code, out) == (2, "")
    assert message in err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("second_process_works", [True, False])
def test_the_report_is_drawn_by_one_process_or_the_other(
    cli, on_ferry, tmp_path, monkeypatch, second_process_works
):
    monkeypatch.setattr("shipsim._cli.report_process.report_process", report_process)
    if second_process_works:
        monkeypatch.setattr("shipsim._views.report.write_report", None)
    else:
        monkeypatch.setattr("shipsim._cli.report_process.__name__", "no_such_module")
    assert cli("run", "basic", *on_ferry, "--out", "out")[0] == 0
    assert "infection ratio is" in (tmp_path / "out" / "report.html").read_text()
