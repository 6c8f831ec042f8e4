"""Lifts, on a tower of halls."""

import numpy as np
import pandas as pd
import pytest
from builders import lift, moved, room, scenario_on
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lift_trials import EVERYONE_RIDES, most_at_once, rides, tower, up_peak, up_peak_formula, walked

import shipsim


@pytest.mark.parametrize(("floors", "riders", "cars"), [(10, 16, 1), (4, 8, 1), (8, 12, 3)])
def test_a_round_trip_meets_the_up_peak_formula(tmp_path, floors, riders, cars):
    found = up_peak(tmp_path, floors, riders, cars)
    assert found == pytest.approx(up_peak_formula(floors, riders), rel=0.1)


@settings(max_examples=12, suppress_health_check=list(HealthCheck))
@given(
    floors=st.integers(1, 5),
    cars=st.integers(1, 3),
    load=st.sampled_from([1, 4, 16]),
    share=st.sampled_from([0, 0.3, 1]),
    seed=st.integers(0, 99),
)
def test_no_car_is_overloaded_and_nobody_is_stranded(
    tmp_path_factory, floors, cars, load, share, seed
):
    random, places = (
        np.random.default_rng(seed),
        ["cabin", *(f"Hall {n + 2}" for n in range(floors))],
    )
    times = [("08:00", 1), ("12:00", 1), ("23:58", 1), ("08:00", 2)]
    schedule = [(p, t, random.choice(places), day) for p in range(1, 61) for t, day in times]
    parts = tower(floors, 60, cars, load)
    scenario = scenario_on(tmp_path_factory.mktemp("t"), parts, None, schedule, days=2, seed=seed)
    setup, days = walked(scenario, day_2=share)
    assert [day.head_count for day in days] == [60, 60]
    assert (days[0].missed, days[1].missed, days[1].unfinished) == (0, 0, 0)
    found = rides(setup, days)
    assert len(found) > 10
    for _, stays in found.groupby("room"):
        assert most_at_once(stays) <= load
        if len(later := stays[stays["start"] > days[1].first_tick + 3600 * 5]):
            assert most_at_once(later) <= int(load * share)


@pytest.mark.parametrize(
    ("group", "decks", "up", "down"),
    [("men_over_50", 1, 0.5, 0.3), ("men_over_50", 3, 0.875, 0.657), ("men_impaired_1", 1, 1, 1)],
)
def test_who_rides(tmp_path, group, decks, up, down):
    rows = [(8, f"Hall {decks + 1}"), (15, "cabin")]
    schedule = [(p, f"{h + p // 60}:{p % 60:02}:00", to) for p in range(1, 301) for h, to in rows]
    keys = {"people__walking_groups": {group: 1}}
    found = rides(*walked(scenario_on(tmp_path, tower(3, 300, 2), None, schedule, **keys)))
    going_down = found["start"] > 14 * 18_000
    assert ((~going_down).sum() / 300, going_down.sum() / 300) == pytest.approx(
        (up, down), abs=0.07
    )


def test_a_ride_takes_its_doors_and_decks_and_its_riders_meet(tmp_path):
    schedule = [(p, "08:00", "Hall 4") for p in (1, 2)]
    people = [(p, "Dormitory", 1) for p in (1, 2)]
    keys = EVERYONE_RIDES | {"infection__distance_m": 2.5, "lifts__stop_s": 20}
    setup, (day,) = walked(scenario_on(tmp_path, tower(3, 2), people, schedule, **keys))
    found = rides(setup, [day])
    # Two get in, the doors close, three decks go by, and the doors open for the first.
    assert (found["end"].min() - found["start"].min()) / 5 == pytest.approx(
        2.4 + 20 + 9 / 1.6, abs=0.5
    )
    together = day.contacts[day.contacts["start"] <= found["start"].max()]
    assert together["end"].max() >= found["end"].min()
    moves = pd.DataFrame(day.moves).query("person == 0")
    assert setup.layout.grid.deck(moves["cell"].to_numpy()).tolist() == sorted(
        setup.layout.grid.deck(moves["cell"].to_numpy())
    )
    assert moves["queueing"].any()


def test_a_car_takes_its_air_from_deck_to_deck(tmp_path):
    # The carrier rides up, and the other calls the car from there once it stands empty.
    schedule = [(2, "07:00", "Hall 3"), (1, "08:00", "Hall 3"), (2, "08:03", "cabin")]
    outbreak = {"air_share": 1, "scale": 1000, "air_changes_per_hour": 1}
    keys = {"infection": {"rule": "outbreak", "carriers": ["1"]}, "walks": 1} | EVERYONE_RIDES
    parts = tower(2, 2)
    for _, properties in parts:
        properties["outdoor"] = properties["kind"] in ("cabin", "leisure") or None
    scenario = scenario_on(tmp_path, parts, None, schedule, outbreak=outbreak, **keys)
    found = shipsim.run(scenario, runs=300, jobs=1).table("infections")
    assert len(found) > 3
    assert set(found["place"]) == {"Lift 1"}


def test_a_measure_caps_or_closes_them_and_the_crews_are_their_own(tmp_path):
    schedule = [(p, "08:00", "Hall 3") for p in range(1, 41)]
    base = scenario_on(tmp_path, tower(2, 40), None, schedule, **EVERYONE_RIDES)

    def waits(keys):
        result = shipsim.run(shipsim.load_scenario(base, keys))
        assert result.runs[["trips", "trips_not_arrived"]].values.tolist() == [[40, 0]]
        return result.table("waits").query("kind == 'lift'")

    usual, capped = waits({}), waits({"caps": {"places": "lift", "share": 0.25}})
    assert usual["people"].item() == capped["people"].item() == 40
    assert capped["longest_s"].item() > 2 * usual["longest_s"].item()
    assert waits({"closures.places": "lift"}).empty
    parts = tower(2, 40)
    for _, properties in parts:
        properties["crew_only"] = properties["kind"] == "lift" or None
    assert rides(*walked(scenario_on(tmp_path, parts, None, schedule, **EVERYONE_RIDES))).empty


def test_a_landing_too_small_for_its_queue_sends_the_rest_by_the_stairs(tmp_path):
    parts = [
        room("corridor", p["name"], (5, 0, 23, 1.6), p["deck"])
        if p["kind"] == "corridor"
        else (s, p)
        for s, p in tower(2, 120, cars=0)
    ]
    parts += moved(lift("Lift", 13, 0, (1, 2, 3), capacity=6), shift=(0, 1.6))
    schedule = [
        (p, t, to) for p in range(1, 121) for t, to in (("08:00", "Hall 3"), ("08:04", "cabin"))
    ]
    setup, (day,) = walked(scenario_on(tmp_path, parts, None, schedule, **EVERYONE_RIDES))
    assert (day.head_count, day.arrived + day.missed, day.unfinished) == (120, 240, 0)
    assert 6 < len(rides(setup, [day])) < 200


def test_those_whom_full_cars_keep_leaving_behind_take_the_stairs_after_five_minutes(tmp_path):
    schedule = [(p, "08:00", "Hall 4") for p in range(1, 41)]
    keys = {"people__walking_groups": {"men_impaired_1": 1}}
    result = shipsim.run(scenario_on(tmp_path, tower(3, 40, load=1), None, schedule, **keys))
    assert result.runs[["trips", "trips_not_arrived"]].values.tolist() == [[40, 0]]
    # A round trip takes 30 s, so the last of 40 would wait 20 minutes.
    assert 300 < result.table("waits").query("kind == 'lift'")["longest_s"].item() < 335
