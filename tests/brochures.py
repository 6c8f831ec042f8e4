"""A small ship of our own as a PDF brochure, in the styles that publishers use."""

import math
import zlib
from dataclasses import dataclass

LENGTH_M = 64
CABINS = [f"5{number:02}" for number in range(1, 21)]
"""On deck 5, each 3 by 5 m. Deck 4 has the public rooms."""
HULL = [(0, 0), (54, 0), (64, 6), (64, 10), (54, 16), (0, 16)]


@dataclass(frozen=True)
class Style:
    paper: str = "ffffff"
    floor: str = "ffffff"
    shade: str = "d9d9d9"
    cabin: str = "99ccff"
    venue: str | None = None
    ink: str = "000000"
    text: str = "000000"
    wall_m: float = 0.25
    hull_m: float = 0.6
    doors: bool = True
    dividers: bool = True
    lift: str = "E"
    """Its label, `cross` for a crossed box, or nothing for no lifts."""
    stairs: bool = True
    prefix: str = ""
    upright_numbers: bool = True
    titles: bool = True
    plates: str | None = None
    """The colour of a patch behind each cabin's number."""


def pdf_of(pages, forms=(), catalog=""):
    """Pages are (content, entries of the page). Forms are /X0 on, and /Off is a hidden layer."""

    def stream(entries, content):
        packed = zlib.compress(content.encode("cp1252"))
        head = f"<<{entries}/Filter/FlateDecode/Length {len(packed)}>>stream\n"
        return head.encode() + packed + b"\nendstream"

    first = 7 + len(forms)
    kids = " ".join(f"{first + 2 * n} 0 R" for n in range(len(pages)))
    placed = "".join(f"/X{n} {7 + n} 0 R" for n in range(len(forms)))
    objects = [
        f"<</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[4 0 R]/D<</OFF[4 0 R]>>>>{catalog}>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
        "<</Type/OCG/Name(Old)>>",
        f"<</Font<</F 3 0 R>>/Properties<</Off 4 0 R>>/XObject<</Photo 6 0 R{placed}>>>>",
        stream("/Subtype/Image/Width 2/Height 2/ColorSpace/DeviceGray/BitsPerComponent 8", "0z z"),
        *(stream("/Subtype/Form/BBox[-999 -999 999 999]/Resources 5 0 R", form) for form in forms),
    ]
    for n, (content, entries) in enumerate(pages):
        page = f"<</Type/Page/Parent 2 0 R/Resources 5 0 R/Contents {first + 2 * n + 1} 0 R"
        objects += [f"{page}{entries}>>", stream("", content)]
    data, index = b"%PDF-1.6\n", f"xref\n0 {len(objects) + 1}\n{0:010} 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(data):010} 00000 n \n"
        body = body if isinstance(body, bytes) else body.encode()
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    end = f"trailer<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(data)}\n%%EOF\n"
    return data + (index + end).encode()


def rgb(colour):
    return " ".join(f"{part / 255:.4f}" for part in bytes.fromhex(colour))


def fill(colour, left, bottom, right, top):
    return f"{rgb(colour)} rg {left} {bottom} {right - left} {top - bottom} re f\n"


def line(*points, end="S"):
    return " ".join(f"{x} {y} {'l' if n else 'm'}" for n, (x, y) in enumerate(points)) + f" {end}\n"


def text(words, x, y, size=1.2, upright=False, colour="000000"):
    """About centred on a point."""
    back, down = 0.29 * size * len(words), 0.35 * size
    place = f"0 1 -1 0 {x + down} {y - back}" if upright else f"1 0 0 1 {x - back} {y - down}"
    return f"BT {rgb(colour)} rg /F {size} Tf {place} Tm ({words}) Tj ET\n"


def placed(content, scale=4, x=0, y=0, degrees=0):
    cos, sin = (scale * f(math.radians(degrees)) for f in (math.cos, math.sin))
    return f"q {cos:.6f} {sin:.6f} {-sin:.6f} {cos:.6f} {x} {y} cm\n{content}Q\n"


def room(style, left, right, door_y, back_y, door_m=0.9):
    """Walls, with a gap in the one at `door_y`."""
    middle, half = (left + right) / 2, door_m / 2 * style.doors
    corners = [(left, door_y), (left, back_y), (right, back_y), (right, door_y)]
    return line((middle - half, door_y), *corners, (middle + half, door_y))


def deck(number, style=Style(), extra=""):
    """In metres. A lobby crosses the ship from x = 22 to 28, with two lifts and the stairs."""

    def label(words, x, y, **more):
        return text(words, x, y, colour=style.text, **more)

    drawn = f"{rgb(style.shade)} rg " + line(*HULL, end="f") + fill(style.floor, 22, 0, 28, 16)
    walls = (
        f"{rgb(style.ink)} RG {style.wall_m} w\n" + line((22, 7), (22, 0)) + line((22, 9), (22, 16))
    )
    walls += line((28, 7), (28, 0)) + line((28, 9), (28, 16))
    words = text(f"Deck {number}", 8, 19, size=2.4) * style.titles
    if number == 4:
        drawn += fill(style.venue or style.floor, 0, 0, 22, 16) + fill(style.floor, 28, 0, 54, 9)
        drawn += fill(style.venue or style.floor, 38, 0, 54, 16) + fill(style.floor, 28, 9, 32, 13)
        walls += room(style, 28, 32, 9, 13) + line((32, 9), (38, 9), (38, 16))
        walls += line((54, 0), (54, 16)) + line((38, 0), (38, 3)) + line((38, 6), (38, 9))
        words += label("MAIN DINING", 11, 8.8) + label("ROOM", 11, 7.3) + label("WC", 30, 11)
        words += label("Royal Theatre", 46, 8) + label("Quayside", 33, 4)
    else:
        drawn += fill(style.floor, 7, 7, 43, 9)
        for index, name in enumerate(CABINS):
            left = (7 if index < 10 else 13) + 3 * (index // 2)
            door_y, back_y = (9, 14) if index % 2 else (7, 2)
            drawn += fill(style.cabin, left, min(door_y, back_y), left + 3, max(door_y, back_y))
            walls += room(style, left, left + 3, door_y, back_y) * style.dividers
            middle = (left + 1.5, (door_y + back_y) / 2)
            if style.plates:
                drawn += fill(style.plates, left + 1, middle[1] - 1.1, left + 2, middle[1] + 1.1)
            words += label(style.prefix + name, *middle, size=1, upright=style.upright_numbers)
        # A symbol in a cabin, and another in the corridor.
        walls += (
            "0.1 w 7.6 2.5 0.7 0.7 re S\n" + line((35, 7.7), (35, 8.3)) + line((34.7, 8), (35.3, 8))
        )
        walls += f"{style.wall_m} w\n"
    for left in (22, 25) if style.lift else ():
        walls += room(style, left, left + 3, 3, 0)
        if style.lift == "cross":
            walls += line((left, 0), (left + 3, 3)) + line((left, 3), (left + 3, 0))
        else:
            words += label(style.lift, left + 1.5, 1.6, size=1)
    walls += f"0.1 w {rgb(style.text)} RG\n"
    walls += "".join(line((23, 12 + n / 2), (27, 12 + n / 2)) for n in range(7)) * style.stairs
    hull = f"{rgb(style.text)} RG {style.hull_m} w " + line(*HULL, end="s") if style.hull_m else ""
    return drawn + walls + hull + words + extra


def sheet(style=Style(), extra=""):
    """Both decks on a page of 300 by 220 points, with `extra` drawn on deck 5."""
    page = fill(style.paper, 0, 0, 300, 220) + placed(deck(5, style, extra), x=20, y=120)
    return page + placed(deck(4, style), x=31, y=15)


def write_pdf(path, *pages, forms=()):
    """A page is its content, or that with its entries."""
    whole = [(page, "/MediaBox[0 0 300 220]") if isinstance(page, str) else page for page in pages]
    path.write_bytes(pdf_of(whole, forms))
    return path
