from contextlib import contextmanager

import numpy as np
import pytest
from browser import opened
from builders import ferry, moved, scenario_on, walk_files
from playwright.sync_api import expect

import shipsim
from shipsim._crowd.walking.state import DAY_TICKS
from shipsim._views.animation import player

SPOT = """person => {
  const { room, x, y } = placeAt(person, state.tick);
  return onScreen(room.deck, x, y);
}"""
PIXEL = """([x, y]) => [...part("crowd").getContext("2d").getImageData(x, y, 1, 1).data]"""


@contextmanager
def playing(path):
    with opened(path) as page:
        expect(page.locator("#play")).to_be_enabled(timeout=30_000)
        yield page


def drawn(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def point_at(page, person):
    drawn(page)
    box, (x, y) = page.locator("#crowd").bounding_box(), page.evaluate(SPOT, person)
    page.mouse.move(box["x"] + x, box["y"] + y)
    drawn(page)
    return np.array([box["x"] + x, box["y"] + y])


def test_the_page_holds_the_walk_and_the_risks_of_the_run(tmp_path):
    scenario = scenario_on(tmp_path, moved(ferry(), shift=(-500, 80)), days=3, masks__ratio=0.5)
    path = shipsim.animate(scenario, tmp_path / "a.html", day=3, from_="00:00", to="24:00")
    _, tracks = walk_files(scenario, tmp_path)
    tracks = tracks[tracks["frame"] >= 2 * DAY_TICKS][::7]
    asked = np.column_stack([tracks["id"] - 1, tracks["frame"] - 2 * DAY_TICKS]).tolist()
    result = shipsim.run(scenario, jobs=1)
    with playing(path) as page:
        places = page.evaluate("a => a.map(b => placeAt(...b)).map(p => [p.x, p.y])", asked)
        risks = page.evaluate("everyoneAt(lastTick).map(one => one.risk)")
        page.locator("#time").fill(str(DAY_TICKS))
        ratio = result.runs["infection_ratio"][0]
        expect(page.locator("#tally")).to_have_text(f"0 walking · infection ratio {ratio:.1%}")
    assert len(places) > 1000
    assert np.add(places, (-500, 80)) == pytest.approx(tracks[["x", "y"]].values, abs=0.006)
    assert risks == pytest.approx(result.people["risk"].tolist())


def test_the_controls(voyage, tmp_path):
    with playing(shipsim.animate(voyage, tmp_path / "a.html", day=1)) as page:
        clock, play = page.locator("#clock"), page.locator("#play")
        expect(clock).to_have_text("07:00:00")
        play.click()
        expect(clock).not_to_have_text("07:00:00")
        page.get_by_role("button", name="Pause").click()
        drawn(page)
        paused = clock.inner_text()
        page.wait_for_timeout(200)
        assert clock.inner_text() == paused

        page.get_by_label("Time").fill(str((8 * 3600 + 29 * 60) * 5))
        expect(clock).to_have_text("08:29:00")
        page.get_by_label("Speed").select_option("300")
        page.get_by_label("Time").press(" ")
        expect(clock).to_have_text("08:30:00")
        expect(play).to_have_text("Play")

        page.get_by_label("Time").fill(str(7 * 3600 * 5))
        carrier = page.evaluate("data.people.findIndex(person => person.risks[0][1] === 1)")
        at = point_at(page, carrier)
        details = page.locator("#details")
        expect(details).to_contain_text(f"Person {carrier + 1}")
        expect(details).to_contain_text(f"Passenger, cabin C{carrier // 2 + 1}")
        expect(details).to_contain_text("Risk 100.0%, no mask")
        assert page.evaluate(PIXEL, page.evaluate(SPOT, carrier)) == [0x4D, 0, 0x4B, 255]

        gap = np.linalg.norm(point_at(page, carrier ^ 1) - at)
        page.mouse.move(*at)
        page.mouse.wheel(0, -200)
        page.wait_for_timeout(100)
        assert np.linalg.norm(point_at(page, carrier ^ 1) - at) > 1.3 * gap
        assert point_at(page, carrier) == pytest.approx(at, abs=1)
        page.mouse.down()
        page.mouse.move(at[0] + 30, at[1] - 20)
        page.mouse.up()
        assert point_at(page, carrier) - at == pytest.approx([30, -20], abs=1.5)
        page.get_by_role("button", name="Fit").click()
        assert point_at(page, carrier) == pytest.approx(at)
        page.get_by_label("Zoom in").click()
        assert page.evaluate("view.scale / view.fitted") == pytest.approx(1.6)

        anyone_drawn = """part("crowd").getContext("2d").getImageData(0, 0, view.width, view.height)
          .data.some(Boolean)"""
        for deck, expected in (("2", False), ("1", True)):
            page.get_by_label("Deck", exact=True).select_option(deck)
            drawn(page)
            assert page.evaluate(anyone_drawn) == expected
        page.mouse.move(0, 0)
        expect(details).to_be_hidden()


def test_names_stay_text(tmp_path):
    person, title = "</script><script>alert(1)</script>", "<script>alert(2)</script> =1+1 {{ 7 }}"
    people = [(person, "C1"), ("=1+1", "C2")]
    schedule = [(person, "06:00", "<script>"), ("=1+1", "06:00", "=1+1")]
    scenario = scenario_on(
        tmp_path, ferry(names=("<script>", "=1+1")), people, schedule, name=title
    )
    with playing(shipsim.animate(scenario, tmp_path / "a.html")) as page:
        assert page.title().startswith(title)
        expect(page.locator("h1")).to_contain_text(title)
        for number, (name, _, place) in enumerate(schedule):
            point_at(page, number)
            expect(page.locator("#details div").first).to_have_text(f"Person {name}")
            expect(page.locator("#details")).to_contain_text(f"In {place}, deck {number + 1}")
        expect(page.locator("script")).to_have_count(2)


def test_a_long_walk_is_thinned_but_people_still_rest_where_they_did(
    voyage, replay, tmp_path, monkeypatch
):
    shown, ticks = replay(voyage, 2), np.arange(0, DAY_TICKS, 499)
    monkeypatch.setattr(player, "MAX_MOVES", len(shown.moves) // 4 + 1)
    player.write_player(shown, [2], tmp_path / "a.html")
    with playing(tmp_path / "a.html") as page:
        expect(page.locator("#legend")).to_contain_text("keeps one step in 4")
        expect(page.locator("#deck")).to_have_value("2")
        assert page.evaluate("walk.moveCell.length") < len(shown.moves) / 3
        script = "ticks => ticks.map(tick => everyoneAt(tick).map(one => one.walking ? -1 : one.x))"
        found = np.array(page.evaluate(script, ticks.tolist()))
    places = shown.places_at(ticks[:, None], shown.aboard)
    expected = np.where(places["walking"], -1, shown.layout.xyz[places["cell"], 0])
    assert found == pytest.approx(expected, abs=0.006)
