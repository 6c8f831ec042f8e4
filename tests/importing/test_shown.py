"""An SVG or a DXF file is read as a viewer shows it, or else the report says what was not."""

import pytest
from drawings import areas, imported, new_dxf, write_svg
from ezdxf.xclip import XClip
from shapely import box

from shipsim._importing.formats.read import read_drawings
from shipsim._importing.options import Options
from shipsim._importing.survey import survey

HALL = '<g id="Dining"><rect y="4" width="24" height="8"/></g>'
PAGE = 'viewBox="0 0 24 12"'


def cabins(tmp_path, inside, more="", attributes=PAGE, **options):
    """The bounds of the cabins, with y down the page; and the report."""
    path = write_svg(tmp_path / "a.svg", f'<g id="Cabins">{inside}</g>{HALL}{more}', "", attributes)
    ship, report = imported(path, **options or {"unit": "m"})
    found = [room.polygon.bounds for room in ship.rooms if room.kind == "cabin"]
    return [(left, 12 - top, right, 12 - bottom) for left, bottom, right, top in found], report


def rect(more=""):
    return f'<rect width="4" height="4" {more}/>'


CLIP = '<clipPath id="c"><rect x="1" width="2" height="9"/></clipPath>'


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        (rect('transform="rotate(180)" transform-origin="6 2"'), [(8, 0, 12, 4)]),
        (rect('style="transform: scale(0.5); transform-origin: top right"'), [(12, 0, 14, 2)]),
        (
            rect('style="transform:scale(.5);transform-box:fill-box;transform-origin:50%"'),
            [(1, 1, 3, 3)],
        ),
        (rect('style="transform: translate(5px, 0)"'), [(5, 0, 9, 4)]),
        (CLIP + rect('clip-path="url(#c)" transform="translate(3)"'), [(4, 0, 6, 4)]),
        ('<svg x="2" width="3" height="4">' + rect() + "</svg>", [(2, 0, 5, 4)]),
        (rect() + rect('x="4" opacity="0"'), [(0, 0, 4, 4)]),
        (rect() + rect('x="-9"'), [(0, 0, 4, 4)]),
        (
            "<style>#Cabins > .old {display: none}</style>" + rect() + rect('x="4" class="old"'),
            [(0, 0, 4, 4)],
        ),
        (
            "<style>#a{display:inline} [x]{display:none} rect+rect{display:none!important}</style>"
            + rect('id="a" x="1"')
            + rect('x="9" style="display: inline"'),
            [(1, 0, 5, 4)],
        ),
    ],
    ids=range(10),
)
def test_what_moves_or_hides_a_shape_is_honoured(tmp_path, inside, expected):
    found, report = cabins(tmp_path, inside)
    assert (found, "not followed" in report) == (expected, False)


@pytest.mark.parametrize(
    ("inside", "doubt"),
    [
        (rect('mask="url(#m)"'), "`mask`"),
        (rect('style="rotate: 9deg"'), "`rotate`"),
        (rect('clip-path="circle(2)"'), "`clip-path`"),
        (rect() + "<style>@media print {rect {display: none}}</style>", "@media"),
        ('<rect width="4" height="4"><set attributeName="x" to="9"/></rect>', "Animations"),
        (rect('x="-1"'), "run off the page"),
    ],
)
def test_or_else_doubted(tmp_path, inside, doubt):
    assert doubt in cabins(tmp_path, inside)[1].partition("Doubtful:")[2]


def test_what_is_off_the_page_sets_no_scale(tmp_path):
    art = '<g id="Art"><path d="M-14 2H-2V10"/></g>'
    assert cabins(tmp_path, rect(), art, length=24)[0] == [(0, 0, 4, 4)]


@pytest.mark.parametrize(("aspect", "width"), [("xMidYMid", 4), ("none", 8)])
def test_a_page_that_is_wider_than_its_drawing(tmp_path, aspect, width):
    page = f'width="48000mm" height="12000mm" preserveAspectRatio="{aspect}" {PAGE}'
    assert cabins(tmp_path, rect(), attributes=page, doors=True)[0] == [(0, 0, width, 4)]


@pytest.mark.parametrize(
    "body",
    [
        f'<pageSet><page>{HALL}</page><page><g id="Cabins">{rect()}</g></page></pageSet>',
        '<inkscape:page width="24" height="12"/><inkscape:page x="30" width="24" height="12"/>'
        f'{HALL}<g id="Cabins" transform="translate(30)">{rect()}</g>',
    ],
    ids=["svg", "inkscape"],
)
def test_each_page_is_a_deck(tmp_path, body):
    ship, _ = imported(write_svg(tmp_path / "a.svg", body, "", PAGE), unit="m")
    assert [(room.deck, room.polygon.bounds) for room in ship.rooms] == [
        (1, (0, 0, 24, 8)),
        (2, (0, 8, 4, 12)),
    ]


def test_a_colour_is_found_however_it_is_written(tmp_path):
    body = rect('fill="rgb(40%,60%,80%)"') + rect('x="4" fill="#69C"') + rect('x="8" fill="red"')
    path = write_svg(tmp_path / "a.svg", f'<g id="surface1">{body}</g>')
    assert len(imported(path, unit="m", layer=["#6699cc=cabin"])[0].rooms) == 2
    (layer,) = survey(read_drawings([path]), Options()).layers
    assert layer.colours == {"#6699cc": 2, "#ff0000": 1}


@pytest.mark.parametrize(
    "spans",
    [
        '<tspan x="1" y="2">201</tspan><tspan x="5" y="2">203</tspan>',
        '<tspan x="1" y="2">201</tspan><tspan dx="2">203</tspan>',
    ],
)
def test_spans_that_lie_apart_are_separate_labels(tmp_path, spans):
    second = rect('x="4"')
    body = f'<g id="Cabins">{rect()}{second}</g><text font-size="1">{spans}</text>'
    assert areas(imported(write_svg(tmp_path / "a.svg", body), unit="m")[0]) == {
        "201": 16,
        "203": 16,
    }


def test_letters_that_are_outlines_are_no_rooms(tmp_path):
    body = '<symbol id="glyph0-1"><path d="M0 0V-2H1.2V0Z"/></symbol><g id="Walls">'
    body += '<rect width="8" height="9"/><use href="#glyph0-1" x="2" y="7"/>'
    body += '<g id="text9" aria-label="Bar"><path d="M5 5h2v2h-2z"/></g></g>'
    ship, report = imported(write_svg(tmp_path / "a.svg", body), unit="m")
    assert ([*areas(ship).values()], "Letters that are drawn as outlines" in report) == ([72], True)


def with_block(path, change):
    document = new_dxf([("Dining", box(0, 4, 12, 9))])
    block = document.blocks.new("Pair")
    for x in (0, 4):
        block.add_lwpolyline(box(x, 0, x + 4, 4).exterior.coords, dxfattribs={"layer": "Cabins"})
    insert = document.modelspace().add_blockref("Pair", (2, 0), {"layer": "Blocks"})
    change(document.layers.add("Blocks"), insert)
    document.saveas(path)
    return [room.polygon.bounds[::2] for room in imported(path)[0].rooms if room.kind == "cabin"]


def test_a_frozen_layer_hides_its_blocks_and_one_that_is_off_does_not(tmp_path):
    assert with_block(tmp_path / "a.dxf", lambda layer, _: layer.off()) == [(2, 6), (6, 10)]
    assert with_block(tmp_path / "a.dxf", lambda layer, _: layer.freeze()) == []


@pytest.mark.parametrize(("inverted", "expected"), [(False, [(2, 5)]), (True, [(5, 6), (6, 10)])])
def test_xclip(tmp_path, inverted, expected):
    def clip(_, insert):
        XClip(insert).set_wcs_clipping_path([(1, -1), (5, 5)])
        if inverted:
            XClip(insert).invert_clipping_path([(-5, -5), (20, 20)], ignore_acad_compatibility=True)

    assert with_block(tmp_path / "a.dxf", clip) == expected
