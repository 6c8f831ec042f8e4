"""The labels in an SVG text element."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from shapely import Point

from shipsim._importing.formats.svg_shapes import Size, length
from shipsim._importing.formats.svg_styles import Styles
from shipsim._importing.words import is_cabin_number

_USUAL_SIZE = 16.0
# In sizes of the font.
_LETTER, _APART, _LEADING = 0.6, 0.8, 2.0


@dataclass
class _Run:
    text: str
    x: float
    y: float
    values: dict[str, str]


def labels(
    text: Element, values: dict[str, str], styles: Styles, page: Size
) -> Iterator[tuple[str, Point]]:
    """Spans make one label, unless they are placed apart or each is a cabin's number."""
    x, y = length(values.get("x"), page[0]), length(values.get("y"), page[1])
    runs = [_Run(text.text or "", x, y, values)]
    for span in text:
        own = values | {"x": "", "y": "", "dx": "", "dy": ""} | styles.of(span)
        words, size = "".join(span.itertext()), font_size(own) or _USUAL_SIZE
        hidden = own.get("display") == "none" or own.get("visibility") == "hidden"
        if span.tag not in ("title", "desc") and not hidden:
            end = x + _LETTER * size * len(runs[-1].text.rpartition("\n")[2].strip())
            at_x = length(own["x"], page[0], end) + length(own["dx"], page[0], font=size)
            at_y = length(own["y"], page[1], y) + length(own["dy"], page[1], font=size)
            new_line, last = abs(at_y - y) > 1e-9, runs[-1].text.strip()
            far = at_x - end > _APART * size or at_x < x - (_APART + len(words) * new_line) * size
            far |= abs(at_y - y) > _LEADING * size
            numbers = all(is_cabin_number(part) and len(part) > 2 for part in (last, words.strip()))
            if not last or far or numbers:
                runs.append(_Run(words, at_x, at_y, own))
            else:
                runs[-1].text += "\n" * new_line + words
            x, y = (at_x, at_y) if new_line or runs[-1].text == words else (x, y)
        runs[-1].text += span.tail or ""
    for run in runs:
        if words := " ".join(run.text.split()):
            yield words, _middle(run, max(len(line.strip()) for line in run.text.split("\n")))


def font_size(values: dict[str, str]) -> float:
    """0 if none is given."""
    size = re.match(r"\d+\.?\d*|\.\d+", values.get("font-size", ""))
    return float(size[0]) if size else 0.0


def _middle(run: _Run, letters: int) -> Point:
    """Roughly: a label's anchor often lies on the wall of the room that it names."""
    height = font_size(run.values)
    along = {"middle": 0, "end": -1}.get(run.values.get("text-anchor", ""), 1)
    return Point(run.x + along * 0.2 * height * letters, run.y - 0.3 * height)
