"""The crew's decks and the routines that an import adds."""

import pytest
from drawings import faults, imported, small_deck, write_dxf
from shapely import Point, box

import shipsim
from shipsim._crowd.sittings import find_full_sittings
from shipsim._ship.geojson.collection import ship_to_geojson
from shipsim._ship.layout import Layout


def liner(path, length, beam, stairs_x=(), dining_m=12):
    things = [("Corridor", box(dining_m, 5, length, beam)), ("Dining", box(0, 0, dining_m, beam))]
    things += [("Cabins", box(x, 0, x + 3, 5)) for x in range(dining_m, 40, 3)]
    things += [("Stairs", box(x, 6, x + 3, 9)) for x in stairs_x]
    return write_dxf(path, things)


@pytest.mark.parametrize(
    ("length", "beam", "stairs_x", "crew"),
    [
        (60, 12, (30,), 12),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in [
                (45, 10, (), 1),
                (135, 11.4, (13, 128), 50),
                (110, 17.5, (14, 45, 50, 80), 95),
                (180, 23, (), 350),
                (240, 28, (20, 60, 110, 160, 230), 600),
                (330, 41, (70, 170, 260), 1600),
            ]
        ),
    ],
)
def test_the_crew_live_below_and_can_climb_to_the_guests(tmp_path, length, beam, stairs_x, crew):
    path = liner(tmp_path / "a.dxf", length, beam, stairs_x)
    ship, _ = imported(path, doors=True, crew=crew)
    below = [room for room in ship.rooms if room.deck < 1]
    assert crew <= sum(r.capacity for r in below if r.kind == "crew_cabin") <= 1.03 * crew + 5
    assert {"mess", "galley", "clinic"} <= {room.use for room in below}
    assert not [room for room in below if room.kind == "leisure" and not room.crew_only]
    assert ship.bounds == pytest.approx((0, 0, length, beam), abs=0.01)
    assert [fault for fault in faults(ship) if "lead nowhere" not in fault] == []
    assert ship.defaults["people"]["crew"] == crew
    assert not [p for p in find_full_sittings(Layout(ship)) if "mess" in p.message]


def test_a_crew_that_cannot_be_housed_is_refused(tmp_path):
    with pytest.raises(shipsim.InputError, match="do not fit in 6 decks of 60 by 12 m"):
        imported(liner(tmp_path / "a.dxf", 60, 12), crew=2000)
    with pytest.raises(shipsim.InputError, match="need a ship of 30 by"):
        imported(write_dxf(tmp_path / "a.dxf", small_deck()), crew=2)
    with pytest.raises(shipsim.InputError, match="the plan has 2 berths for crew"):
        imported(write_dxf(tmp_path / "a.dxf", small_deck()), crew=2, label=["101=crew_cabin"])


@pytest.mark.parametrize(("seats", "sittings"), [(6, 1), (3, 2), (2, 3)])
def test_dinner_has_the_sittings_that_the_seats_call_for(tmp_path, seats, sittings):
    path = write_dxf(tmp_path / "a.dxf", small_deck())
    ship, _ = imported(path, label=[f"Mess=restaurant,capacity={seats}"])
    dinner = ship.defaults["routines"]["passenger"]["dinner"]
    assert (1 if isinstance(dinner["start"], str) else len(dinner["start"])) == sittings
    assert dinner.get("place", "restaurant") == "restaurant"


@pytest.mark.slow
def test_too_few_seats_are_pointed_out(tmp_path, cli):
    write_dxf(tmp_path / "a.dxf", small_deck())
    _, out, _ = cli(
        "deck", "import", "a.dxf", "--label", "Mess=restaurant,capacity=1", "--out", "a.geojson"
    )
    assert ("Add seats" in out, "No problems" in out) == (True, False)


def test_a_ship_file_keeps_its_routines_and_buffet_lines(tmp_path):
    drawing = [*small_deck(), ("Line", Point(11, 1).buffer(2).exterior & box(10, 0, 12, 5))]
    ship, _ = imported(
        write_dxf(tmp_path / "a.dxf", drawing),
        layer=["Cabins=cabin", "Dining=restaurant", "Line=counter"],
    )
    (tmp_path / "a.geojson").write_text(ship_to_geojson(ship), "utf-8")
    again, _ = imported(tmp_path / "a.geojson")
    assert (len(again.counters), again.counters, again.defaults) == (
        1,
        ship.counters,
        ship.defaults,
    )
