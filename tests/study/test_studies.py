import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from builders import ferry, write_ship
from scipy.stats import ttest_rel

import shipsim
from shipsim._crowd.crowd import Crowd
from shipsim._modes.crowd import mode
from shipsim._study import design

pytestmark = pytest.mark.usefixtures("no_report")

VARY = {"masks.ratio": "0:1:0.5", "people.passengers": [8, 12]}


@pytest.fixture
def walked(monkeypatch):
    """The runs that are walked in this process. Set `stop_at` to interrupt one."""

    class Runs(list):
        stop_at = None

    runs, begin = Runs(), Crowd.__init__

    def spy(self, setup, run, *host):
        if run == runs.stop_at:
            raise KeyboardInterrupt
        runs.append(run)
        begin(self, setup, run, *host)

    monkeypatch.setattr(Crowd, "__init__", spy)
    return runs


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("masks.ratio", "0.5:1:0.1", [0.5, 0.6, 0.7, 0.8, 0.9, 1.0]),
        ("masks.ratio", "0%:100%:40%", [0, 0.4, 0.8, 1]),
        ("masks.ratio", "1:0:-0.5", [1, 0.5, 0]),
        ("masks.ratio", "20%, 0.5,0.5", [0.2, 0.5]),
        ("masks.from", "2020-01-22:2020-01-26:2", ["2020-01-22", "2020-01-24", "2020-01-26"]),
        ("masks.step", "none,0.1", ["none", 0.1]),
        ("masks.carriers", "true,false", [True, False]),
        ("days", "5:13:4", [5, 9, 13]),
        ("routines.passenger.lunch.start", "12:00-12:30,13:00", ["12:00-12:30", "13:00-13:00"]),
        ("routines.passenger.lunch.minutes", "[20,30],[40,50]", ["20.0, 30.0", "40.0, 50.0"]),
    ],
)
def test_the_ways_to_write_values(key, text, expected):
    points = design.grid(shipsim.load_scenario("control"), {key: text}, None, None).points
    assert [point.values[key] for point in points] == expected


def test_a_sweeps_row_is_the_single_run(small):
    swept = shipsim.sweep(small, VARY | {"days": [3, 4]}, runs=2, jobs=1)
    assert list(swept.runs)[:5] == ["scenario", *VARY, "days", "run"]
    keys = {"masks.ratio": 0.5, "people.passengers": 8, "days": 3}
    alone = shipsim.run(shipsim.load_scenario(small, keys), runs=2, jobs=1)
    for name in ("runs", "daily", "people"):
        table = swept.table(name)
        rows = table[(table[[*keys]] == pd.Series(keys)).all(axis=1)].drop(columns=[*keys])
        pd.testing.assert_frame_equal(
            rows.reset_index(drop=True), alone.table(name), check_exact=True
        )


def test_mask_policies_share_a_walk(small, walked):
    shipsim.sweep(small, {"masks.ratio": "0:1:0.1", "infection.carriers": [1, 2]}, runs=3, jobs=1)
    assert walked == [1, 2, 3]


def test_a_comparison_ranks_and_pairs(small):
    masked = shipsim.load_scenario(small, {"masks.ratio": 0.5, "seed": 99})
    result = shipsim.compare(small, masked, small, jobs=1)
    results = result.summary["results"]
    assert [(r["scenario"], r["rank"]) for r in results] == [
        *(("scenario", 2), ("scenario (2)", 1), ("scenario (3)", 2))
    ]
    ratios = result.runs.pivot(index="run", columns="scenario", values="infection_ratio")
    interval = ttest_rel(ratios["scenario (2)"], ratios["scenario"]).confidence_interval()
    found = results[1]["differences"]["infection_ratio"]
    assert (found["mean_low"], found["mean_high"]) == pytest.approx(tuple(interval))
    assert results[2]["differences"]["infection_ratio"]["sd"] == 0


def test_two_workers_write_the_same_files(small, tmp_path):
    one, two = (shipsim.sweep(small, VARY, runs=3, jobs=n, out=tmp_path / str(n)) for n in (1, 2))
    assert one.summary == two.summary
    for name in ("runs.csv", "daily.csv", "people.csv", "places.csv"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()


def interrupted(small, out, walked):
    walked.stop_at = 3
    with pytest.raises(KeyboardInterrupt):
        shipsim.run(small, runs=4, jobs=1, out=out)
    walked.stop_at = None
    walked.clear()


def test_a_study_goes_on_from_its_saved_runs(small, tmp_path, walked):
    interrupted(small, tmp_path / "out", walked)
    first = min((tmp_path / "out" / ".shipsim").iterdir())
    first.write_bytes(first.read_bytes()[:100])
    resumed = shipsim.run(small, runs=4, jobs=1, out=tmp_path / "out")
    assert walked == [1, 3, 4]
    assert resumed.people.equals(shipsim.run(small, runs=4, jobs=1).people)
    assert not (tmp_path / "out" / ".shipsim").exists()


@pytest.mark.parametrize("changed", ["scenario", "ship", "product"])
def test_saved_runs_are_not_used_after_a_change(small, tmp_path, walked, monkeypatch, changed):
    interrupted(small, tmp_path / "out", walked)
    if changed == "scenario":
        small = shipsim.load_scenario(small, {"infection.max_risk": 0.4})
    elif changed == "ship":
        write_ship(Path(small.ship), ferry(seats=14))
    else:
        monkeypatch.setattr("shipsim._runner.store.product_digest", lambda: "another")
    shipsim.run(small, runs=4, jobs=1, out=tmp_path / "out")
    assert walked == [1, 2, 3, 4]


def test_a_failing_run_is_reported_and_loses_no_other(small, tmp_path, cli, monkeypatch):
    words = ["sweep", "basic", "--set", f"ship={small.ship}", "--vary", "masks.ratio=0,1"]
    words += ["--set", "days=2", "--runs", 3, "--jobs", 1, "--out", "out"]
    record = mode.risk_piece

    def faulty(course):
        return (
            1 / 0 if (course.batch.walk, course.scenario.masks.ratio) == (2, 1) else record(course)
        )

    with monkeypatch.context() as patch:
        patch.setattr(mode, "risk_piece", faulty)
        code, _, err = cli(*words)
    assert code == 1
    assert "Run 2 of masks.ratio = 1 failed: ZeroDivisionError" in err
    assert shipsim.load_result("out").runs["run"].tolist() == [1, 2, 3, 1, 3]
    code, _, err = cli(*words)
    assert code == 0
    assert "5 of 6 runs are already saved" in err


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")
@pytest.mark.parametrize("blow", ["ctrl-c", pytest.param("killed worker", marks=pytest.mark.slow)])
def test_a_real_process_resumes(tmp_path, cli, blow):
    ship = write_ship(tmp_path / "ferry.geojson", ferry())
    words = ["sweep", "basic", "--set", f"ship={ship}", "--vary", "masks.ratio=0,1"]
    words += ["--set", "days=4", "--runs", "30", "--jobs", "2", "--out", "out"]
    process = subprocess.Popen(
        [sys.executable, "-m", "shipsim", *words],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    while process.poll() is None and len(list(tmp_path.glob("out/.shipsim/runs-*"))) < 4:
        time.sleep(0.01)
    if blow == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    else:
        lists = Path(f"/proc/{process.pid}/task").glob("*/children")
        children = [int(pid) for path in lists for pid in path.read_text().split()]
        workers = [p for p in children if b"popen_loky" in Path(f"/proc/{p}/cmdline").read_bytes()]
        os.kill(workers[0], signal.SIGKILL)
    err = process.communicate(timeout=120)[1]
    assert process.returncode == (130 if blow == "ctrl-c" else 1)
    assert "same command" in err
    assert "Traceback" not in err
    _, out, err = cli(*words, "--json", "--jobs", 1)
    assert "Resuming" in err
    scenario = shipsim.load_scenario("basic", {"ship": ship, "days": 4})
    whole = shipsim.sweep(scenario, {"masks.ratio": [0, 1]}, runs=30, jobs=1)
    assert json.loads(out)["results"] == whole.summary["results"]
    assert shipsim.load_result(tmp_path / "out").runs.equals(whole.runs)
