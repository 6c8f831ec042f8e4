import json

import pytest
from shapely import LineString, Point, box
from shapely.geometry import mapping

from shipsim._base.errors import InputError
from shipsim._ship.geojson.collection import parse_ship, read_ship, ship_to_geojson
from shipsim._ship.plan import Door, Obstacle, Room, Seat, Ship

SQUARE = box(0, 0, 4, 4)
LINE = LineString([(1, 0), (2, 0)])
BOW_TIE = {"type": "Polygon", "coordinates": [[[0, 0], [4, 4], [4, 0], [0, 4], [0, 0]]]}


def feature(shape=SQUARE, **properties):
    geometry = mapping(shape) if hasattr(shape, "geom_type") else shape
    properties = {"deck": 1, "kind": "cabin", "name": "101"} | properties
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def parse(*features, **members):
    return parse_ship({"type": "FeatureCollection", "features": features, **members}, "plan")


def refusal(*features, **members):
    with pytest.raises(InputError) as caught:
        parse(*features, **members)
    return str(caught.value)


def test_a_ship_round_trips_with_one_feature_to_a_line(tmp_path):
    ring = box(0.1 + 0.2, 0, 9, 9) - box(3, 3, 4, 4)
    bar = {"use": "bar", "outdoor": True, "height_m": 2.5, "air_changes_per_hour": 0.0}
    ship = Ship(
        name='长江 "One"',
        rooms=(
            Room(name="Café", kind="leisure", deck=-1, polygon=ring, capacity=0, **bar),
            Room(name="Aft", kind="stairs", deck=0, polygon=SQUARE, length_m=7.0, crew_only=True),
        ),
        doors=(Door(deck=0, line=LINE),),
        obstacles=(
            Obstacle(deck=0, shape=LINE, wall=False),
            Obstacle(deck=0, shape=SQUARE, wall=True),
        ),
        seats=(Seat(deck=-1, point=Point(1 / 3, 2)),),
    )
    path = tmp_path / "other.geojson"
    path.write_text(ship_to_geojson(ship), encoding="utf-8")
    assert read_ship(path) == ship
    head, *lines, _ = ship_to_geojson(ship).splitlines()
    assert '"format":1' in head
    assert [json.loads(line.rstrip(","))["type"] for line in lines] == ["Feature"] * 6


def test_a_layer_as_a_gis_saves_it_reads_like_the_plain_one():
    ring = [[x, y, 3.0] for x, y in SQUARE.exterior.coords]
    properties = {"fid": 7, "DECK": "3", "Kind": " Crew Cabin", "Name": 301.0, "user": "ann"}
    properties |= {"capacity": None, "use": "", "outdoor": 0, "length_m": 0, "wall": None}
    saved = {
        "properties": properties,
        "geometry": {"type": "MultiPolygon", "coordinates": [[ring]]},
    }
    assert parse(saved).rooms == (
        Room(name="301", kind="crew_cabin", deck=3, polygon=SQUARE, capacity=2, crew_only=True),
    )


@pytest.mark.parametrize(
    ("written", "meant"), [(1, True), ("TRUE", True), ("yes", True), ("false", False), ("0", False)]
)
def test_spellings_of_true_and_false(written, meant):
    assert parse(feature(outdoor=written)).rooms[0].outdoor is meant


def test_multi_geometries_are_split_and_corridors_get_names():
    ship = parse(
        feature(SQUARE | box(6, 0, 8, 4), kind="corridor", name=None),
        feature(Point(1, 1) | Point(2, 2), kind="seat"),
    )
    assert [room.name for room in ship.rooms] == ["Corridor 1.1", "Corridor 1.2"]
    assert [seat.point.x for seat in ship.seats] == [1, 2]


@pytest.mark.parametrize(
    ("shape", "says", "wall"),
    [
        (LINE, None, True),
        (LINE, False, False),
        (box(0, 0, 3, 0.29), None, True),
        (box(0, 0, 3, 0.2) | box(0, 0, 0.2, 3), None, True),
        (box(0, 0, 3, 0.3), None, False),
        (box(0, 0, 0.4, 0.4), None, False),
        (SQUARE, "true", True),
    ],
)
def test_lines_and_thin_polygons_are_walls_unless_they_say(shape, says, wall):
    assert parse(feature(), feature(shape, kind="obstacle", wall=says)).obstacles[0].wall is wall


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (feature(BOW_TIE), "self-intersection at (2.0, 2.0)"),
        (feature(kind="resturant"), "Did you mean 'restaurant'?"),
        (feature(kind=None), "no 'kind'"),
        (feature(LINE), "It is a line. Draw it as a polygon."),
        (feature(kind="door"), "It is a polygon. Draw it as a line."),
        (feature({"type": "Point", "coordinates": [1, float("nan")]}, kind="seat"), "NaN"),
        (feature({"type": "Polygon", "coordinates": [[0, 0], [1, 1]]}), "not GeoJSON"),
        (feature({"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}), "three corners"),
        (feature(LineString([(1, 1), (1, 1)]), kind="door"), "no length"),
        (feature({"type": "LineString", "coordinates": [[None, 0], [5, 6]]}), "at (5.0, 6.0)"),
        (feature(None), "no geometry"),
        (feature(SQUARE | box(6, 0, 8, 4)), "2 separate pieces"),
        (feature(capacity=-2), "capacity is -2. Give a whole number, 0 or more."),
        (feature(capacity=True), "capacity is True"),
        (feature(capasity=3), "Did you mean 'capacity'?"),
        (feature(air_change=3), "Did you mean 'air_changes_per_hour'?"),
        (feature(height_m=float("inf")), "height_m is inf"),
        (feature(outdoor="maybe"), "Give true or false."),
        (feature(deck=1.5), "deck is 1.5"),
        (feature(Deck=2), "'deck' is given twice"),
        (feature(name=None), "no 'name'"),
        (feature(name=100, deck=2), "The name is taken (Feature 1, cabin '100' on deck 1"),
        (feature(LINE, kind="door", deck=9), "That deck has no rooms."),
        ("cabin", "not a GeoJSON Feature"),
    ],
)
def test_each_fault_is_explained(faulty, message):
    _, line = refusal(feature(name="100"), faulty).splitlines()
    assert line.startswith("- Feature 2")
    assert message in line


def test_a_property_may_repeat_with_the_same_value():
    assert parse(feature(height_m=2.5, HEIGHT_M=float("2.5"))).rooms[0].height_m == 2.5


def test_one_error_places_every_fault(tmp_path):
    path = tmp_path / "ferry.geojson"
    features = [feature(box(10, 0, 14, 6), capacity=-1, outdoor=2), feature(BOW_TIE, name="B")]
    path.write_text(json.dumps({"features": features}), encoding="utf-16")
    with pytest.raises(InputError) as caught:
        read_ship(path)
    head, *lines = str(caught.value).splitlines()
    assert str(path) in head
    assert [line.split(":")[0] for line in lines] == [
        "- Feature 1, cabin '101' on deck 1 at (12.0, 3.0)",
        "- Feature 1, cabin '101' on deck 1 at (12.0, 3.0)",
        "- Feature 2, cabin 'B' on deck 1 at (0.0, 0.0)",
    ]


def test_a_fault_in_every_feature_does_not_bury_the_others():
    message = refusal(*(feature(name=n, capasity=2) for n in range(100)), feature(LINE, name="Z"))
    assert len(message.splitlines()) == 8
    assert "95 more of the same" in message
    assert "cabin 'Z'" in message


def test_stairs_share_a_name_only_across_decks():
    assert parse(feature(kind="stairs"), feature(kind="stairs", deck=2)).decks == (1, 2)
    assert "The name is taken" in refusal(feature(kind="stairs"), feature(kind="stairs"))


def test_plans_that_are_not_in_metres_are_refused():
    assert "longitude and latitude" in refusal(feature(box(2.35, 48.85, 2.351, 48.851)))
    assert "millimetres" in refusal(feature(box(0, 0, 24_000, 7_000)))
    assert parse(feature(box(500_000, 5e6, 500_004, 5e6 + 4))).bounds[0] == 500_000


def test_faults_of_the_whole_file():
    assert "format 3" in refusal(feature(), format=3)
    assert "format is 'new'" in refusal(feature(), format="new")
    assert "no rooms" in refusal()
    with pytest.raises(InputError, match="not a GeoJSON FeatureCollection"):
        parse_ship(feature(), "plan")


def test_broken_json_is_placed(tmp_path):
    path = tmp_path / "ferry.geojson"
    path.write_text('{"features": [\n{"type" "Feature"}]}')
    with pytest.raises(InputError, match=r"ferry\.geojson, line 2, column 9"):
        read_ship(path)
