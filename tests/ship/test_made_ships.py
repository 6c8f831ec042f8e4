"""What holds for every made ship."""

from collections import Counter

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import shipsim
from shipsim._crowd.crowd import Crowd
from shipsim._crowd.setup import Setup
from shipsim._crowd.sittings import find_full_sittings
from shipsim._making.make import size_up
from shipsim._making.needs import CLASSES
from shipsim._ship.checks import find_problems


@st.composite
def requests(draw, most=10_000):
    """A class, and head counts over its whole range with any share of crew."""
    kind = draw(st.sampled_from([kind for kind in CLASSES.values() if kind.people[0] <= most]))
    people = draw(st.integers(kind.people[0], min(kind.people[1], most)))
    crew = round(people * draw(st.sampled_from([0.3, 0.07, 0.2, 0.45, 0.01, 0, 0.8, 1])))
    return people - crew, crew, kind.name


def assert_sound(passengers, crew, ship_class, length_m=None, walk=True):
    ship = shipsim.make_ship(
        passengers=passengers, crew=crew, ship_class=ship_class, length_m=length_m
    )
    keys = {"ship": ship, "routines": None, "infection.distance_m": 1.5}
    setup = Setup(shipsim.load_scenario("basic", keys))
    assert [*find_problems(setup.layout), *find_full_sittings(setup.layout)] == []
    assert Counter(setup.roster.roles) == Counter(passenger=passengers, crew=crew)
    for kind, people in (("cabin", passengers), ("crew_cabin", crew)):
        cabins = {i for i, room in enumerate(ship.rooms) if room.kind == kind}
        assert len(cabins - set(setup.roster.cabins)) >= (2 if people else 0)
    wanted = {"galley", "clinic", "lounge", *(("dining", "buffet") if passengers else ())}
    assert {room.use for room in ship.rooms} >= wanted
    assert {room.kind for room in ship.rooms} >= {"stairs", "lift", "toilet"}
    assert ship.counters or not passengers
    if walk:
        voyage = Crowd(setup, 1)
        voyage.step()
        day = voyage.today
        assert day.missed <= 0.001 * day.arrived
        restaurant = np.array([room.kind == "restaurant" for room in ship.rooms])
        seated = ~day.stays["active"] & (day.stays["end"] - day.stays["start"] > 5 * 60 * 5)
        meals = day.stays["person"][restaurant[day.stays["room"]] & seated]
        assert np.bincount(meals, minlength=passengers + crew).min() >= 2
        voyage.close()


@settings(max_examples=6)
@given(requests(most=320))
def test_a_small_ship_is_sound_and_berths_and_feeds_everyone(request):
    assert_sound(*request)


@pytest.mark.slow
@settings(max_examples=40)
@given(requests(most=1500))
def test_so_is_any_ship_of_up_to_1500(request):
    assert_sound(*request)


@pytest.mark.slow
@pytest.mark.parametrize(
    "request_", [(2850, 200, "ferry"), (2700, 1100, "cruise"), (7500, 2500, "cruise")], ids=str
)
def test_so_are_the_largest(request_):
    assert_sound(*request_)


@pytest.mark.slow
@settings(max_examples=30)
@given(requests(most=2500), st.floats(0.7, 1.4))
def test_any_length_gives_a_sound_ship_or_a_refusal(request, share):
    length_m = round(share * CLASSES[request[2]].usual_length_m(sum(request[:2])), 1)
    try:
        size_up(*request, length_m)
    except shipsim.InputError as error:
        assert "They fit in" in str(error) or "at most" in str(error)
    else:
        assert_sound(*request, length_m, walk=False)


@settings(max_examples=200)
@given(requests())
def test_every_head_count_in_a_class_s_range_fits(request):
    decks = size_up(*request, None).decks
    berths = sum(bay.cabins * bay.grades[0].berths for deck in decks for bay in deck if bay.cabins)
    assert berths > sum(request[:2])


@pytest.mark.parametrize(
    ("passengers", "crew", "ship_class", "length_m", "guest_decks"),
    [
        (130, 95, "expedition", 104, 6),
        (190, 50, "river", 135, 4),
        (2850, 200, "ferry", 203, 8),
        (2700, 1100, "cruise", 290, 13),
        (5400, 2165, "cruise", 360, 16),
        (163, 88, None, 134, None),
        (684, 355, None, 181, None),
        (1499, 670, None, 238, None),
        (2501, 999, None, 290, None),
        (3800, 1313, None, 333, None),
    ],
)
def test_sizes_are_near_those_of_real_ships(passengers, crew, ship_class, length_m, guest_decks):
    made = size_up(passengers, crew, ship_class, None)
    assert made.lines.length_m == pytest.approx(length_m, rel=0.25)
    if guest_decks:
        decks = sum(not all(bay.crew_only for bay in deck) for deck in made.decks)
        assert decks == pytest.approx(guest_decks, rel=0.25)


@pytest.fixture(scope="module")
def cruise():
    return shipsim.make_ship(passengers=500, crew=200, length_m=170)


def test_it_is_as_long_as_asked(cruise):
    assert cruise.bounds[::2] == (0, 170)


def test_tables_are_wide_and_the_person_opposite_is_in_reach(cruise):
    for room in (room for room in cruise.rooms if room.use in ("dining", "mess")):
        seats = np.array([seat.point for seat in cruise.seats if seat.deck == room.deck])
        seats = shapely.get_coordinates(seats[shapely.contains(room.polygon, seats)])
        tables = [o.shape for o in cruise.obstacles if o.deck == room.deck and not o.wall]
        tables = np.array(tables)[shapely.contains(room.polygon, tables)]
        assert (np.diff(shapely.bounds(tables).reshape(-1, 2, 2), axis=1) > 0.79).all()
        offsets = np.abs(seats[:, None] - seats)
        assert np.isclose(offsets, (1.2, 0)).all(axis=2).any(axis=1).all()


def test_there_is_clear_floor_before_each_lift_and_at_the_head_of_each_buffet_line(cruise):
    def clear(deck, patch, kind):
        floors = [r.polygon for r in cruise.rooms if r.deck == deck and r.kind == kind]
        taken = [o.shape for o in cruise.obstacles if o.deck == deck]
        taken += [seat.point for seat in cruise.seats if seat.deck == deck]
        return shapely.covers(floors, patch).any() and not shapely.intersects(patch, taken).any()

    for lift in (room for room in cruise.rooms if room.kind == "lift"):
        _, bottom, right, top = lift.polygon.bounds
        assert clear(lift.deck, shapely.box(right, bottom, right + 3, top), "corridor")
    for counter in cruise.counters:
        x, y = counter.line.coords[0]
        inboard = 1 if y < cruise.bounds[3] / 2 else -1
        patch = shapely.box(x - 2.9, y - inboard * 0.5, x + 0.1, y + inboard * 2.5)
        assert clear(counter.deck, patch, "restaurant")
