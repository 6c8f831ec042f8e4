import numpy as np
import pandas as pd
import pytest
from builders import ferry, scenario_on, walk_files

import shipsim
from shipsim._crowd.walking.state import DAY_TICKS
from shipsim._views.animation.legend import band_numbers, bands_of, subtitle, title


@pytest.mark.parametrize("times", [("00:00", "24:00"), ("07:40:07", "12:20")])
def test_everyone_is_where_the_tracks_say(voyage, replay, tmp_path, times):
    shown = replay(voyage, 2, *times)
    _, tracks = walk_files(voyage, tmp_path)
    tracks = tracks[(tracks["frame"] - DAY_TICKS).between(*shown.stretch.ticks)]
    places = shown.places_at(tracks["frame"].to_numpy() - DAY_TICKS, tracks["id"].to_numpy() - 1)
    assert len(tracks) > 1000
    assert shown.layout.xyz[places["cell"]] == pytest.approx(
        tracks[["x", "y", "z"]].values, abs=1e-4
    )
    # Tracks hold only the walks, so nobody may walk in the replay at any other time.
    ticks = np.arange(*shown.stretch.ticks)[:, None]
    walking = shown.places_at(ticks, shown.aboard)["walking"]
    assert walking.sum() == places["walking"].sum()


def test_a_stretch_may_begin_in_the_middle_of_a_walk(voyage, replay):
    whole = replay(voyage, 2)
    second = int(whole.moves["tick"][whole.moves["walking"]][0]) // 5 + 3
    part = replay(voyage, 2, f"{second // 3600}:{second // 60 % 60:02}:{second % 60:02}")
    opening = part.places_at(5 * second, part.aboard)
    assert opening["walking"].any()
    assert (opening["cell"] == whole.places_at(5 * second, whole.aboard)["cell"]).all()


def test_risks_end_as_in_people_csv_and_begin_as_the_day_before_ended(voyage, replay, tmp_path):
    shipsim.run(voyage, runs=2, jobs=1, out=tmp_path / "out")
    people, daily = (pd.read_csv(tmp_path / "out" / name) for name in ("people.csv", "daily.csv"))
    for run in (1, 2):
        shown, days = replay(voyage, 3, run=run), daily[daily["run"] == run].set_index("day")
        assert shown.risks_at(DAY_TICKS) == pytest.approx(
            people["risk"][people["run"] == run].values
        )
        assert shown.risks_at(0).sum() == pytest.approx(days["infected"][2])
        assert days["infected"][2] < days["infected"][3]
        assert shown.masked.sum() == days["masked"][3] == 6


def test_risk_rises_at_the_tick_when_a_contact_ends(tmp_path, replay):
    people, schedule = [("ann", "C1"), ("bob", "C1")], [("bob", "09:00", "Mess", 2)]
    scenario = scenario_on(tmp_path, ferry(), people, schedule, days=2, infection__carriers=["ann"])
    shown, nine = replay(scenario, 2, "08:00", "10:00"), 9 * 3600 * 5
    assert shown.risks_at(nine).tolist() == [1, 0]
    assert shown.risks_at(nine + 100) == pytest.approx([1, 1 / 7])


def test_those_who_left_are_not_shown(voyage, replay):
    leaving = shipsim.load_scenario(voyage, {"infection.carriers_leave": 2})
    assert len(replay(leaving, 2).aboard) == 12
    after = replay(leaving, 3)
    assert len(after.aboard) == 10
    assert set(after.moves["person"]) == set(after.aboard)


def test_the_heading_counts_the_isolated_apart(voyage, replay):
    keys = {"infection.rule": "outbreak", "outbreak.scale": 0, "isolation.who": "symptomatic"}
    isolating = shipsim.load_scenario(voyage, keys)
    assert "· 12 on board ·" in subtitle(replay(isolating, 2))
    assert "· 11 shown, 1 isolated ·" in subtitle(replay(isolating, 3))


def test_the_title_does_not_repeat_a_name(voyage, replay):
    named = (shipsim.load_scenario(voyage, {"name": name}) for name in ("winter", "ship"))
    assert [title(replay(scenario, 1)) for scenario in named] == ["winter · ship", "ship"]


def test_each_band_includes_its_upper_end(voyage, replay):
    risks = np.array([0, 1e-12, 0.01, 0.011, 0.1, 0.25, 0.5, 0.1 + 0.2 + 0.2, 0.51, 1])
    assert band_numbers(bands_of(replay(voyage, 1)), risks).tolist() == [
        0,
        1,
        1,
        2,
        2,
        3,
        4,
        4,
        5,
        5,
    ]
