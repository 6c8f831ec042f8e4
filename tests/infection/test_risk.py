"""Cases of the risk rule that were worked out by hand."""

import numpy as np
import pytest
from builders import door, ferry, obstacle, room, scenario_on, seat
from shapely import LineString, box

import shipsim
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import CONTACT, DAY_TICKS, STAY
from shipsim._disease.risk import RiskCourse


@pytest.fixture(scope="module")
def risks(tmp_path_factory):
    keys = {"infection__carriers": ["1"], "people__passengers": 3, "days": 20}
    scenario = scenario_on(tmp_path_factory.mktemp("risk"), ferry(), **keys)
    setup = Setup(scenario)

    def after(days, masked=(), **settings):
        """`days` has each day's contacts as (a, b, start_s, end_s). Person 0 is the carrier."""
        course = RiskCourse(shipsim.load_scenario(scenario, {"infection": settings}), setup, 1)
        for day, contacts in days.items():
            course.begin_day(day)
            course.batch.state.masked[0, list(masked)] = True
            base = (day - 1) * DAY_TICKS
            rows = [(a, b, 0, base + 5 * start, base + 5 * end) for a, b, start, end in contacts]
            course.end_day(
                WalkedDay(day, np.array(rows, CONTACT), np.empty(0, STAY), np.empty(0), 3)
            )
        return course.risk.tolist()

    return after


@pytest.mark.parametrize(
    ("seconds", "expected"), [(30, 2 / 7 / 4), (60, 2 / 7 / 2), (120, 2 / 7), (3600, 2 / 7)]
)
def test_risk_grows_with_duration_up_to_two_minutes(risks, seconds, expected):
    assert risks({3: [(0, 1, 0, seconds)]}) == pytest.approx([1, expected, 0])


def test_a_broken_contact_starts_again(risks):
    assert risks({3: [(0, 1, 0, 60), (0, 1, 61, 151)]})[1] == pytest.approx(2 / 7 * 0.75)


def test_midnight_does_not_break_a_contact(risks):
    assert risks({2: [(0, 1, 86_340, 86_400)], 3: [(0, 1, -60, 60)]})[1] == pytest.approx(2 / 7)


@pytest.mark.parametrize(("masked", "expected"), [([0], 0.1), ([1], 0.1), ([0, 1], 0.01)])
def test_each_mask_cuts_the_risk(risks, masked, expected):
    assert risks({8: [(0, 1, 0, 120)]}, masked)[1] == pytest.approx(expected)


@pytest.mark.parametrize(("day", "expected"), [(1, 0), (2, 1 / 7), (7, 6 / 7), (8, 1), (12, 1)])
def test_infectiousness_ramps_up_by_whole_days(risks, day, expected):
    assert risks({day: [(0, 1, 0, 120)]}, max_risk=1)[1] == pytest.approx(expected)


def test_the_cap_holds_for_all_but_the_carriers(risks):
    assert risks({8: [(0, 1, 0, 120)], 20: [(0, 1, 0, 120)]}) == [1, 0.5, 0]


def test_a_chain_of_three(risks):
    first = [(0, 1, 0, 120), (1, 2, 200, 400)]
    assert risks({3: first}) == pytest.approx([1, 2 / 7, 0])
    assert risks({3: first, 6: [(1, 2, 0, 60)]})[2] == pytest.approx(3 / 7 * 0.5 * 2 / 7)


def test_contacts_apply_in_the_order_in_which_they_end(risks):
    day_2 = [(0, 1, 0, 120)]
    assert risks({2: day_2, 4: [(0, 1, 0, 120), (1, 2, 0, 130)]})[2] == pytest.approx(2 / 7 * 3 / 7)
    assert risks({2: day_2, 4: [(1, 2, 0, 120), (0, 1, 0, 130)]})[2] == pytest.approx(2 / 7 * 1 / 7)


def two_cabins(second_deck, second_bounds, second_seat):
    return [
        room("cabin", "A", (0, 0, 2, 2), capacity=1),
        seat(1.8, 0.2),
        door((0.4, 2), (1.2, 2)),
        room("cabin", "B", second_bounds, deck=second_deck, capacity=1),
        seat(*second_seat, deck=second_deck),
        door((second_bounds[0] + 0.8, 2), (second_bounds[0] + 1.6, 2), deck=second_deck),
        *(room("stairs", "S", (0, 2, 4, 4), deck=deck) for deck in (1, 2)),
    ]


def one_cabin(*more):
    return [
        room("cabin", "A", (0, 0, 4, 2)),
        *(seat(1.8, 0.2), seat(2.6, 0.2), door((0.4, 2), (1.2, 2)), *more),
        room("corridor", "Hall", (0, 2, 4, 4)),
    ]


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        pytest.param(two_cabins(1, (2, 0, 4, 2), (2.2, 0.2)), 0, id="wall"),
        pytest.param(two_cabins(2, (0, 0, 2, 2), (1.4, 0.2)), 0, id="deck"),
        pytest.param(one_cabin(obstacle(LineString([(2, 0), (2, 1.2)]))), 0, id="screen"),
        pytest.param(one_cabin(obstacle(box(2, 0, 2.4, 0.8))), 3 / 7, id="table"),
        pytest.param(one_cabin(), 3 / 7, id="nothing"),
    ],
)
def test_what_lies_between_two_sleepers(tmp_path, parts, expected):
    scenario = scenario_on(tmp_path, parts, schedule=[], days=4, infection__carriers=["1"])
    assert shipsim.run(scenario).people["risk"].tolist() == pytest.approx([1, expected])


def test_leavers_count_as_zero_and_infect_nobody_more(small):
    keys = {"infection.carriers_leave": 1, "infection.carriers": ["3"]}
    result = shipsim.run(shipsim.load_scenario(small, keys))
    assert result.people["risk"].sum() == 0
    assert result.daily["on_board"].tolist() == [10] * 4
