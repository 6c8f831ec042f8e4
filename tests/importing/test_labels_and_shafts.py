"""Labels, lifts, toilets and the lining up of decks, in drawings with layers."""

import re
import shlex

import pytest
from drawings import (
    areas,
    faults,
    feature,
    imported,
    new_dxf,
    small_deck,
    write_dxf,
    write_geojson,
    write_svg,
)
from shapely import LineString, Point, box
from shapely.affinity import translate

import shipsim

BAND = [("Cabins", box(0, 0, 12, 4)), *(("T", Point(3 * n + 1.5, 2), f"30{n}") for n in range(4))]


@pytest.mark.parametrize(("cuts", "expected"), [((3.5, 6, 9), [14, 10, 12, 12]), ((), [12] * 4)])
def test_each_number_in_a_band_is_a_cabin(tmp_path, cuts, expected):
    walls = [("Walls", LineString([(x, 0), (x, 4)])) for x in cuts]
    ship, report = imported(write_dxf(tmp_path / "a.dxf", BAND + walls))
    assert areas(ship) == {f"30{n}": area for n, area in enumerate(expected)}
    assert ("Cabins that no lines divide" in report) == (not cuts)


def test_a_stray_number_and_a_huge_cabin_are_doubted_aloud(tmp_path, cli):
    more = [("T", Point(4, 9), "104"), ("Cabins", box(16, 0, 36, 6))]
    write_dxf(tmp_path / "a.dxf", small_deck() + more)
    code, out, _ = cli("deck", "import", "a.dxf", "--doors", "--out", "a.geojson")
    assert "Labels with no room: 1, 104 on deck 1 at (4.0, 9.0)" in out
    assert "very large: 1, Cabin 1.1 of 120 m2" in out
    assert (code, "No problems" in out) == (0, False)
    assert (
        "doubts about the drawing: see results/a-import.txt" in cli("deck", "check", "a.geojson")[1]
    )
    (tmp_path / "results" / "a-import.txt").write_text("Read:\n  Layer Cabins as cabin\n")
    assert "doubts" not in cli("deck", "check", "a.geojson")[1]


@pytest.mark.parametrize("degrees", [0, 90])
def test_a_label_of_two_lines(tmp_path, degrees):
    document = new_dxf([("Walls", box(0, 0, 5, 5)), ("Walls", box(5, 0, 10, 5))])
    for words, x, row in (
        ("CABIN 12", 2, 0),
        ("5.0 x 5.0", 2, 1),
        ("CAPTAINS", 7, 0),
        ("RESTAURANT", 7, 1),
    ):
        at = (x + row / 2, 1.5) if degrees else (x, 3 - row / 2)
        document.modelspace().add_text(words, height=0.25, rotation=degrees).set_placement(at)
    document.saveas(tmp_path / "a.dxf")
    found = {room.name: room.kind for room in imported(tmp_path / "a.dxf")[0].rooms}
    assert found == {"CABIN 12": "cabin", "CAPTAINS RESTAURANT": "restaurant"}


def test_walls_that_are_thick_blocks_are_no_floor(tmp_path):
    blocks = [
        (0, 0, 14, 1),
        (0, 7, 14, 1),
        (0, 1, 1, 6),
        (13, 1, 1, 6),
        (6.5, 1, 1, 2.5),
        (6.5, 4.5, 1, 2.5),
    ]
    body = "".join(f'<rect x="{x}" y="{y}" width="{w}" height="{h}"/>' for x, y, w, h in blocks)
    ship, _ = imported(
        write_svg(tmp_path / "a.svg", f'<g id="Walls" fill="#888">{body}</g>'), unit="m"
    )
    assert [*areas(ship).values()] == pytest.approx([33.5, 33.5], abs=0.05)
    assert (len(ship.doors), faults(ship)) == (1, [])


def test_an_area_inside_a_walkable_area_is_no_hole(tmp_path):
    floor = box(0, 0, 30, 10) - box(2, 2, 4, 4)
    (tmp_path / "a.wkt").write_text(f"{floor.wkt}\n{box(10, 1, 20, 9).wkt}")
    assert areas(imported(tmp_path / "a.wkt")[0]) == {"Corridor 1.1": 296}


def test_crossed_boxes_are_lifts_that_join_the_decks(tmp_path):
    things = [("Walls", box(0, 0, 20, 10)), ("Walls", box(12, 0, 16, 3)), ("T", Point(14, 1), "WC")]
    for x in (4, 6.4):
        things += [("Walls", box(x, 0, x + 2.4, 2.4))]
        things += [("Walls", LineString([(x, y), (x + 2.4, 2.4 - y)])) for y in (0, 2.4)]
    paths = [write_dxf(tmp_path / f"deck{n}.dxf", things) for n in (1, 2)]
    ship, _ = imported(*paths, doors=True, stairs=["2,8"])
    lifts = {
        (r.name, round(r.polygon.centroid.x, 1), round(r.polygon.area, 2))
        for r in ship.rooms
        if r.kind == "lift"
    }
    assert lifts == {("Lift 1", 5.2, 5.76), ("Lift 2", 7.6, 5.76)}
    assert (areas(ship, "toilet"), faults(ship)) == ({"WC": 12}, [])


def test_a_cabins_own_wc_is_no_public_toilet(tmp_path):
    toilets = [("Toilets", box(0, 0, 1.5, 1.5)), ("Toilets", box(0, 6, 3, 9))]
    ship, _ = imported(write_dxf(tmp_path / "a.dxf", small_deck() + toilets), doors=True)
    assert ([*areas(ship, "toilet").values()], areas(ship)["101"]) == ([9], 12)


def cropped(tmp_path, mark):
    """Two pages, of which the upper has lost its first 8 m."""
    lower = [
        ("Corridor", box(0, 0, 40, 2)),
        ("Dining", box(24, 2, 28, 6)),
        (mark, box(20, 2, 23, 5)),
    ]
    upper = [
        ("Corridor", box(8, 0, 40, 2)),
        ("Cabins", box(24, 2, 28, 6)),
        (mark, box(20, 2, 23, 5)),
    ]
    upper = [(layer, translate(shape, -8)) for layer, shape in upper]
    return [
        write_svg(tmp_path / f"deck{n}.svg", d[: 3 if mark else 2])
        for n, d in enumerate((lower, upper), 1)
    ]


def cabin_x(ship):
    return next(room.polygon.bounds[0] for room in ship.rooms if room.kind == "cabin")


@pytest.mark.parametrize("mark", ["Funnel", "Stairs", "Lifts"])
def test_pages_that_are_cropped_differently_are_lined_up(tmp_path, mark):
    ship, report = imported(*cropped(tmp_path, mark), length=40)
    assert (cabin_x(ship), "Deck 2 was moved by (8.0, 0.0)" in report) == (24, True)


def test_or_doubted_and_shifted_by_hand(tmp_path):
    ship, report = imported(*cropped(tmp_path, ""), length=40)
    assert (cabin_x(ship), "move it with --shift 2=X,Y" in report) == (16, True)
    ship, report = imported(*cropped(tmp_path, ""), length=40, shift=["2=8,0"])
    assert (cabin_x(ship), "Doubtful" in report) == (24, False)


@pytest.mark.slow
def test_the_advice_for_decks_with_no_stairs_mends_them(tmp_path, cli):
    words = ["deck", "import", *cropped(tmp_path, "Funnel"), "--length", 40, "--out", "a.geojson"]
    (advice,) = re.findall(r"import again with `(.*)` added", cli(*words, "--doors")[1])
    assert advice.startswith("--stairs")
    assert "Error: The cabin" in (tmp_path / "results" / "a-import.txt").read_text()
    assert "No problems" in cli(*words, "--doors", *advice.split())[1]


@pytest.mark.slow
def test_the_survey_suggests_only_a_command_that_finds_rooms(tmp_path, cli):
    things = [
        ("Basis", LineString([(0, 0), (9, 0), (9, 5)])),
        ("Rest", LineString([(9, 5), (0, 5), (0, 0)])),
    ]
    things += [("Wand", LineString([(4, y), (4, y + 1)])) for y in range(5)]
    write_dxf(tmp_path / "a.dxf", things)
    command = cli("deck", "import", "a.dxf")[1].splitlines()[-1]
    assert cli(*shlex.split(command)[1:])[0] == 0
    assert sorted(areas(shipsim.load_ship(tmp_path / "a.geojson")).values()) == [20, 25]
    write_dxf(tmp_path / "b.dxf", things[:1])
    assert "shipsim deck import" not in cli("deck", "import", "b.dxf")[1]


def checked(tmp_path, *things):
    features = [feature(shape, **{"deck": 1, "name": "S"} | own) for shape, own in things]
    return faults(shipsim.load_ship(write_geojson(tmp_path / "a.geojson", features)))


def test_a_seat_in_a_wall_is_a_problem(tmp_path):
    room = (box(0, 0, 10, 6), {"kind": "restaurant"}), (Point(5.5, 2.5), {"kind": "seat"})
    wall, table = ((box(4, 1, 7, 4), {"kind": "obstacle", "wall": w}) for w in (True, False))
    assert "The seat on deck 1 at (5.5, 2.5) is inside a wall" in checked(tmp_path, *room, wall)[-1]
    assert not any("seat" in fault for fault in checked(tmp_path, *room, table))


@pytest.mark.parametrize("stairs", [box(6, 4, 8, 6), box(14, 4, 16, 6)], ids=["inside", "beside"])
def test_stairs_with_no_door_are_told_so(tmp_path, stairs):
    kinds = ((box(0, 0, 14, 10), "leisure"), (stairs, "stairs"))
    found = checked(tmp_path, *((s, {"kind": k, "deck": n}) for s, k in kinds for n in (1, 2)))
    assert sum("have no door" in fault for fault in found) == 2
    assert not any("same name" in fault for fault in found)
