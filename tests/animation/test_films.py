from dataclasses import replace
from datetime import date, time

import numpy as np
import pytest
from builders import door, ferry, room, scenario_on
from imageio_ffmpeg import read_frames
from matplotlib.colors import to_rgb
from PIL import Image

import shipsim
from shipsim._views.animation import film
from shipsim._views.animation.film import Painter, backdrop
from shipsim._views.animation.framing import busiest_decks
from shipsim._views.animation.legend import band_numbers, bands_of

BREAKFAST = {"day": 3, "from_": "07:00", "to": "08:00"}
FIRST, LAST = 7 * 18_000, 8 * 18_000


def assert_shows_everyone(picture, shown, tick, tolerance):
    """Each person's pixel has the colour of their risk, unless someone stands close by."""
    cells, bands = shown.places_at(tick, shown.aboard)["cell"], bands_of(shown)
    points = Painter(shown, [1, 2]).pixels_of(cells)
    apart = np.sort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1] > 16
    colours = np.array([to_rgb(band.colour) for band in bands]) * 255
    expected = colours[band_numbers(bands, shown.risks_at(tick))][apart]
    x, y = points[apart].astype(int).T
    assert len(np.unique(expected, axis=0)) > 1
    assert np.abs(picture[-1 - y, x, :3] - expected).max() <= tolerance


def test_a_gif_shows_everyone_in_their_place_and_colour(voyage, replay, tmp_path):
    path = shipsim.animate(voyage, tmp_path / "new" / "a b.GIF", frames=5, **BREAKFAST)
    with Image.open(path) as gif:
        assert (gif.n_frames, gif.info["loop"], gif.info["duration"]) == (5, 0, 50)
        for frame, tick in ((0, FIRST), (4, LAST)):
            gif.seek(frame)
            assert_shows_everyone(np.asarray(gif.convert("RGB")), replay(voyage, 3), tick, 12)


def test_an_mp4_does_too_in_a_form_that_players_accept(voyage, replay, tmp_path):
    path = shipsim.animate(voyage, tmp_path / "a.mp4", frames=5, **BREAKFAST)
    facts, *frames = read_frames(path)
    width, height = facts["size"]
    assert (len(frames), facts["codec"], facts["fps"]) == (5, "h264", 20)
    assert facts["pix_fmt"].startswith("yuv420p")
    picture = np.frombuffer(frames[-1], np.uint8).reshape(height, width, 3)
    assert_shows_everyone(picture, replay(voyage, 3), LAST, 30)


def test_a_frame_does_not_depend_on_those_before_it(voyage, replay):
    shown = replay(voyage, 3)
    painter = Painter(shown, [1, 2])
    first = painter.paint(FIRST).copy()
    later = painter.paint(LAST).copy()
    assert (first[:60] != later[:60]).any(), "the clock stood still"
    assert (painter.paint(FIRST) == first).all()
    assert (Painter(shown, [1, 2]).paint(LAST) == later).all()


def test_a_mask_changes_the_shape_of_that_person_alone(voyage, replay):
    bare = replace(replay(voyage, 1), masked=np.zeros(12, bool))
    painter = Painter(replace(bare, masked=np.arange(12) == 4), [1, 2])
    changed = (painter.paint(0) != Painter(bare, [1, 2]).paint(0)).any(axis=2)
    y, x = np.nonzero(changed[::-1])
    centre = painter.pixels_of(bare.places_at(0, np.array([4]))["cell"])
    assert len(x) > 30
    assert np.abs(np.column_stack([x, y]) - centre).max() < 22


def test_the_legend_of_an_outbreak_names_two_states(voyage, replay):
    def legend(shown):
        return [text.get_text() for text in backdrop(shown, [1], "")[0].legends[0].get_texts()]

    shown, infection = replay(voyage, 1), voyage.infection.model_copy(update={"rule": "outbreak"})
    assert legend(shown)[:2] == ["Risk 0", "up to 1%"]
    shown = replace(shown, scenario=voyage.model_copy(update={"infection": infection}))
    assert legend(shown) == ["Not infected", "Infected", "No mask", "Masked", "Walking"]
    assert band_numbers(bands_of(shown), np.array([0.0, 1.0])).tolist() == [0, 1]


def test_a_ship_too_large_for_one_frame_shows_its_busiest_decks(tmp_path, replay, cli):
    parts = [room("cabin", "C", (0, 0, 4, 4)), door((4, 1), (4, 2))]
    for deck in (1, 2, 3):
        parts += [
            room("stairs", "Stairs", (4, 0, 6, 4), deck, length_m=4),
            room("leisure", f"Hall {deck}", (6, 0, 10, 4), deck, capacity=2),
            door((6, 1), (6, 2), deck),
        ]
    parts.append(room("corridor", "Spine", (4, 4, 6, 150)))
    parts.append(room("corridor", "Arm", (6, 148, 200, 150)))
    scenario = scenario_on(tmp_path, parts, [("a", "C"), ("b", "C")], [("a", "07:00", "Hall 3")])
    assert busiest_decks(replay(scenario, 1, "07:00", "08:00")) == [3]
    assert busiest_decks(replay(scenario, 1, "05:00", "06:00")) == [1]
    line = ["animate", "basic", "--set", "ship=ship.geojson", "--frames", 2, "--day", 1]
    assert "the busiest 1 of 3 decks" in cli(*line, "--out", "one.gif")[2]
    assert "busiest" not in cli(*line, "--out", "all.gif", "--decks", "all")[2]
    with Image.open("one.gif") as one, Image.open("all.gif") as every:
        assert every.height > 2 * one.height


def test_names_are_not_read_as_mathematics(tmp_path):
    names = ("$\\frac{$", "=1+1")
    scenario = scenario_on(tmp_path, ferry(names=names), name="$\\oops$ <script>")
    times = {"day": date(2020, 1, 21), "from_": time(7), "to": time(7, 5)}
    with Image.open(shipsim.animate(scenario, tmp_path / "a.gif", frames=2, **times)) as gif:
        assert gif.n_frames == 2


def test_a_failure_of_ffmpeg_is_reported_and_keeps_the_old_file(voyage, tmp_path, monkeypatch):
    monkeypatch.setitem(film._OPTIONS, ".mp4", "-c:v missing -f mp4")
    path = tmp_path / "films" / "a.mp4"
    path.parent.mkdir()
    path.write_text("earlier")
    with pytest.raises(OSError, match=r"FFmpeg could not write .*missing"):
        shipsim.animate(voyage, path, frames=20)
    assert [file.read_text() for file in path.parent.iterdir()] == ["earlier"]
