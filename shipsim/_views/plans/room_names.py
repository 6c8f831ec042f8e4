"""Room names on a deck plan, each as large as fits and clear of the furniture where it can be."""

import textwrap
from functools import lru_cache

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from shapely.geometry.base import BaseGeometry

from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS, Room
from shipsim._views import style

_SMALLEST_PT = 3.5
_CABIN_PT = 6.0
_VENUE_PT = 7.0
# The typical size of a letter, in units of the font size.
_LETTER_WIDTH, _LINE_HEIGHT = 0.62, 1.3


def points_per_metre(ax: Axes) -> float:
    """The scale at which the axes draw a plan."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    scale = min(ax.bbox.width / abs(right - left), ax.bbox.height / abs(top - bottom))
    return float(scale * 72 / ax.figure.dpi)


def label_rooms(ax: Axes, rooms: list[Room], in_use: list[BaseGeometry], muted: bool) -> None:
    """Name the cabins and the places to go, leaving out names that would be too small to read."""
    scale, colour = points_per_metre(ax), style.GREY if muted else style.INK
    cabins = [room for room in rooms if room.kind in CABIN_KINDS]
    _label_cabins(ax, cabins, scale, colour, flat_only=muted)
    furniture = shapely.STRtree(in_use)
    for room in rooms:
        if room.kind not in VENUE_KINDS or room.kind == "toilet":
            continue
        width, height = _extent(room)
        options = [textwrap.wrap(room.name, n, break_long_words=False) or [""] for n in (80, 14, 8)]
        sizes = [
            min(_VENUE_PT, 0.8 * scale * min(width / across, height / down))
            for across, down in map(_ems, options)
        ]
        size = max(sizes)
        if size < _SMALLEST_PT:
            continue
        lines = options[sizes.index(size)]
        ax.text(
            *_clearest(room, furniture, np.multiply(_ems(lines), size / scale)),
            "\n".join(lines),
            fontsize=size,
            color=colour,
            ha="center",
            va="center",
            zorder=0.9,
            clip_on=True,
            bbox={"boxstyle": "round,pad=0.15", "fc": style.PAPER, "lw": 0, "alpha": 0.8},
            **style.PLAIN,
        )


def _label_cabins(ax: Axes, cabins: list[Room], scale: float, colour: str, flat_only: bool) -> None:
    """Draw the names as outlines in one collection: a text artist for each is too slow."""
    paths = []
    for cabin in cabins:
        width, height = _extent(cabin)
        across, down = _ems([cabin.name])
        flat, upright = (
            min(_CABIN_PT / scale, 0.75 * along / across, 0.75 * over / down)
            for along, over in ((width, height), (height, width))
        )
        angle, size_m = (0, flat) if flat >= 0.7 * upright else (90, upright)
        if angle and flat_only:
            continue  # It would run the cabin's length, under the people in their berths.
        if size_m * scale >= _SMALLEST_PT and cabin.name.strip():
            centre = cabin.polygon.point_on_surface()
            place = Affine2D().scale(size_m).rotate_deg(angle).translate(centre.x, centre.y)
            paths.append(_word(cabin.name).transformed(place))
    names = PathCollection(paths, facecolors=colour, linewidths=0, zorder=0.9, snap=False)
    ax.add_collection(names, autolim=False)


def _word(text: str) -> Path:
    """The outline of a line of text of size 1, centred on the origin."""
    pieces, x = [], 0.0
    for letter in text:
        if letter.isspace():
            x += _LETTER_WIDTH / 2
        else:
            glyph, width = _glyph(letter)
            pieces.append(Path(np.add(glyph.vertices, (x, 0)), glyph.codes))
            x += width
    return Path.make_compound_path(*pieces).transformed(Affine2D().translate(-x / 2, -0.36))


@lru_cache(maxsize=512)
def _glyph(letter: str) -> tuple[Path, float]:
    glyph = TextPath((0, 0), letter, size=1)
    return glyph, float(np.asarray(glyph.vertices)[:, 0].max(initial=0)) + 0.06


def _clearest(room: Room, furniture: shapely.STRtree, size_m: np.ndarray) -> tuple[float, float]:
    """The most central of the places in the room where a label hides the least."""
    middle = shapely.get_coordinates(room.polygon.point_on_surface())[0]
    shares = sorted(np.linspace(-0.4, 0.4, 13), key=abs)
    centres = middle + np.array([(x, y) for y in shares for x in shares]) * _extent(room)
    boxes = shapely.box(*(centres - size_m / 2).T, *(centres + size_m / 2).T)
    hidden = np.bincount(furniture.query(boxes)[0], minlength=len(boxes))
    cost = hidden + 8 * np.hypot(*((centres - middle) / _extent(room)).T)
    x, y = centres[np.where(shapely.contains(room.polygon, boxes), cost, np.inf).argmin()]
    return float(x), float(y)


def _extent(room: Room) -> tuple[float, float]:
    left, bottom, right, top = room.polygon.bounds
    return right - left, top - bottom


def _ems(lines: list[str]) -> tuple[float, float]:
    return _LETTER_WIDTH * max(1, *map(len, lines)), _LINE_HEIGHT * len(lines)
