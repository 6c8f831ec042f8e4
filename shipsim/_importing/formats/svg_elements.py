"""An SVG file's XML tree and style sheets, and the geometry and labels of its single elements.

Nothing that it links to is opened.
"""

import contextlib
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import cssselect2
import numpy as np
import svgelements as svg
import tinycss2
from shapely import Point
from shapely.geometry.base import BaseGeometry
from svgelements import Color

from shipsim._base.errors import InputError
from shipsim._disk.reading import decode
from shipsim._importing.formats.drawing import Drawing, require_within_limits, traced, with_holes
from shipsim._importing.words import is_cabin_number

MAX_ENTITY_CHARACTERS = 10_000_000

_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&;#]+);")

_HARMLESS_RULES = ("font-face", "charset", "namespace", "page")
SHAPES = {
    "path": (svg.Path, ("d",)),
    "rect": (svg.Rect, ("x", "y", "width", "height", "rx", "ry")),
    "circle": (svg.Circle, ("cx", "cy", "r")),
    "ellipse": (svg.Ellipse, ("cx", "cy", "rx", "ry")),
    "line": (svg.SimpleLine, ("x1", "y1", "x2", "y2")),
    "polyline": (svg.Polyline, ("points",)),
    "polygon": (svg.Polygon, ("points",)),
}
PIXELS_PER_INCH = 96
_CHORDS = 16
"""For each Bézier curve, and each quarter of a circle."""
_TRANSFORM = re.compile(r"(?i)(?:[\s,]*(?:matrix|translate|scale|rotate|skew)[xy]?\s*\([^()]*\))*")
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}
Size = tuple[float, float]
_USUAL_SIZE = 16.0
# In sizes of the font.
_LETTER, _APART, _LEADING = 0.6, 0.8, 2.0


def parse_xml(drawing: Drawing, data: bytes) -> Element:
    """The root element. Tags keep their prefixes, except `svg:`."""
    path = drawing.path
    text, _, guessed = decode(data, path)
    if guessed and (declared := re.match(r"\s*<\?xml[^>]*encoding=.([\w-]+)", text)):
        with contextlib.suppress(LookupError, UnicodeError):
            text = data.decode(declared[1])
    uses = Counter(_REFERENCE.findall(text))
    builder, depth, elements, expanded = TreeBuilder(), 0, 0, 0

    def declare(name: str, _is_parameter: bool, value: str | None, *_: object) -> None:
        nonlocal expanded
        if value is None:
            drawing.unread["external entities, which are never fetched"] += 1
            return
        expanded += len(value) * uses[name]
        if expanded > MAX_ENTITY_CHARACTERS or _REFERENCE.search(value):
            raise InputError(
                f"{path}: the XML entity {name!r} goes past the limits. Entities may not contain "
                f"others, nor expand to more than {MAX_ENTITY_CHARACTERS:,} characters in all. "
                "Save the drawing as plain SVG."
            )

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        require_within_limits(path, elements, depth)
        builder.start(tag.removeprefix("svg:"), attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.removeprefix("svg:"))

    # Expat opens nothing by itself, and is given no handler that would.
    parser = expat.ParserCreate()
    parser.buffer_text = parser.specified_attributes = True
    parser.EntityDeclHandler = declare
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    body = text.lstrip()
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(body))
        raise InputError(
            f"{path}, line {line}: this is not valid XML ({expat.ErrorString(error.code)}). "
            "Correct it there, or save the drawing as SVG again."
        ) from None
    root = builder.close()
    if root.tag != "svg":
        raise InputError(f"{path} is XML, but not SVG. Save the drawing as SVG, DXF or GeoJSON.")
    return root


class Styles:
    """What the cascade gives each element."""

    def __init__(self, drawing: Drawing, root: Element) -> None:
        matcher, self._matched, rules = cssselect2.Matcher(), {}, 0
        for sheet in root.iter("style"):
            for rule in tinycss2.parse_stylesheet("".join(sheet.itertext()), True, True):
                try:
                    selectors = _selectors(rule)
                except (cssselect2.SelectorError, RecursionError):
                    drawing.doubts["style rules, such as @media, that were not followed"] += 1
                    continue
                for selector in selectors:
                    matcher.add_selector(selector, _declarations(rule.content))
                    rules += 1
        wrappers = cssselect2.ElementWrapper.from_xml_root(root).iter_subtree() if rules else ()
        for wrapper in wrappers:
            found = [pairs for *_, pseudo, pairs in matcher.match(wrapper) if pseudo is None]
            self._matched[wrapper.etree_element] = [pair for pairs in found for pair in pairs]

    def of(self, element: Element) -> dict[str, str]:
        """An element's attributes, with its styles laid over them."""
        values = {key: value.strip() for key, value in element.attrib.items()}
        styles = self._matched.get(element, []) + _declarations(element.get("style", ""))
        return values | {key: value for key, value, _ in sorted(styles, key=lambda style: style[2])}


def colour_names(fill: str) -> tuple[str, ...]:
    """A fill as `#rrggbb`, and as it is written."""
    if fill in ("none", "transparent"):
        return ()
    try:
        colour = Color(fill) if re.match(r"#|rgb|hsl|[a-z]+$", fill) else None
        return tuple(dict.fromkeys((colour.hexrgb, fill))) if colour else (fill,)
    except (AttributeError, TypeError, ValueError, ArithmeticError):
        return (fill,)


def _selectors(rule: Any) -> list[Any]:
    if rule.type == "at-rule" and rule.lower_at_keyword in _HARMLESS_RULES:
        return []
    if rule.type != "qualified-rule":
        raise cssselect2.SelectorError(rule.type)
    return cssselect2.compile_selector_list(rule.prelude)


def _declarations(body: str | Iterable[Any]) -> list[tuple[str, str, bool]]:
    return [
        (found.lower_name, tinycss2.serialize(found.value).strip(), found.important)
        for found in (tinycss2.parse_declaration_list(body, True, True) if body else ())
        if found.type == "declaration"
    ]


def length(text: str | None, whole: float = 0.0, default: float = 0.0, font: float = 16) -> float:
    """A length in user units. `whole` is what 100% means."""
    if not text or text == "auto":
        return default
    first = svg.Length(text.replace(",", " ").split()[0])
    return float(first.value(ppi=PIXELS_PER_INCH, relative_length=whole, font_size=font))


def transform(text: str) -> svg.Matrix:
    """The matrix of a `transform` attribute."""
    if text != "none" and not _TRANSFORM.fullmatch(text):
        raise ValueError(text)
    return svg.Matrix(text, ppi=PIXELS_PER_INCH)


def origin(text: str, box: list[float]) -> tuple[float, float]:
    """The point that a `transform-origin` names, in a box of x, y, width and height."""
    words = [*text.lower().split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    x, y = (length(_SIDES.get(word, word), box[2 + axis]) for axis, word in enumerate(words))
    return box[0] + x, box[1] + y


def view_box(values: dict[str, str]) -> list[float] | None:
    """An element's `viewBox`, if it has one with an area."""
    box = [float(number) for number in values.get("viewBox", "").replace(",", " ").split()]
    return box if len(box) == 4 and min(box[2:]) > 0 else None


def viewport(values: dict[str, str], page: Size) -> svg.Matrix:
    """From the inside of a nested `svg` or a `symbol` to its parent."""
    if (box := view_box(values)) is None:
        return svg.Matrix()
    width = length(values.get("width"), page[0], page[0])
    height = length(values.get("height"), page[1], page[1])
    aspect = values.get("preserveAspectRatio")
    return svg.Matrix(svg.Viewbox.viewbox_transform(0, 0, width, height, *box, aspect))


def outline(tag: str, values: dict[str, str], page: Size) -> BaseGeometry:
    """A shape's lines and polygons, in its own coordinates."""
    build, keys = SHAPES[tag]
    given = {key: values[key] for key in keys if key in values}
    if tag == "rect" and not (given.get("width") and given.get("height")):
        return with_holes([])
    element = build(given.get("d", "")) if tag == "path" else build(given)
    element.render(ppi=PIXELS_PER_INCH, width=page[0], height=page[1])
    runs: list[list[tuple[float, float]]] = []
    for segment in element.segments(transformed=False):
        if isinstance(segment, svg.Move):
            runs.append([(segment.end.x, segment.end.y)])
        elif isinstance(segment, svg.Close):
            runs[-1].append(runs[-1][0])
            runs.append([runs[-1][0]])
        else:
            if not isinstance(segment, svg.Line):
                quarters = abs(getattr(segment, "sweep", math.pi / 2)) / (math.pi / 2)
                steps = np.linspace(0, 1, math.ceil(_CHORDS * quarters - 1e-6) + 1)[1:-1]
                runs[-1] += map(tuple, segment.npoint(steps)) if len(steps) else []
            runs[-1].append((segment.end.x, segment.end.y))
    return with_holes([traced(run) for run in runs])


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
            yield words, _middle_of_text(run)


def font_size(values: dict[str, str]) -> float:
    """0 if none is given."""
    size = re.match(r"\d+\.?\d*|\.\d+", values.get("font-size", ""))
    return float(size[0]) if size else 0.0


def _middle_of_text(run: _Run) -> Point:
    """Roughly: a label's anchor often lies on the wall of the room that it names."""
    height = font_size(run.values)
    letters = max(len(line.strip()) for line in run.text.split("\n"))
    along = {"middle": 0, "end": -1}.get(run.values.get("text-anchor", ""), 1)
    return Point(run.x + along * 0.2 * height * letters, run.y - 0.3 * height)
