"""The letters that a page shows. Its text may hold others: hidden, clipped or painted over."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_double, c_uint, c_void_p, cast
from typing import Any, NamedTuple

import numpy as np
from pypdfium2 import raw

from shipsim._base.errors import InputError
from shipsim._importing.affine import affine, applied
from shipsim._importing.pdf.page import Page

MAX_LETTERS = 100_000

_LETTER_PIXELS = 12
_MOST_PIXELS = 16e6
_MARK = 0x510000
"""The first of the colours that tell texts apart."""


class Letter(NamedTuple):
    """`start` is on the baseline, `way` runs along it, and `size` is the font's."""

    text: str
    start: np.ndarray
    way: np.ndarray
    width: float
    size: float
    spaced: bool
    """Whether a space comes before it."""


def read_letters(page: Page) -> list[Letter]:
    """In the order in which they are written."""
    text, found, boxes, owners = page.handle.get_textpage(), [], [], []
    if text.count_chars() > MAX_LETTERS:
        raise InputError(
            f"{page.name} has more than {MAX_LETTERS:,} letters. Choose the pages of the deck "
            "plans, with --pages."
        )
    numbers = {_address(member): n for n, member in enumerate(page.texts)}
    x, y, m, spaced = c_double(), c_double(), raw.FS_MATRIX(), False
    turn = page.from_user_space[:2, :2]
    for index in range(text.count_chars()):
        code = raw.FPDFText_GetUnicode(text, index)
        sign = "-" if code == 2 else chr(min(code, 0x10FFFF))  # 2 is a hyphen that ends a line.
        if raw.FPDFText_IsGenerated(text, index):
            continue
        if sign.isspace() or not sign.isprintable():
            spaced = True
            continue
        raw.FPDFText_GetMatrix(text, index, m)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        font = raw.FPDFText_GetFontSize(text, index)
        along, size = turn @ (m.a, m.b) * font, float(np.hypot(m.c, m.d) * abs(font))
        if not (0 < size < np.inf and 0 < np.hypot(*along) < np.inf):
            continue
        way, start = along / np.hypot(*along), applied(page.from_user_space, (x.value, y.value))
        box, loose = (
            np.sort(applied(page.from_user_space, np.reshape(corners, (2, 2))), axis=0)
            for corners in (text.get_charbox(index), text.get_charbox(index, loose=True))
        )
        width = 2 * float((loose.mean(axis=0) - start) @ way)
        found.append(Letter(sign, start, way, min(max(width, 0), 1.5 * size), size, spaced))
        boxes.append(box)
        owners.append(numbers.get(_address(raw.FPDFText_GetTextObject(text, index)), -1))
        spaced = False
    text.close()
    if not found:
        return []
    size = float(np.quantile([letter.size for letter in found], 0.1))
    scale = min(_LETTER_PIXELS / size, (_MOST_PIXELS / page.size.prod()) ** 0.5)
    shown = _shown(page, scale, np.nan_to_num(boxes), owners)
    # A hyphen or a stop may be too fine to leave a pixel, and goes with the letter before it.
    return [
        letter
        for index, letter in enumerate(found)
        if shown[index] or (not letter.text.isalnum() and index > 0 and shown[index - 1])
    ]


def _shown(page: Page, scale: float, boxes: np.ndarray, owners: list[int]) -> list[bool]:
    """A letter shows if text changes the page there, unless all of that text is another's."""
    view = (affine(scale), page.size * scale)
    inked = packed(page.render(*view, text=True)) != packed(page.render(*view))
    read = set(owners)  # PDFium reads only the first copy of a text that is printed twice.
    marks = [_MARK + (number if number in read else -1) for number in range(len(page.texts))]
    with _recoloured(page.texts, marks):
        whose, shown = packed(page.render(*view, text=True)) - _MARK, []
    for box, owner in zip((boxes * scale + [[-1], [1]]).clip(0, 1e6), owners, strict=True):
        window = tuple(map(slice, np.floor(box[0]).astype(int), np.ceil(box[1]).astype(int)))
        seen = whose[window][inked[window]]
        others = (seen >= 0) & (seen < len(page.texts))
        shown.append(bool((seen == owner).any() or (len(seen) and not others.any())))
    return shown


@contextmanager
def _recoloured(texts: list[Any], colours: list[int]) -> Iterator[None]:
    before = [[c_uint() for _ in range(4)] for _ in texts]
    for member, colour, own in zip(texts, colours, before, strict=True):
        raw.FPDFPageObj_GetFillColor(member, *own)
        raw.FPDFPageObj_SetFillColor(member, *colour.to_bytes(3), 255)
    yield
    for member, own in zip(texts, before, strict=True):
        raw.FPDFPageObj_SetFillColor(member, *own)


def packed(colours: np.ndarray) -> np.ndarray:
    """Red, green and blue as one number."""
    red, green, blue = (colours[..., n].astype(np.int32) for n in range(3))
    return red << 16 | green << 8 | blue


def _address(member: Any) -> int | None:
    return cast(member, c_void_p).value
