"""Telling a drawing's format from its content, and handing it to that format's reader.

In every format, labels that are written as one text for each line are then joined.
"""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import KDTree

from shipsim._base.errors import InputError
from shipsim._disk.reading import MAX_BYTES, read_bytes, read_text, text_of
from shipsim._importing.formats.drawing import Drawing, Item
from shipsim._importing.formats.gis import WKT_START, read_geojson, read_wkt
from shipsim._importing.words import is_cabin_number, is_measure

TRACE_OR_MAKE = (
    "Find a PDF whose text can be selected, trace the plan as SVG or DXF, or make a ship of the "
    "same size with `shipsim deck make`."
)

_PICTURE = re.compile(
    rb"(?s)\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|BM.{4}\0{4}|RIFF.{4}WEBP|.{4}ftyp"
)
_PDF_HEAD_BYTES = 1024

_LEADING = (0.9, 2.3)
"""From one line to the next, in heights of the letters."""
_LETTER = 0.3
"""Half its width, in the same."""


def is_brochure(paths: Sequence[Path]) -> bool:
    """Whether all the files are PDF."""
    return all(not path.is_dir() and _is_pdf(read_bytes(path)) for path in paths)


def _is_pdf(data: bytes) -> bool:
    head = data[:_PDF_HEAD_BYTES]
    return b"%PDF-" in head and not head.lstrip().startswith((b"<", b"{", b"PK"))


def read_drawings(paths: Sequence[Path]) -> list[Drawing]:
    """A drawing for each file, in order. An IMDF archive or folder makes one drawing."""
    drawings: dict[int, Drawing] = {}
    texts: list[tuple[int, Path, str]] = []
    for number, path in enumerate(paths):
        if path.is_dir() and (members := sorted(path.glob("*.geojson"))):
            texts += [(number, file, read_text(file)) for file in members]
            continue
        data = read_bytes(path)
        if data.startswith(b"PK\x03\x04"):
            texts += [(number, member, text) for member, text in _unzipped(path, data)]
        elif isinstance(found := _read(path, data), str):
            texts.append((number, path, found))
        else:
            drawings[number] = found
    for (number, *_), part in zip(texts, read_geojson([t[1:] for t in texts]), strict=True):
        if (whole := drawings.setdefault(number, part)) is not part:
            whole.items += part.items
            whole.unread += part.unread
        whole.path = paths[number]
    for drawing in drawings.values():
        _join_lines(drawing)
        if all(item.text for item in drawing.items):
            unread = "".join(f" Left out: {n:,} {what}." for what, n in drawing.unread.items())
            raise InputError(
                f"{drawing.path} has no lines or outlines.{unread} Give a plan that is drawn as "
                "shapes; a scanned picture must be traced first. Or use `shipsim deck make`."
            )
    return [drawings[number] for number in sorted(drawings)]


def _read(path: Path, data: bytes) -> Drawing | str:
    """GeoJSON comes back as text."""
    head = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    suffix = path.suffix.lower()
    if head.startswith(b"AC10"):
        raise InputError(
            f"{path} is a DWG drawing. Save it as DXF from a CAD program, or make a ship of the "
            "same size with `shipsim deck make`."
        )
    if _PICTURE.match(data):
        raise InputError(f"{path} is a picture, which cannot be read. {TRACE_OR_MAKE}")
    if _is_pdf(data):
        raise InputError(f"{path} is a PDF, and other files are not. Give only PDF files, or none.")
    if suffix == ".pdf":
        raise InputError(f"{path} is not a PDF, in spite of its name. Download it again.")
    if head.startswith(b"<"):
        from shipsim._importing.formats.svg import read_svg

        return read_svg(path, data)
    if head.startswith((b"{", b"[")):
        return text_of(data, path)
    if suffix == ".dxf" or re.match(rb"AutoCAD Binary DXF|0\s+SECTION|999\s", head):
        from shipsim._importing.formats.dxf import read_dxf

        if data.startswith((b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf")):
            data = text_of(data, path).encode()
        return read_dxf(path, data)
    if suffix == ".wkt" or WKT_START.match(head.decode("latin-1")):
        return read_wkt(path, text_of(data, path))
    remedy = "Export it as one." if data else "It is empty, so download or export it again."
    raise InputError(f"{path} is not DXF, SVG, WKT or GeoJSON, nor a PDF. {remedy}")


def _unzipped(path: Path, data: bytes) -> Iterator[tuple[Path, str]]:
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".geojson")
                and "__MACOSX" not in member.filename
            ]
            if not members:
                raise InputError(f"{path} holds no .geojson files. Unpack it, and name the plans.")
            if sum(member.file_size for member in members) > MAX_BYTES:
                raise InputError(
                    f"{path} unpacks to more than {MAX_BYTES // 2**20} MB. Check that it is the "
                    "right file."
                )
            for member in members:
                with archive.open(member) as file:
                    inside = Path(f"{path}/{member.filename}")
                    yield inside, text_of(file.read(member.file_size), inside)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(f"{path}: this zip file is damaged or locked. Pack it again.") from None


def _join_lines(drawing: Drawing) -> None:
    """Add each line of words to the one above it. Numbers and sizes stay apart."""
    lines = [item for item in drawing.items if _is_words(item)]
    if len(lines) < 2:
        return
    points = shapely.get_coordinates([line.shape for line in lines])
    neighbours = KDTree(points).query(points, min(len(lines), 6))[1]
    above: dict[int, int] = {}
    for index, line in enumerate(lines):
        up = np.array(line.height) / np.square(line.height).sum()
        for other in neighbours[index].tolist():
            step, next_line = points[index] - points[other], lines[other]
            aside = abs(step[0] * up[1] - step[1] * up[0])
            if (
                (next_line.layers, next_line.hidden) == (line.layers, line.hidden)
                and next_line.page == line.page
                and np.hypot(*np.subtract(line.height, next_line.height)) * np.hypot(*up) < 0.2
                and _LEADING[0] < step @ up < _LEADING[1]
                and aside < _LETTER * max(len(line.text), len(next_line.text))
                and other not in above
            ):
                above[other] = index
                break
    below = {upper: lower for lower, upper in above.items()}
    for first in below.keys() - above.keys():
        index = first
        while (index := below.get(index, -1)) >= 0:
            lines[first].text += f" {lines[index].text}"
    gone = {id(lines[index]) for index in above}
    drawing.items = [item for item in drawing.items if id(item) not in gone]


def _is_words(item: Item) -> bool:
    plain = len(item.text) > 1 and not (is_cabin_number(item.text) or is_measure(item.text))
    return plain and 1e-9 < np.hypot(*item.height) < 1e12
