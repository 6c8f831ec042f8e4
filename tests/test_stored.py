"""Files that a release wrote must open in every later one. Never rewrite those in stored/."""

import shutil
from pathlib import Path

import pytest

import shipsim

STORED = Path(__file__).parent / "stored" / "format-1"


def test_a_format_1_scenario_runs_on_its_format_1_ship():
    result = shipsim.run(STORED / "outbreak.toml", runs=1)
    assert result.people["person"].tolist() == ["007", "=A1", "Zoë", "4"]
    assert result.daily["masked"].tolist() == [1] * 6
    assert result.daily["tests"].tolist()[:3] == [0, 0, 1]


@pytest.mark.parametrize(
    ("name", "runs", "days", "finding"),
    [
        ("sweep", 4, 24, "infection ratio"),
        ("compare", 6, 18, "infection ratio"),
        ("fit", 5, 30, "scale is 2.37"),
    ],
)
def test_a_format_1_result_opens_whole_and_is_redrawn(tmp_path, cli, name, runs, days, finding):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    result = shipsim.load_result(folder)
    assert (len(result.runs), len(result.daily)) == (runs, days)
    for table in folder.glob("*.csv"):
        assert len(result.table(table.stem)) == len(table.read_text("utf-8").splitlines()) - 1
    assert cli("report", folder)[0] == 0
    assert finding in (folder / "report.html").read_text("utf-8")


def test_a_format_1_fit_can_be_gone_on_from():
    fitted = shipsim.load_result(STORED / "fit").summary["fitted"]
    scenario = shipsim.load_scenario(STORED / "fit" / "fitted.toml")
    assert scenario.outbreak.scale == fitted["outbreak.scale"] == 2.37
    assert shipsim.run(scenario, runs=1).runs["embarked"].item() == 4
