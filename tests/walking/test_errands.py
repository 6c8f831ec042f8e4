"""Toilets, buffets, and the survey of the crowd."""

import numpy as np
import pandas as pd
import pytest
from builders import counter, door, room, scenario_on
from lift_trials import most_at_once, walked

import shipsim


def ship(people=60, stalls=2, counters=1):
    return [
        room("cabin", "Dormitory", (0, -12, 30, 0), capacity=people),
        room("corridor", "Passage", (0, 0, 30, 2.4)),
        room("restaurant", "Buffet", (0, 2.4, 24, 20), capacity=people),
        room("toilet", "Heads", (24, 2.4, 30, 6), capacity=stalls),
        *(door((x, y), (x + 2, y)) for x, y in ((14, 0), (2, 2.4), (26, 2.4))),
        *(counter((10, 5 + 6 * n), (15.6, 5 + 6 * n)) for n in range(counters)),
    ]


def stays_in(name, setup, days):
    stays = pd.DataFrame(np.concatenate([day.stays for day in days]))
    return stays[[setup.layout.ship.rooms[room].name == name for room in stays["room"]]]


LUNCH = [(p, t, to) for p in range(1, 61) for t, to in (("08:00", "Buffet"), ("18:00", "cabin"))]


def test_people_visit_the_toilet_at_their_rate_and_come_back_to_their_seats(tmp_path):
    setup, (day,) = walked(scenario_on(tmp_path, ship(stalls=6, counters=0), None, LUNCH))
    visits = stays_in("Heads", setup, [day])
    assert len(visits) == pytest.approx(60 * 10 * 0.25, rel=0.2)
    assert ((visits["end"] - visits["start"]) / 300).between(3, 3.8).all()
    assert (day.arrived, day.missed, day.unfinished) == (120, 0, 0)
    moves = pd.DataFrame(day.moves).query("not walking and 8.1 * 18_000 < tick < 18 * 18_000")
    assert moves.groupby("person")["cell"].nunique().max() == 1


def test_no_more_go_than_there_are_stalls_and_none_if_it_is_closed(tmp_path):
    scenario = scenario_on(tmp_path, ship(stalls=2), None, LUNCH, toilets__visits_per_hour=5)
    setup, days = walked(scenario)
    visits = stays_in("Heads", setup, days)
    assert most_at_once(visits.assign(start=visits["start"] + 100, end=visits["end"] - 100)) == 2
    closed = shipsim.run(shipsim.load_scenario(scenario, {"closures.places": "toilet"}))
    assert closed.table("occupancy").query("kind == 'toilet'")["most"].max() == 0


@pytest.mark.parametrize("counters", [1, 2])
def test_diners_queue_in_turn_and_pass_along_a_counter_before_they_sit(tmp_path, counters):
    scenario = scenario_on(
        tmp_path, ship(counters=counters), None, LUNCH, toilets__visits_per_hour=0
    )
    setup, (day,) = walked(scenario)
    moves = pd.DataFrame(day.moves).query("7 * 18_000 < tick < 17 * 18_000")
    seated = moves.query("not walking").groupby("person")["tick"].min()
    assert len(seated) == 60
    for stop in setup.layout.stops.all:
        # Eight stations share a minute, so one person begins every 7.5 s.
        assert len(stop.stations) == 8
        at_the_head = moves[moves["cell"] == stop.cell]
        served = at_the_head[at_the_head["person"].isin(moves.query("queueing")["person"])]
        assert served["person"].nunique() >= 60 / counters - 3
    waits = shipsim.run(scenario).table("waits").query("kind == 'buffet'")
    assert waits["people"].sum() == 60
    assert waits["people"].min() >= 60 / counters - 1
    assert (seated.max() / 5 - 8 * 3600) == pytest.approx(60 / counters * 7.6 + 60 + 30, abs=30)
    assert 7.6 * (60 / counters) - 90 < waits["longest_s"].max() < 7.6 * 60 / counters


def test_the_survey_counts_steps_people_and_waits_at_a_door(tmp_path):
    parts = [*ship(counters=0)[:3], door((14, 0), (16, 0)), door((2, 2.4), (2.8, 2.4))]
    people = [(p, "Dormitory", 1.3) for p in range(1, 61)]
    result = shipsim.run(scenario_on(tmp_path, parts, people, LUNCH, days=2), out=tmp_path / "out")
    present = result.table("occupancy").set_index("time_s")["people"]
    assert present[[8 * 3600, 9 * 3600, 18 * 3600, 19 * 3600]].tolist() == [0, 60, 60, 0]
    traffic = result.table("traffic")
    in_the_passage = traffic.query("0 < y < 2.4 and 6 < x < 7.2")["steps"].sum()
    assert in_the_passage == pytest.approx(2 * 60 * 3, rel=0.1)  # Each way, over three cells.
    worst = traffic.loc[traffic["held_up_s"].idxmax()]
    assert np.hypot(worst["x"] - 2.4, worst["y"] - 2.4) < 2
    # A door of 0.8 m passes one a second, and they all come within half a minute.
    (wait,) = result.table("waits").query("place == 'Buffet'").itertuples()
    assert (wait.kind, wait.people) == ("door", 120)
    assert 25 < wait.longest_s < 60
    page = (tmp_path / "out" / "report.html").read_text()
    assert all(text in page for text in ("held up", "How full the rooms are", "Door of Buffet"))


def test_a_sweep_gives_the_crowd_only_where_it_changes(tmp_path):
    scenario = scenario_on(tmp_path, ship(), None, LUNCH)
    swept = shipsim.sweep(
        scenario, {"buffets.seconds": [30, 60], "masks.ratio": [0, 1]}, runs=2, jobs=1
    )
    found = swept.table("waits")[["buffets.seconds", "masks.ratio", "run"]].drop_duplicates()
    assert found.values.tolist() == [[30, 0, 1], [60, 0, 1]]
