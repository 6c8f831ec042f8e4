"""One ship, printed in many ways, is always that ship."""

import re
import shlex
from dataclasses import replace

import numpy as np
import pytest
import shapely
from brochures import (
    CABINS,
    HULL,
    LENGTH_M,
    Style,
    deck,
    fill,
    line,
    placed,
    room,
    sheet,
    text,
    write_pdf,
)
from drawings import faults, imported

import shipsim

slow = pytest.mark.slow
PLAIN = Style()


def middles(ship, kind, number):
    found = [room.polygon for room in ship.rooms if (room.kind, room.deck) == (kind, number)]
    return shapely.get_coordinates(shapely.centroid(found))


def assert_is_the_ship(ship, prefix="", lifts=2):
    rooms = {room.name: room for room in ship.rooms}
    cabins = {r.name: r.polygon.area for r in ship.rooms if r.kind == "cabin" and r.deck == 5}
    assert cabins == pytest.approx({prefix + name: 15 for name in CABINS}, abs=3.5)
    dining, theatre = rooms["MAIN DINING ROOM"], rooms["Royal Theatre"]
    assert (dining.deck, dining.kind, dining.use) == (4, "restaurant", "dining")
    assert (theatre.kind, theatre.use) == ("leisure", "theatre")
    assert dining.polygon.area == pytest.approx(22 * 16, rel=0.12)
    assert theatre.polygon.area == pytest.approx(16 * 16, rel=0.15)
    assert (rooms["Toilet 4.1"].kind, round(rooms["Toilet 4.1"].polygon.area / 16)) == ("toilet", 1)
    for kind, count in (("lift", lifts), ("stairs", 1)):
        lower, upper = (np.sort(middles(ship, kind, number), axis=0) for number in (4, 5))
        assert len(lower) == len(upper) == count
        assert lower == pytest.approx(upper, abs=0.5)
    assert dining.polygon.centroid.x < theatre.polygon.centroid.x
    # Cabin 501 is to starboard, and the shaded bow of its deck is no floor.
    assert rooms[f"{prefix}501"].polygon.centroid.y < rooms[f"{prefix}502"].polygon.centroid.y
    assert max(room.polygon.bounds[2] for room in ship.rooms if room.deck == 5) < 45
    assert faults(ship) == []


@slow
def test_the_surveys_command_gives_a_ship_that_sails(tmp_path, cli):
    write_pdf(tmp_path / "our ship.pdf", sheet())
    code, out, _ = cli("deck", "import", "our ship.pdf")
    assert (code, "Deck 5: 20 cabin(s), 2 lift(s)" in out, "Quayside: lounge?" in out) == (0, 1, 1)
    assert (tmp_path / "results" / "our-ship-layers.png").exists()
    words = shlex.split(out.splitlines()[-1])[1:]
    assert int(words[words.index("--length") + 1]) == pytest.approx(LENGTH_M, abs=4)
    code, out, _ = cli(*words, "--length", LENGTH_M, "--crew", 20)
    assert (code, "No problems" in out) == (0, False)
    assert re.search(r"Doubtful:\n  Names taken for lounges.*Quayside on deck 4", out)
    ship = shipsim.load_ship(tmp_path / "our-ship.geojson")
    assert_is_the_ship(ship)
    assert ship.defaults["routines"]["passenger"]["show"]["place"] == "theatre"
    code, out, errors = cli(*shlex.split(out.splitlines()[-1])[2:], "--set", "days=1")
    assert (code, "of 60 people" in out) == (0, True), errors


STYLES = {
    "white lines": Style(
        floor="f2e8d5",
        shade="c9c2b0",
        cabin="12305a",
        ink="ffffff",
        text="cc6600",
        doors=False,
        venue="aaddaa",
        lift="LIFT",
        prefix="B",
    ),
    "lines alone": Style(cabin="ffffff", wall_m=0.1, hull_m=0.15, lift="cross"),
    "no doors": Style(cabin="ffffff", doors=False, upright_numbers=False),
    "grey floor": Style(floor="dddddd", shade="ffffff", venue="ffee99", lift="L"),
    "dark paper": Style(paper="102040", hull_m=0, wall_m=0.45, prefix="I-"),
    "plates": Style(plates="ffff00"),
    "bands alone": Style(dividers=False),
}


@slow
@pytest.mark.parametrize("name", STYLES)
def test_any_colours_and_labels(tmp_path, name):
    style = STYLES[name]
    path = write_pdf(
        tmp_path / "a.pdf", sheet(style).replace("0.0000 0.0000 0.0000 rg /F 2.4", "0.5 g /F 2.4")
    )
    ship, report = imported(path, length=LENGTH_M)
    assert_is_the_ship(ship, style.prefix)
    assert f"The colour #{style.floor} as floor" in report
    assert ("Cabins that no lines divide" in report) == (not style.dividers)


def test_pages_that_are_turned_cropped_clipped_and_scaled(tmp_path):
    """Nothing that a viewer does not show gets into the ship."""
    unseen = "/OC /Off BDC " + text("599", 8.5, 4.5) + line((7, 8), (43, 8)) + "EMC\n"
    unseen += "q 3 Tr " + text("598", 25, 8) + "Q\n" + text("597", 25, 6, colour="ffffff")
    unseen += "q 0 0 1 1 re W n " + fill("000000", 0, 0, 64, 16) + text("596", 25, 9) + "Q\n"
    upper = text("595", 25, 10) + deck(5, extra=unseen)
    first = placed("/X1 Do\n", 3, 180, 130, degrees=90) + placed(deck(4), 3, 300, 130, degrees=90)
    path = write_pdf(
        tmp_path / "a.pdf",
        text("Welcome aboard", 150, 100, size=20) + placed("/Photo Do\n", 80),
        (first, "/MediaBox[0 0 400 400]/CropBox[100 110 200 340]/Rotate 90"),
        (placed(deck(4), 4.4, 300, 95, degrees=180), "/MediaBox[-10 -10 320 110]"),
        forms=[placed(upper, 2, 10, 0), placed("/X0 Do\n", 0.5, -5, 0)],
    )
    ship, report = imported(path, length=LENGTH_M)
    assert_is_the_ship(ship)
    assert "no room" not in report
    assert "pages that show no deck: 1" in report


KEY = (
    fill("eeeeee", 20, 228, 140, 256)
    + text("E Elevator", 60, 248, 7)
    + text("Suites 501 to 520", 70, 236, 7)
)
PROFILE = placed(
    "0.7 g "
    + line(*HULL, end="f")
    + "".join(text(f"Deck {n}", 20, 3 * n, 2) for n in (1, 2, 3))
    + text("Spa", 40, 8),
    2,
    160,
    226,
)


@slow
@pytest.mark.parametrize(
    "page",
    [
        (placed(sheet(), 1, 220, 0, 90), "/MediaBox[0 0 220 300]"),
        (placed(sheet(), 1, 120, 0, 25), "/MediaBox[0 0 420 340]"),
        (placed(sheet(), 12), "/MediaBox[0 0 3600 2640]/Rotate 270"),
        (
            placed(sheet(Style(paper="ddeeff")) + "0 G 0 0 300 220 re S\n", 1, 20, 20),
            "/MediaBox[0 0 340 260]",
        ),
        (sheet() + KEY + PROFILE, "/MediaBox[0 0 300 270]"),
        (placed("/Photo Do\n", 300) + sheet().partition("\n")[2], "/MediaBox[0 0 300 220]"),
    ],
    ids=["upright", "slanted", "poster", "panel", "key and profile", "on a photograph"],
)
def test_any_layout_of_a_page(tmp_path, page):
    assert_is_the_ship(imported(write_pdf(tmp_path / "a.pdf", page), length=LENGTH_M)[0])


@slow
def test_a_file_for_each_deck_is_numbered_by_its_name_or_its_cabins(tmp_path):
    style = Style(titles=False)
    upper = write_pdf(tmp_path / "upper.pdf", placed(deck(5, style), x=9, y=40))
    lower = write_pdf(tmp_path / "Deck_4.pdf", placed(deck(4, style), x=30, y=7))
    assert_is_the_ship(imported(upper, lower, length=LENGTH_M)[0])
    ship, report = imported(upper, lower.rename(tmp_path / "lower.pdf"), length=LENGTH_M)
    assert (ship.decks, "lower.pdf does not number a deck" in report) == ((5, 6), True)
    assert imported(upper, tmp_path / "lower.pdf", length=LENGTH_M, deck=[9, 2])[0].decks == (2, 9)


@slow
def test_decks_with_no_lifts_line_up_by_their_stairs(tmp_path):
    path = write_pdf(tmp_path / "a.pdf", sheet(Style(lift="")))
    assert_is_the_ship(imported(path, length=LENGTH_M)[0], lifts=0)


@slow
def test_what_is_unsure_is_doubted_and_can_be_set_by_hand(tmp_path):
    extra = text("577", 25, 8) + fill("99ccff", 43, 2, 53, 14) + text("590", 48, 8)
    extra += "".join(text(f"58{n}", 12 + 7 * n, -2.5) for n in range(5))
    path = write_pdf(tmp_path / "a.pdf", sheet(Style(lift="", stairs=False), extra))
    ship, report = imported(path, length=LENGTH_M, label=["Quayside=restaurant,use=buffet"])
    doubts = report.partition("Doubtful:")[2]
    assert re.search(r"Labels with no room: 1, 577 on deck 5", doubts)
    assert re.search(r"very large: 1, 590 of 1[12]\d m2", doubts)
    assert "5 numbers are on no deck" in doubts
    assert re.search(r"shares no lift or stairs.*--shift [45]=X,Y", doubts)
    assert "Stairs that are not drawn" in doubts
    assert [(r.kind, r.use) for r in ship.rooms if r.name == "Quayside"] == [
        ("restaurant", "buffet")
    ]
    assert faults(ship) == []


@slow
def test_options_move_a_deck_and_add_rooms_and_stairs(tmp_path):
    path = write_pdf(tmp_path / "a.pdf", sheet())
    rooms = ["1,1,6,6=work,name=Galley,deck=4", "46,8=leisure,use=casino,capacity=30,deck=4"]
    ship, _ = imported(
        path, length=LENGTH_M, shift=["5=2,0"], room=rooms, stairs=["36,8.6"], label=["520=skip"]
    )
    found = {room.name: room for room in ship.rooms}
    assert middles(ship, "lift", 5) - middles(ship, "lift", 4) == pytest.approx(
        np.array([[2, 0]] * 2), abs=0.4
    )
    assert (found["Galley"].kind, found["Galley"].polygon.area) == (
        "work",
        pytest.approx(25, abs=4),
    )
    assert (found["Royal Theatre"].use, found["Royal Theatre"].capacity) == ("casino", 30)
    assert ("520" in found, len(middles(ship, "stairs", 5))) == (False, 2)
    assert faults(ship) == []


@slow
def test_planking_is_open_deck_and_slanted_hatching_is_not_floor(tmp_path):
    def hatched(left, right, lines):
        window = f"{left} 0.4 {right - left} 15.2 re W n "
        return f"q {window}{fill('ffffff', 0, 0, 64, 16)} 0 G 0.08 w {lines} Q\n"

    planks = hatched(43, 54, "".join(line((0, y / 2), (64, y / 2)) for y in range(32)))
    shading = hatched(0.4, 7, "".join(line((x / 2 - 16, 0), (x / 2, 16)) for x in range(50)))
    ship, _ = imported(
        write_pdf(tmp_path / "a.pdf", sheet(extra=planks + shading)), length=LENGTH_M
    )
    (open_deck,) = (room for room in ship.rooms if room.outdoor)
    assert (open_deck.use, open_deck.polygon.area) == ("deck", pytest.approx(11 * 15.2, rel=0.15))
    assert min(room.polygon.bounds[0] for room in ship.rooms if room.deck == 5) > 6.5
    assert faults(ship) == []


@slow
def test_a_buffet_gets_lines_and_a_room_behind_shading_a_passage(tmp_path):
    page = sheet(extra=fill("99ccff", 48, 5, 51, 10) + text("530", 49.5, 7.5, 1, True))
    ship, report = imported(
        write_pdf(tmp_path / "a.pdf", page.replace("MAIN DINING", "LIDO BUFFET")), length=LENGTH_M
    )
    assert len(ship.counters) == 2
    assert "530" in {room.name for room in ship.rooms}
    assert "Passages that are not drawn" in report
    assert faults(ship) == []


@slow
def test_the_floor_can_be_told_by_its_colour(tmp_path):
    path = write_pdf(tmp_path / "a.pdf", sheet(replace(PLAIN, doors=False, dividers=False)))
    ship, report = imported(path, length=LENGTH_M, layer=["#D9D9D9=corridor"])
    assert "#ffffff and #d9d9d9 as floor" in report
    assert max(room.polygon.bounds[2] for room in ship.rooms if room.deck == 5) > 60


@slow
def test_a_deck_of_two_islands_is_one_deck(tmp_path):
    aft = "0 G 0.4 w " + line(
        (22, 0), (28, 0), (30, 8), (28, 16), (22, 16), (10, 12), (10, 4), end="s"
    )
    aft += "0.25 w " + "".join(
        room(PLAIN, x, x + 3, 3, 0) + text("E", x + 1.5, 1.6, 1) for x in (22, 25)
    )
    aft += text("Sky Bar", 15, 8)
    fore = "0.4 w " + line((40, 1), (54, 1), (58, 8), (54, 15), (40, 15), end="s")
    fore += text("Gym", 45, 11) + text("Spa", 45, 4)
    paths = [
        write_pdf(tmp_path / "a.pdf", sheet()),
        write_pdf(tmp_path / "deck6.pdf", placed(aft + fore, x=9, y=50)),
    ]
    ship, report = imported(*paths, length=LENGTH_M)
    assert ship.decks == (4, 5, 6)
    assert middles(ship, "lift", 6) == pytest.approx(middles(ship, "lift", 5), abs=0.5)
    assert {"Sky Bar", "Gym", "Spa"} <= {room.name for room in ship.rooms}
    assert ("Stairs that are not drawn" in report, faults(ship)) == (True, [])


@slow
def test_each_deck_may_have_its_own_floor(tmp_path):
    pages = [placed(deck(n, Style(floor=c)), x=20, y=40) for n, c in ((4, "ffeecc"), (5, "ccffcc"))]
    ship, report = imported(write_pdf(tmp_path / "a.pdf", *pages), length=LENGTH_M)
    assert_is_the_ship(ship)
    assert "Passages" not in report


@slow
def test_a_length_that_does_not_fit_the_cabins_is_doubted(tmp_path):
    _, report = imported(write_pdf(tmp_path / "a.pdf", sheet()), length=2 * LENGTH_M)
    assert re.search(r"suggest a ship of about 6\d m", report)
