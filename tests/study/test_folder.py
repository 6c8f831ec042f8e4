import json

import pandas as pd
import pytest
from builders import ferry, scenario_on

import shipsim
from shipsim._results.statistics import describe
from shipsim._views import report

pytestmark = pytest.mark.usefixtures("blank_pictures")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_the_summary_of_five_numbers():
    expected = {"mean": 3, "median": 3, "sd": 1.5811, "low": 1.1, "high": 4.9}
    expected |= {"mean_low": 3 - 2.7764 * 0.70711, "mean_high": 3 + 2.7764 * 0.70711}
    assert describe([1, 2, 3, 4, 5, float("nan")]) == pytest.approx(expected, abs=1e-4)
    assert describe([2])["sd"] is None


def test_a_saved_result_opens_whole(tmp_path):
    people = [("007", "C1"), ("=1+1", "C1"), ("NA", "C2"), ("'tis", "C3")]
    result = shipsim.run(scenario_on(tmp_path, ferry(), people, days=3), runs=2, jobs=1)
    result.save(tmp_path / "out")
    again = shipsim.load_result(tmp_path / "out")
    assert again.summary == result.summary
    for name in ("runs", "daily", "people", "places", "cabins"):
        pd.testing.assert_frame_equal(again.table(name), result.table(name), check_exact=True)
    assert ",'=1+1," in (tmp_path / "out" / "people.csv").read_text()
    assert list(again.runs)[:4] == ["scenario", "run", "infection_ratio", "infected"]
    assert list(again.daily)[:4] == ["scenario", "run", "day", "date"]
    totals = again.people.groupby("run")["risk"].sum()
    assert totals.tolist() == pytest.approx(again.runs["infected"].tolist())
    assert again.table("places")["infected"].sum() == pytest.approx(totals.mean() - 1)


@pytest.mark.parametrize("stop", [KeyboardInterrupt, OSError])
def test_a_save_that_stops_leaves_the_earlier_result(small, tmp_path, monkeypatch, stop):
    shipsim.run(small, out=tmp_path / "out")
    before = contents(tmp_path / "out")

    def fail(*_, **__):
        raise stop

    monkeypatch.setattr(report, "render", fail)
    with pytest.raises(stop):
        shipsim.run(small, seed=2, out=tmp_path / "out")
    assert contents(tmp_path / "out") == before


def test_only_shipsims_own_outdated_files_go(small, tmp_path):
    out = tmp_path / "out"
    shipsim.sweep(small, {"masks.ratio": [0, 1]}, out=out)
    (out / "notes.png").write_text("mine")
    (tmp_path / "outside.txt").write_text("mine")
    summary = json.loads((out / "summary.json").read_text())
    summary["files"] |= {"notes.png": "0", "../outside.txt": "0"}
    (out / "summary.json").write_text(json.dumps(summary))
    shipsim.run(small, out=out)
    assert not (out / "sweep.png").exists()
    assert (out / "notes.png").read_text() == (tmp_path / "outside.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["people.csv", "summary.json", "report.html"])
def test_a_users_file_is_never_overwritten(small, tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("{}")
    with pytest.raises(shipsim.InputError, match=f"{name}, which shipsim did not write"):
        shipsim.run(small, out=tmp_path / "out")
    assert contents(tmp_path / "out") == {name: b"{}"}


def test_a_damaged_or_newer_folder_is_refused(small, tmp_path):
    out = tmp_path / "out"
    shipsim.run(small, out=out)
    (out / "daily.csv").unlink()
    with pytest.raises(shipsim.InputError, match=r"lacks its daily\.csv"):
        shipsim.load_result(out)
    summary = out / "summary.json"
    summary.write_text(summary.read_text().replace('"format": 1', '"format": 99', 1))
    with pytest.raises(shipsim.InputError, match="Upgrade"):
        shipsim.load_result(out)
