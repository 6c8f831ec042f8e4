import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_hex
from shapely import LineString, Point, box

from shipsim._base.errors import InputError
from shipsim._ship.plan import Door, Obstacle, Room, Seat, Ship
from shipsim._views import style
from shipsim._views.plans.one_deck import DOOR, FLOORS, FURNITURE, SEAT, draw_deck
from shipsim._views.plans.whole_ship import deck_figure, ship_picture

SHIP = Ship(
    name="Ferry",
    rooms=(
        Room(name="101", kind="cabin", deck=1, polygon=box(0, 0, 4, 4)),
        Room(name="A", kind="corridor", deck=1, polygon=box(4, 0, 6, 4)),
        Room(name="B", kind="corridor", deck=1, polygon=box(6, 0, 8, 4)),
        Room(name="Bar", kind="leisure", deck=2, polygon=box(0, 0, 8, 4) - box(6, 1, 7, 2)),
    ),
    doors=(Door(deck=1, line=LineString([(4, 1), (4, 2)])),),
    obstacles=(Obstacle(deck=2, shape=box(1, 1, 2, 2), wall=False),),
    seats=(Seat(deck=2, point=Point(1.5, 3)),),
)


def colour_at(ax, x, y):
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
    column, row = ax.transData.transform((x, y)).astype(int)
    return to_hex(pixels[row, column] / 255)


@pytest.mark.parametrize(
    ("deck", "x", "y", "colour"),
    [
        (1, 1.5, 3, FLOORS["Cabin"]),
        (1, 4, 3, style.INK),
        (1, 4, 1.5, DOOR),
        (1, 6, 2, FLOORS["Corridor"]),
        (2, 4, 0.5, FLOORS["Leisure"]),
        (2, 1.5, 1.5, FURNITURE),
        (2, 1.5, 3, SEAT),
        (2, 6.5, 1.5, style.PAPER),
    ],
    ids=["cabin", "wall", "door", "between corridors", "venue", "table", "seat", "hole"],
)
def test_things_are_drawn_where_they_are(deck, x, y, colour):
    _, axes = deck_figure(SHIP)
    assert colour_at(axes[deck], x, y) == colour


def test_cabin_names_can_be_left_out():
    def middle(labels):
        ax = deck_figure(SHIP, [1], labels=labels)[1][1]
        return {colour_at(ax, x, 2) for x in np.linspace(1.9, 2.1, 9)}

    assert middle(False) == {FLOORS["Cabin"]} != middle(True)


def test_a_muted_deck_is_paler_and_lies_under_what_is_plotted():
    ax = style.new_figure(6, 4).add_subplot()
    draw_deck(ax, SHIP, 2, muted=True)
    ax.scatter([1.5], [3], color="red")
    assert colour_at(ax, 1.5, 3) == "#ff0000"
    assert colour_at(ax, 1.5, 1.5) > FURNITURE


@pytest.mark.parametrize(("length", "beam", "decks"), [(5, 5, 1), (40, 40, 6), (290, 37, 14)])
def test_decks_fill_the_figure_at_one_scale_without_overlap(length, beam, decks):
    floor = box(0, 0, length, beam)
    rooms = tuple(Room(name="Hall", kind="work", deck=n, polygon=floor) for n in range(decks))
    figure, axes = deck_figure(Ship(name="Any", rooms=rooms))
    figure.canvas.draw()
    boxes = [ax.get_tightbbox() for ax in axes.values()]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.bbox.contains(*b.min) and figure.bbox.contains(*b.max) for b in boxes)
    assert sum(np.prod(ax.get_position().size) for ax in axes.values()) > 0.5
    assert axes[decks - 1].bbox.y1 == max(ax.bbox.y1 for ax in axes.values())


def test_the_picture_has_a_true_scale_bar_a_legend_and_the_marks():
    figure = ship_picture(SHIP, [(1, 3.0, 2.0, "7")])
    upper, lower = figure.axes
    length_m = float(figure.texts[-1].get_text().removesuffix(" m"))
    start, end = lower.transData.transform([(0, 0), (length_m, 0)])[:, 0]
    assert np.ptp(figure.artists[0].get_xdata()) * figure.dpi == pytest.approx(end - start)
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend == ["Cabin", "Leisure", "Corridor", "Door", "Furniture", "Seat"]
    assert [text.get_text() for text in upper.texts] == ["Bar"]
    assert [(text.get_text(), text.xy) for text in lower.texts] == [("7", (3.0, 2.0))]


def test_users_text_is_never_parsed_as_mathematics():
    name = r"_$\oops^$"
    ship = Ship(name=name, rooms=tuple(replace(room, name=name) for room in SHIP.rooms))
    figure = ship_picture(ship, [(1, 1, 1, name)])
    ax = figure.axes[0]
    style.style_axes(ax, title=name, xlabel=name, ylabel=name)
    style.add_legend(ax, {name: ax.plot([0, 1])[0]})
    ax.set_axis_on()
    figure.canvas.draw()
    assert ax.get_legend().get_texts()[0].get_text() == name


def test_an_unknown_deck_is_refused():
    with pytest.raises(InputError, match=r"Ferry has no deck 3\. Choose from: 1, 2\."):
        deck_figure(SHIP, [3])


def test_drawing_leaves_matplotlibs_global_state_alone():
    program = """
import sys, matplotlib
before = list(dict.items(matplotlib.rcParams))
from shipsim._disk.bundled import locate
from shipsim._ship.geojson.collection import read_ship
from shipsim._views.plans.whole_ship import ship_picture
ship_picture(read_ship(locate("ship", "river-cruiser"))).canvas.draw()
assert "matplotlib.pyplot" not in sys.modules and list(dict.items(matplotlib.rcParams)) == before
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_figure_saved_over_its_backdrop_is_the_same_picture(tmp_path):
    for name in ("whole", "layered"):
        figure = style.new_figure(2, 2, constrained=False)
        ax = figure.add_axes((0.2, 0.2, 0.6, 0.6), xlim=(0, 2), ylim=(0, 2))
        if name == "layered":
            style.draw_backdrop(figure)
        ax.scatter([1], [1], 200, alpha=0.5)
        figure.add_axes((0.85, 0.2, 0.1, 0.6)).set_axis_off()
        figure.text(0.1, 0.9, "Above")
        style.save_png(figure, tmp_path / f"{name}.png")
    assert (tmp_path / "whole.png").read_bytes() == (tmp_path / "layered.png").read_bytes()
