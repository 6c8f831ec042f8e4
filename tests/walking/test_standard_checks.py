"""The IMO's checks for evacuation models, real corridors, and crowds that could lock."""

import numpy as np
import pytest
import trials
from scipy.stats import kstest


@pytest.mark.parametrize("degrees", [0, 10, 22.5, 45, 120])
def test_1_speed_is_the_same_in_every_direction(tmp_path, degrees):
    assert trials.corridor_time(tmp_path, degrees) == pytest.approx(40, rel=0.05)


@pytest.mark.parametrize("up", [True, False])
def test_2_and_3_a_stair_takes_its_length_at_the_stair_speed(tmp_path, up):
    assert trials.stair_time(tmp_path, up) == pytest.approx(10, rel=0.05)
    assert trials.stair_time(tmp_path, up, (1, 0.4, 0.5)) == pytest.approx(25 if up else 20, 0.05)


@pytest.mark.parametrize("width", [0.8, 1.0, 1.2, 2.0])
@pytest.mark.parametrize(("degrees", "shift"), trials.PLACINGS)
def test_4_flow_follows_a_doors_real_width(tmp_path, width, degrees, shift):
    assert 1.15 <= trials.door_flow(tmp_path, width, degrees, shift) / width <= 1.33


def test_4_holds_for_the_slow_mix_of_passengers(tmp_path):
    assert 0.9 <= trials.door_flow(tmp_path, degrees=45, speeds=[""] * 100) <= 1.33


def test_5_people_start_on_time(tmp_path):
    assert trials.start_errors(tmp_path).tolist() == pytest.approx([0.2] * 10)


@pytest.mark.parametrize("degrees", [0, 30])
def test_6_nobody_cuts_a_corner(tmp_path, degrees):
    assert trials.corner(tmp_path, degrees) == (20, 0)


@pytest.mark.parametrize(
    ("group", "least", "most"), [("men_30_to_50", 0.97, 1.62), ("women_impaired_2", 0.37, 0.61)]
)
def test_7_speeds_are_uniform_over_the_groups_range(tmp_path, group, least, most):
    speeds = trials.group_speeds(tmp_path, group)
    assert len(speeds) == 50
    assert speeds.between(0.97 * least, 1.03 * most).all()
    assert kstest(speeds, "uniform", (least, most - least)).pvalue > 0.05


def test_8_counterflow_slows_the_crossing(tmp_path):
    times = [trials.counterflow(tmp_path, against) for against in (0, 10, 50, 100)]
    assert (np.diff(times) > 0).all()


@pytest.mark.slow
def test_9_half_the_doors_take_twice_the_time(tmp_path):
    assert 1.6 <= trials.hall_exit_time(tmp_path, 2) / trials.hall_exit_time(tmp_path, 4) <= 2.4


@pytest.mark.slow
def test_speed_falls_with_density_as_on_weidmanns_curve(tmp_path):
    frames = trials.speed_and_density(tmp_path)
    for density in (0.5, 1.0, 2.0):
        assert trials.speed_at(frames, density) == pytest.approx(trials.WEIDMANN[density], rel=0.2)


@pytest.mark.parametrize("degrees", [0, 30, 45])
def test_head_on_crowds_clear_a_narrow_corridor(tmp_path, degrees):
    assert trials.counterflow(tmp_path, 50, width=0.8, people=50, degrees=degrees) < 200


@pytest.mark.parametrize("width", [0.8, 2.0])
def test_two_way_traffic_clears_a_stair(tmp_path, width):
    assert trials.two_way_stair(tmp_path, width) < 300


def test_a_full_theatre_fills_and_empties(tmp_path):
    seated, seconds = trials.theatre(tmp_path)
    assert seated == 480
    assert 480 / (4 * 1.33) < seconds < 180
