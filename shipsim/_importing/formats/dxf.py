"""Reading the model space of a DXF file."""

import logging
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import ezdxf.path
import numpy as np
import shapely
from ezdxf import recover, units
from ezdxf.audit import AuditError
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Vec3
from ezdxf.xclip import XClip
from shapely import Point
from shapely.geometry.base import BaseGeometry

from shipsim._base.errors import InputError
from shipsim._importing.formats import drawing

_OUTLINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_FILLS = ("SOLID", "TRACE", "3DFACE")
_SAG = 5e-4
"""How far a chord may stray from its curve, as a share of the entity's size."""
_US_SURVEY_FEET = 21
_COSMETIC = (AuditError.UNDEFINED_LINETYPE, AuditError.UNDEFINED_TEXT_STYLE)


def read_dxf(path: Path, data: bytes) -> drawing.Drawing:
    """The shapes and labels, with blocks expanded. Linked drawings and images are not opened."""
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        return _Reader(path, data).read()
    except InputError:
        raise
    except Exception as error:  # ezdxf meets a damaged file with errors of every type.
        raise InputError(
            f"{path} is not a DXF file that can be read ({str(error).strip() or 'cut short'}). "
            "Save it as DXF again from your CAD program."
        ) from None


class _Reader:
    def __init__(self, path: Path, data: bytes) -> None:
        self.drawing = drawing.Drawing(path)
        if data.startswith(b"AutoCAD Binary DXF"):
            self.document = Document.load(binary_tags_loader(data))
        else:
            if not data.rstrip(b"\x1a\0 \t\r\n").endswith(b"EOF"):
                raise ValueError("it does not end in EOF, so it may be cut short")
            # ezdxf finds nothing in a file with padded lines, or with bare carriage returns.
            lines = b"\n".join(line.rstrip(b" \t") for line in data.splitlines())
            self.document, audit = recover.read(BytesIO(lines))
            if fixes := [fix for fix in audit.fixes if fix.code not in _COSMETIC]:
                self.drawing.unread["damaged records, mended or dropped"] = len(fixes)
        layers = self.document.layers
        self.frozen = {layer.dxf.name.casefold() for layer in layers if layer.is_frozen()}
        self.off = self.frozen | {layer.dxf.name.casefold() for layer in layers if layer.is_off()}
        self.counts: dict[str, int] = {}
        self.blocks: dict[str, list[drawing.Item]] = {}

    def read(self) -> drawing.Drawing:
        space = self.document.modelspace()
        self._count(space, 0)
        for item in self._items(space):
            hidden = item.hidden or item.layers[0].casefold() in self.off
            layers = item.layers + (item.tags[:1] if item.layers == ("0",) else ())
            own = {key: getattr(item, key) for key in ("text", "tags", "filled", "height")}
            self.drawing.add(item.shape, layers, hidden=hidden, **own)
        code = self.document.header.get("$INSUNITS", 0)
        if code == _US_SURVEY_FEET:
            self.drawing.unit_m = 1200 / 3937
        elif 0 < code < len(units.METER_FACTOR) and (per_metre := units.METER_FACTOR[code]):
            self.drawing.unit_m = float(f"{1 / per_metre:.6g}")
        return self.drawing

    def _count(self, entities: Iterable[Any], depth: int) -> int:
        """The shapes that there would be, found without making them."""
        drawing.require_within_limits(self.drawing.path, depth=depth)
        total = 0
        for entity in entities:
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                if block.name not in self.counts:
                    self.counts[block.name] = max(self._count(block, depth + 1), 1)
                total += self.counts[block.name] * max(entity.mcount, 1)
            else:
                total += 1
        drawing.require_within_limits(self.drawing.path, shapes=total)
        return total

    def _items(self, entities: Iterable[Any]) -> Iterator[drawing.Item]:
        for entity in entities:
            form = entity.dxftype()
            if form == "INSERT":
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self._inserted(insert, XClip(entity))
                    yield from self._items(insert.attribs)
                continue
            text, height = "", (0.0, 0.0)
            if form in ("TEXT", "MTEXT", "ATTRIB"):
                if not (text := " ".join(entity.plain_text().split())):
                    continue
                shape, height = _middle_of_text(entity, text), _height(entity)
            elif (shape := _shape(entity)) is None:
                if form != "ATTDEF":
                    self.drawing.unread[f"{form} entities"] += 1
                continue
            hidden = bool(entity.dxf.get("invisible", 0))
            filled = form in ("HATCH", "MPOLYGON", "SOLID", "TRACE")
            yield drawing.Item(
                shape, (entity.dxf.layer,), text, hidden=hidden, filled=filled, height=height
            )

    def _inserted(self, insert: Any, clip: XClip) -> Iterator[drawing.Item]:
        block = insert.block()
        if block is None or block.block.is_xref:
            self.drawing.unread["linked or missing blocks (bind them into the drawing)"] += 1
            return
        if block.name not in self.blocks:
            self.blocks[block.name] = list(self._items(block))
        matrix = np.array(list(insert.matrix44().rows()))
        layer = insert.dxf.layer
        # A layer that is only switched off leaves the block's other layers to be seen.
        hidden = layer.casefold() in self.frozen or bool(insert.dxf.get("invisible", 0))
        for item in self._shown(clip, self.blocks[block.name]):
            yield replace(
                item,
                shape=shapely.transform(item.shape, lambda xy: xy @ matrix[:2, :2] + matrix[3, :2]),
                # What a block holds on layer 0 takes the layer where it is inserted.
                layers=(layer,) if item.layers == ("0",) else item.layers,
                tags=(block.name, *item.tags),
                hidden=item.hidden or hidden,
                height=tuple(item.height @ matrix[:2, :2]),
            )

    def _shown(self, clip: XClip, items: list[drawing.Item]) -> list[drawing.Item]:
        """What an XCLIP leaves of a block."""
        if not (clip.has_clipping_path and clip.is_clipping_enabled):
            return items
        path = clip.get_block_clipping_path()
        corners = path.inner_polygon() if path.is_inverted_clip else path.vertices
        window = shapely.Polygon([(corner.x, corner.y) for corner in corners]).buffer(0)
        if path.is_inverted_clip:
            window = shapely.box(*shapely.total_bounds([i.shape for i in items])).buffer(1) - window
        whole = [replace(item, shape=part) for item in items for part in drawing.parts(item.shape)]
        self.drawing.unread["parts of blocks that XCLIP hides"] += 1
        return [part for item in whole for part in drawing.clipped(item, window)]


def _shape(entity: Any) -> BaseGeometry | None:
    form = entity.dxftype()
    if form == "POINT":
        return Point(entity.dxf.location.vec2)
    if form in ("HATCH", "MPOLYGON"):
        paths = ezdxf.path.from_hatch(entity)
        return drawing.with_holes([_flat(path, closed=True) for path in paths])
    if form == "MLINE":
        return shapely.GeometryCollection([_shape(part) for part in entity.virtual_entities()])
    mesh = form == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
    if form in _OUTLINES + _FILLS and not mesh:
        return drawing.with_holes([_flat(ezdxf.path.make_path(entity), closed=form in _FILLS)])
    return None


def _flat(path: ezdxf.path.Path, closed: bool) -> Any:
    corners = np.array([point.xyz for point in path.control_vertices()]).reshape(-1, 3)
    if not len(corners) or not 0 < (size := float(np.ptp(corners, axis=0).max())) < math.inf:
        return None
    sag = max(size * _SAG, float(np.abs(corners).max()) * 1e-12)
    points = [(point.x, point.y) for point in path.flattening(sag)]
    if math.dist(points[0], points[-1]) < size * 1e-9:
        points[-1] = points[0]
    return drawing.traced(points, closed)


def _height(entity: Any) -> tuple[float, float]:
    if entity.dxftype() == "MTEXT":
        step = Vec3(0, entity.dxf.char_height).rotate_deg(entity.get_rotation())
    else:
        step = entity.ocs().to_wcs(Vec3(0, entity.dxf.height).rotate_deg(entity.dxf.rotation))
    return step.x, step.y


def _middle_of_text(entity: Any, text: str) -> Point:
    """Roughly: a label's anchor often lies on the wall of the room that it names."""
    if entity.dxftype() == "MTEXT":
        height, anchor = entity.dxf.char_height, entity.dxf.insert
        row, column = divmod(entity.dxf.attachment_point - 1, 3)
        letters = max(map(len, entity.plain_text().splitlines()))
        step = Vec3((1 - column) * 0.3 * height * letters, (row - 1) * height / 2)
        return Point((anchor + step.rotate_deg(entity.get_rotation())).vec2)
    _, anchor, other_end = entity.get_placement()
    height = entity.dxf.height
    along = {0: 1, 2: -1}.get(entity.dxf.halign, 0) * 0.3 * height * len(text)
    step = Vec3(along, {2: 0, 3: -1}.get(entity.dxf.valign, 1) * height / 2)
    middle = anchor if other_end is None else anchor.lerp(other_end)
    return Point(entity.ocs().to_wcs(middle + step.rotate_deg(entity.dxf.rotation)).vec2)
