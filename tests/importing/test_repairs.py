import pytest
import shapely
from drawings import (
    SMALL_DECK,
    areas,
    faults,
    imported,
    small_deck,
    write_dxf,
)
from shapely import LineString, Point, Polygon, box

import shipsim


@pytest.fixture
def dxf(tmp_path):
    return lambda things, **options: imported(write_dxf(tmp_path / "a.dxf", things), **options)


def walls(*runs):
    return [("Walls", LineString([run[:2], run[2:]])) for run in runs]


def test_a_clean_deck_needs_no_options_and_no_repairs(dxf):
    ship, report = dxf(small_deck())
    assert (areas(ship), faults(ship)) == (SMALL_DECK, [])
    assert not any(heading in report for heading in ("Repaired", "Added", "Left out", "Doubtful"))


@pytest.mark.parametrize(
    ("shapes", "expected", "said"),
    [
        ([LineString([(0, 0), (3, 0), (3, 4), (0, 4), (0, 0.3)])], [12], "Open outlines"),
        ([Polygon([(0, 0), (8, 4), (8, 0), (0, 4)])], [8, 8], "crossed themselves"),
        ([box(0, 0, 3, 4), box(2.995, 0, 7, 4)], [12, 16], "Overlaps under 10 cm"),
        ([box(0, 0, 3, 4), box(0.001, 0, 3, 4)], [12], "Second copies"),
        ([box(0, 0, 3, 4), box(0, 0, 1.2, 2)], [12], "inside another cabin"),
        ([box(0, 0, 6, 4), box(0, 0, 3, 4), box(3, 0, 6, 4)], [12, 12], "round several rooms"),
        ([box(0, 0, 3, 4), box(4, 0, 4.3, 0.3)], [12], "too small"),
        ([box(0, 0, 7, 4), LineString([(3, 0.004), (3, 4.01)])], [12, 16], "divided"),
        ([box(0, 0, 3, 4), LineString([(5, 0), (6, 0)])], [12], "bound no room"),
        ([box(0, 0, 3, 4), LineString([(9e5, 0), (9e5, 1)])], [12], "A stray shape"),
    ],
)
def test_each_repair_is_made_and_reported(dxf, shapes, expected, said):
    ship, report = dxf([("Cabins", shape) for shape in shapes])
    assert sorted(areas(ship).values()) == pytest.approx(expected, abs=0.02)
    assert said in report


def test_loose_lines_with_gaps_become_labelled_rooms_and_doors(dxf):
    hull = walls((0, 0, 9.997, 0), (10, -0.01, 10, 6), (10, 6, 0.002, 6), (0, 6, 0, 0.004))
    inner = walls((0, 4, 1, 4), (1.9, 4, 5, 4), (5.8, 4, 10, 4), (3, 0.005, 3, 3.996))
    labels = {"12": (1, 2), "Mess": (6, 2), "28 m2": (6.5, 2), "Passage": (5, 5)}
    ship, report = dxf(hull + inner + [("T", Point(at), text) for text, at in labels.items()])
    assert areas(ship) == pytest.approx({"12": 12, "Mess": 28, "Passage": 20}, abs=0.05)
    assert {room.kind for room in ship.rooms} == {"cabin", "restaurant", "corridor"}
    assert sorted(door.line.length for door in ship.doors) == pytest.approx([0.8, 0.9])
    assert faults(ship) == []
    assert "Gaps of up to 5 cm between lines: 5" in report


@pytest.mark.parametrize("degrees", [0, 30])
def test_a_gap_in_a_thick_wall_is_one_door(dxf, degrees):
    solid = (
        box(0, 0, 10, 4.4) - box(0.2, 0.2, 3.2, 4.2) - box(3.4, 0.2, 9.8, 4.2) - box(3, 1, 4, 1.9)
    )
    ship, _ = dxf([("Walls", shapely.affinity.rotate(solid, degrees))])
    assert sorted(areas(ship).values()) == pytest.approx([12, 25.6], abs=0.03)
    assert [door.line.length for door in ship.doors] == pytest.approx([0.9], abs=0.01)
    assert faults(ship) == []


ARC = LineString(Point(0.1, 4).buffer(0.8).exterior.coords[:17])


@pytest.mark.parametrize(
    "symbol",
    [
        [Point(0.5, 4.05)],
        [box(0.1, 3.95, 0.9, 4.05)],
        [ARC, LineString([(0.1, 4), (0.1, 3.2)])],
        [LineString([*ARC.coords, (0.1, 4)])],
    ],
    ids=["point", "box", "swing", "swing in one stroke"],
)
def test_a_door_symbol_becomes_a_line_in_the_wall(dxf, symbol):
    rooms = [("Cabins", box(0, 0, 3, 4)), ("Corridor", box(0, 4, 9, 6))]
    (door,) = dxf(rooms + [("Doors", shape) for shape in symbol])[0].doors
    assert door.line.bounds == pytest.approx((0.1, 4, 0.9, 4), abs=0.01)


def test_a_narrow_door_is_widened(dxf):
    ship, report = dxf([*small_deck(), ("Doors", LineString([(3, 1), (3, 1.5)]))])
    assert faults(ship) == []
    assert "widened to 0.6 m: 1" in report


@pytest.mark.parametrize("wall_m", [0, 0.004, 0.15])
@pytest.mark.parametrize("degrees", [0, 17])
def test_corridors_and_doors_are_derived_on_request(dxf, wall_m, degrees):
    rooms = [("Cabins", box(x, y, x + 3 - wall_m, y + 4)) for x in (0, 3, 6) for y in (0, 5.2)]
    rooms.append(("Dining", box(9, 0, 15, 9.2)))
    rooms = [(layer, shapely.affinity.rotate(s, degrees, (0, 0))) for layer, s in rooms]
    assert len(faults(dxf(rooms)[0])) == 7
    ship, _ = dxf(rooms, corridors=True, doors=True)
    assert [*areas(ship, "corridor").values()] == pytest.approx([9 * 1.2], abs=0.1)
    assert (len(ship.doors), faults(ship)) == (7, [])


def test_a_room_that_has_a_door_gets_no_other(dxf):
    assert len(dxf(small_deck(), doors=True)[0].doors) == 4


def test_no_way_leads_through_a_cabin(dxf):
    ship, _ = dxf([*small_deck(), ("Galley", box(0, -3, 3, 0))], doors=True)
    (fault,) = faults(ship)
    assert "'Work 1.1'" in fault


def test_the_walls_between_cabins_on_a_hull_are_not_floor(dxf):
    cabins = [("Cabins", box(0.1 + 3.2 * n, 0.1, 3.1 + 3.2 * n, 4)) for n in range(3)]
    ship, _ = dxf([("Hull", box(0, 0, 9.6, 6)), *cabins], doors=True)
    assert [*areas(ship, "corridor").values()] == pytest.approx([9.6 * 2], abs=0.02)
    assert faults(ship) == []


def test_rooms_are_added_to_a_walkable_area(dxf):
    rooms = ["0,0,3,4=cabin,capacity=3", "20,10,12,0=restaurant,name=Fish, Chips"]
    ship, _ = dxf([("Walkable", box(0, 0, 20, 10))], room=rooms)
    assert areas(ship) == {"Corridor 1.1": 108, "Cabin 1.1": 12, "Fish, Chips": 80}
    assert (ship.rooms[1].capacity, faults(ship)) == (3, [])


def test_labels_and_points_change_rooms_and_make_them_of_unused_outlines(dxf):
    extra = [("Misc", box(0, 6, 5, 9)), ("Misc", box(5, 6, 9, 9)), ("T", Point(2, 7), "Sauna")]
    labels = ["10?=crew_cabin", "102=skip", "sauna=leisure,use=Spa"]
    ship, _ = dxf(small_deck() + extra, label=labels, room=["7,7=medical", "12,1=work"])
    kinds = {"101": "crew_cabin", "103": "crew_cabin", "Mess": "work", "Sauna": "leisure"}
    kinds |= {"Medical 1.1": "medical", "Corridor 1.1": "corridor"}
    assert {room.name: room.kind for room in ship.rooms} == kinds
    assert [fault for fault in faults(ship) if "door" not in fault.split()[1]] == []


def test_an_obstacle_drawn_as_two_rings_leaves_its_rooms_clear(dxf):
    ship, _ = dxf([*small_deck(), ("Obstacles", box(-1, -1, 17, 7) - box(0, 0, 16, 6))])
    assert ([item.shape.area for item in ship.obstacles], faults(ship)) == ([48], [])
    ship, _ = dxf([*small_deck(), ("Obstacles", box(0, 0, 16, 6))])
    assert ([item.shape.area for item in ship.obstacles], faults(ship)) == ([0], [])


def test_a_room_takes_the_place_of_a_solid_block(dxf):
    ship, _ = dxf([*small_deck(), ("Obstacles", box(0, 6, 9, 9))], room=["4,7=leisure"])
    assert (ship.obstacles, areas(ship, "leisure"), faults(ship)) == ((), {"Leisure 1.1": 27}, [])


@pytest.mark.parametrize("place", ["4,4,6,6", "13,3", "0,4,2,6"])
def test_a_file_for_each_deck_with_stairs_placed(tmp_path, place):
    paths = [write_dxf(tmp_path / f"deck{n}.dxf", small_deck()) for n in (7, 5)]
    ship, report = imported(*paths, stairs=[place])
    assert (ship.decks, faults(ship)) == ((5, 7), [])
    assert {"101", "101 (2)", "Stairs 1"} <= areas(ship).keys()
    assert "Cabins renamed, because their name was taken: 3" in report
    assert imported(*paths, deck=[2, 3])[0].decks == (2, 3)


def test_decks_side_by_side_are_stacked_and_their_stairs_joined(dxf):
    things = [
        (
            layer if text else f"Deck {deck} {layer}",
            shapely.affinity.translate(s, 0, 20 * deck),
            *text,
        )
        for deck in (1, 2)
        for layer, s, *text in [*small_deck(), ("Stairs", box(-2, 4, 0, 6))]
    ]
    ship, _ = dxf(things)
    assert (ship.decks, ship.bounds, faults(ship)) == ((1, 2), (0, 0, 18, 6), [])
    assert [room.deck for room in ship.rooms if room.name == "Mess"] == [1, 2]


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"layer": ["Cabbins=cabin"]}, "no layer has that name. Did you mean 'Cabins'"),
        ({"layer": ["Cabins=cabn"]}, "not a kind. Did you mean 'cabin'"),
        ({"layer": ["Cabins"]}, "write LAYER=KIND"),
        ({"layer": ["Cabins=cabin,capasity=3"]}, "Did you mean 'capacity'"),
        ({"layer": ["Cabins=cabin,capacity=many"]}, "Give a whole number"),
        ({"layer": ["Doors=door,capacity=3"]}, "A door has no capacity"),
        ({"layer": ["Doors=door"]}, "no rooms were found"),
        ({"label": ["Mes=work"]}, "Did you mean 'Mess'"),
        ({"room": ["1,2,3=work"]}, "write X,Y=KIND"),
        ({"room": ["90,90=work"]}, "no outline goes round"),
        ({"room": ["90,90,95,95=work"]}, "off the plan"),
        ({"room": ["1,1=work,deck=4"]}, "no deck 4"),
        ({"stairs": ["4,5"]}, "need floor on two decks"),
        ({"deck": [1, 2]}, "one for each file"),
        ({"unit": "furlong"}, "give m, cm, mm, ft, in"),
        ({"unit": "mm"}, "cannot be right.*16.0 m with --unit m"),
        ({"unit": "m", "length": 9}, "only one"),
    ],
)
def test_a_wrong_option_names_the_remedy(dxf, options, text):
    with pytest.raises(shipsim.InputError, match=text):
        dxf(small_deck(), **options)


def test_the_piece_reported_as_cut_off_is_the_one_that_went(dxf):
    with_a_long_tail = box(0, 0, 4, 2) | box(4, 0, 40, 0.2)
    ship, report = dxf([("Cabins", with_a_long_tail)], room=["2,0,4,2=leisure"], unit="m")
    assert list(areas(ship, "cabin").values()) == [4]
    assert "Pieces that were cut off a room: 1, on deck 1 at (22.0, 0.1)" in report
