"""Files that are too large, that link to others, or that are damaged."""

import contextlib
import gzip
import json
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from drawings import (
    SMALL_DECK,
    areas,
    faults,
    feature,
    imported,
    new_dxf,
    small_deck,
    svg_of,
    write_dxf,
    write_geojson,
    write_svg,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, Point, Polygon, box

import shipsim
from shipsim._ship.geojson.collection import ship_to_geojson


def refused(path, text, **options):
    with pytest.raises(shipsim.InputError, match=text):
        imported(path, **options)


def test_file_size_counts_what_is_unpacked(tmp_path, monkeypatch):
    for module in ("shipsim._disk.reading", "shipsim._importing.formats.read"):
        monkeypatch.setattr(f"{module}.MAX_BYTES", 2**20)
    (tmp_path / "a.svgz").write_bytes(gzip.compress(b" " * 2**21))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("unit.geojson", " " * 2**21)
    refused(tmp_path / "a.svgz", "more than 1 MB")
    refused(tmp_path / "a.zip", "more than 1 MB")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.svg", "<svg>" + "<g>" * 101 + "</g>" * 101 + "</svg>"),
        ("a.svg", '<svg><g id="a"><use href="#a"/></g></svg>'),
        ("a.wkt", "GEOMETRYCOLLECTION (" * 50_000),
        ("a.json", '{"type": "GeometryCollection", "geometries": [' * 150 + "]}" * 150),
        ("a.json", "[" * 50_000),
    ],
    ids=range(5),
)
def test_deep_nesting(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    refused(tmp_path / name, "nests its")


def test_copies_of_copies_are_counted_before_they_are_made(tmp_path):
    levels = "".join(f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 10 + "</g>" for n in range(9))
    refused(write_svg(tmp_path / "a.svg", f'<path id="a0" d="M0,0h1"/>{levels}'), "500,000 shapes")
    document = new_dxf()
    document.blocks.new("A").add_line((0, 0), (1, 1))
    document.modelspace().add_blockref("A", (0, 0)).grid((30_000, 30_000), (1, 1))
    document.saveas(tmp_path / "a.dxf")
    refused(tmp_path / "a.dxf", "500,000 shapes")
    document.blocks.get("A").add_blockref("A", (0, 0))
    document.saveas(tmp_path / "a.dxf")
    refused(tmp_path / "a.dxf", "contains itself")


@pytest.mark.parametrize(
    ("entities", "uses"),
    [('<!ENTITY b "x"><!ENTITY a "&b;&b;">', 1), (f'<!ENTITY a "{"x" * 10_000}">', 1001)],
    ids=["nested", "repeated"],
)
def test_entity_expansion(tmp_path, entities, uses):
    path = write_svg(
        tmp_path / "a.svg", f"<text>{'&a;' * uses}</text>", f"<!DOCTYPE svg [{entities}]>"
    )
    refused(path, "entity 'a' goes past the limits")


def test_grid_cells(tmp_path, cli):
    (tmp_path / "a.wkt").write_text(box(0, 0, 1900, 1900).wkt)
    code, _, errors = cli("deck", "import", "a.wkt", "--out", "a.geojson")
    assert (code, "the limit is 20,000,000" in errors) == (2, True)
    assert not (tmp_path / "a.geojson").exists()


@pytest.fixture
def server():
    """A server of our own on the loopback address, and the requests that it got."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as listening:
        Thread(target=listening.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}", asked
        listening.shutdown()


def test_nothing_that_an_svg_links_to_is_opened(tmp_path, server):
    address, asked = server
    (tmp_path / "private.txt").write_text("PRIVATE")
    other = write_svg(tmp_path / "other.svg", '<rect id="r" x="20" width="3" height="4"/>')
    head = f"""<?xml-stylesheet href="{address}/a.css"?><!DOCTYPE svg SYSTEM "{address}/a.dtd" [
    <!ENTITY file SYSTEM "{(tmp_path / "private.txt").as_uri()}"><!ENTITY web SYSTEM "{address}/e">
    <!ENTITY % more SYSTEM "{address}/p"> %more;]>"""
    body = f"""<style>@import url({address}/b.css);</style><g id="Cabins">
    <rect width="3" height="4"/><text x="1" y="2">A1&file;&web;</text>
    <image href="{address}/a.png"/><use href="{other}#r"/><use href="{address}/a.svg#r"/></g>"""
    ship, report = imported(write_svg(tmp_path / "a.svg", body, head), unit="m")
    assert (areas(ship), asked) == ({"A1": 12}, [])
    assert "never fetched: 3" in report
    assert "Links to other files or to missing symbols: 2" in report


def test_nothing_that_a_dxf_links_to_is_opened(tmp_path, server):
    address, asked = server
    document = new_dxf(small_deck())
    document.add_xref_def(str(write_dxf(tmp_path / "b.dxf", [("Cabins", box(0, 6, 3, 9))])), "X")
    document.modelspace().add_blockref("X", (0, 0))
    document.modelspace().add_image(
        document.add_image_def(f"{address}/a.png", (9, 9)), (0, 0), (9, 9)
    )
    document.saveas(tmp_path / "a.dxf")
    ship, report = imported(tmp_path / "a.dxf")
    assert (areas(ship), asked) == (SMALL_DECK, [])
    assert "Linked or missing blocks" in report


def ship_or_clear_error(path, **options):
    with contextlib.suppress(shipsim.InputError):
        ship, _ = imported(path, **options)
        try:
            again = shipsim.load_ship(json.loads(ship_to_geojson(ship)))
        except shipsim.InputError as error:
            pytest.fail(f"The imported ship does not load: {error}")
        assert again.rooms == ship.rooms
        faults(ship)


number = st.one_of(
    st.integers(0, 12), st.integers(0, 12).map(lambda n: n + 0.003), st.floats(0, 12)
)
corner = st.tuples(number, number)
shape = st.one_of(
    st.tuples(number, number, number, number).map(lambda bounds: box(*bounds)),
    st.lists(corner, min_size=4, max_size=7).map(Polygon),
    st.lists(corner, min_size=2, max_size=5).map(LineString),
    corner.map(Point),
).filter(lambda shape: not shape.is_empty)
LAYERS = ["Cabins", "Dining", "Corridor", "Walls", "Doors", "Stairs", "Furniture", "Seats", "Misc"]
layer = st.tuples(st.sampled_from(["", "Deck 1 ", "Deck 2 "]), st.sampled_from(LAYERS)).map("".join)
OPTIONS = [
    {},
    {"room": ["2,2,6,6=work,deck=1"]},
    {"room": ["3,3=cabin,deck=1"]},
    {"stairs": ["4,4"]},
]


@settings(max_examples=80)
@given(
    st.lists(st.tuples(layer, shape), min_size=1, max_size=10),
    st.booleans(),
    st.sampled_from(OPTIONS),
)
def test_any_shapes_end_in_a_ship_or_a_clear_error(tmp_path_factory, things, derive, options):
    features = [feature(shape, layer=layer) for layer, shape in things]
    path = write_geojson(tmp_path_factory.getbasetemp() / "any.geojson", features)
    ship_or_clear_error(path, unit="m", corridors=derive, doors=derive, **options)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    curves = '<use href="#Doors" x="1" transform="rotate(9)"/>'
    curves += '<path d="M0,0 A2,2 0 0 1 4,0 C1,1 2,2 3,0z"/>'
    features = [feature(s, indoor="room", level="0;1", name="A") for _, s, *_ in small_deck()]
    (folder / "a.wkt").write_text("\n".join(shape.wkt for _, shape, *_ in small_deck()))
    paths = [
        write_dxf(folder / "a.dxf", small_deck()),
        write_svg(folder / "a.svg", svg_of(small_deck()) + curves, attributes='viewBox="0 0 9 9"'),
        write_geojson(folder / "a.geojson", features),
        folder / "a.wkt",
    ]
    return {path.suffix: (path, path.read_bytes()) for path in paths}


JUNK = [
    b"",
    b"-",
    b"9",
    b"e99",
    b"1e999",
    b"nan",
    b"null",
    b'"',
    b"[]",
    b"(",
    b",",
    b" ",
    b"\n",
    b"\xff",
    b"%",
]


@pytest.mark.parametrize("suffix", [".dxf", ".svg", ".geojson", ".wkt"])
@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.integers(0, 3000), st.integers(0, 4), st.sampled_from(JUNK)), max_size=3)
)
def test_a_damaged_file_ends_in_a_ship_or_a_clear_error(samples, suffix, changes):
    path, data = samples[suffix]
    start = max(data.find(b"ENTITIES"), 0)
    for place, cut, junk in changes:
        at = start + place % (len(data) - start)
        data = data[:at] + junk + data[at + cut :]
    path.write_bytes(data)
    ship_or_clear_error(path, unit="m", doors=True)


@pytest.mark.parametrize("links", [101, 995])
def test_a_chain_of_uses_counts_as_nesting(tmp_path, links):
    chain = "".join(f'<use id="u{n + 1}" href="#u{n}"/>' for n in range(links))
    body = f'<defs><rect id="u0" width="9" height="9"/>{chain}</defs><use href="#u{links}"/>'
    refused(write_svg(tmp_path / "a.svg", body), "nests its")
