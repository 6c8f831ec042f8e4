import json

import numpy as np
import pytest
from builders import counter, door, ferry, lift, moved, room, scenario_on, seat, write_ship

import shipsim
from shipsim._ship.checks import find_problems, find_shortages
from shipsim._ship.geojson.collection import ship_to_geojson
from shipsim._ship.layout import Layout


def problems(tmp_path, parts):
    return find_problems(Layout(shipsim.load_ship(write_ship(tmp_path / "s.geojson", parts))))


@pytest.mark.parametrize("degrees", [0, 10, 33, 45, 90, 200])
def test_a_sound_ship_is_sound_at_any_angle(tmp_path, degrees):
    assert problems(tmp_path, moved(ferry(), degrees, (5e5, -3e6))) == []


def test_a_cabin_with_no_way_out_is_named_before_the_run(tmp_path):
    scenario = scenario_on(tmp_path, ferry()[:-1])
    with pytest.raises(shipsim.InputError, match=r"'C6' on deck 1 at \(17.6, 2.0\) has no way out"):
        shipsim.run(scenario)


@pytest.mark.parametrize(
    ("extra", "text", "fatal"),
    [
        ([door((1, 1), (2, 1))], "lies in no wall", False),
        ([door((1, 0), (2, 0))], "leads nowhere", False),
        ([door((3.2, 1), (3.2, 1.3))], "0.30 m wide", False),
        ([room("stairs", "Ladder", (-2, 4, 0, 5.6))], "lead nowhere", False),
        (lift("Hoist", 8, 5.6, decks=[1]), "on one deck only", False),
        (lift("Hoist", 19.2, 5.6)[:-1], "on deck 2 at (20.2, 6.6) has no way in", False),
        ([counter((8, 4.8), (12, 4.8))], "not on the free floor of one restaurant", False),
        ([seat(10, 4.8)], "in no cabin or place to go", False),
        ([room("work", "Hold", (30, 0, 34, 4))], "has no way in", True),
        ([room("work", "Box", (30, 0, 30.1, 0.1))], "no floor", True),
        ([room("work", "Nook", (5, 8, 8, 10)), door((5, 8.5), (5, 9.5))], "overlaps", False),
        (
            [room("work", "Den", (8, 5.6, 10, 7.2), capacity=99), door((8.4, 5.6), (9.2, 5.6))],
            "floor for 20 people, not 99",
            False,
        ),
    ],
)
def test_each_fault_is_found_once(tmp_path, extra, text, fatal):
    (found,) = problems(tmp_path, ferry() + extra)
    assert text in found.message
    assert found.fatal == fatal


def test_lifts_toilets_and_counters_are_sound_and_written_in_format_2(tmp_path):
    toilet = [room("toilet", "WC", (8, 5.6, 12, 8), capacity=3), door((9, 5.6), (10, 5.6))]
    parts = [*ferry(), *lift("Lift", 19.2, 5.6), *toilet, counter((5, 9), (1, 9))]
    assert problems(tmp_path, parts) == []
    ship = shipsim.load_ship(parts)
    seats = dict(zip(ship.rooms, Layout(ship).spots.capacity, strict=True))
    found = {(r.kind, r.capacity, seats[r]) for r in ship.rooms if r.kind in ("lift", "toilet")}
    assert found == {("lift", 16, 0), ("toilet", 3, 3)}
    assert ship.counters[0].line.coords[0] == (5, 9)
    written = json.loads(ship_to_geojson(ship))
    assert (written["format"], shipsim.load_ship(written)) == (2, ship)


def test_a_door_opens_both_faces_of_a_thick_wall(tmp_path):
    for gap in (0.05, 0.2, 0.45):
        rooms = [room("cabin", "A", (0, 0, 2, 2)), room("leisure", "B", (2 + gap, 0, 6, 2))]
        assert problems(tmp_path, [*rooms, door((2 + gap / 2, 0.6), (2 + gap / 2, 1.4))]) == []


@pytest.mark.parametrize("berths", [2, 3, 4, 6])
def test_cabin_mates_sleep_within_a_metre(tmp_path, berths):
    parts = [room("cabin", "A", (0, 0, 3, 4), capacity=berths), *ferry()[:3], door((1, 4), (2, 4))]
    layout = Layout(shipsim.load_ship(write_ship(tmp_path / "s.geojson", parts)))
    beds = layout.grid.xy(layout.spots.cell[:berths])
    gaps = np.linalg.norm(beds[:, None] - beds, axis=2)[np.triu_indices(berths, 1)]
    assert ((gaps > 0.3) & (gaps <= 1)).all()


def test_a_floor_field_is_the_straight_line_distance_in_an_open_room(tmp_path):
    parts = [room("leisure", "Hall", (0, 0, 40, 40), capacity=1), seat(20.2, 20.2)]
    layout = Layout(shipsim.load_ship(write_ship(tmp_path / "s.geojson", parts)))
    true = np.linalg.norm(layout.grid.xy(layout.zones.cells) - 20.2, axis=1)
    far = true > 4
    np.testing.assert_allclose(layout.routes.fields[: len(true)][far], true[far], rtol=0.02)


@pytest.mark.parametrize(
    ("parts", "texts"),
    [
        (ferry(seats=12), []),
        (ferry(seats=11), ["restaurant rooms have 11 seats for 12 passengers", "leisure rooms"]),
        ([p for p in ferry() if p[1]["kind"] != "restaurant"], ["no restaurant for the 12"]),
        (ferry()[:3], ["no berths"]),
    ],
)
def test_too_few_seats_is_a_warning(parts, texts):
    found = find_shortages(Layout(shipsim.load_ship(parts)))
    assert all(t in p.message and not p.fatal for t, p in zip(texts, found, strict=True))


def test_deck_check_lists_every_problem_at_once(tmp_path, cli):
    parts = [*ferry(seats=5)[:-1], door((1, 1), (2, 1)), room("stairs", "Ladder", (-2, 4, 0, 5.6))]
    code, out, _ = cli("deck", "check", write_ship(tmp_path / "s.geojson", parts))
    assert code == 2
    assert all(
        text in out for text in ("no way out", "in no wall", "lead nowhere", "5 seats for 12")
    )
    assert (tmp_path / "results" / "s-check.png").exists()
