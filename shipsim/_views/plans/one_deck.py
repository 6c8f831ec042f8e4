"""Drawing one deck's floors, walls, doors, furniture and room names, as a few collections.

Each name is as large as fits, and clear of the furniture where it can be.
"""

import textwrap
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._ship.floor.walls import merged
from shipsim._ship.plan import CABIN_KINDS, PASSAGE_KINDS, VENUE_KINDS, Room, Ship
from shipsim._views import style

FLOORS = {
    "Cabin": "#dbe9f6",
    "Crew cabin": "#b9c6dd",
    "Restaurant": "#fbdfae",
    "Leisure": "#c5e6d8",
    "Open deck": "#f7f2d4",
    "Work": "#d3d3d3",
    "Medical": "#f0c9dd",
    "Toilet": "#b5e3ee",
    "Corridor": "#fbfbfa",
    "Stairs": "#a9b4c0",
    "Lift": "#8f86c4",
}
FURNITURE = "#a38b6d"
SEAT = "#4a5866"
DOOR = style.VERMILION
COUNTER = style.GREEN

_SEAT_M = 0.36
_TREAD_M = 0.4
_GAP_M = 0.03
_SMALLEST_PT = 3.5
_CABIN_PT = 6.0
_VENUE_PT = 7.0
# The typical size of a letter, in units of the font size.
_LETTER_WIDTH, _LINE_HEIGHT = 0.62, 1.3


def floor_name(room: Room) -> str:
    """The room's entry in `FLOORS`."""
    if room.outdoor and room.kind in ("leisure", "corridor"):
        return "Open deck"
    return room.kind.replace("_", " ").capitalize()


def draw_deck(ax: Axes, ship: Ship, deck: int, *, labels: bool = True, muted: bool = False) -> None:
    """Draw a deck in metres, below z-order 1, so that whatever is plotted next lies on top.

    Axes that have no limits yet are fitted to the ship. `muted` fades the plan to a background.
    """
    if ax.get_autoscale_on():
        frame_ship(ax, ship)
    rooms = [room for room in ship.rooms if room.deck == deck]
    doors = [door.line for door in ship.doors if door.deck == deck]
    obstacles = [obstacle for obstacle in ship.obstacles if obstacle.deck == deck]
    pen = float(np.clip(0.09 * points_per_metre(ax), 0.3, 1.6))

    def tint(colour: str) -> tuple[float, ...]:
        return tuple(0.4 * part + 0.6 if muted else part for part in to_rgb(colour))

    def fill(shapes: Sequence[Polygon], colours: list[Any], zorder: float) -> None:
        paths = [path_of(shape) for shape in shapely.orient_polygons(shapes)]
        collection = PathCollection(paths, facecolors=colours, linewidths=0, zorder=zorder)
        ax.add_collection(collection, autolim=False)

    def stroke(shapes: Any, colour: str, width: float) -> None:
        lines = [shapely.get_coordinates(line) for line in shapely.get_parts(shapes)]
        collection = LineCollection(lines, colors=[tint(colour)], linewidths=width, zorder=0.5)
        ax.add_collection(collection, autolim=False)

    fill([room.polygon for room in rooms], [tint(FLOORS[floor_name(room)]) for room in rooms], 0.1)
    stroke([_treads(room.polygon) for room in rooms if room.kind == "stairs"], style.PAPER, pen)
    for wall, colour in ((False, FURNITURE), (True, style.INK)):
        shapes = [obstacle.shape for obstacle in obstacles if obstacle.wall == wall]
        fill([shape for shape in shapes if isinstance(shape, Polygon)], [tint(colour)], 0.2)
        stroke([shape for shape in shapes if isinstance(shape, LineString)], colour, pen)
    if seats := [seat.point for seat in ship.seats if seat.deck == deck]:
        dots = EllipseCollection(
            *(_SEAT_M, _SEAT_M, 0),
            units="xy",
            offsets=shapely.get_coordinates(seats),
            offset_transform=ax.transData,
            facecolors=[tint(SEAT)],
            linewidths=0,
            zorder=0.3,
        )
        ax.add_collection(dots, autolim=False)

    openings = shapely.union_all(shapely.buffer(doors, 2 * _GAP_M, cap_style="flat"))
    stroke(_walls(rooms) - openings if doors else _walls(rooms), style.INK, pen)
    stroke(_hull(rooms) - openings if doors else _hull(rooms), style.INK, 2 * pen)
    stroke(_swings(doors, rooms) if doors else [], style.GREY, pen / 2)
    stroke(doors, DOOR, pen)
    stroke([counter.line for counter in ship.counters if counter.deck == deck], COUNTER, 2 * pen)
    if labels:
        in_use = [*seats, *(obstacle.shape for obstacle in obstacles)]
        label_rooms(ax, rooms, in_use, muted)


def frame_ship(ax: Axes, ship: Ship, around: Sequence[BaseGeometry] = ()) -> None:
    """Fit the axes to the whole ship, so that its decks line up, and hide their frame."""
    left, bottom, right, top = view_bounds(ship, around)
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()


def view_bounds(
    ship: Ship, around: Sequence[BaseGeometry] = ()
) -> tuple[float, float, float, float]:
    """The bounds of the ship and any other shapes, with room for the width of the outer wall."""
    left, bottom, right, top = shapely.total_bounds([shapely.box(*ship.bounds), *around]).tolist()
    margin = 0.005 * max(right - left, top - bottom)
    return left - margin, bottom - margin, right + margin, top + margin


def _walls(rooms: list[Room]) -> BaseGeometry:
    """The outlines of rooms, except where one corridor or stairs opens into another."""
    passages = merged([room.polygon for room in rooms if room.kind in PASSAGE_KINDS], _GAP_M)
    closed = [room.polygon for room in rooms if room.kind not in PASSAGE_KINDS]
    return shapely.multilinestrings(shapely.get_rings([*closed, *shapely.get_parts(passages)]))


def _hull(rooms: list[Room]) -> BaseGeometry:
    parts = shapely.get_parts(merged([room.polygon for room in rooms], _GAP_M))
    return shapely.multilinestrings(shapely.get_exterior_ring(parts))


def _swings(doors: list[LineString], rooms: list[Room]) -> list[LineString]:
    """An open leaf and its arc for each door of a cabin, on the cabin's side."""
    cabins = shapely.STRtree([room.polygon for room in rooms if room.kind in CABIN_KINDS])
    hinges = shapely.get_coordinates(shapely.get_point(doors, 0)) @ (1, 1j)
    leaves = shapely.get_coordinates(shapely.get_point(doors, -1)) @ (1, 1j) - hinges
    swings = []
    for turn in (np.pi / 2, -np.pi / 2):
        arcs = hinges[:, None] + leaves[:, None] * np.exp(1j * np.linspace(0, turn, 7))
        points = np.column_stack([arcs, hinges])
        middles = shapely.points(arcs[:, 3].real, arcs[:, 3].imag)
        inside = np.unique(cabins.query(middles, "within")[0])
        swings += list(shapely.linestrings(points.real, points.imag)[inside])
    return swings


def _treads(landing: Polygon) -> BaseGeometry:
    left, bottom, right, top = landing.bounds
    if right - left >= top - bottom:
        lines = [((x, bottom), (x, top)) for x in np.arange(left, right, _TREAD_M)]
    else:
        lines = [((left, y), (right, y)) for y in np.arange(bottom, top, _TREAD_M)]
    return shapely.MultiLineString(lines[1:]) & landing


def path_of(polygon: Polygon) -> Path:
    """An oriented polygon, holes and all."""
    rings = (shapely.get_coordinates(ring) for ring in (polygon.exterior, *polygon.interiors))
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))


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
            zorder=0.9,
            bbox={"boxstyle": "round,pad=0.15", "fc": style.PAPER, "lw": 0, "alpha": 0.8},
            **style.ON_A_PLAN,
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
