"""The library of walked days, and the runs that take turns on it."""

import numpy as np
import pandas as pd
import pytest
from builders import crewed_ferry, ferry, outbreak_on, scenario_on

import shipsim
from shipsim._crowd.crowd import Crowd
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import DAY_TICKS
from shipsim._days.index import MOST_PASSINGS, PASSING_TICKS
from shipsim._days.library import Library
from shipsim._modes.crowd import crowds

TABLES = ("runs", "daily", "people", "infections", "places", "cabins", "groups")


@pytest.fixture
def scenario(tmp_path, monkeypatch):
    monkeypatch.setenv("SHIPSIM_CACHE", str(tmp_path / "cache"))
    keys = {"days": 8, "walks": 2, "quarantine__at_cases": 2}
    return outbreak_on(tmp_path, crewed_ferry(), runs=60, **keys)


@pytest.fixture
def walked(monkeypatch):
    """The days that this process walks. Clearing it also forgets those held in memory."""

    class Days(list):
        def clear(self):
            super().clear()
            vars(crowds._last).clear()

    days, step = Days(), Crowd.step
    monkeypatch.setattr(Crowd, "step", lambda self: (step(self), days.append(self.day)))
    return days


def library_and_orders(scenario):
    setup = Setup(scenario)
    return Library(setup), Orders.none(len(setup.roster), len(setup.layout.ship.rooms))


def same(one, other):
    return all(one.table(name).equals(other.table(name)) for name in TABLES)


def test_a_day_is_the_same_whatever_was_walked_before(scenario):
    late = {"place": "Saloon", "start": "22:30-23:59", "minutes": [20, 120]}
    scenario = shipsim.load_scenario(scenario, {"routines.passenger.late": late})
    (library, orders), (other, closed) = library_and_orders(scenario), library_and_orders(scenario)
    closed.confined[:9] = True
    for day in (5, 2, 2):
        other.walked(1, day, closed if day == 5 else orders)
    for alone, after in zip(
        library.day(1, 3, orders, False), other.day(1, 3, orders, False), strict=True
    ):
        assert np.array_equal(alone, after)


@pytest.mark.parametrize(
    "outing",
    [
        {"place": "Saloon", "start": "20:00-22:00", "minutes": [240, 400]},
        {"place": "Saloon", "start": "23:00-23:20", "minutes": [35, 60]},
        {"place": "Saloon", "start": "22:30", "minutes": 240, "visit_minutes": 15},
    ],
)
def test_days_walked_apart_lose_no_time_in_rooms_after_midnight(tmp_path, outing):
    who = "steward" if "visit_minutes" in outing else "passenger"
    keys = {f"routines__{who}__night": outing, "days": 4}
    library, orders = library_and_orders(scenario_on(tmp_path, crewed_ferry(), **keys))
    voyage, cabins = Crowd(library.setup, 1), library.setup.roster.cabins

    def minutes_out(today):
        stays = today.stays[today.stays["room"] != cabins[today.stays["person"]]]
        ends = np.minimum(stays["end"], today.first_tick + DAY_TICKS // 6)
        return np.maximum(ends - stays["start"], 0).sum() / 300

    whole = [(voyage.step(), minutes_out(voyage.today))[1] for _ in range(4)]
    apart = [minutes_out(library.walked(1, day, orders)) for day in (1, 2, 3, 4)]
    assert sum(whole) > 100
    assert apart == pytest.approx(whole, rel=0.01, abs=1)


def test_a_schedule_may_leave_someone_in_a_room_for_days(tmp_path):
    schedule = [(1, "08:00", "Mess", 1), (1, "23:50", "Saloon", 4), (2, "12:00", "Saloon")]
    library, orders = library_and_orders(scenario_on(tmp_path, ferry(), schedule=schedule, days=5))
    rooms = library.setup.layout.ship.rooms
    for day, first in ((3, "Mess"), (4, "Mess"), (5, "Saloon")):
        stays = library.day(1, day, orders).stays
        dawn = stays[stays["start"] == 0][:3]
        assert [rooms[room].name for room in dawn["room"]] == [first, "Saloon", "C2"]


def test_the_index_keeps_everyones_time_in_contact_and_every_stay():
    library, orders = library_and_orders(shipsim.load_scenario("basic"))
    today = library.walked(1, 2, orders)
    found, contacts, ticks = library.index(1, today), today.contacts, today.contact_ticks
    totals = sum(np.bincount(contacts[side], ticks, 354) for side in "ab")
    assert found.meetings["so_far"][found.first_meeting[1:] - 1].tolist() == totals.tolist()
    assert found.contact_ticks.tolist() == totals.tolist()
    meetings = pd.DataFrame(found.meetings)
    meetings["person"] = np.repeat(np.arange(354), np.diff(found.first_meeting))
    passing = meetings["ticks"] <= PASSING_TICKS
    assert passing.groupby(meetings["person"]).sum().max() == MOST_PASSINGS
    assert (~passing).sum() == 2 * (ticks > PASSING_TICKS).sum()
    real = set(zip(contacts["a"], contacts["b"], contacts["end"] - today.first_tick, strict=True))
    pairs = np.sort(meetings[["person", "other"]], axis=1).T
    assert set(zip(*pairs, meetings["start"] + meetings["ticks"], strict=True)) <= real
    place = np.repeat(np.arange(len(found.first_visit) - 1), np.diff(found.first_visit))
    assert len(found.visits) == len(found.stays) == len(today.stays)
    room, active = np.divmod(np.searchsorted(found.first_place, place, "right") - 1, 2)
    visits = zip(*(found.visits[name] for name in ("person", "start")), room, active, strict=True)
    assert sorted(visits) == sorted(found.stays[["person", "start", "room", "active"]].tolist())
    overlap = found.visits["start"][1:] < found.visits["end"][:-1]
    assert not (overlap & (np.diff(place) == 0)).any()


def test_days_are_walked_once_and_rows_do_not_depend_on_the_cache(
    scenario, walked, tmp_path, monkeypatch
):
    first = shipsim.run(scenario, jobs=1)
    assert first.daily.query("confined > 0").groupby("run")["day"].min().nunique() > 2
    assert 16 < len(walked) <= 32
    files = sorted((tmp_path / "cache").iterdir())
    assert len(files) == len(walked)
    walked.clear()
    assert same(first, shipsim.run(scenario, jobs=1))
    shipsim.run(shipsim.load_scenario(scenario, {"masks.ratio": 1, "days": 5}), jobs=1)
    assert walked == []

    files[0].unlink()
    files[1].write_bytes(bytes(len(files[1].read_bytes())))
    walked.clear()
    assert same(first, shipsim.run(scenario, jobs=1))
    assert len(walked) == 2
    for name, value in (("SHIPSIM_CACHE_GB", "0.001"), ("SHIPSIM_CACHE", "")):
        monkeypatch.setenv("SHIPSIM_CACHE", str(tmp_path / "small"))
        monkeypatch.setenv(name, value)
        walked.clear()
        assert same(first, shipsim.run(scenario, jobs=1))
    assert len(list((tmp_path / "small").iterdir())) <= 4


def test_rows_do_not_depend_on_the_workers_or_on_the_other_runs(scenario):
    two = shipsim.run(scenario, jobs=2)
    assert same(two, shipsim.run(scenario, jobs=1))
    for runs in (1, 7):
        few = shipsim.run(scenario, runs=runs, jobs=1)
        for name in ("runs", "daily", "people", "infections"):
            assert few.table(name).equals(two.table(name).query("run <= @runs"))


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"infection.distance_m": 2},
        {"people.passengers": 20},
        {"people.jobs.waiter": 1},
        {"people.walking_groups.men_over_50": 1},
        {"routines.passenger.lunch.minutes": 20},
    ],
)
def test_a_changed_crowd_has_days_of_its_own(scenario, change):
    pair = [library_and_orders(s) for s in (scenario, shipsim.load_scenario(scenario, change))]
    assert len({library.name(1, 1, pair[0][1]) for library, _ in pair}) == 2


def test_runs_take_turns_on_the_walks(scenario):
    def speeds(**keys):
        people = shipsim.run(shipsim.load_scenario(scenario, keys), runs=4, jobs=1).people
        return people.groupby("run")["speed"].sum().factorize()[0].tolist()

    assert (speeds(days=1), speeds(days=1, walks=4)) == ([0, 1, 0, 1], [0, 1, 2, 3])


@pytest.mark.parametrize("listed", [0, 3])
@pytest.mark.usefixtures("blank_pictures")
def test_detail_runs_limits_the_long_tables_and_nothing_else(scenario, tmp_path, listed):
    whole = shipsim.run(scenario, jobs=1)
    shipsim.run(shipsim.load_scenario(scenario, {"detail_runs": listed}), out=tmp_path / "out")
    short = shipsim.load_result(tmp_path / "out")
    for name in TABLES:
        expected = whole.table(name)
        if name in ("people", "infections"):
            expected = expected.query("run <= @listed")
        pd.testing.assert_frame_equal(short.table(name), expected, check_dtype=False)


def test_a_users_person_remembers_the_days_before_under_each_runs_orders(scenario):
    class Sulker(shipsim.Person):
        """Plans nothing more after a day in quarantine."""

        last = 0

        def plan_day(self, day):
            if self.last == day - 1:
                self.last = day
            return super().plan_day(day) if self.last == day else []

    keys = {"quarantine.at_cases": 1, "quarantine.until": 5, "runs": 12}
    sulking = shipsim.load_scenario(scenario, keys, person=Sulker)
    result = shipsim.run(sulking, jobs=1)
    runs = result.runs
    confined = runs["confined_days"] > 0
    assert 0 < confined.sum() < 12
    assert runs["trips"][confined].max() < 0.8 * runs["trips"][~confined].min()
    assert result.runs[:2].equals(shipsim.run(sulking, runs=2, jobs=1).runs)
