import gc
import weakref

import numpy as np
import pandas as pd
import pytest
from builders import door, ferry, room, scenario_on, walk_files

import shipsim
from shipsim._crowd.crowd import Crowd
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking import engine


def days_of(scenario, run=1):
    voyage, days = Crowd(Setup(scenario), run), []
    for _ in range(scenario.days):
        voyage.step()
        days.append(voyage.today)
    return days


def test_a_full_room_makes_people_wait_and_never_overfills(tmp_path):
    schedule = [(1, "08:00", "Mess"), (2, "08:00", "Mess"), (3, "08:10", "Mess")]
    schedule += [(1, "08:30", "cabin"), (2, "09:00", "cabin"), (3, "10:00", "cabin")]
    scenario = scenario_on(tmp_path, ferry(seats=2), [(p, f"C{p}") for p in (1, 2, 3)], schedule)
    _, tracks = walk_files(scenario, tmp_path)
    assert 8.5 * 3600 <= tracks[tracks["id"] == 3]["t"].min() <= 8.5 * 3600 + 30
    assert shipsim.run(scenario).runs[["trips", "trips_not_arrived"]].values.tolist() == [[6, 0]]


def test_a_trip_that_never_gets_a_seat_is_counted(tmp_path):
    schedule = [(1, "08:00", "Mess"), (2, "08:10", "Mess"), (2, "09:00", "Saloon")]
    schedule += [(3, "23:00", "Mess")]
    runs = shipsim.run(scenario_on(tmp_path, ferry(seats=1), schedule=schedule)).runs
    assert runs[["trips", "trips_not_arrived"]].values.tolist() == [[4, 2]]


def test_a_full_room_sends_people_to_another_of_its_kind(tmp_path):
    second = [room("restaurant", "Grill", (8, 5.6, 14, 10), capacity=9), door((9, 5.6), (10, 5.6))]
    schedule = [(p, "08:00", "restaurant") for p in range(1, 13)]
    scenario = scenario_on(tmp_path, ferry(seats=3) + second, schedule=schedule)
    last = walk_files(scenario, tmp_path)[1].groupby("id").last()
    assert (last["y"] > 5.6).all()
    assert (last["x"] > 8).sum() == 9


def test_a_row_for_one_day_is_not_repeated_and_no_rows_means_no_walk(tmp_path):
    schedule = [(1, "08:00", "Mess"), (1, "09:00", "cabin"), (2, "10:00:30", "leisure", 2)]
    _, tracks = walk_files(scenario_on(tmp_path, ferry(), schedule=schedule, days=3), tmp_path)
    starts = tracks.groupby(["id", tracks["t"] // 86_400 + 1])["t"].min() % 86_400
    assert starts.to_dict() == {(1, 1): 28_800, (1, 2): 28_800, (1, 3): 28_800, (2, 2): 36_030}


def test_a_walk_goes_on_across_midnight(tmp_path):
    schedule = [(1, "23:59:55", "Saloon", 1), (1, "23:59:58", "Mess", 1)]
    scenario = scenario_on(tmp_path, ferry(), schedule=schedule, days=2)
    _, tracks = walk_files(scenario, tmp_path)
    assert (tracks["frame"].diff().dropna() == 1).all()
    assert tracks["z"].iloc[[0, -1]].tolist() == [3, 3]
    assert tracks["z"].max() == 6
    assert shipsim.run(scenario).runs[["trips", "trips_not_arrived"]].values.tolist() == [[2, 0]]


def test_stays_cover_the_day_but_for_the_time_in_passages(small):
    stays = pd.DataFrame(days_of(small)[1].stays)
    hours = (stays["end"] - stays["start"]).groupby(stays["person"]).sum() / 5 / 3600
    assert len(hours) == 12
    assert hours.between(23.7, 23.999).all()


def test_small_logs_change_nothing(small, monkeypatch):
    whole = days_of(small)
    monkeypatch.setattr(engine, "_LOG_ROWS", 5)
    for one, other in zip(whole, days_of(small), strict=True):
        assert np.array_equal(one.contacts, other.contacts)
        assert np.array_equal(one.stays, other.stays)


def test_runs_and_seeds_walk_differently(small):
    other_seed = shipsim.load_scenario(small, {"seed": 2})
    walks = [days_of(small), days_of(small), days_of(small, 2), days_of(other_seed)]
    assert len({days[0].contacts.tobytes() for days in walks}) == 3


def test_a_finished_model_is_freed(small):
    voyage = Crowd(Setup(small), 1)
    voyage.step()
    alive = weakref.ref(voyage)
    del voyage
    gc.collect()
    assert alive() is None


def test_a_subclass_changes_what_people_do(small):
    class Hermit(shipsim.Person):
        def plan_day(self, day):
            return [shipsim.Action(12 * 3600, "Mess")] if self.cabin == "C1" else []

    runs = shipsim.run(shipsim.load_scenario(small, person=Hermit)).runs
    assert runs["trips"].tolist() == [2]


@pytest.mark.parametrize(("together", "least", "most"), [(1, 1, 1), (0.8, 0.7, 0.9), (0, 0, 0)])
def test_cabin_mates_tend_to_go_together(together, least, most):
    keys = {"routines.passenger.breakfast.together": together}
    voyage = Crowd(Setup(shipsim.load_scenario("basic", keys)), 1)
    plans = [person.plan_day(1) for person in voyage.people]
    same = np.mean(
        [a[0].time_s == b[0].time_s for a, b in zip(plans[::2], plans[1::2], strict=True)]
    )
    assert least <= same <= most
    for plan in plans:
        assert [action.place for action in plan].count(("restaurant",)) == 3
        assert plan == sorted(plan, key=lambda action: action.time_s)
        assert plan[-1].place == "cabin"


def test_a_couple_who_walk_home_side_by_side_spend_the_night_in_their_cabin(tmp_path):
    people = [(1, "C1", 1), (2, "C1", 1)]
    schedule = [(p, *row) for p in (1, 2) for row in (("07:00", "Mess"), ("07:10", "cabin"))]
    scenario = scenario_on(tmp_path, ferry(), people, schedule, days=2, infection__distance_m=6)
    contacts = walk_files(scenario, tmp_path)[0]
    assert set(contacts[contacts["seconds"] > 3600]["place"]) == {"C1"}
