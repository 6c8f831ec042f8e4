"""Counting what a PDF would draw, since PDFium unpacks a whole page before it says anything."""

import logging
import re
import zlib
from collections import Counter
from collections.abc import Sequence
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any

from pypdf import PdfReader
from pypdf.generic import StreamObject

from shipsim._base.errors import InputError
from shipsim._importing.formats.drawing import MAX_SHAPES, require_within_limits

MAX_PAGES = 500
MAX_INSTRUCTION_BYTES = 64 * 2**20

_PAINTING = re.compile(rb"(?<![^\s)\]>])(?:[SsfFBb]\*?|T[jJ]|sh|Do)(?![^\s/(\[<])")
_PLACING = re.compile(rb"(/[^\s/\[\]()<>]+)\s+Do\b")
_ESCAPE = re.compile(rb"#([0-9A-Fa-f]{2})")

# Without a handler, pypdf would print each flaw that it passes over.
logging.getLogger("pypdf").addHandler(logging.NullHandler())


def damaged(path: Path, why: str) -> InputError:
    """The error for a PDF that cannot be read."""
    return InputError(f"{path} is a PDF that is damaged: {why}. Download or export it again.")


def require_readable(path: Path, file: BytesIO, pages: Sequence[int]) -> None:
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
        raise damaged(path, f"page {number} cannot be unpacked") from None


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
