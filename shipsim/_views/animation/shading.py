"""A film's backdrop, with the soiled rooms shaded."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.transforms import IdentityTransform

from shipsim._modes.crowd.replay import Replay
from shipsim._views.animation.soil import SHADE_ALPHA, SHADES, shades_of
from shipsim._views.plans.one_deck import path_of


class Shading:
    """Make it once the bare decks are drawn. Rooms are painted anew only when a shade changes."""

    def __init__(self, replay: Replay, canvas: Any, axes: Mapping[int, Axes]) -> None:
        rooms, (self._ticks, shades) = replay.layout.ship.rooms, shades_of(replay)
        shown = [n for n in np.flatnonzero(shades.any(axis=0)) if rooms[n].deck in axes]
        self._paths = [
            axes[room.deck].transData.transform_path(path_of(shapely.orient_polygons(room.polygon)))
            for room in map(rooms.__getitem__, shown)
        ]
        self._canvas, self._shades = canvas, shades[:, shown]
        self._bare = self._shaded = canvas.copy_from_bbox(canvas.figure.bbox)
        self._painted = np.zeros(len(shown), np.int8)

    def restore(self, tick: int) -> None:
        """Clear the canvas to the backdrop of a moment."""
        canvas, shades = self._canvas, self._shades[np.searchsorted(self._ticks, tick, "right") - 1]
        if (shades == self._painted).all():
            canvas.restore_region(self._shaded)
            return
        canvas.restore_region(self._bare)
        colours = to_rgba_array(["none", *SHADES.values()], SHADE_ALPHA)[shades]
        rooms = PathCollection(self._paths, facecolors=colours, linewidths=0)
        rooms.set(figure=canvas.figure, transform=IdentityTransform())
        rooms.draw(canvas.renderer)
        self._shaded, self._painted = canvas.copy_from_bbox(canvas.figure.bbox), shades
