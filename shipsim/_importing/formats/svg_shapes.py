"""The geometry of single SVG elements, and the transforms that place them."""

import math
import re

import numpy as np
import svgelements as svg
from shapely.geometry.base import BaseGeometry

from shipsim._importing.formats.drawing import traced, with_holes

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


def length(text: str | None, whole: float = 0.0, default: float = 0.0, font: float = 16) -> float:
    """A length in user units. `whole` is what 100% means."""
    if not text or text == "auto":
        return default
    first = text.replace(",", " ").split()[0]
    return float(
        svg.Length(first).value(ppi=PIXELS_PER_INCH, relative_length=whole, font_size=font)
    )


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
