"""Opening a PDF and drawing its pages, or saying why it cannot be read.

A page is measured in points from the lower left corner of what a viewer shows. What it would draw
is counted first, since PDFium unpacks a whole page before it says anything.
"""

import logging
import re
import zlib
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from ctypes import c_float, c_int
from functools import cached_property
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from pypdf import PdfReader
from pypdf.generic import StreamObject
from pypdfium2 import raw

from shipsim._base.errors import InputError
from shipsim._importing.affine import affine, applied
from shipsim._importing.formats.drawing import MAX_SHAPES, require_within_limits

_MAX_PAGES = 500
MAX_POINTS = 1_000_000
MAX_INSTRUCTION_BYTES = 64 * 2**20

_TAIL_BYTES = 4096
_FINE = 1000
_CRISP = raw.FPDF_RENDER_NO_SMOOTHPATH | raw.FPDF_RENDER_NO_SMOOTHTEXT
_PAINTING = re.compile(rb"(?<![^\s)\]>])(?:[SsfFBb]\*?|T[jJ]|sh|Do)(?![^\s/(\[<])")
_PLACING = re.compile(rb"(/[^\s/\[\]()<>]+)\s+Do\b")
_ESCAPE = re.compile(rb"#([0-9A-Fa-f]{2})")

# Without a handler, pypdf would print each flaw that it passes over.
logging.getLogger("pypdf").addHandler(logging.NullHandler())


class Page:
    """PDFium draws it, so crop boxes, clipping, forms and hidden layers count as in a viewer."""

    def __init__(self, page: pdfium.PdfPage, path: Path, number: int, name: str) -> None:
        self.handle, self.path, self.number, self.name = page, path, number, name
        self.size = np.array(page.get_size())
        self.from_user_space = self._view()
        self.paths: list[tuple[Any, np.ndarray]] = []
        self.texts: list[Any] = []
        self.pictures = 0
        members = (raw.FPDFPage_GetObject(page, i) for i in range(raw.FPDFPage_CountObjects(page)))
        self._sort(members, self.from_user_space)
        if sum(raw.FPDFPath_CountSegments(member) for member, _ in self.paths) > MAX_POINTS:
            raise InputError(
                f"{name} has more than {MAX_POINTS:,} points in its lines. Choose the pages of the "
                "deck plans with --pages, or save a copy without the artwork."
            )

    def _view(self) -> np.ndarray:
        x, y, corners = c_int(), c_int(), []
        width, height = (self.size.clip(1, 1e5) * _FINE).astype(int).tolist()
        for point in ((0, 0), (100, 0), (0, 100)):
            raw.FPDF_PageToDevice(self.handle, 0, 0, width, height, 0, *point, x, y)
            corners.append(np.array([x.value, height - y.value]) / _FINE)
        origin, along, up = corners
        return np.vstack([np.c_[(along - origin) / 100, (up - origin) / 100, origin], (0, 0, 1)])

    def _sort(self, members: Iterator[Any], outer: np.ndarray) -> None:
        for member in members:
            form = raw.FPDFPageObj_GetType(member)
            if form == raw.FPDF_PAGEOBJ_TEXT:
                self.texts.append(member)
            elif form == raw.FPDF_PAGEOBJ_IMAGE:
                raw.FPDFPageObj_SetIsActive(member, False)
                self.pictures += 1
            elif form == raw.FPDF_PAGEOBJ_PATH:
                self.paths.append((member, outer))
            elif form == raw.FPDF_PAGEOBJ_FORM:
                inside = range(raw.FPDFFormObj_CountObjects(member))
                found = (raw.FPDFFormObj_GetObject(member, i) for i in inside)
                self._sort(found, outer @ _matrix(member))

    def render(self, to_pixels: np.ndarray, size: Any, text: bool = False) -> np.ndarray:
        """Unblended colours by x and y, with no pictures."""
        for member in self.texts:
            raw.FPDFPageObj_SetIsActive(member, text)
        width, height = (max(int(side), 1) for side in np.ceil(size))
        bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRx)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        downward = affine(shift=(0, self.size[1])) @ np.diag([1, -1, 1])
        matrix = raw.FS_MATRIX(*(to_pixels @ downward)[:2].T.ravel())
        clip = raw.FS_RECTF(0, 0, width, height)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, self.handle, matrix, clip, _CRISP)
        for member in self.texts:
            raw.FPDFPageObj_SetIsActive(member, True)
        return np.ascontiguousarray(bitmap.to_numpy()[:, :, 2::-1].swapaxes(0, 1))

    @cached_property
    def segments(self) -> np.ndarray:
        """The two ends of every straight piece of a path, whether it shows or not."""
        found, x, y = [np.empty((0, 2, 2))], c_float(), c_float()
        for path, outer in self.paths:
            ends, last = [], (0.0, 0.0)
            for index in range(raw.FPDFPath_CountSegments(path)):
                segment = raw.FPDFPath_GetPathSegment(path, index)
                raw.FPDFPathSegment_GetPoint(segment, x, y)
                if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_LINETO:
                    ends.append((last, (x.value, y.value)))
                last = (x.value, y.value)
            if ends:
                found.append(applied(outer @ _matrix(path), ends))
        segments = np.concatenate(found)
        return segments[np.isfinite(segments).all(axis=(1, 2))]


def read_pages(path: Path, data: bytes, numbers: Collection[int] = ()) -> Iterator[Page]:
    """The pages with these numbers, or all of them."""
    if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-_TAIL_BYTES:]:
        raise _damaged(path, "it is cut short")
    try:
        document = pdfium.PdfDocument(data)
        if len(document) > _MAX_PAGES:
            raise InputError(
                f"{path} has {len(document):,} pages, and the limit is {_MAX_PAGES}. Save a copy "
                "with only the pages of the deck plans."
            )
        if max(numbers, default=0) > len(document):
            raise InputError(f"--pages: {path} has only {len(document)} page(s).")
        chosen = sorted(numbers or range(1, len(document) + 1))
        # A copy has its index mended, and is not encrypted.
        document.save(copy := BytesIO(), flags=raw.FPDF_REMOVE_SECURITY)
        _require_readable(path, copy, chosen)
        for number in chosen:
            name = f"{path.name}, page {number}" if len(document) > 1 else path.name
            yield Page(document[number - 1], path, number, name)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(
                f"{path} is locked. Open it with its password, and save a copy without one."
            ) from None
        raise _damaged(path, "its pages cannot be found") from None


def _matrix(member: Any) -> np.ndarray:
    raw.FPDFPageObj_GetMatrix(member, m := raw.FS_MATRIX())
    return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]])


def _damaged(path: Path, why: str) -> InputError:
    """The error for a PDF that cannot be read."""
    return InputError(f"{path} is a PDF that is damaged: {why}. Download or export it again.")


def _require_readable(path: Path, file: BytesIO, pages: Sequence[int]) -> None:
    """Refuse pages that are damaged, or that would take too long to draw."""
    tally, shapes, size, number = _Tally(path), 0, 0, pages[0]
    try:
        reader = PdfReader(file)
        for number in pages:
            page = reader.pages[number - 1]
            content = _member(page, "/Contents") or []
            streams = content if isinstance(content, list) else [content]
            more = tally.count([s.get_object() for s in streams], _member(page, "/Resources"), 0)
            shapes, size = shapes + more[0], size + more[1]
            tally.require(shapes, size)
    except InputError:
        raise
    except Exception:  # pypdf meets a damaged file with errors of every type.
        raise _damaged(path, f"page {number} cannot be unpacked") from None


class _Tally:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._forms: dict[int, tuple[int, int]] = {}

    def require(self, shapes: int, size: int) -> None:
        if shapes > MAX_SHAPES:
            raise InputError(
                f"{self._path} holds more than {MAX_SHAPES:,} shapes, counting each copy of a "
                "form. Choose the pages of the deck plans, with --pages."
            )
        if size > MAX_INSTRUCTION_BYTES:
            raise InputError(
                f"{self._path} unpacks to more than {MAX_INSTRUCTION_BYTES // 2**20} MB of drawing "
                "instructions. Choose the pages of the deck plans, with --pages."
            )

    def count(self, streams: list[Any], resources: Any, depth: int) -> tuple[int, int]:
        """The shapes and the bytes, with every copy of a form counted."""
        require_within_limits(self._path, depth=depth)
        data = b""
        for stream in streams:
            data += _unpacked(stream) + b"\n"
            self.require(0, len(data))
        shapes, size = sum(1 for _ in islice(_PAINTING.finditer(data), MAX_SHAPES + 1)), len(data)
        self.require(shapes, size)
        for name, copies in Counter(_PLACING.findall(data)).items():
            plain = _ESCAPE.sub(lambda code: bytes([int(code[1], 16)]), name)
            form = _member(_member(resources, "/XObject"), plain.decode(errors="replace"))
            if _member(form, "/Subtype") == "/Form":
                if id(form) not in self._forms:
                    own = _member(form, "/Resources") or resources
                    self._forms[id(form)] = self.count([form], own, depth + 1)
                shapes += copies * self._forms[id(form)][0]
                size += copies * self._forms[id(form)][1]
                self.require(shapes, size)
        return shapes, size


def _member(table: Any, key: str) -> Any:
    return table[key] if isinstance(table, dict) and key in table else None


def _unpacked(stream: StreamObject) -> bytes:
    """Both libraries would pass over a damaged stream, and show a part of the page."""
    if _member(stream, "/Filter") not in ("/FlateDecode", ["/FlateDecode"]):
        return stream.get_data()
    packed, unpacker = StreamObject.get_data(stream), zlib.decompressobj()
    data = unpacker.decompress(packed, MAX_INSTRUCTION_BYTES + 1)
    if packed and not unpacker.eof and len(data) <= MAX_INSTRUCTION_BYTES:
        raise EOFError
    return data
