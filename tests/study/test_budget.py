"""Long or large work is announced before it starts, and refused if the disk cannot hold it."""

import shutil
from types import SimpleNamespace

import pytest
from builders import crewed_ferry, scenario_on

import shipsim
from shipsim._modes import mode_named
from shipsim._modes.crowd.contacts import export_walk
from shipsim._modes.crowd.cost import export_costs
from shipsim._study.budget import study_cost

OUTBREAK = {"infection.rule": "outbreak"}
LONG_OUTBREAK = "basic --set infection.rule=outbreak --set days=999 --set pool_days=999"
A_WALK_S = 354 * 13 * 0.55e-3
POOLED = 8 / 13
"""COVID-19 is infectious for 7 days, so only those and the first are walked."""


class Idle(shipsim.Policy):
    def act(self, bridge):
        pass


@pytest.fixture
def disk(monkeypatch):
    """Work stops as it would start. The disk has a terabyte free, until `free` is set."""

    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("shipsim._study.run.perform_all", stop)
    for mode in ("crowd", "seaij"):
        monkeypatch.setattr(type(mode_named(mode)), "fit", stop)
    usage = SimpleNamespace(total=1e13, free=1e12)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    return usage


@pytest.mark.parametrize(
    ("words", "phrases"),
    [
        ("run seir --runs 100000 --set days=3650", ["GB of disk", "hours", "one will do"]),
        ("run network --runs 100000 --set days=1000", ["GB of disk"]),
        ("run basic --runs 1000 --jobs 2", ["minutes on 2 cores"]),
        ("run basic --runs 1000 --scheduler unused", ["on one core", "workers share"]),
        ("run basic --set days=100 --tracks t.txt", ["GB of disk (for t.txt)"]),
        ("run basic --set infection.rule=outbreak --runs 100000", ["GB of disk", "detail_runs"]),
        ("run basic --set infection.rule=outbreak --set format=1 --runs 999", ["`walks = 2`"]),
        (f"run {LONG_OUTBREAK} --runs 8", ["GB of disk"]),
        ("fit seaij --set seaij.abc.particles=2000 --jobs 1", ["minutes", "max_simulations"]),
        (f"fit {LONG_OUTBREAK}", ["GB of disk"]),
    ],
)
def test_large_work_says_so_first(cli, disk, caplog, words, phrases):
    jobs = [] if "--jobs" in words else ["--jobs", 1]
    assert cli(*words.split(), *jobs)[0] == 130
    assert [phrase for phrase in phrases if phrase not in caplog.text] == []


@pytest.mark.parametrize("words", ["run", "run network", "fit seaij --jobs 1"])
def test_usual_work_says_nothing(cli, disk, caplog, words):
    assert cli(*words.split())[0] == 130
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("run seir --runs 100000 --set days=3650", "for results/seir"),
        ("run basic --set days=100 --tracks t.txt", "for t.txt"),
        (f"run {LONG_OUTBREAK} --runs 8", "SHIPSIM_CACHE_GB"),
    ],
)
def test_what_the_disk_cannot_hold_is_refused(cli, disk, tmp_path, words, phrase):
    disk.free = 5e8
    code, _, err = cli(*words.split())
    assert (code, "the disk has 500 MB free" in err, phrase in err) == (2, True, True)
    assert list(tmp_path.iterdir()) == []


def test_a_caller_from_python_is_told_of_the_memory(disk, caplog):
    with pytest.raises(KeyboardInterrupt):
        shipsim.run(shipsim.load_scenario("seir", {"days": 3650}), runs=10_000)
    assert "GB of memory" in caplog.text


@pytest.mark.parametrize(
    ("variants", "policies", "walks"),
    [
        ([{}], [], 100),
        ([{}, {"masks.ratio": 1}], [], 100),
        ([{}, {"quarantine.share": 1}], [], 100 + 100 / 3),
        ([OUTBREAK | {"walks": 4}, OUTBREAK | {"walks": 4, "masks.ratio": 1}], [], 4 * POOLED),
        ([OUTBREAK | {"walks": 4, "quarantine.at_cases": 3}], [], (4 + 4 / 3) * POOLED),
        ([OUTBREAK | {"walks": 100}], [], 100 * POOLED),
        ([OUTBREAK | {"walks": 100, "pool_days": 13}], [], 100),
        ([OUTBREAK | {"walks": 4}], [Idle()], 100 * POOLED),
    ],
)
def test_the_walks_that_a_study_needs(variants, policies, walks):
    keys = [variant | {"runs": 100} for variant in variants]
    scenarios = [shipsim.load_scenario("basic", each, policies=policies) for each in keys]
    assert study_cost(scenarios, 1).seconds / A_WALK_S == pytest.approx(walks, rel=0.1)


@pytest.mark.parametrize("name", ["seir", "seair", "seaij", "network", "risk", "outbreak"])
def test_the_size_of_the_tables_is_foretold(name, tmp_path):
    if name in ("risk", "outbreak"):
        scenario = scenario_on(tmp_path, crewed_ferry(), days=5, runs=8, infection__rule=name)
    else:
        scenario = shipsim.load_scenario(name, {"runs": 2})
    result = shipsim.run(scenario, jobs=1)
    tables = (result.runs, result.daily, result.people)
    size = sum(len(table.to_csv(index=False)) for table in tables)
    assert 0.5 < study_cost([scenario], 1).table_bytes / size < 2


def test_the_size_of_the_exports_is_foretold(tmp_path):
    scenario, paths = shipsim.load_scenario("basic", {"days": 1}), [tmp_path / n for n in "ct"]
    export_walk(scenario, *paths, lambda share: None)
    for cost, path in zip(export_costs(scenario), paths, strict=True):
        assert 0.5 < cost.table_bytes / path.stat().st_size < 2
