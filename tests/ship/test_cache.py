import os
import time
import zipfile

import numpy as np
import pytest
from builders import ferry, write_ship

import shipsim
from shipsim._disk import cache
from shipsim._ship import layout


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SHIPSIM_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(layout, "_WORTH_KEEPING_M2", 0)
    return tmp_path / "cache"


def arrays_of(ship):
    found = layout.Layout(ship)
    return [*found.routes, found.xyz, *found.sight(1.0), found.spots.beside, found.zones.part]


def test_a_layout_comes_back_the_same_and_is_rebuilt_if_damaged(folder, monkeypatch):
    ship = shipsim.load_ship(write_ship(folder.parent / "ship.geojson", ferry()))
    fresh = arrays_of(ship)
    for path in folder.iterdir():
        content = bytearray(path.read_bytes())
        content[len(content) // 3 : len(content) // 2] = bytes(
            len(content) // 2 - len(content) // 3
        )
        path.write_bytes(content)
    rebuilt = arrays_of(ship)
    monkeypatch.setattr(layout, "_lay_out", pytest.fail)
    monkeypatch.setattr(layout, "find_routes", None)
    for first, second, third in zip(fresh, rebuilt, arrays_of(ship), strict=True):
        assert np.array_equal(first, second)
        assert np.array_equal(first, third)


def test_no_damaged_byte_gives_other_arrays(folder):
    name, arrays = cache.entry("test", 1), {"a": np.arange(25), "b": np.ones((2, 3), np.float32)}
    cache.keep(name, arrays)
    (path,) = folder.iterdir()
    whole, refused = path.read_bytes(), 0
    for at in range(len(whole)):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 3]) + whole[at + 1 :])
        found = cache.recall(name)
        refused += found is None
        assert found is None or repr(found) == repr(arrays)
    assert refused > len(whole) / 2


def test_an_entry_under_another_name_or_with_a_pickle_is_not_used(folder):
    first, second = cache.entry("test", 1), cache.entry("test", 2)
    cache.keep(first, {"a": np.arange(3)})
    (folder / f"{first}.npz").rename(folder / f"{second}.npz")
    assert cache.recall(second) is None
    np.savez(folder / f"{first}.npz", a=np.array([{}]), contents=np.array([first, "a"]))
    assert zipfile.is_zipfile(folder / f"{first}.npz")
    assert cache.recall(first) is None


def test_the_longest_unused_go_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setenv("SHIPSIM_CACHE_GB", "0.0035")
    names = [cache.entry("test", n) for n in range(6)]
    folder.mkdir()
    for name in ("notes.npz", f"layout-{'0' * 24}.pickle"):
        (folder / name).write_text("old")
        os.utime(folder / name, (0, 0))
    for name in names:
        cache.keep(name, {"a": np.zeros(1_000_000, np.uint8)})
        time.sleep(0.02)
        cache.recall(names[0])
        time.sleep(0.02)
    assert {path.stem for path in folder.iterdir()} == {"notes", names[0], *names[-2:]}


@pytest.mark.parametrize("place", ["", "file/cache"])
def test_with_no_cache_everything_is_computed(tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("")
    monkeypatch.setenv("SHIPSIM_CACHE", place)
    assert cache.computed_once("test", lambda: {"a": np.ones(1)}) == {"a": 1}
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_a_mistyped_limit_is_refused(folder, monkeypatch):
    monkeypatch.setenv("SHIPSIM_CACHE_GB", "4 GB")
    with pytest.raises(shipsim.InputError, match="SHIPSIM_CACHE_GB is '4 GB'"):
        cache.folder()
