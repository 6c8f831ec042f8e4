"""A real Dask scheduler and workers, on the loopback address."""

import pytest
from builders import ferry, scenario_on
from distributed import Client, LocalCluster

import shipsim
from shipsim._study import cluster

VARY = {"masks.ratio": [0, 0.5]}


@pytest.fixture(scope="module")
def address():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=2, **options) as started:
        yield started.scheduler_address


def test_workers_without_the_clients_disk_give_the_same_runs(address, tmp_path):
    scenario = scenario_on(tmp_path, ferry(), [("a", "C1"), ("b", "C1"), ("c", "C4")], days=4)
    with Client(address, set_as_default=False) as client:
        # Opening any of the client's files now fails on the workers.
        source = "import sys\nsys.addaudithook(lambda e, a: 1 / 0 if e == 'open' and "
        source += f"str(a[0]).startswith({str(tmp_path)!r}) else None)"
        client.run(exec, source, {})
    shipsim.sweep(scenario, VARY, runs=15, scheduler=address, out=tmp_path / "far")
    shipsim.sweep(scenario, VARY, runs=15, jobs=1, out=tmp_path / "near")
    for name in ("runs.csv", "people.csv"):
        assert (tmp_path / "far" / name).read_bytes() == (tmp_path / "near" / name).read_bytes()


def test_workers_with_another_release_are_refused(address, small, monkeypatch):
    monkeypatch.setattr(cluster, "product_digest", lambda: "another")
    with pytest.raises(shipsim.InputError, match="another release"):
        shipsim.run(small, scheduler=address)


def test_an_address_that_is_none_is_refused(small):
    with pytest.raises(shipsim.InputError, match="No Dask scheduler answers"):
        shipsim.run(small, scheduler="nonsense://127.0.0.1:1")
