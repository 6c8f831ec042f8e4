"""A real Dask scheduler and workers, on the loopback address."""

import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from builders import ferry, scenario_on, write_ship
from distributed import Client, LocalCluster

import shipsim
from shipsim._base.errors import StudyError
from shipsim._runner import cluster
from shipsim._runner.store import DiskStore

pytestmark = pytest.mark.usefixtures("no_report")

VARY = {"masks.ratio": [0, 0.5]}
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
LOOPBACK["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
IN_ONE_PROCESS = dict(LOOPBACK, n_workers=1, threads_per_worker=1, processes=False, protocol="tcp")


@pytest.fixture(scope="module")
def address():
    with LocalCluster(n_workers=2, threads_per_worker=2, **LOOPBACK) as started:
        yield started.scheduler_address


@pytest.fixture
def after_a_run(monkeypatch):
    """Calls in this list are made, once, as soon as a run is saved."""
    calls, put = [], DiskStore.put

    def spy(store, done):
        put(store, done)
        while calls:
            calls.pop()()

    monkeypatch.setattr(DiskStore, "put", spy)
    return calls


def resumes(cli, small, out):
    code, _, err = cli("run", small_file(small), "--runs", 40, "--jobs", 1, "--out", out)
    return code == 0 and "Resuming" in err


def small_file(small):
    path = Path(small.ship).with_name("scenario.toml")
    path.write_text('ship = "ship.geojson"\ndays = 4')
    return path


def test_workers_without_the_clients_disk_give_the_same_runs(address, tmp_path):
    scenario = scenario_on(tmp_path, ferry(), [("a", "C1"), ("b", "C1"), ("c", "C4")], days=4)
    with Client(address, set_as_default=False) as client:
        # Opening any of the client's files now fails on the workers.
        source = "import sys\nsys.addaudithook(lambda e, a: 1 / 0 if e == 'open' and "
        source += f"str(a[0]).startswith({str(tmp_path)!r}) else None)"
        client.run(exec, source, {})
    shipsim.sweep(scenario, VARY, runs=8, scheduler=address, out=tmp_path / "far")
    shipsim.sweep(scenario, VARY, runs=8, jobs=1, out=tmp_path / "near")
    for name in ("runs.csv", "people.csv"):
        assert (tmp_path / "far" / name).read_bytes() == (tmp_path / "near" / name).read_bytes()


def test_a_forecast_gives_the_same_answer(address, tmp_path):
    class MaskEveryone(shipsim.Policy):
        def act(self, bridge):
            bridge.mask(bridge.aboard)

    (tmp_path / "log.csv").write_text("date,new cases\n2026-03-01,1\n2026-03-02,2\n")
    asked = {"disease": "flu", "passengers": 12, "crew": 0, "runs": 500}
    asked |= {"sailed": "2026-03-01", "arrives": "2026-03-03", "options": {"Mine": MaskEveryone()}}
    asked["ship"] = write_ship(tmp_path / "ferry.geojson", ferry())
    far = shipsim.forecast(tmp_path / "log.csv", scheduler=address, **asked)
    assert far.summary == shipsim.forecast(tmp_path / "log.csv", jobs=1, **asked).summary


@pytest.mark.slow
def test_a_search_gives_the_same_winner(address, small):
    options = {"menu": {"masks.ratio": [0.5, 1]}, "chance": 0.5, "runs": 12}
    far = shipsim.optimise(small, "infection_ratio<15%", scheduler=address, **options)
    near = shipsim.optimise(small, "infection_ratio<15%", jobs=1, **options)
    assert far.summary["best"] is not None
    assert far.summary == near.summary


@pytest.mark.slow
def test_a_sensitivity_study_gives_the_same_ranking(address):
    vary = {"seir.beta": (0.3, 0.6), "days": (10, 20)}
    far = shipsim.sensitivity("seir", vary, samples=4, scheduler=address)
    assert far.summary == shipsim.sensitivity("seir", vary, samples=4).summary


def test_outbreaks_on_shared_walks_give_the_same_rows_and_leave_no_copies(address, tmp_path):
    keys = {"infection__rule": "outbreak", "outbreak__scale": 20, "quarantine__at_cases": 1}
    scenario = scenario_on(tmp_path, ferry(), days=12, walks=3, runs=120, **keys)
    far, near = shipsim.run(scenario, scheduler=address), shipsim.run(scenario, jobs=1)
    assert far.runs["confined_days"].nunique() > 2
    for name in ("runs", "daily", "people", "infections", "places"):
        pd.testing.assert_frame_equal(far.table(name), near.table(name), check_exact=True)
    with Client(address, set_as_default=False) as client:
        folders = client.run(lambda dask_worker: dask_worker.local_directory).values()
    assert [path for folder in folders for path in Path(folder).rglob("*.geojson")] == []


def test_a_remote_error_names_the_users_line(address, small):
    class Typo(shipsim.Policy):
        def act(self, bridge):
            bridge.mask([10**6])

    line = Typo.act.__code__.co_firstlineno + 1
    with pytest.raises(StudyError, match=rf"test_cluster\.py, line {line}, in act"):
        shipsim.run(shipsim.load_scenario(small, policies=[Typo()]), scheduler=address)


@pytest.mark.slow
def test_losing_every_worker_keeps_the_finished_runs(small, cli, after_a_run, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_S", 2)
    with LocalCluster(**IN_ONE_PROCESS) as own:
        after_a_run.append(lambda: own.scale(0))
        with pytest.raises(StudyError, match="Every worker"):
            shipsim.run(small, runs=40, scheduler=own.scheduler_address, out="out")
    assert resumes(cli, small, "out")


@pytest.mark.slow
def test_a_worker_that_joins_late_is_checked(small, cli, after_a_run):
    other = "import shipsim._runner.store as f; f.product_digest = lambda: 'another'"

    def add_a_worker():
        own.new_spec["options"] |= {"preload": [other + "\n"]}
        own.scale(2)
        own.wait_for_workers(2)

    with LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as own:
        after_a_run.append(add_a_worker)
        with pytest.raises(shipsim.InputError, match=r"worker tcp://127\S+ has another release"):
            shipsim.run(small, runs=40, scheduler=own.scheduler_address, out="out")
    assert resumes(cli, small, "out")


@pytest.mark.slow
def test_losing_the_scheduler_gives_a_short_message(small, cli, tmp_path):
    source = f"import sys, distributed; own = distributed.LocalCluster(**{IN_ONE_PROCESS})\n"
    source += "print(own.scheduler_address, flush=True); sys.stdin.read()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", source], text=True, **pipes) as own:
        words = ["run", small_file(small), "--runs", "5000", "--out", "out", "--scheduler"]
        line = [sys.executable, "-m", "shipsim", *words, own.stdout.readline().strip()]
        with subprocess.Popen(line, text=True, **pipes) as study:
            while study.poll() is None and not list(tmp_path.glob("out/.shipsim/runs-*-1-1.npz")):
                time.sleep(0.01)
            own.kill()
            try:
                err = study.communicate(timeout=120)[1]
            finally:
                study.kill()
    assert study.returncode == 1
    said = [
        line for line in err.splitlines() if not line.startswith("Simulating") and "%" not in line
    ]
    assert len(said) == 1, err
    assert said[0].startswith("Error: The Dask scheduler")
    assert resumes(cli, small, "out")


def test_workers_with_another_release_are_refused(address, small, monkeypatch):
    monkeypatch.setattr(cluster, "product_digest", lambda: "another")
    with pytest.raises(shipsim.InputError, match="another release"):
        shipsim.run(small, scheduler=address)


def test_an_address_that_is_none_is_refused(small):
    with pytest.raises(shipsim.InputError, match="No Dask scheduler answers"):
        shipsim.run(small, scheduler="nonsense://127.0.0.1:1")
