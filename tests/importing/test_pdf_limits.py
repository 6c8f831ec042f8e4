"""PDF files that are too large, damaged or locked, or that show no plan."""

import random
import zlib
from io import BytesIO

import pytest
from brochures import LENGTH_M, Style, deck, fill, line, pdf_of, placed, sheet, text, write_pdf
from drawings import faults, imported, small_deck, write_dxf
from pypdf import PdfWriter

import shipsim

BOX = "0 0 9 9 re f\n"


def refused(path, text, **options):
    with pytest.raises(shipsim.InputError, match=text):
        imported(path, **{"length": LENGTH_M} | options)


def locked(path, password):
    writer = PdfWriter(clone_from=BytesIO(pdf_of([(sheet(), "/MediaBox[0 0 300 220]")])))
    writer.encrypt(password, "owner", algorithm="RC4-128")
    writer.write(path)
    return path


def test_too_many_pages(tmp_path):
    refused(write_pdf(tmp_path / "a.pdf", *[""] * 501), "501 pages, and the limit is 500")


def test_copies_of_forms_are_counted_before_they_are_made(tmp_path):
    forms = [BOX * 10, *(f"/X{n} Do\n" * 10 for n in range(12))]
    refused(write_pdf(tmp_path / "a.pdf", "/X12 Do", forms=forms), "more than 500,000 shapes")
    refused(write_pdf(tmp_path / "a.pdf", "/X0 Do", forms=["/X0 Do"]), "contains itself")


def test_instructions_are_counted_as_they_unpack(tmp_path, monkeypatch):
    monkeypatch.setattr("shipsim._importing.pdf.document.MAX_INSTRUCTION_BYTES", 2**20)
    refused(write_pdf(tmp_path / "a.pdf", " " * 2**21), "more than 1 MB of drawing")


@pytest.mark.parametrize("limit", ["text.MAX_LETTERS", "document.MAX_POINTS"])
def test_too_much_on_one_page(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(f"shipsim._importing.pdf.{limit}", 50)
    refused(write_pdf(tmp_path / "a.pdf", sheet()), "more than 50 (letters|points)")


def test_a_locked_file(tmp_path):
    refused(locked(tmp_path / "a.pdf", "secret"), "a.pdf is locked")


@pytest.mark.slow
def test_a_file_that_only_forbids_changes_is_read(tmp_path):
    assert imported(locked(tmp_path / "a.pdf", ""), length=LENGTH_M)[0].decks == (4, 5)


def test_a_damaged_file_never_gives_a_part_of_the_ship(tmp_path):
    data = write_pdf(path := tmp_path / "a.pdf", sheet()).read_bytes()
    middle = data.index(zlib.compress(sheet().encode())) + 900
    for damaged, why in (
        (data[:middle], "it is cut short"),
        (data[:middle] + b"\0" * 8 + data[middle + 8 :], "page 1 cannot be unpacked"),
        (b"%PDF-1.4\n%%EOF\n", "its pages cannot be found"),
    ):
        path.write_bytes(damaged)
        refused(path, f"a.pdf is a PDF that is damaged: {why}")


@pytest.mark.parametrize(
    ("page", "why"),
    [
        (placed("/Photo Do\n", 200), "is a scan or a picture"),
        (placed("/Photo Do\n", 200) + "3 Tr " + text("501", 50, 50, 9), "is a scan or a picture"),
        ("".join(line((n, 0), (n, 99)) for n in range(20)), "has no text"),
        ("", "shows no drawing"),
        (BOX * 20 + text("Our fares", 99, 99, 30), "shows no deck"),
    ],
    ids=range(5),
)
def test_a_file_with_no_plan_is_refused_with_a_way_forward(tmp_path, page, why):
    refused(write_pdf(tmp_path / "a.pdf", page), f"a.pdf {why}.*`shipsim deck make`")


@pytest.mark.parametrize("head", [b"\xff\xd8\xff\xe0", b"\x89PNG", b"II*\0", b"AC1032"])
def test_so_is_a_picture_or_a_dwg(tmp_path, head):
    (tmp_path / "plan").write_bytes(head + bytes(20))
    refused(tmp_path / "plan", "is a (picture|DWG).*`shipsim deck make`")


def test_a_pdf_goes_with_no_other_format(tmp_path):
    drawing = write_dxf(tmp_path / "a.dxf", small_deck())
    with pytest.raises(shipsim.InputError, match="Give only PDF files"):
        imported(drawing, write_pdf(tmp_path / "a.pdf", ""))
    refused(drawing, "chooses the pages of a PDF", pages="1")


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"pages": "2"}, "has only 1 page"),
        ({"pages": "3-1"}, "such as 2,5-8"),
        ({"shift": ["5=1"]}, "write DECK=X,Y"),
        ({"crew": -1}, "give the number of crew"),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in [
                ({"length": None}, "no scale. Give .* --length. It looks to be about 6"),
                ({"length": 6400}, "it is 6,400 by"),
                ({"deck": [1]}, r"2 deck\(s\) and 1 --deck"),
                ({"deck": [1, 1]}, "both show deck 1"),
                ({"shift": ["9=1,0"]}, "no deck 9. Choose from: 4, 5"),
                ({"label": ["Quaysde=leisure"]}, "Did you mean 'Quayside'"),
                ({"layer": ["Cabins=cabin"]}, "The colours are #"),
                ({"stairs": ["60,8"]}, "stairs need open floor"),
                ({"room": ["9,9=work"]}, "say which deck"),
                ({"room": ["90,9=work,deck=4"]}, "off the deck"),
            ]
        ),
    ],
)
def test_a_wrong_option_names_the_remedy(tmp_path, options, why):
    refused(write_pdf(tmp_path / "a.pdf", sheet()), why, **options)


def scribble(rng):
    x, y, colour = rng.uniform(-5, 70), rng.uniform(-5, 20), f"{rng.getrandbits(24):06x}"
    there = (x + rng.uniform(-20, 20), y + rng.uniform(-12, 12))
    words = ["E", "WC", "501", "7", "Pool", "Buffet", "Stairs", "Lobby", "Deck 2", "Suite", "Zzz"]
    return rng.choice(
        [
            fill(rng.choice([colour, "ffffff"]), x, y, *there),
            f"0 G {rng.uniform(0, 2):.2f} w " + line((x, y), there),
            text(rng.choice(words), x, y, rng.choice([0.01, 1, 1, 3, 40]), rng.random() < 0.5),
        ]
    )


def seeds(fast, slow):
    return [*range(fast), *(pytest.param(n, marks=pytest.mark.slow) for n in range(fast, slow))]


def ship_or_clear_error(path, **options):
    try:
        ship, _ = imported(path, **options)
    except shipsim.InputError as error:
        assert "not a usable ship" not in str(error)
        assert path.name in str(error) or "--" in str(error)
    else:
        assert shipsim.load_ship(ship).rooms
        assert not [fault for fault in faults(ship) if "no way" in fault and len(ship.rooms) > 3]


@pytest.mark.parametrize("seed", seeds(1, 30))
def test_any_scribbles_end_in_a_ship_or_a_clear_error(tmp_path, seed):
    rng = random.Random(seed)
    style = Style(
        doors=rng.random() < 0.5, lift=rng.choice(["E", "cross", ""]), stairs=seed % 3 > 0
    )
    decks = [
        deck(n, style, "".join(scribble(rng) for _ in range(rng.randrange(25)))) for n in (4, 5)
    ]
    pages = [placed(d, rng.uniform(2.5, 3), 150, 110, rng.choice([0, 90, 180, 33])) for d in decks]
    path = write_pdf(tmp_path / "a.pdf", *((page, "/MediaBox[-60 -99 360 320]") for page in pages))
    ship_or_clear_error(path, length=rng.choice([20, 64, 64, 120]), crew=rng.choice([0, 15]))


@pytest.mark.parametrize("seed", seeds(2, 40))
def test_any_damage_ends_in_a_ship_or_a_clear_error(tmp_path, seed):
    """Even seeds damage the file, and odd ones the instructions inside it."""
    rng, page = random.Random(seed), placed(deck(5), x=20, y=20)
    data = page.encode() if seed % 2 else write_pdf(tmp_path / "a.pdf", page).read_bytes()
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) if seed % 2 else 900)
        junk = rng.choice(
            [b"", b"-", b"99999999999", b"0", b"(", b"Q ", b" cm ", b">>", b"/", b"["]
        )
        data = data[:at] + junk + data[at + rng.randrange(6) :]
    path = write_pdf(tmp_path / "a.pdf", data.decode("latin-1") if seed % 2 else "")
    if not seed % 2:
        path.write_bytes(data)
    ship_or_clear_error(path, length=LENGTH_M)
