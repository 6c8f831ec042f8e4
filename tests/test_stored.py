"""Files that a release wrote must open in every later one. Never rewrite those in stored/."""

import gzip
import json
import re
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shipsim
from shipsim._app.forms import FORMS
from shipsim._app.result_store import ResultStore
from shipsim._scenario.load import named_files
from shipsim._scenario.schema import settings
from shipsim._ship.geojson.collection import ship_to_geojson

FIRST, SECOND = (Path(__file__).parent / "stored" / f"format-{n}" for n in (1, 2))
"""Named for the format of their scenarios and ships. Results and diseases are all in format 1."""


def dotted(table, prefix=""):
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def meaning_of(path):
    """Every value that a scenario file comes to, defaults included."""
    scenario = shipsim.load_scenario(path)
    found = dict(dotted(settings(scenario)))
    del found["description"]
    return found | {key: file.name for key, file in named_files(scenario).items()}


def unpacked(name):
    return gzip.decompress((SECOND / f"{name}.gz").read_bytes()).decode()


def test_a_format_1_scenario_runs_on_its_format_1_ship():
    result = shipsim.run(FIRST / "outbreak.toml", runs=1)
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
    folder = shutil.copytree(FIRST / name, tmp_path / name)
    result = shipsim.load_result(folder)
    assert (len(result.runs), len(result.daily)) == (runs, days)
    for table in folder.glob("*.csv"):
        assert len(result.table(table.stem)) == len(table.read_text("utf-8").splitlines()) - 1
    assert cli("report", folder)[0] == 0
    assert finding in (folder / "report.html").read_text("utf-8")


def test_a_format_1_fit_can_be_gone_on_from():
    fitted = shipsim.load_result(FIRST / "fit").summary["fitted"]
    scenario = shipsim.load_scenario(FIRST / "fit" / "fitted.toml")
    assert scenario.outbreak.scale == fitted["outbreak.scale"] == 2.37
    assert shipsim.run(scenario, runs=1).runs["embarked"].item() == 4


def test_format_2_scenarios_mean_what_they_did(tmp_path):
    """A default or a bundled value can change only if _scenario/formats.py keeps the former."""
    folder = shutil.copytree(SECOND, tmp_path / "copy")
    for text, meant in json.loads(unpacked("meanings.json")).items():
        (folder / "pinned.toml").write_text(text)
        today = meaning_of(folder / "pinned.toml")
        assert {key: today.get(key) for key in meant} == meant, text


def test_a_disease_file_gives_its_values_and_a_scenario_lays_its_own_over_them():
    written = tomllib.loads((SECOND / "bug.toml").read_text())
    assert (written.pop("format"), bool(written.pop("description"))) == (1, True)
    written["vomit"]["times"] = 4
    assert dict(dotted(written, "outbreak.")).items() <= meaning_of(SECOND / "season.toml").items()


def test_a_format_2_scenario_runs_on_its_format_2_ship():
    result = shipsim.run(SECOND / "season.toml", runs=1, jobs=1)
    runs = result.runs.iloc[0]
    assert runs["embarked"] + runs["turned_away"] == 8 + 2 * 22
    assert (result.people["job"] == "cook").sum() == 2
    assert runs[["pcr_tests", "cleaned_m2", "served_buffet_days", "closed_seat_days"]].all()
    assert len(result.table("waits")) >= 2


@pytest.mark.parametrize(
    ("name", "cabins", "lifts", "toilets", "counters"),
    [("made", 10, 5, 10, 1), ("brochure", 20, 4, 5, 0)],
)
def test_a_format_2_ship_opens_whole(tmp_path, name, cabins, lifts, toilets, counters):
    path, text = tmp_path / "ship.geojson", unpacked(f"{name}.geojson")
    path.write_text(text, "utf-8")
    ship, stored = shipsim.load_ship(path), json.loads(text)
    kinds = [room.kind for room in ship.rooms]
    assert [*map(kinds.count, ("cabin", "lift", "toilet"))] == [cabins, lifts, toilets]
    assert len(ship.counters) == counters
    assert stored["format"] == 2
    assert json.loads(ship_to_geojson(ship))["features"] == stored["features"]
    scenario = shipsim.load_scenario("basic", {"ship": path, "routines": None})
    for job, outings in stored["defaults"]["routines"].items():
        assert outings.keys() <= scenario.routines[job].keys()
    assert scenario.people.crew == stored["defaults"]["people"]["crew"] == 6


@pytest.mark.parametrize(
    ("name", "kind", "runs", "finding"),
    [
        ("season", "run", 3, "In 2 voyages of 4 days, a mean of 44 of 52 people"),
        ("table", "sweep", 3, "(shorter)"),
        ("fit", "fit", 10, "scale is 0.566"),
        ("optimise", "optimise", 240, "the aim is: masks.ratio = 0.9; washing and isolation."),
        ("sensitivity", "sensitivity", 350, "an effect of 63.8 points"),
        ("forecast", "forecast", 500, "Expect about 8 cases on arrival on 5 March"),
    ],
)
def test_a_result_of_format_2_input_opens_whole_and_is_redrawn(
    tmp_path, cli, name, kind, runs, finding
):
    folder = shutil.copytree(SECOND / name, tmp_path / name)
    result = shipsim.load_result(folder)
    assert (result.summary["format"], result.summary["kind"], len(result.runs)) == (1, kind, runs)
    for path in folder.glob("*.csv"):
        stored = pd.read_csv(path, keep_default_na=False, na_values=[""])
        table = result.table(path.stem)
        assert ([*table], len(table)) == ([*stored], len(stored))
        numbers = stored.select_dtypes("number")
        np.testing.assert_allclose(table[[*numbers]].astype(float), numbers)
    assert cli("report", folder)[0] == 0
    assert finding in (folder / "report.html").read_text("utf-8")


def test_what_the_page_was_asked_is_listed_and_can_be_asked_again(tmp_path):
    shutil.copytree(SECOND / "page", tmp_path / "page")
    (entry,) = (store := ResultStore(tmp_path)).entries()
    assert (entry.title, entry.ending) == ("Norovirus forecast: 4 cases by 3 March", "done")
    assert shipsim.load_result(entry.folder).summary["forecast"]["known"] == 4
    folder, record = store.add(FORMS["forecast"], entry.answers(), None)
    assert record.commands == entry.record.commands
    for name in ("cases.csv", "ship.geojson"):
        assert (folder / "input" / name).read_bytes() == (SECOND / "page/input" / name).read_bytes()
    assert meaning_of(folder / "input/voyage.toml")["cleaning.from"] == 2


def test_the_files_of_a_fit_and_a_search_hold_what_they_found():
    fitted = shipsim.load_result(SECOND / "fit").summary["fitted"]
    best = shipsim.load_result(SECOND / "optimise").summary["best"]["settings"]
    for name, found in (("fit/fitted.toml", fitted), ("optimise/best.toml", best)):
        assert tomllib.loads((SECOND / name).read_text())["format"] == 2
        assert found.items() <= meaning_of(SECOND / name).items()
    assert (fitted["outbreak.scale"], len(best)) == (0.566, 3)


@pytest.mark.parametrize(
    ("name", "stated", "later", "words"),
    [
        ("outbreak.toml", "format = 2", "format = 3", ("run", "outbreak.toml")),
        ("outbreak.toml", "format = 2", "format = 3", ("run", "season.toml")),
        ("bug.toml", "format = 1", "format = 3", ("run", "outbreak.toml")),
        ("ferry.geojson", '"format":2', '"format":3', ("run", "outbreak.toml")),
        ("forecast/summary.json", '"format": 1', '"format": 3', ("report", "forecast")),
    ],
)
def test_a_later_format_is_refused_with_the_remedy(tmp_path, cli, name, stated, later, words):
    path = shutil.copytree(SECOND, tmp_path, dirs_exist_ok=True) / name
    path.write_text(path.read_text("utf-8").replace(stated, later, 1), "utf-8")
    code, _, errors = cli(*words)
    assert code == 2
    assert re.search(rf"{name.split('/')[0]}.*format 3.*Upgrade", " ".join(errors.split())), errors
