"""Drawing one deck's floors, walls, doors and furniture, as a few collections."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from shipsim._ship.floor.walls import merged
from shipsim._ship.plan import CABIN_KINDS, PASSAGE_KINDS, Room, Ship
from shipsim._views import style
from shipsim._views.plans.room_names import label_rooms, points_per_metre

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
