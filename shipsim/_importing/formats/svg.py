"""Reading an SVG file, with its groups as layers.

The reader visits each element, finds where its transforms put it and how much of it its clipping
lets through, and keeps what lies on the page.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry
from svgelements import Matrix

from shipsim._importing.affine import affine, moved
from shipsim._importing.formats import svg_elements as shapes
from shipsim._importing.formats.drawing import Drawing, clipped, parts, require_within_limits

_GROUPS = ("svg", "g", "a", "switch", "pageSet", "page")
_INHERITED = ("fill", "visibility", "font-size", "text-anchor")
_MACHINE_ID = re.compile(r"(?i)(g|svg|use|path|rect|circle|ellipse|line|poly\w+?|xmlid)[\d_-]+")
_GLYPH_ID = re.compile(r"(?i)#(glyph[\d-]+|font_\d+_\w+|g\d+-\d+|DejaVu\w+(-\w+)+)")
"""As the programs that convert PDF, and that plot, name the outlines of letters."""
_OUTLINED_TEXT = "letters that are drawn as outlines and name no room (import any original PDF)"
_NOT_FOLLOWED = ("mask", "translate", "rotate", "scale", "offset-path", "clip")
_ANIMATIONS = ("set", "animate", "animateTransform", "animateMotion", "script")
_MOST_SUBLAYERS = 30
_FAULTS = (
    ArithmeticError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    shapely.GEOSException,
)
"""What svgelements raises for an attribute that makes no sense."""

_SLACK = 0.005
"""By this share of its size, a shape may overhang the page and stay whole."""


@dataclass(frozen=True)
class _Context:
    matrix: Matrix
    page: shapes.Size
    inherited: dict[str, str]
    layers: tuple[str, ...] = ()
    hidden: bool = False
    depth: int = 0
    window: BaseGeometry | None = None
    """What the clipping leaves to be seen."""
    sheet: int | None = None


def read_svg(path: Path, data: bytes) -> Drawing:
    """The shapes and labels that the page shows, in the units of the `viewBox`."""
    drawing = Drawing(path, on_paper=True)
    root = shapes.parse_xml(drawing, data)
    reader = _Reader(drawing, root)
    reader.count(root, 0)
    page, matrix, pages = (1000.0, 1000.0), Matrix("scale(1, -1)"), list[shapely.Polygon]()
    try:
        matrix, pages = _read_page(drawing, root)
        if box := shapes.view_box(root.attrib):
            page = (box[2], box[3])
        elif pages:
            page = (pages[0].bounds[2], -pages[0].bounds[1])
    except _FAULTS:
        drawing.unread["page sizes that could not be read"] += 1
    reader.visit(root, _Context(matrix, page, {}))
    _fold_small_groups(drawing)
    if pages and all(0 < page.area < 1e24 for page in pages):
        _keep_to_pages(drawing, pages)
    return drawing


class _Reader:
    """What cannot be followed is counted among the drawing's doubts."""

    def __init__(self, drawing: Drawing, root: Element) -> None:
        self.drawing, self.root, self.styles = drawing, root, shapes.Styles(drawing, root)
        self.by_id = {f"#{e.get('id')}": e for e in root.iter() if e.get("id")}
        self.counts: dict[Element, int] = {}
        self.sheets = {page: number for number, page in enumerate(root.iter("page"), 1)}
        if moving := sum(element.tag in _ANIMATIONS for element in root.iter()):
            drawing.doubts["animations and scripts, which were not run"] = moving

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
        used_symbol = tag == "symbol" and use is not None
        if tag not in (*_GROUPS, *shapes.SHAPES, "text", "use") and not used_symbol:
            return
        if _GLYPH_ID.fullmatch(_link_of(element)) or _is_outlined_text(element):
            self.drawing.unread[_OUTLINED_TEXT] += 1
            return
        values = context.inherited | self.styles.of(element)
        if use is not None and tag in ("symbol", "svg"):
            values |= {key: use.attrib[key] for key in ("width", "height") if key in use.attrib}
        try:
            context = self._entered(element, values, context)
            if tag in shapes.SHAPES:
                self._add(shapes.outline(tag, values, context.page), element, context)
            elif tag == "text":
                for text, middle in shapes.labels(element, values, self.styles, context.page):
                    self._add(middle, element, context, text)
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
            return [self.by_id[link]] if (link := _link_of(element)) in self.by_id else []
        if element.tag == "switch":
            return [child for child in element if "requiredExtensions" not in child.attrib][:1]
        return list(element)

    def _entered(self, element: Element, values: dict[str, str], outer: _Context) -> _Context:
        page = outer.page
        matrix = self._transform(element, values, page) * outer.matrix
        windows = [outer.window]
        if element.tag in ("use", "svg", "symbol") and element is not self.root:
            x, y = shapes.length(values.get("x"), page[0]), shapes.length(values.get("y"), page[1])
            matrix = Matrix.translate(x, y) * matrix
            windows.append(self._clip(values, matrix, page))
            sized = element.tag != "use" and values.get("width") and values.get("height")
            if sized and values.get("overflow") not in ("visible", "auto"):
                size = {key: values[key] for key in ("width", "height")}
                windows.append(_placed(shapes.outline("rect", size, page), matrix))
            matrix = shapes.viewport(values, page) * matrix
            page = (box[2], box[3]) if (box := shapes.view_box(values)) else page
        else:
            windows.append(self._clip(values, matrix, page))
        for key in _NOT_FOLLOWED:
            if values.get(key, "none") not in ("none", "auto") and element.tag != "text":
                self.drawing.doubts[f"elements with a `{key}`, which was not followed"] += 1
        is_group = element.tag in (*_GROUPS, "use") and element is not self.root
        name, shown = _name(element) if is_group else "", [w for w in windows if w is not None]
        clear = re.fullmatch(r"0*\.?0+%?", values.get("opacity", "")) is not None
        return _Context(
            matrix=matrix,
            page=page,
            inherited={key: values[key] for key in _INHERITED if key in values},
            layers=(*outer.layers, name) if name else outer.layers,
            hidden=outer.hidden or values.get("display") == "none" or clear,
            depth=outer.depth + 1,
            window=shapely.intersection_all(shown) if len(shown) > 1 else next(iter(shown), None),
            sheet=self.sheets.get(element, outer.sheet),
        )

    def _transform(self, element: Element, values: dict[str, str], page: shapes.Size) -> Matrix:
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

    def _clip(
        self, values: dict[str, str], outer: Matrix, page: shapes.Size
    ) -> BaseGeometry | None:
        """What a `clip-path` lets through, or None for everything."""
        if (text := values.get("clip-path", "none")) == "none":
            return None
        clip = self.by_id.get(re.sub(r"""^url\(\s*['"]?|['"]?\s*\)$""", "", text))
        if clip is None or not self._is_plain(clip):
            self.drawing.doubts["elements with a `clip-path` that was not followed"] += 1
            return None
        found = []
        for member in clip:
            shape = self.by_id.get(_link_of(member), member)
            inner = self._transform(shape, own := self.styles.of(shape), page)
            if member is not shape:
                shift = Matrix.translate(*(shapes.length(member.get(key)) for key in "xy"))
                inner = inner * shift * shapes.transform(member.get("transform", ""))
            whole = inner * shapes.transform(clip.get("transform", "")) * outer
            for part in parts(_placed(shapes.outline(shape.tag, own, page), whole)):
                if len(corners := shapely.get_coordinates(part)) > 2:
                    area = part if part.area else shapely.Polygon(corners)
                    found.append(shapely.make_valid(area, method="structure"))
        return shapely.union_all(found)

    def _is_plain(self, clip: Element) -> bool:
        """Whether a clipping path is only shapes, in the units of what it clips."""
        members = (self.by_id.get(_link_of(member), member) for member in clip)
        drawn = all(member.tag in shapes.SHAPES for member in members)
        nested = any("clip-path" in self.styles.of(element) for element in clip.iter())
        return drawn and not nested and clip.get("clipPathUnits") != "objectBoundingBox"

    def _add(
        self, shape: BaseGeometry, element: Element, context: _Context, text: str = ""
    ) -> None:
        colours = shapes.colour_names(context.inherited.get("fill", "none").lower())
        tags, items = (*element.get("class", "").split(), *colours), self.drawing.items
        before, size = len(items), shapes.font_size(context.inherited)
        self.drawing.add(
            _placed(shape, context.matrix),
            context.layers or tags[:1] or ("ungrouped",),
            text=text,
            handle=_name(element),
            tags=tags,
            hidden=context.hidden or context.inherited.get("visibility") in ("hidden", "collapse"),
            filled=bool(colours) and colours[0] != "#ffffff",
            page=context.sheet,
            height=(-0.7 * size * context.matrix.c, -0.7 * size * context.matrix.d),
        )
        if context.window is not None:
            whole = items[before:]
            items[before:] = [part for item in whole for part in clipped(item, context.window)]
            if items[before:] != whole:
                self.drawing.unread["shapes, or parts of them, that are clipped away"] += 1


def _is_outlined_text(element: Element) -> bool:
    """Inkscape keeps the words, and the font, of a text that it has made into paths."""
    was_text = "font-" in element.get("style", "") or element.get("id", "").startswith("text")
    return element.tag in ("g", "path") and "aria-label" in element.attrib and was_text


def _name(element: Element) -> str:
    """The name that a person gave an element, without what Illustrator adds to make an id."""
    given = element.get("inkscape:label") or element.get("data-name") or element.findtext("title")
    if given and given.strip():
        return " ".join(given.split())
    name = re.sub(r"_\d{20,}_$", "", element.get("id", "").strip())
    name = re.sub(r"_x([0-9A-C][0-9A-F]{1,3})_", lambda code: chr(int(code[1], 16)), name)
    return "" if _MACHINE_ID.fullmatch(name) else name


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


def _placed(shape: BaseGeometry, m: Matrix) -> BaseGeometry:
    """A shape moved by a matrix."""
    return affine_transform(shape, (m.a, m.c, m.b, m.d, m.e, m.f))


def _link_of(element: Element) -> str:
    """What a `use` links to. Any other element links to nothing."""
    links = (value for key, value in element.attrib.items() if key.endswith("href"))
    return next(links, "").strip() if element.tag == "use" else ""


def _read_page(drawing: Drawing, root: Element) -> tuple[Matrix, list[shapely.Polygon]]:
    """Set the unit. Return the matrix to the drawing's coordinates, and each page in those."""
    box, flip = shapes.view_box(root.attrib), Matrix("scale(1, -1)")
    texts = [root.get(side, "").strip() for side in ("width", "height")]
    size = [0.0 if text.endswith("%") else shapes.length(text) for text in texts]
    scales = [size[axis] / box[2 + axis] for axis in (0, 1) if size[axis] > 0] if box else [1.0]
    aspect = root.get("preserveAspectRatio", "")
    scale = (max if "slice" in aspect else min)(scales, default=1.0)
    if box and len(scales) == 2 and aspect.strip() == "none":
        scale, flip = scales[0], Matrix.scale(1, -scales[1] / scales[0])
    elif box and len(scales) == 2:  # A page of another shape shows more, or less, than the box.
        left, top = (_before(aspect, axis) for axis in "xY")
        more = [side / scale - inner for side, inner in zip(size, box[2:], strict=True)]
        box = [box[0] - left * more[0], box[1] - top * more[1], box[2] + more[0], box[3] + more[1]]
    if any(text.endswith(("mm", "cm", "in")) for text in texts):
        drawing.unit_m = float(f"{scale * 0.0254 / shapes.PIXELS_PER_INCH:.5g}") or None
    boxes = [
        [float(page.get(key, 0)) for key in ("x", "y", "width", "height")]
        for page in root.iter("inkscape:page")
    ]
    boxes = boxes if len(boxes) > 1 else [box] if box else [[0, 0, *size]] if all(size) else []
    return flip, [shapely.box(x, (y + h) * flip.d, x + w, y * flip.d) for x, y, w, h in boxes]


def _before(aspect: str, axis: str) -> float:
    return 0.0 if f"{axis}Min" in aspect else 1.0 if f"{axis}Max" in aspect else 0.5


def _keep_to_pages(drawing: Drawing, pages: list[shapely.Polygon]) -> None:
    """Hide what is off the page, and cut what runs off it. Each of several pages is a deck."""
    items, drawing.items = drawing.items, []
    frames = [page.buffer(_SLACK * page.length / 2, join_style="mitre") for page in pages]
    for item in items:
        number = min(range(len(pages)), key=lambda n: pages[n].distance(item.shape.centroid))
        pieces = [item] if frames[number].covers(item.shape) else clipped(item, pages[number])
        if not pieces and not item.hidden:
            item.hidden, item.layers = True, (*item.layers, "off the page")
        elif pieces != [item] and not item.hidden:
            drawing.doubts["shapes that run off the page, cut at its edge"] += 1
        for piece in pieces or [item]:
            if len(pages) > 1:
                back = affine(shift=[-side for side in pages[number].bounds[::3]])
                piece.shape, piece.page = moved(back, piece.shape), number + 1
            drawing.items.append(piece)
