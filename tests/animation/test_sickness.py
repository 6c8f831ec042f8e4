"""Vomiting and soiled rooms, against cases worked by hand."""

import math

import numpy as np
import pytest
from browser import opened
from builders import ferry, scenario_on
from matplotlib.colors import to_rgb
from playwright.sync_api import expect

import shipsim
from shipsim._views.animation import film, legend, player
from shipsim._views.animation.film import Painter
from shipsim._views.animation.framing import better_time

HOUR = 3600 * 5
PLAIN = {
    **{"infection.rule": "outbreak", "infection.carriers": ["ann"], "walks": 1, "days": 2},
    **{"outbreak.disease": "norovirus", "outbreak.infectiousness_shape": "alike"},
    **{"outbreak.voyage_spread": 0, "outbreak.stay_in_share": 0, "outbreak.food.chance": 0},
    **{"outbreak.resistant_share": 1, "outbreak.vomit.share": 0},
    **{"outbreak.surfaces.doses_per_hour": 0.5, "outbreak.surfaces.decay_per_day": 2.4},
}
AT_NOON = {
    **{"outbreak.vomit.share": 1, "outbreak.vomit.times": 1, "outbreak.vomit.surface_doses": 3},
    **{"outbreak.presymptomatic_days": 0.5, "outbreak.surfaces.doses_per_hour": 0},
}


@pytest.fixture
def ann(tmp_path):
    """She is infectious for two days, and in the Mess from 10:00 to 14:00 on the first."""
    schedule = [("ann", "10:00", "Mess", 1), ("ann", "14:00", "C1", 1)]
    base = scenario_on(tmp_path, ferry(), [("ann", "C1"), ("bob", "C2")], schedule)
    return lambda keys: shipsim.load_scenario(base, PLAIN | keys)


def doses(shown, name, hour):
    room = [room.name for room in shown.layout.ship.rooms].index(name)
    return shown.soil.doses[np.searchsorted(shown.soil.ticks, hour * HOUR, "right") - 1, room]


def rooms_of(shown, cells):
    return [shown.layout.ship.rooms[room].name for room in shown.layout.grid.room[cells]]


def test_a_load_builds_up_decays_is_cleaned_and_lasts_into_the_next_voyage(ann, replay):
    """Half a dose an hour, of which a tenth is lost each hour. Her walks take a few seconds."""
    cleaning = {"times": ["12:00"], "efficacy": 0.9, "turnaround_efficacy": 0.75}
    scenario = ann({"cleaning": cleaning, "voyages": 2})
    first, second, third = (replay(scenario, day) for day in (1, 2, 3))
    two_hours = 5 * (1 - math.exp(-0.2))
    at_two = two_hours * (1 + 0.1 * math.exp(-0.2))
    assert doses(first, "Mess", 9.9) == 0
    assert doses(first, "Mess", 12) == pytest.approx(two_hours, rel=0.005)
    assert doses(first, "Mess", 12.001) == pytest.approx(0.1 * two_hours, rel=0.005)
    assert doses(first, "Mess", 20) == pytest.approx(at_two * math.exp(-0.6), rel=0.005)
    assert doses(second, "Mess", 6) == pytest.approx(at_two * math.exp(-1.6), rel=0.005)
    later = at_two * math.exp(-4) * 0.1 * 0.25
    assert doses(third, "Mess", 6) == pytest.approx(later, rel=0.005)
    # Cabins are cleaned only at the turnaround, and the next in her berth is not infected.
    assert doses(first, "C1", 10) == pytest.approx(5 * (1 - math.exp(-1)), rel=1e-6)
    assert doses(third, "C1", 1) == pytest.approx(
        0.25 * doses(second, "C1", 23) * math.exp(-0.2)
        + 0.25 * 5 * (1 - math.exp(-0.1)) * math.exp(-0.1)
    )
    assert doses(third, "Saloon", 23) == doses(third, "C2", 23) == 0


def test_she_vomits_at_onset_where_she_is_and_then_keeps_to_her_cabin(ann, replay):
    shown = replay(ann(AT_NOON | {"outbreak.stay_in_share": 1}), 1, "09:00", "11:00")
    assert shown.bouts[["tick", "person"]].tolist() == [(12 * HOUR, 0)]
    assert rooms_of(shown, shown.bouts["cell"]) == ["Mess"]
    assert [doses(shown, "Mess", h) for h in (11.99, 12, 17)] == pytest.approx(
        [0, 3, 3 * math.exp(-0.5)]
    )
    (hint,) = better_time(shown)
    assert hint.endswith("The day's busiest has 1: --from 11:00 --to 13:00.")
    for share, room in ((1, "C1"), (0, "Mess")):
        whole = replay(ann(AT_NOON | {"outbreak.stay_in_share": share}), 1)
        places = whole.places_at(np.array([11, 13]) * HOUR, np.array([0, 0]))
        assert rooms_of(whole, places["cell"]) == ["Mess", room]


@pytest.mark.parametrize("in_cabin", [True, False])
def test_the_isolated_vomit_in_their_own_cabin_or_out_of_sight(ann, replay, in_cabin):
    keys = AT_NOON | {"outbreak.vomit.times": 50, "outbreak.presymptomatic_days": 0.25}
    keys["isolation"] = {"who": "symptomatic", "in_own_cabin": in_cabin}
    shown = replay(ann(keys), 1, "07:00", "24:00")
    bouts = shown.bouts[1:]
    assert (len(bouts) > 10, shown.isolated, 0 in shown.aboard) == (
        in_cabin,
        not in_cabin,
        in_cabin,
    )
    assert set(rooms_of(shown, bouts["cell"])) <= {"C1"}
    assert (shown.places_at(bouts["tick"], bouts["person"])["cell"] == bouts["cell"]).all()
    assert doses(shown, "Mess", 20) == 0


def test_a_film_shades_the_room_and_rings_the_spot_for_an_hour(ann, replay):
    shown = replay(ann(AT_NOON), 1)
    painter, hours = Painter(shown, [1]), (11.9, 12.1, 13.1, 11.9)
    before, during, after, again = (painter.paint(int(h * HOUR))[..., :3] / 255 for h in hours)
    rings = [
        (abs(f - to_rgb(legend.BOUT_COLOUR)).sum(axis=2) < 0.02).sum()
        for f in (before, during, after)
    ]
    assert rings[1] > rings[0] + 50
    assert rings[2] == rings[0]
    # 3 doses on 26.4 m2 are over 10 to 1,000 m2.
    cells, first = shown.layout.grid.cells_by_room
    x, y = painter.pixels_of(cells[first[1] : first[2]]).astype(int).T
    darkest = (np.array(to_rgb(legend.SHADES[10])) + np.median(before[-y, x], axis=0)) / 2
    assert np.median(after[-y, x], axis=0) == pytest.approx(darkest, abs=0.01)
    assert (again[-y, x] == before[-y, x]).all()


@pytest.mark.slow
def test_the_page_draws_them_too(ann, replay, tmp_path):
    player.write_player(replay(ann(AT_NOON), 1), [1], tmp_path / "a.html")
    count = """([red, alpha]) => {
      const { width, height } = part("crowd");
      const pixels = part("crowd").getContext("2d").getImageData(0, 0, width, height).data;
      let found = 0;
      for (let i = 0; i < pixels.length; i += 4) {
        found += Math.abs(pixels[i] - red) < 3 && Math.abs(pixels[i + 3] - alpha) < 2;
      }
      return found > 100;
    }"""
    with opened(tmp_path / "a.html") as page:
        expect(page.locator("#play")).to_be_enabled(timeout=30_000)
        expect(page.locator("#legend")).to_contain_text(legend.BOUT_LABEL)
        for hour, drawn in ((11, [False, False]), (12.5, [True, True]), (13.5, [False, True])):
            page.evaluate("tick => { state.tick = tick; draw(0); }", hour * HOUR)
            assert [page.evaluate(count, look) for look in ([0xB0, 255], [0x3A, 128])] == drawn


def test_a_disease_without_them_has_none_in_its_legend(ann, replay):
    assert legend.BOUT_LABEL not in (entries := film._soil_entries(replay(ann({}), 1)))
    assert legend.SOIL_LABEL in entries
    assert film._soil_entries(replay(ann({"outbreak.surfaces.doses_per_hour": 0}), 1)) == {}


def test_a_later_voyages_film_has_the_infections_of_that_run(tmp_path, replay):
    keys = {"infection__rule": "outbreak", "outbreak__disease": "norovirus", "outbreak__scale": 30}
    scenario = scenario_on(tmp_path, ferry(), days=2, voyages=2, walks=1, **keys)
    infections = shipsim.run(scenario, runs=6, jobs=1).table("infections").query("day == 3")
    run = int(infections["run"].mode()[0])
    shown = replay(scenario, 3, run=run)
    assert sorted(shown.passed["tick"] // 5) == sorted(infections.query(f"run == {run}")["time_s"])
    assert shown.risks_at(0).sum() == 1
    assert legend.subtitle(shown).startswith("Day 3 (voyage 2), ")
