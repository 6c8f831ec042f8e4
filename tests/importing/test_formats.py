import gzip
import json
import math
import zipfile

import pytest
import shapely
from builders import ferry, write_ship
from drawings import (
    SMALL_DECK,
    areas,
    faults,
    feature,
    imported,
    new_dxf,
    small_deck,
    svg_of,
    write_geojson,
    write_svg,
)
from shapely import LineString, Point, box

import shipsim


def test_dxf_blocks_are_placed_turned_mirrored_and_repeated(tmp_path):
    document = new_dxf()
    cabin = document.blocks.new("UNIT", base_point=(1, 1))
    cabin.add_lwpolyline([(1, 1), (4, 1), (4, 5), (1, 5)], close=True)
    document.blocks.new("PAIR").add_blockref("UNIT", (0, 0)).grid((1, 2), (0, 3))
    space, on = document.modelspace(), {"layer": "Cabins"}
    space.add_blockref("PAIR", (0, 0), on)
    space.add_blockref("UNIT", (10, 0), on | {"xscale": -1}).add_attrib(
        "NO", "A7", (8, 2), {"height": 0.2}
    )
    space.add_blockref("UNIT", (20, 0), on | {"rotation": 90, "yscale": 2})
    document.saveas(tmp_path / "a.dxf")
    ship, _ = imported(tmp_path / "a.dxf")
    bounds = [(0, 0, 3, 4), (3, 0, 6, 4), (7, 0, 10, 4), (12, 0, 20, 3)]
    assert [room.polygon.bounds for room in ship.rooms] == bounds
    assert ship.rooms[2].name == "A7"


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_dxf_curves_and_hatches_have_their_true_areas(tmp_path, form):
    document = new_dxf()
    space, on = document.modelspace(), {"layer": "Lounge"}
    space.add_circle((0, 0), 3, on)
    space.add_ellipse((10, 0), (4, 0), 0.5, dxfattribs=on)
    space.add_lwpolyline(
        [(20, 0, 0), (24, 0, 1), (24, 4, 0), (20, 4, 0)], "xyb", close=True, dxfattribs=on
    )
    hatch = space.add_hatch(dxfattribs=on)
    for ring in (box(30, 0, 36, 6), box(32, 2, 34, 4)):
        hatch.paths.add_polyline_path(ring.exterior.coords)
    space.add_arc((45, 0), 3, 0, 180, dxfattribs=on)
    space.add_line((42, 0), (48, 0), on)
    document.saveas(tmp_path / "a.dxf", fmt=form)
    expected = [9 * math.pi, 8 * math.pi, 16 + 2 * math.pi, 32, 4.5 * math.pi]
    assert [*areas(imported(tmp_path / "a.dxf")[0]).values()] == pytest.approx(expected, rel=0.003)


def test_a_hidden_layer_is_left_out_unless_it_is_named(tmp_path):
    document = new_dxf([*small_deck(), ("Old cabins", box(0, 6, 3, 10))])
    document.layers.add("Old cabins").freeze()
    document.saveas(path := tmp_path / "a.dxf")
    ship, report = imported(path)
    assert areas(ship) == SMALL_DECK
    assert "Layer Old cabins (hidden): 1" in report
    assert len(imported(path, layer=["*cabins=cabin"])[0].rooms) == 3
    assert len(imported(path, layer=["old cabins=cabin"])[0].rooms) == 1


def test_svg_transforms_symbols_curves_and_styles(tmp_path):
    body = """<style>.off { display: none }</style>
    <defs><rect id="r" width="3" height="4"/></defs>
    <symbol id="s" viewBox="0 0 10 10"><rect width="10" height="10"/></symbol>
    <clipPath id="c"><rect width="99" height="99"/></clipPath>
    <g id="Lounges" transform="translate(100 50) scale(2)">
      <use href="#r" x="1" transform="rotate(90)"/>
      <use xlink:href="#s" x="10" width="3" height="3"/>
      <g transform="matrix(1 0 0.5 1 20 0)"><polygon points="0,0 2,0 2,2 0,2"/></g>
      <path d="M30,0 a2,2 0 0 0 4,0 z"/>
      <path d="M40,0 h6 v6 h-6 z m2,2 h2 v2 h-2 z"/>
      <path d="M50,0 Q53,6 56,0 Z"/>
      <rect class="off" x="60" width="5" height="5"/>
      <g visibility="hidden"><rect x="70" width="5" height="5"/></g>
    </g>"""
    ship, report = imported(write_svg(tmp_path / "a.svg", body), unit="0.5")
    assert [*areas(ship).values()] == pytest.approx([12, 9, 4, 2 * math.pi, 32, 12], rel=0.005)
    assert ship.rooms[0].polygon.bounds == (0, 2, 4, 5)
    assert "(hidden): 2" in report


def test_an_illustrator_file_loads(tmp_path):
    head = """<?xml version="1.0" encoding="utf-8"?>
    <!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [
      <!ENTITY ns_ai "urn:example:ai"> <!ENTITY st0 "fill:none;stroke:#000;">]>"""
    cabins = "".join(
        f'<g id="B_x2D_{n}_{n:044}_"><g>'
        f'<rect x="{30 * n}" style="&st0;" width="30" height="40"/></g></g>'
        for n in range(40)
    )
    body = f"""<font><glyph d="M0,0h500v700z"/></font><switch>
    <foreignObject requiredExtensions="&ns_ai;"><i:ref/></foreignObject>
    <g i:extraneous="self"><g id="Staterooms">{cabins}</g>
    <text transform="translate(5 20)"><tspan x="0" y="0">Suite</tspan><tspan x="0" y="9">1</tspan
    ><tspan x="4" y="9">2</tspan></text></g></switch><i:pgf><![CDATA[KLUv]]></i:pgf>"""
    path = write_svg(tmp_path / "a.svg", body, head, 'xmlns:i="&ns_ai;" viewBox="0 0 1200 40"')
    ship, report = imported(path, length=120)
    assert areas(ship) == {"Suite 12": 12} | {f"B-{n}": 12 for n in range(1, 40)}
    assert "Layer Staterooms as cabin: 40" in report


def test_an_svg_without_groups_has_its_colours_as_layers(tmp_path):
    body = '<rect fill="#F00" width="3" height="4"/>'
    body += '<rect x="3" style="fill:blue" width="5" height="4"/>'
    path = write_svg(tmp_path / "a.svg", body, attributes='width="8000mm" viewBox="0 0 8 4"')
    ship, _ = imported(path, layer=["#f00=cabin", "blue=medical"])
    assert areas(ship) == {"Cabin 1.1": 12, "Medical 1.1": 20}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "gzip"])
def test_an_svg_in_any_encoding(tmp_path, encoding):
    body = svg_of([("Dining", box(0, 0, 9, 4)), ("T", Point(2, 2), "Бар")])
    text = f'<?xml version="1.0" encoding="{encoding}"?><svg>{body}</svg>'
    data = gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding)
    (path := tmp_path / "plan").write_bytes(data)
    assert areas(imported(path, unit="m")[0]) == {"Бар": 36}


def test_wkt_with_nested_collections_far_from_the_origin_is_a_walkable_area(tmp_path):
    floor = shapely.affinity.translate(box(0, 0, 20, 10) - box(5, 4, 9, 6), 5e5, 6e6)
    text = f"SRID=32632;GEOMETRYCOLLECTION (GEOMETRYCOLLECTION ({floor.wkt}), POINT EMPTY)\n"
    (path := tmp_path / "a.wkt").write_text(text + "POINT Z (500001 6000001 3)\n")
    ship, report = imported(path)
    assert (areas(ship), ship.bounds) == ({"Corridor 1.1": 192}, (0, 0, 20, 10))
    assert "moved to the origin" in report
    assert "Layer points (given no kind): 1" in report


def at_60_north(shape, longitude=5.0):
    """There a degree is 55,800 m to the east, and 111,412 m to the north."""
    moved = shapely.transform(shape, lambda xy: xy / (55_800, 111_412) + (longitude, 60))
    return shapely.transform(moved, lambda xy: (xy + 180) % 360 - 180)


@pytest.mark.parametrize("longitude", [5, 179.9999])
def test_openstreetmap_indoor_tags(tmp_path, longitude):
    tagged = [
        (box(0, 0, 20, 3), {"indoor": "corridor", "level": "-1;0"}),
        (box(20, 0, 23, 3), {"indoor": "room", "stairs": "yes", "level": "-1-0"}),
        (box(0, 3, 10, 9), {"indoor": "room", "room": "restaurant", "name": "Grill", "level": "0"}),
        (box(0, 3, 3, 7), {"indoor": "room", "room": "bedroom", "ref": "12", "level": "-1"}),
        (Point(1.5, 3), {"door": "hinged", "level": "-1", "repeat_on": "0"}),
        (box(-5, -5, 30, 12), {"building": "ship"}),
    ]
    features = [feature(at_60_north(shape, longitude), **tags) for shape, tags in tagged]
    ship, _ = imported(write_geojson(tmp_path / "a.geojson", features))
    assert ship.decks == (-1, 0)
    assert areas(ship, "cabin", "restaurant") == pytest.approx({"12": 12, "Grill": 60}, abs=0.02)
    assert faults(ship) == []


def test_web_mercator_is_not_taken_for_true_metres(tmp_path):
    y = 6_378_137 * math.asinh(math.tan(math.radians(60)))
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    lounge = feature(box(0, y, 40, y + 20), layer="lounge")
    ship, _ = imported(write_geojson(tmp_path / "a.geojson", [lounge], crs=crs))
    assert ship.bounds == pytest.approx((0, 0, 20, 10), abs=0.06)


@pytest.mark.parametrize("packing", ["zip", "folder", "files"])
def test_imdf(tmp_path, packing):
    def member(form, shape, key=None, **properties):
        return feature(at_60_north(shape), **properties) | {"feature_type": form, "id": key}

    files = {"level": [member("level", box(0, 0, 12, 8), f"L{n}", ordinal=n) for n in (2, 3)]}
    for level, use in (("L2", "foodservice"), ("L3", "theater")):
        units = {"walkway": box(0, 0, 9, 2), "stairs": box(9, 0, 12, 2), use: box(0, 2, 12, 8)}
        files.setdefault("unit", []).extend(
            member(
                "unit", shape, category=c, level_id=level, name={"fr": use} if c == use else None
            )
            for c, shape in units.items()
        )
        door = member("opening", LineString([(2, 2), (3, 2)]), level_id=level)
        files.setdefault("opening", []).append(door)
    paths = [write_geojson(tmp_path / f"{name}.geojson", found) for name, found in files.items()]
    with zipfile.ZipFile(tmp_path / "venue.imdf", "w") as archive:
        for path in paths:
            archive.write(path, path.name)
    ship, _ = imported(
        *{"zip": [tmp_path / "venue.imdf"], "folder": [tmp_path], "files": paths}[packing]
    )
    rooms = {(r.deck, r.kind, r.name) for r in ship.rooms if r.kind not in ("corridor", "stairs")}
    assert rooms == {(2, "restaurant", "foodservice"), (3, "leisure", "theater")}
    assert faults(ship) == []
    with pytest.raises(shipsim.InputError, match=r"level\.geojson"):
        imported(tmp_path / "unit.geojson")


def test_a_ship_file_passes_through_unchanged(tmp_path):
    before = shipsim.load_ship(path := write_ship(tmp_path / "a.geojson", ferry()))
    after, _ = imported(path)
    assert areas(after) == areas(before)
    properties = [
        {(r.name, r.deck, r.capacity, r.length_m) for r in s.rooms} for s in (before, after)
    ]
    assert properties[0] == properties[1]
    assert after.bounds == pytest.approx(before.bounds)


@pytest.mark.parametrize(
    ("name", "content", "text"),
    [
        ("a.dwg", "AC1032\0", "is a DWG drawing"),
        ("a.pdf", "%PDF-1.7", "is a PDF"),
        ("a.txt", "", "is not DXF, SVG, WKT or GeoJSON"),
        ("a.dxf", "0\nSECTION\n2\nENTITIES\n", "cut short"),
        ("a.svg", "<svg>\n<g></svg>", "line 2: this is not valid XML"),
        ("a.svg", "<html/>", "not SVG"),
        ("a.svg", '<svg><image href="a.png"/></svg>', "1 images.*must be traced"),
        ("a.wkt", "POINT (1 1)\nPOLYGON ((0 0, 1 x))", "line 2: this is not valid WKT"),
        ("a.json", json.dumps({"type": "Topology"}), "no lines or outlines"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, name, content, text):
    (tmp_path / name).write_text(content)
    with pytest.raises(shipsim.InputError, match=f"{name}.*{text}"):
        imported(tmp_path / name)
