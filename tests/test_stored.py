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


@pytest.mark.parametrize(("name", "runs", "days"), [("sweep", 4, 24), ("compare", 6, 18)])
def test_a_format_1_result_opens_whole_and_is_redrawn(tmp_path, cli, name, runs, days):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    result = shipsim.load_result(folder)
    assert (len(result.runs), len(result.daily)) == (runs, days)
    for table in folder.glob("*.csv"):
        assert len(result.table(table.stem)) == len(table.read_text("utf-8").splitlines()) - 1
    assert cli("report", folder)[0] == 0
    assert "infection ratio" in (folder / "report.html").read_text("utf-8")
