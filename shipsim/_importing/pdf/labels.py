"""Letters gathered into labels: a cabin's number, a sign, or a name of several lines."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from shapely import Polygon

from shipsim._importing.pdf.letters import Letter
from shipsim._importing.words import is_cabin_number

# All in sizes of the font.
_SPACE, _APART, _OFF_LINE, _LEADING, _CAPITAL = 0.16, 0.7, 0.3, 1.4, 0.7
_CODE = re.compile(r"(?:[A-Z]{1,2}[ -]?)?\d{2,5}(?:[A-Z](?![A-Z]?-?\d))?|[A-Z]")
_SPACED_OUT = r"(?!(?:[ELMWF] ?)+$)[A-Z](?: [A-Z]){2,}"
_ORNAMENT = re.compile(r"[^\w&'\u2019.,:/() -]")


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
