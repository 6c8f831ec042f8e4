"""Reading an SVG file, with its groups as layers."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree.ElementTree import Element

from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry
from svgelements import Matrix

from shipsim._importing.formats import svg_shapes as shapes
from shipsim._importing.formats.drawing import Drawing, require_within_limits
from shipsim._importing.formats.svg_xml import Styles, parse_xml

_GROUPS = ("svg", "g", "a", "switch")
_INHERITED = ("fill", "visibility", "font-size", "text-anchor")
_MACHINE_ID = re.compile(r"(?i)(g|svg|use|path|rect|circle|ellipse|line|poly\w+?|xmlid)[\d_-]+")
_MOST_SUBLAYERS = 30
_FAULTS = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""What svgelements raises for an attribute that makes no sense."""


@dataclass(frozen=True)
class _Context:
    matrix: Matrix
    page: shapes.Size
    inherited: dict[str, str]
    layers: tuple[str, ...] = ()
    hidden: bool = False
    depth: int = 0


def read_svg(path: Path, data: bytes) -> Drawing:
    """The shapes and labels, in the units of the `viewBox`."""
    drawing = Drawing(path, on_paper=True)
    root = parse_xml(drawing, data)
    reader = _Reader(drawing, root)
    reader.count(root, 0)
    page = (1000.0, 1000.0)
    try:
        box, width = shapes.view_box(root.attrib), root.get("width", "").strip()
        page = (box[2], box[3]) if box else page
        if width.endswith(("mm", "cm", "in")):
            pixels = shapes.length(width) / box[2] if box else 1
            drawing.unit_m = float(f"{pixels * 0.0254 / shapes.PIXELS_PER_INCH:.5g}") or None
    except _FAULTS:
        drawing.unread["page sizes that could not be read"] += 1
    reader.visit(root, _Context(Matrix("scale(1, -1)"), page, {}))
    _fold_small_groups(drawing)
    return drawing


class _Reader:
    def __init__(self, drawing: Drawing, root: Element) -> None:
        self.drawing, self.root, self.styles = drawing, root, Styles(root)
        self.by_id = {f"#{e.get('id')}": e for e in root.iter() if e.get("id")}
        self.counts: dict[Element, int] = {}

    def count(self, element: Element, depth: int) -> int:
        """The elements that there would be with every `use` expanded."""
        require_within_limits(self.drawing.path, depth=depth)
        if element not in self.counts:
            self.counts[element] = 1 + sum(self.count(e, depth + 1) for e in self._inside(element))
            require_within_limits(self.drawing.path, shapes=self.counts[element])
        return self.counts[element]

    def visit(self, element: Element, context: _Context, use: Element | None = None) -> None:
        # `count` meets each element once, so it cannot see how deep a chain of `use` goes.
        require_within_limits(self.drawing.path, depth=context.depth)
        tag = element.tag
        if tag == "image":
            self.drawing.unread["images"] += 1
        if tag not in (
            *_GROUPS,
            *shapes.SHAPES,
            "text",
            "use",
            "symbol" if use is not None else "",
        ):
            return
        values = context.inherited | self.styles.of(element)
        if use is not None and tag in ("symbol", "svg"):
            values |= {key: use.attrib[key] for key in ("width", "height") if key in use.attrib}
        try:
            context = self._entered(element, values, context)
            if tag in shapes.SHAPES:
                self._add(shapes.outline(tag, values, context.page), element, context)
            elif tag == "text" and (text := _words(element)):
                for span in element.findall("tspan")[:1]:
                    values |= self.styles.of(span)
                self._add(shapes.middle_of_text(values, text, context.page), element, context, text)
        except _FAULTS:
            require_within_limits(self.drawing.path, shapes=len(self.drawing.items))
            self.drawing.unread[f"<{tag}> elements whose numbers could not be read"] += 1
            return
        if tag == "use" and not self._inside(element):
            self.drawing.unread["links to other files or to missing symbols"] += 1
        if tag in (*_GROUPS, "use", "symbol"):
            for child in self._inside(element):
                self.visit(child, context, element if tag == "use" else None)

    def _inside(self, element: Element) -> list[Element]:
        if element.tag == "use":
            link = next((v for k, v in element.attrib.items() if k.endswith("href")), "").strip()
            return [self.by_id[link]] if link in self.by_id else []
        if element.tag == "switch":
            return [child for child in element if "requiredExtensions" not in child.attrib][:1]
        return list(element)

    def _entered(self, element: Element, values: dict[str, str], outer: _Context) -> _Context:
        matrix, page = shapes.transform(values.get("transform", "")) * outer.matrix, outer.page
        if element.tag in ("use", "svg", "symbol") and element is not self.root:
            x, y = shapes.length(values.get("x"), page[0]), shapes.length(values.get("y"), page[1])
            matrix = shapes.viewport(values, page) * Matrix.translate(x, y) * matrix
            page = (box[2], box[3]) if (box := shapes.view_box(values)) else page
        is_group = element.tag in (*_GROUPS, "use") and element is not self.root
        name = _name(element) if is_group else ""
        return replace(
            outer,
            matrix=matrix,
            page=page,
            inherited={key: values[key] for key in _INHERITED if key in values},
            layers=(*outer.layers, name) if name else outer.layers,
            hidden=outer.hidden or values.get("display") == "none",
            depth=outer.depth + 1,
        )

    def _add(
        self, shape: BaseGeometry, element: Element, context: _Context, text: str = ""
    ) -> None:
        m, fill = context.matrix, context.inherited.get("fill", "none").lower()
        tags = (*element.get("class", "").split(), *([] if fill == "none" else [fill]))
        self.drawing.add(
            affine_transform(shape, (m.a, m.c, m.b, m.d, m.e, m.f)),
            context.layers or tags[:1] or ("ungrouped",),
            text=text,
            handle=_name(element),
            tags=tags,
            hidden=context.hidden or context.inherited.get("visibility") in ("hidden", "collapse"),
        )


def _name(element: Element) -> str:
    """The name that a person gave an element, without what Illustrator adds to make an id."""
    given = element.get("inkscape:label") or element.get("data-name") or element.findtext("title")
    if given and given.strip():
        return " ".join(given.split())
    name = re.sub(r"_\d{20,}_$", "", element.get("id", "").strip())
    name = re.sub(r"_x([0-9A-C][0-9A-F]{1,3})_", lambda code: chr(int(code[1], 16)), name)
    return "" if _MACHINE_ID.fullmatch(name) else name


def _words(text: Element) -> str:
    """A span starts a new word only if it starts a new line."""
    words, line = text.text or "", None
    for span in text:
        new_line = span.get("y", line) != line or "dy" in span.attrib
        line = span.get("y", line)
        if span.tag not in ("title", "desc"):
            words += " " * new_line + "".join(span.itertext())
        words += span.tail or ""
    return " ".join(words.split())


def _fold_small_groups(drawing: Drawing) -> None:
    """Where a layer has a group for each room, those name the shapes and are not layers."""
    below: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for item in drawing.items:
        for depth in range(1, len(item.layers)):
            below[item.layers[:depth]].add(item.layers[depth])
    for item in drawing.items:
        for depth in range(1, len(item.layers)):
            if len(below[item.layers[:depth]]) > _MOST_SUBLAYERS:
                item.handle, item.tags = item.layers[depth], (*item.tags, *item.layers[depth:])
                item.layers = item.layers[:depth]
                break
