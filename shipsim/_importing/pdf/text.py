"""The letters that a page shows, gathered into labels.

A page's text may hold other letters, which are hidden, clipped or painted over. A label is a
cabin's number, a sign, or a name of several lines.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_double, c_uint, c_void_p, cast
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from pypdfium2 import raw
from scipy.cluster.hierarchy import DisjointSet
from shapely import Polygon

from shipsim._base.errors import InputError
from shipsim._importing.affine import affine, applied
from shipsim._importing.pdf.document import Page
from shipsim._importing.words import is_cabin_number

MAX_LETTERS = 100_000

_LETTER_PIXELS = 12
_MOST_PIXELS = 16e6
_MARK = 0x510000
"""The first of the colours that tell texts apart."""

# All in sizes of the font.
_SPACE, _APART, _OFF_LINE, _LEADING, _CAPITAL = 0.16, 0.7, 0.3, 1.4, 0.7
_CODE = re.compile(r"(?:[A-Z]{1,2}[ -]?)?\d{2,5}(?:[A-Z](?![A-Z]?-?\d))?|[A-Z]")
_SPACED_OUT = r"(?!(?:[ELMWF] ?)+$)[A-Z](?: [A-Z]){2,}"
_ORNAMENT = re.compile(r"[^\w&'\u2019.,:/() -]")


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


class Label(NamedTuple):
    """Some words, and the box around them."""

    text: str
    box: Polygon
    size: float


def gather(letters: list[Letter]) -> list[Label]:
    """The labels that letters spell."""
    letters = [letter for letter in letters if not _ORNAMENT.fullmatch(letter.text)]
    lines = [part for line in _lines(letters) for part in _codes(line)]
    labels = [Label(_words(line).strip(" .,:-"), _box(line), line[0].size) for line in lines]
    found = []
    for group in _paragraphs(lines, labels):
        texts = [labels[index].text for index in group]
        text = "".join(texts) if all(len(t) == 1 for t in texts) else " ".join(texts)
        box = shapely.union_all([labels[index].box for index in group]).convex_hull
        if any(map(str.isalnum, text)):
            found.append(Label(text, box, labels[group[0]].size))
    # Bold type may be the same words twice.
    near = shapely.STRtree([label.box for label in found])
    return [
        label
        for index, label in enumerate(found)
        if not any(
            other < index and found[other].text == label.text
            for other in near.query(label.box.centroid, "within")
        )
    ]


def _lines(letters: list[Letter]) -> Iterator[list[Letter]]:
    line = letters[:1]
    for last, letter in pairwise(letters):
        along, up = _step(last, letter)
        gap = along - last.width / last.size
        if last.way @ letter.way < 0.9 or abs(up) > _OFF_LINE or along < 0.05 or gap > _APART:
            yield line
            line = []
        line.append(letter._replace(spaced=letter.spaced or bool(gap > _SPACE)))
    if line:
        yield line


def _step(one: Letter, other: Letter) -> tuple[float, float]:
    """From a letter to another, along its line and up from it."""
    (x, y), (cos, sin) = (other.start - one.start) / one.size, one.way
    return x * cos + y * sin, y * cos - x * sin


def _words(line: list[Letter]) -> str:
    return "".join(" " * letter.spaced + letter.text for letter in line).strip()


def _codes(line: list[Letter]) -> Iterator[list[Letter]]:
    """A row of cabins' numbers, or of single letters, is a label for each."""
    text = _words(line)
    codes = _CODE.findall(text)
    spelt = re.search(r"[A-Z]{3}|[A-Z]{2}(?![ -]?\d)", text)
    if re.fullmatch(_SPACED_OUT, text):
        yield [letter._replace(spaced=False) for letter in line]
        return
    if _CODE.sub("", text).strip() or spelt or re.search(r"\d{6}", text):
        yield line
        return
    for code in codes:
        count = len(code.replace(" ", ""))
        yield [letter._replace(spaced=False) for letter in line[:count]]
        line = line[count:]


def _box(line: list[Letter]) -> Polygon:
    first, last = line[0], line[-1]
    end = last.start + last.way * max(last.width, 0.1 * last.size)
    up = first.way[::-1] * (-1, 1) * _CAPITAL * first.size
    return shapely.convex_hull(shapely.multipoints([first.start, end, end + up, first.start + up]))


def _paragraphs(lines: list[list[Letter]], labels: list[Label]) -> list[list[int]]:
    """The lines that stand one under another, from the top: words, or single digits."""
    groups = DisjointSet(range(len(lines)))
    boxes = np.array([label.box for label in labels], object)
    reach = [(_LEADING - _CAPITAL) * label.size for label in labels]
    for one, other in shapely.STRtree(boxes).query(boxes, "dwithin", reach).T.tolist():
        above, below = lines[one][0], lines[other][0]
        texts = labels[one].text, labels[other].text
        words = not any(len(text) < 2 or is_cabin_number(text) for text in texts)
        digits = all(len(text) == 1 and text.isdigit() for text in texts)
        title = texts[0].casefold().endswith("deck") and texts[1].isdigit() and len(texts[1]) < 3
        alike = above.way @ below.way > 0.99 and (title or 0.7 < above.size / below.size < 1.4)
        spans = [shapely.get_coordinates(boxes[n]) @ above.way for n in (one, other)]
        overlap = min(map(max, spans)) - max(map(min, spans))
        stacked = _step(above, below)[1] < -_CAPITAL and overlap > 0.5 * min(map(np.ptp, spans))
        if (words or digits or title or "&" in texts) and alike and stacked:
            groups.merge(one, other)
    return [
        sorted(group, key=lambda n: -_step(lines[min(group)][0], lines[n][0])[1])
        for group in sorted(groups.subsets(), key=min)
    ]
