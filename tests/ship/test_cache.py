import numpy as np
import pytest
from builders import ferry, write_ship

import shipsim
from shipsim._ship import cache, layout


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SHIPSIM_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(layout, "_WORTH_KEEPING", 0)
    return tmp_path / "cache"


def routed(folder, seats):
    ship = shipsim.load_ship(write_ship(folder.parent / f"{seats}.geojson", ferry(seats=seats)))
    return ship, layout.Layout(ship).routes


def test_a_layout_comes_back_the_same_until_it_is_damaged(folder):
    ship, routes = routed(folder, 5)
    for before, after in zip(routes, cache.recall(ship).routes, strict=True):
        assert np.array_equal(before, after)
    (path,) = folder.iterdir()
    path.write_bytes(path.read_bytes()[:1000])
    assert cache.recall(ship) is None


def test_only_the_latest_few_are_kept(folder):
    ships = [routed(folder, seats)[0] for seats in range(1, 7)]
    assert [cache.recall(ship) is not None for ship in ships] == [False] * 2 + [True] * 4
