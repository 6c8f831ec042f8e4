import re
import shlex
import shutil
from pathlib import Path

import pytest
from drawings import (
    SMALL_DECK,
    areas,
    feature,
    small_deck,
    write_dxf,
    write_geojson,
)

import shipsim

DOCS = Path(__file__).parents[2] / "docs"


def test_the_survey_lists_layers_and_its_command_works(tmp_path, cli):
    write_dxf(tmp_path / "my deck.dxf", [t for t in small_deck() if t[0] != "Doors"])
    code, out, _ = cli("deck", "import", "my deck.dxf")
    assert code == 0
    assert re.search(r"Cabins +3 +0 +0 +0 +0.0 to 9.0 +0.0 to 4.0 +cabin", out)
    assert (tmp_path / "results" / "my-deck-layers.png").exists()
    assert not list(tmp_path.glob("*.geojson"))
    code, out, _ = cli(*shlex.split(out.splitlines()[-1])[1:])
    assert (code, "every room can be reached" in out) == (0, True)
    assert areas(shipsim.load_ship(tmp_path / "my-deck.geojson")) == SMALL_DECK
    assert (tmp_path / "results" / "my-deck-import.txt").read_text().count("on deck 1") == 4


@pytest.mark.slow
def test_the_manual_goes_from_a_drawing_to_a_voyage(tmp_path, cli):
    (tmp_path / "docs").mkdir()
    shutil.copy(DOCS / "ferry.svg", tmp_path / "docs")
    manual = (DOCS / "importing.md").read_text("utf-8").split("## Options")[0].replace("\\\n", "")
    said = ""
    for line in re.findall(r"(?m)^shipsim (.*)", manual):
        code, out, errors = cli(*shlex.split(line))
        assert code == 0, errors
        said += out
    assert "of 40 people" in said
    for shown in re.findall(r"(?s)```text\n(.*?)```", manual):
        assert all(line in said for line in shown.splitlines())


@pytest.mark.parametrize(
    ("words", "text"),
    [
        (["--doors"], "--out SHIP.geojson"),
        (["--out", "a.geojson"], "would replace the drawing"),
        (["--out", "b.png"], "must end in .geojson"),
        (["--out", "old.geojson", "--layer", "nothing=cabin"], "no layer has that name"),
    ],
)
def test_a_mistake_loses_nothing(tmp_path, cli, words, text):
    write_geojson(tmp_path / "a.geojson", [feature(s, layer=name) for name, s, *_ in small_deck()])
    (tmp_path / "old.geojson").write_text("kept")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    code, _, errors = cli("deck", "import", "a.geojson", *words)
    assert (code, text in errors) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_drawing_given_as_a_ship_points_to_the_importer(tmp_path, cli):
    write_dxf(tmp_path / "a.dxf", small_deck())
    assert "shipsim deck import" in cli("deck", "check", "a.dxf")[2]
