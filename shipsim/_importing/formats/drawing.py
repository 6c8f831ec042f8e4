"""What every reader makes of its file: shapes and labels on layers, in the file's own units."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._base.errors import InputError

MAX_SHAPES = 500_000
MAX_DEPTH = 100
_FARTHEST = 1e12


@dataclass
class Item:
    """A point, line or polygon, or a label at a point."""

    shape: BaseGeometry
    layers: tuple[str, ...]
    """The layer, or the groups from the outermost in."""
    text: str = ""
    """What a label says. Empty for a shape."""
    handle: str = ""
    """The shape's id, which names a room that has no better name."""
    tags: tuple[str, ...] = ()
    """More words by which --layer finds the shape: its classes, colour or blocks."""
    hidden: bool = False
    filled: bool = False
    """Whether the file says that it is an area, and not only a line around one."""
    page: int | None = None
    """In a file of several."""
    height: tuple[float, float] = (0.0, 0.0)
    """Of a label's letters, as the step from their foot to their top, in the file's units."""
    deck: int | None = None
    kind: str | None = None
    properties: dict[str, Any] = field(default_factory=dict)

    @property
    def layer(self) -> str:
        """The layer's full name."""
        return "/".join(self.layers)


@dataclass
class Drawing:
    """One file. y runs up the page."""

    path: Path
    items: list[Item] = field(default_factory=list)
    unit_m: float | None = None
    """The unit that the file declares."""
    on_paper: bool = False
    """Whether the units are those of a page, and so say nothing of the ship's size."""
    may_be_degrees: bool = False
    is_ship: bool = False
    defaults: dict[str, Any] = field(default_factory=dict)
    """A ship file's own routines."""
    doubts: Counter[str] = field(default_factory=Counter)
    """What may move or hide shapes and was not followed, and how many."""
    unread: Counter[str] = field(default_factory=Counter)
    """What was left out, and how many."""

    def add(self, shape: BaseGeometry | None, layers: tuple[str, ...], **fields: Any) -> None:
        """Add each part of a shape, however it is nested."""
        found = parts(shape)
        if not found:
            self.unread["shapes with no size"] += 1
        for part in found:
            if (np.abs(shapely.get_coordinates(part)) < _FARTHEST).all():
                self.items.append(Item(part, layers, **fields))
            else:
                self.unread["shapes with coordinates that are not usable numbers"] += 1
        require_within_limits(self.path, shapes=len(self.items))


def require_within_limits(path: Path, shapes: int = 0, depth: int = 0) -> None:
    """Refuse a drawing that would take too long to read."""
    if shapes > MAX_SHAPES:
        raise InputError(
            f"{path} holds more than {MAX_SHAPES:,} shapes, counting each copy of a block or "
            "symbol. Save a copy with only the layers of the deck plan."
        )
    if depth > MAX_DEPTH:
        raise InputError(
            f"{path} nests its groups, blocks or collections more than {MAX_DEPTH} deep, or one "
            "contains itself. Ungroup or explode them, and save it again."
        )


def transform_items(items: list[Item], function: Callable[..., Any]) -> None:
    """Put every item's coordinates, as rows of x and y, through a function."""
    moved = shapely.transform([item.shape for item in items], function)
    for item, shape in zip(items, moved, strict=True):
        item.shape = shape


def clipped(item: Item, window: BaseGeometry) -> list[Item]:
    """The parts of an item that show through a window."""
    if window.covers(item.shape):
        return [item]
    whole = shapely.make_valid(item.shape, method="structure", keep_collapsed=False)
    return [replace(item, shape=part) for part in parts(whole & window, type(item.shape))]


def traced(points: ArrayLike, closed: bool = False) -> Polygon | LineString | None:
    """The polygon or line through some points, or None if they are all one point."""
    xy = np.asarray(points, float).reshape(-1, 2)
    distinct = len(set(map(tuple, xy.tolist())))
    if distinct < 2 or not np.isfinite(xy).all():
        return None
    return Polygon(xy) if distinct > 2 and (closed or (xy[0] == xy[-1]).all()) else LineString(xy)


def with_holes(shapes: list[Polygon | LineString | None]) -> BaseGeometry:
    """The outlines of one path or hatch, where one that lies in another is a hole in it."""
    rings = sorted((s for s in shapes if isinstance(s, Polygon)), key=lambda ring: -ring.area)
    if 1 < len(rings) < 2000 and shapely.is_valid(rings).all():
        solids: list[Polygon] = []
        for ring in rings:
            if len(around := np.flatnonzero(shapely.contains_properly(solids, ring))):
                solid = solids[around[0]]
                solids[around[0]] = Polygon(solid.exterior, [*solid.interiors, ring.exterior])
            else:
                solids.append(ring)
        rings = solids
    return shapely.GeometryCollection([*rings, *(s for s in shapes if isinstance(s, LineString))])


def parts(shape: BaseGeometry | None, form: type | tuple[type, ...] = object) -> list[Any]:
    """The points, lines and polygons in a shape, or only those of one form."""
    if hasattr(shape, "geoms"):
        return [part for member in shapely.get_parts(shape) for part in parts(member, form)]
    return [shape] if shape is not None and not shape.is_empty and isinstance(shape, form) else []
