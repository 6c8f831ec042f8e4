import pytest
from builders import ferry, write_ship

import shipsim
from shipsim._api import animation


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--out a.avi", "must end in .gif, .mp4 or .html"),
        ("--out ship.geojson/a.gif", "which is a file"),
        ("--day 14", "outside the voyage (2020-01-21 to 2020-02-02, days 1 to 13)"),
        ("--day 0", "outside the voyage"),
        ("--day 2020-01-20", "outside the voyage"),
        ("--day Monday", "must be a date, such as 2020-01-24, or a day number"),
        ("--from 7am", 'from is 7am, but must be a time of day, such as "07:30"'),
        ("--to 24:01", "to is 24:01"),
        ("--from 09:00 --to 08:00", "Give the earlier time first"),
        ("--from 24:00", "Give the earlier time first"),
        ("--decks 1,7", "has no deck 7. For decks, give all, or a list from: 1, 2."),
        ("--decks ,", "No deck is chosen"),
        ("--frames 1 --out a.gif", "from 2 to 20,000"),
        ("--frames 50 --out a.html", "has no frames"),
        ("--run 0", "run is 0"),
        ("--seed -1", "seed"),
        ("--set mode=seir", "nobody walks in seir mode"),
    ],
)
def test_mistakes_are_refused_before_anyone_walks(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.delattr(animation, "replay_of")
    ship = write_ship(tmp_path / "ship.geojson", ferry())
    code, out, errors = cli("animate", "basic", "--set", f"ship={ship}", *words.split())
    assert (code, out) == (2, "")
    assert message in errors
    assert list(tmp_path.iterdir()) == [ship]


@pytest.mark.parametrize(
    ("given", "hours"),
    [
        ((None, None), (7, 8.5)),
        (("18:00", None), (18, 19.5)),
        ((None, "06:00"), (4.5, 6)),
        (("23:00", None), (23, 24)),
        ((None, "01:00"), (0, 1)),
    ],
)
def test_a_missing_time_is_90_minutes_from_the_other(voyage, given, hours):
    stretch = animation.stretch_of(voyage, 1, None, *given)
    assert (stretch.day, stretch.from_s / 3600, stretch.to_s / 3600) == (2, *hours)


def test_the_command_and_the_function_write_the_same_page(cli, tmp_path):
    ship = write_ship(tmp_path / "ship.geojson", ferry())
    code, out, _ = cli("animate", "basic", "--set", f"ship={ship}", "--seed", 3, "--run", 2)
    path = tmp_path / "results" / "basic-day-2.html"
    assert (code, out) == (0, f"Animation: {path.relative_to(tmp_path)}\n")
    scenario = shipsim.load_scenario("basic", {"ship": ship})
    same = shipsim.animate(scenario, "same.html", day="2020-01-22", seed=3, run=2)
    assert same.read_bytes() == path.read_bytes()
    assert shipsim.animate(scenario, "other.html", run=2).read_bytes() != path.read_bytes()
