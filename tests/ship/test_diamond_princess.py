import runpy
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from shipsim._ship.checks import find_problems
from shipsim._ship.geojson.collection import read_ship, ship_to_geojson, with_about
from shipsim._ship.layout import Layout
from shipsim._ship.plan import VENUE_KINDS

DECKS = Path(__file__).parents[2] / "decks"
PLAN = DECKS / "diamond-princess.geojson"


@pytest.fixture(scope="module")
def ship():
    return read_ship(PLAN)


@pytest.fixture(scope="module")
def layout(ship):
    return Layout(ship)


@pytest.fixture(scope="module")
def venues(ship):
    """Each place to go, with its seats, doors and furniture."""

    def touching(room, features, shape):
        shapes = np.array([getattr(f, shape) for f in features if f.deck == room.deck], object)
        return shapes[shapely.intersects(room.polygon, shapes)]

    furniture = [obstacle for obstacle in ship.obstacles if not obstacle.wall]
    return [
        (
            room,
            touching(room, ship.seats, "point"),
            touching(room, ship.doors, "line"),
            touching(room, furniture, "shape"),
        )
        for room in ship.rooms
        if room.kind in VENUE_KINDS and room.kind != "toilet"
    ]


def test_the_program_draws_the_committed_plan(monkeypatch):
    monkeypatch.syspath_prepend(DECKS)
    script = runpy.run_path(str(DECKS / "diamond_princess.py"))
    same = with_about(ship_to_geojson(script["draw"]()), script["ABOUT"]) == PLAN.read_text(
        encoding="utf-8"
    )
    assert same, "Run python decks/diamond_princess.py"


def test_it_has_the_real_size_decks_and_cabin_counts(ship):
    assert ship.bounds == (0, 0, 290, 37.5)
    assert ship.decks == (*range(2, 13), 14, 15)
    cabins = [room for room in ship.rooms if room.kind == "cabin"]
    by_deck = Counter(room.deck for room in cabins)
    assert by_deck == {5: 83, 6: 14, 8: 187, 9: 208, 10: 269, 11: 282, 12: 239, 14: 69}
    for room in cabins:
        assert (room.capacity, int(room.name) // 1000) == (2, room.deck)
        assert 14 <= room.polygon.area <= 20


def test_the_crew_share_cabins_on_the_lowest_decks(ship):
    cabins = [room for room in ship.rooms if room.kind == "crew_cabin"]
    assert {room.deck for room in cabins} == {2, 3, 4}
    assert {room.capacity for room in cabins} == {2, 4}
    assert sum(room.capacity for room in cabins) >= 1045


def test_two_stairs_in_each_of_three_lobbies_reach_every_deck(ship):
    stairs = [room for room in ship.rooms if room.kind == "stairs"]
    assert list(Counter(room.name for room in stairs).values()) == [13] * 6
    assert {round(1 - room.polygon.centroid.x / 290, 2) for room in stairs} == {0.33, 0.55, 0.82}


def test_it_has_14_lifts_and_toilets_and_buffet_lines_for_its_seats(ship):
    lifts = Counter(room.name for room in ship.rooms if room.kind == "lift")
    assert list(lifts.values()) == [13] * 14
    assert {room.deck for room in ship.rooms if room.kind == "toilet"} == {4, 5, 6, 7, 14, 15}
    assert len(ship.counters) == 12


@pytest.mark.parametrize(
    ("kind", "crew_only", "uses", "seats"),
    [
        ("restaurant", False, "dining", 1420),
        ("restaurant", False, "buffet", 700),
        ("restaurant", True, "mess", 320),
        ("leisure", False, "theatre", 700),
        ("leisure", False, "bar lounge casino shop atrium gym spa pool deck", 2400),
        ("leisure", True, "crew_bar", 150),
        ("work", True, "galley", 260),
        ("work", True, "laundry", 50),
        ("work", True, "engine", 110),
        ("work", True, "office", 90),
        ("medical", False, "clinic", 20),
    ],
)
def test_it_has_the_places_that_routines_name(ship, kind, crew_only, uses, seats):
    rooms = [room for room in ship.rooms if room.use in uses.split()]
    assert {room.use for room in rooms} == set(uses.split())
    assert {(room.kind, room.crew_only) for room in rooms} == {(kind, crew_only)}
    assert sum(room.capacity for room in rooms) == pytest.approx(seats, rel=0.05)
    for room in rooms:
        assert room.outdoor == (room.use in ("pool", "deck")) == (room.height_m is None)


def test_the_check_finds_no_problem(layout):
    assert find_problems(layout) == []


def test_its_routes_take_under_45_million_cells(layout):
    zones = layout.zones
    goals = np.concatenate([zones.gate_from, zones.of_cell[layout.spots.cell]])
    assert np.diff(zones.first_cell)[goals].sum() < 45e6


def test_wide_doors_empty_every_room_in_four_minutes(venues):
    for room, _, doors, _ in venues:
        widths_m = shapely.length(doors)
        assert widths_m.min() >= 2, room
        assert room.capacity / (1.25 * widths_m.sum()) <= 240, room


def test_no_seat_is_hemmed_in(venues):
    for room, seats, doors, furniture in venues:
        assert len(seats) == room.capacity, room
        taken = shapely.union_all([*furniture, *shapely.buffer(seats, 0.2, cap_style="square")])
        lanes = shapely.get_parts((room.polygon - taken).buffer(-0.39, join_style="mitre"))
        from_a_door = shapely.dwithin(lanes, shapely.union_all(doors), 0.4)
        assert shapely.dwithin(shapely.union_all(lanes[from_a_door]), seats, 0.6).all(), room


def test_diners_face_each_other_at_1_2_m_and_reach_only_their_own_table(venues):
    for room, seats, _, _ in venues:
        if room.kind == "restaurant":
            points = shapely.get_coordinates(seats)
            pairs = KDTree(points).query_pairs(1.5, output_type="ndarray")
            offsets = np.abs(points[pairs[:, 0]] - points[pairs[:, 1]]).round(3)
            assert set(offsets[:, 0]) == {0, 1.2}, room
            assert (offsets == (1.2, 0)).all(axis=1).sum() == len(seats) / 2, room
