from types import SimpleNamespace

import pytest
from builders import ferry, write_ship
from shapely import LineString, MultiPolygon, box

import shipsim


def test_pairs_of_geometry_and_properties_make_the_same_ship_as_a_file(tmp_path):
    assert shipsim.load_ship(ferry()) == shipsim.load_ship(write_ship(tmp_path / "Ship", ferry()))


def test_geometries_by_kind_can_sail():
    cabins = MultiPolygon([box(0, 0, 3, 4), box(4, 0, 7, 4)])
    doors = [LineString([(x, 4), (x + 1, 4)]) for x in (1, 5)]
    ship = shipsim.load_ship({"cabin": cabins, "restaurant": box(0, 4, 7, 9), "door": doors})
    assert [room.name for room in ship.rooms] == ["Cabin 1.1", "Cabin 1.2", "Restaurant 1.1"]
    result = shipsim.run(shipsim.load_scenario("basic", {"ship": ship, "days": 6}), runs=1)
    assert len(result.people) == 4


def test_one_geometry_is_a_walkable_area():
    (room,) = shipsim.load_ship(box(0, 0, 9, 4) - box(1, 1, 2, 2)).rooms
    assert (room.kind, room.polygon.area) == ("corridor", 35)


def test_anything_with_a_geo_interface():
    features = [{"geometry": s.__geo_interface__, "properties": p} for s, p in ferry()]
    frame = SimpleNamespace(__geo_interface__={"features": features})
    assert shipsim.load_ship(frame) == shipsim.load_ship(ferry())


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (None, "Item 1 of the ship is None"),
        ([(box(0, 0, 3, 4), "cabin"), 7], "Item 2"),
        ({"cabins": box(0, 0, 3, 4)}, "Did you mean 'cabin'"),
        ([(LineString([(0, 0), (3, 4)]), "cabin")], "Draw it as a polygon"),
        ([], "no rooms"),
    ],
)
def test_a_mistake_is_named(source, text):
    with pytest.raises(shipsim.InputError, match=text):
        shipsim.load_ship(source)
