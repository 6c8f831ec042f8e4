"""The same ship comes out however it was drawn."""

import pytest
from drawings import (
    SMALL_DECK,
    areas,
    faults,
    imported,
    small_deck,
    write_dxf,
    write_svg,
)
from shapely.affinity import affine_transform, translate

import shipsim
from shipsim._ship.layout import Layout

DXF_CODES = {"m": (1, 6), "mm": (1000, 4), "ft": (1 / 0.3048, 2)}


def redrawn(things, per_metre, mirror=1, shift=(0, 0)):
    matrix = (mirror * per_metre, 0, 0, per_metre, *shift)
    return [(layer, affine_transform(shape, matrix), *text) for layer, shape, *text in things]


@pytest.mark.parametrize("unit", DXF_CODES)
@pytest.mark.parametrize(("mirror", "shift"), [(1, (0, 0)), (-1, (0, 0)), (1, (-4e6, 7e7))])
@pytest.mark.parametrize("derived", [False, True])
def test_units_shifts_and_mirrors(tmp_path, unit, mirror, shift, derived):
    per_metre, code = DXF_CODES[unit]
    deck = [thing for thing in small_deck() if not derived or thing[0] not in ("Corridor", "Doors")]
    things = redrawn(deck, per_metre, mirror, shift)
    flags = {"corridors": derived, "doors": derived}
    for ship, _ in (
        imported(write_dxf(tmp_path / "a.dxf", things, code), **flags),
        imported(write_svg(tmp_path / "a.svg", things), unit=unit, **flags),
        imported(tmp_path / "a.svg", length=16, **flags),
    ):
        # The derived corridor is the triangle between the cabins and the mess, less its tip.
        assert areas(ship) == SMALL_DECK | ({"Corridor 1.1": 8.7} if derived else {})
        assert ship.bounds == (0, 0, 16, 6)


@pytest.mark.parametrize("ending", [b"\r\n", b"\r", b"  \n"])
def test_the_ends_of_a_dxfs_lines_do_not_matter(tmp_path, ending):
    path = write_dxf(tmp_path / "a.dxf", small_deck())
    path.write_bytes(b"".join(line + ending for line in path.read_bytes().splitlines()))
    assert areas(imported(path)[0]) == SMALL_DECK


@pytest.mark.parametrize(("per_metre", "code", "read"), [(1, 4, "m"), (1000, 6, "mm")])
def test_a_unit_that_cannot_be_right_is_corrected_aloud(tmp_path, per_metre, code, read):
    ship, report = imported(write_dxf(tmp_path / "a.dxf", redrawn(small_deck(), per_metre), code))
    assert areas(ship) == SMALL_DECK
    assert f"It was read in {read}, which makes it 16.0 m long" in report.split("Repaired:")[1]


def test_a_unit_that_cannot_be_told_is_asked_for(tmp_path):
    with pytest.raises(shipsim.InputError, match=r"names no unit.*32\.0 m with --unit cm"):
        imported(write_dxf(tmp_path / "a.dxf", redrawn(small_deck(), 200), 0))
    with pytest.raises(shipsim.InputError, match=r"no scale.*--length"):
        imported(write_svg(tmp_path / "a.svg", small_deck(), attributes='width="297mm"'))


def test_cabins_of_an_unlikely_size_cast_doubt_on_the_scale(tmp_path):
    _, report = imported(write_dxf(tmp_path / "a.dxf", redrawn(small_deck(), 1 / 0.3048)))
    assert "A typical cabin has 129.2 m2. Check the scale" in report


@pytest.mark.parametrize(("write", "suffix"), [(write_dxf, "dxf"), (write_svg, "svg")])
@pytest.mark.parametrize(
    "name", ["river-cruiser", pytest.param("diamond-princess", marks=pytest.mark.slow)]
)
def test_a_bundled_ship_survives_a_round_trip(tmp_path, write, suffix, name):
    before = shipsim.load_ship(name)
    things = [(f"Deck {r.deck} {r.kind}", r.polygon) for r in before.rooms]
    things += [(f"Deck {r.deck} text", r.polygon.point_on_surface(), r.name) for r in before.rooms]
    things += [(f"Deck {d.deck} doors", d.line) for d in before.doors]
    things += [(f"Deck {o.deck} obstacles", o.shape) for o in before.obstacles]
    things += [(f"Deck {s.deck} seats", s.point) for s in before.seats]
    kinds = {room.kind for room in before.rooms}
    layers = [f"* {kind}={kind}" for kind in kinds]
    layers += [f"* {kind}s={kind}" for kind in ("door", "obstacle", "seat")]
    named = {"layer": layers} if "lift" in kinds else {}  # Lifts and toilets are never guessed.
    after, report = imported(write(tmp_path / f"a.{suffix}", things), unit="m", **named)

    rooms = {(room.deck, room.kind, room.name): room.polygon for room in after.rooms}
    assert len(after.rooms) == len(before.rooms)
    for room in before.rooms:
        back = translate(rooms[room.deck, room.kind, room.name], *before.bounds[:2])
        assert back.hausdorff_distance(room.polygon) < 0.002
    for part in ("doors", "obstacles", "seats"):
        assert len(getattr(after, part)) == len(getattr(before, part))
    assert len(Layout(after).grid.floor) == len(Layout(before).grid.floor)
    assert (faults(after), "Left out" in report) == ([], False)
