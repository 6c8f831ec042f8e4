"""Ship and scenario files as editors and exports leave them."""

import json

import pytest
from builders import room, write_ship

import shipsim


def test_control_codes_are_taken_out_of_names(tmp_path):
    parts = [room("leisure", "\x1b[32mSky\nBar\x1b[0m\0\ud800", (0, 0, 4, 4))]
    assert shipsim.load_ship(write_ship(tmp_path / "s.geojson", parts)).rooms[0].name == "Sky Bar"


@pytest.mark.parametrize(
    ("name", "encoding", "warned"), [("餐厅", "gbk", True), ("Café", "cp1252", False)]
)
def test_a_doubtful_code_page_is_not_guessed_in_silence(tmp_path, caplog, name, encoding, warned):
    path = write_ship(tmp_path / "s.geojson", [room("leisure", name, (0, 0, 4, 4))])
    path.write_bytes(json.dumps(json.loads(path.read_text()), ensure_ascii=False).encode(encoding))
    shipsim.load_ship(path)
    assert ("Save it as UTF-8" in caplog.text) == warned


def test_no_break_spaces_in_a_scenario(tmp_path):
    (tmp_path / "s.toml").write_text("days\xa0=\xa09\n", "utf-8")
    assert shipsim.load_scenario(tmp_path / "s.toml").days == 9


def test_a_ship_file_nested_too_deeply(tmp_path):
    (tmp_path / "s.geojson").write_text("[" * 200_000)
    with pytest.raises(shipsim.InputError, match="too deeply"):
        shipsim.load_ship(tmp_path / "s.geojson")
