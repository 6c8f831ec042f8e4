"""A study neither needs nor sends a file that it does not read."""

import pytest

import shipsim
from shipsim._runner.cluster import files_of
from shipsim._study.tasks import StudyTask

pytestmark = pytest.mark.usefixtures("no_report")


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("seir", {"seir.data": "gone.csv"}),
        ("basic", {"outbreak.data": "gone.csv", "infection.rule": "outbreak", "days": 1}),
    ],
)
def test_a_run_does_without_the_table_of_a_fit(name, keys, tmp_path):
    scenario = shipsim.load_scenario(name, keys)
    assert len(shipsim.run(scenario, jobs=1, out=tmp_path).runs) == scenario.runs
    assert files_of(StudyTask({0: scenario}, range(1, 2))) == {}


def test_a_table_that_neither_a_run_nor_a_fit_reads_is_refused():
    with pytest.raises(shipsim.InputError, match=r"seaij\.data has no effect with even mixing"):
        shipsim.run(shipsim.load_scenario("seaij-homogeneous", {"seaij.data": "gone.csv"}))


@pytest.mark.parametrize(("name", "call"), [("seaij", shipsim.run), ("seir", shipsim.fit)])
def test_a_table_that_is_read_must_be_there(name, call, tmp_path):
    with pytest.raises(shipsim.InputError, match=r"gone\.csv: there is no such file"):
        call(shipsim.load_scenario(name, {f"{name}.data": "gone.csv"}), out=tmp_path)


def test_an_export_never_replaces_the_table_of_a_fit(cli, tmp_path):
    (tmp_path / "cases.csv").write_text("mine")
    keys = ["--set", "infection.rule=outbreak", "--set", "outbreak.data=cases.csv"]
    assert cli("run", "basic", *keys, "--contacts", "cases.csv")[0] == 2
    assert (tmp_path / "cases.csv").read_text() == "mine"
