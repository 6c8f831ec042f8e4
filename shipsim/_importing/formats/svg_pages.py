"""The scale of an SVG file's page, and what lies on it."""

from xml.etree.ElementTree import Element

import shapely
from svgelements import Matrix

from shipsim._importing.affine import affine, moved
from shipsim._importing.formats import svg_shapes as shapes
from shipsim._importing.formats.drawing import Drawing, clipped

_SLACK = 0.005
"""By this share of its size, a shape may overhang the page and stay whole."""


def read_page(drawing: Drawing, root: Element) -> tuple[Matrix, list[shapely.Polygon]]:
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


def keep_to_pages(drawing: Drawing, pages: list[shapely.Polygon]) -> None:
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
