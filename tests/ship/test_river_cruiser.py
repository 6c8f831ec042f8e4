import runpy
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from shipsim._ship.geojson.collection import read_ship, ship_to_geojson, with_about
from shipsim._ship.plan import PASSAGE_KINDS, VENUE_KINDS

DECKS = Path(__file__).parents[2] / "decks"
SHIP = read_ship(DECKS / "river-cruiser.geojson")
VENUES = [room for room in SHIP.rooms if room.kind in VENUE_KINDS]


def seats_in(room):
    points = np.array([seat.point for seat in SHIP.seats if seat.deck == room.deck])
    return points[shapely.contains(room.polygon, points)]


def test_the_file_is_what_the_program_draws(monkeypatch):
    monkeypatch.syspath_prepend(DECKS)
    script = runpy.run_path(str(DECKS / "river_cruiser.py"))
    drawn = with_about(ship_to_geojson(script["draw"]()), script["ABOUT"])
    committed = (DECKS / "river-cruiser.geojson").read_text(encoding="utf-8")
    assert drawn.splitlines() == committed.splitlines(), "Run python decks/river_cruiser.py"


def test_it_berths_and_seats_354_people():
    assert SHIP.decks == (1, 2, 3, 4, 5)
    assert SHIP.bounds == (0, 0, 136, 17.6)
    assert Counter(room.capacity for room in SHIP.rooms if room.kind == "cabin") == {2: 177}
    for kind in ("restaurant", "leisure"):
        assert sum(room.capacity for room in VENUES if room.kind == kind) >= 354
    assert list(Counter(r.name for r in SHIP.rooms if r.kind == "stairs").values()) == [5, 5, 5]


@pytest.mark.parametrize("deck", SHIP.decks)
def test_rooms_tile_the_deck_and_each_opens_onto_a_passage(deck):
    rooms = [room for room in SHIP.rooms if room.deck == deck]
    floor = shapely.union_all([room.polygon for room in rooms])
    assert floor.geom_type == "Polygon"
    assert not floor.interiors
    assert floor.area == pytest.approx(sum(room.polygon.area for room in rooms), abs=0.01)
    opened = set()
    for door in (door for door in SHIP.doors if door.deck == deck):
        sides = [room for room in rooms if room.polygon.boundary.covers(door.line)]
        assert sorted(room.kind in PASSAGE_KINDS for room in sides) == [False, True]
        opened.update(room.name for room in sides)
    assert opened >= {room.name for room in rooms if room.kind not in PASSAGE_KINDS}


def test_seats_lie_on_cell_centres_and_furniture_and_doors_on_cell_edges():
    centres = shapely.get_coordinates([seat.point for seat in SHIP.seats]) - 0.2
    edges = shapely.get_coordinates(
        [o.shape for o in SHIP.obstacles] + [d.line for d in SHIP.doors]
    )
    cells = np.vstack([centres, edges]) / 0.4
    np.testing.assert_allclose(cells, cells.round(), atol=1e-9)


@pytest.mark.parametrize("room", VENUES, ids=lambda room: room.name)
def test_every_seat_is_beside_an_aisle_that_leads_to_a_door(room):
    seats = seats_in(room)
    assert len(seats) == room.capacity
    furniture = shapely.union_all([o.shape for o in SHIP.obstacles if o.deck == room.deck])
    assert not shapely.intersects(furniture, seats).any()
    taken = shapely.union_all([furniture, *shapely.buffer(seats, 0.2, cap_style="square")])
    middles = shapely.get_parts((room.polygon - taken).buffer(-0.39, join_style="mitre"))
    doors = shapely.union_all([door.line for door in SHIP.doors if door.deck == room.deck])
    aisles = shapely.union_all(middles[shapely.dwithin(middles, doors, 0.4)])
    assert shapely.dwithin(aisles, seats, 0.6).all()


def test_a_diner_has_three_or_four_seats_within_a_metre():
    for room in (room for room in VENUES if room.kind == "restaurant"):
        points = shapely.get_coordinates(seats_in(room))
        others = KDTree(points).query_ball_point(points, 1.0, return_length=True) - 1
        assert 3 <= others.mean() <= 4
