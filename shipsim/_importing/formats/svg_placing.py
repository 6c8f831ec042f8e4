"""Where an SVG element goes, and how much of it its clipping lets through."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry
from svgelements import Matrix

from shipsim._importing.formats import svg_shapes as shapes
from shipsim._importing.formats.drawing import Drawing, parts
from shipsim._importing.formats.svg_styles import Styles


@dataclass
class Placing:
    """What cannot be followed is counted among the drawing's doubts."""

    drawing: Drawing
    styles: Styles
    by_id: dict[str, Element]

    def transform(self, element: Element, values: dict[str, str], page: shapes.Size) -> Matrix:
        """An element's `transform`, about its `transform-origin`."""
        matrix = shapes.transform(values.get("transform", ""))
        own_box = values.get("transform-box", "view-box") != "view-box"
        if matrix.is_identity() or not (own_box or "transform-origin" in values):
            return matrix
        box = [0.0, 0.0, *page]
        if own_box and element.tag not in shapes.SHAPES:
            self.drawing.doubts["groups with a `transform-box`, which was not followed"] += 1
            return matrix
        if own_box:
            left, top, right, bottom = shapes.outline(element.tag, values, page).bounds
            box = [left, top, right - left, bottom - top]
        x, y = shapes.origin(values.get("transform-origin", "0 0"), box)
        return Matrix.translate(-x, -y) * matrix * Matrix.translate(x, y)

    def clip(self, values: dict[str, str], outer: Matrix, page: shapes.Size) -> BaseGeometry | None:
        """What a `clip-path` lets through, or None for everything."""
        if (text := values.get("clip-path", "none")) == "none":
            return None
        clip = self.by_id.get(re.sub(r"""^url\(\s*['"]?|['"]?\s*\)$""", "", text))
        if clip is None or not self._is_plain(clip):
            self.drawing.doubts["elements with a `clip-path` that was not followed"] += 1
            return None
        found = []
        for member in clip:
            shape = self.by_id.get(link_of(member), member)
            inner = self.transform(shape, own := self.styles.of(shape), page)
            if member is not shape:
                shift = Matrix.translate(*(shapes.length(member.get(key)) for key in "xy"))
                inner = inner * shift * shapes.transform(member.get("transform", ""))
            whole = inner * shapes.transform(clip.get("transform", "")) * outer
            for part in parts(placed(shapes.outline(shape.tag, own, page), whole)):
                if len(corners := shapely.get_coordinates(part)) > 2:
                    area = part if part.area else shapely.Polygon(corners)
                    found.append(shapely.make_valid(area, method="structure"))
        return shapely.union_all(found)

    def _is_plain(self, clip: Element) -> bool:
        """Whether a clipping path is only shapes, in the units of what it clips."""
        drawn = all(self.by_id.get(link_of(member), member).tag in shapes.SHAPES for member in clip)
        nested = any("clip-path" in self.styles.of(element) for element in clip.iter())
        return drawn and not nested and clip.get("clipPathUnits") != "objectBoundingBox"


def placed(shape: BaseGeometry, m: Matrix) -> BaseGeometry:
    """A shape moved by a matrix."""
    return affine_transform(shape, (m.a, m.c, m.b, m.d, m.e, m.f))


def link_of(element: Element) -> str:
    """What a `use` links to. Any other element links to nothing."""
    links = (value for key, value in element.attrib.items() if key.endswith("href"))
    return next(links, "").strip() if element.tag == "use" else ""
