"""How films and pages mark vomiting, and shade soiled rooms."""

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._modes.crowd.replay import Replay

BOUT_LABEL, BOUT_COLOUR = "Vomited in the last hour", "#b0008e"
BOUT_TICKS = 3600 * TICKS_PER_S
SOIL_LABEL = "On surfaces, in doses to 1,000 m²:"
SHADES = {0.01: "#f8f07a", 0.1: "#e0c020", 1: "#a07400", 10: "#3a2200"}
"""The least of each shade, in the label's unit."""
SHADE_LABELS = {f"{least:g}+": colour for least, colour in SHADES.items()}
SHADE_ALPHA = 0.5


def shades_of(replay: Replay) -> tuple[NDArray[np.int64], NDArray[np.int8]]:
    """Some ticks, and each room's shade from then on: 0 for none, or its number in SHADES."""
    if (soil := replay.soil) is None:
        return np.zeros(1, np.int64), np.zeros((1, len(replay.layout.ship.rooms)), np.int8)
    first, end = np.searchsorted(soil.ticks, replay.stretch.ticks, "right")
    density = 1000 * soil.doses[first - 1 : end] / replay.layout.ship.areas_m2
    rooms = replay.layout.ship.rooms
    for name in {room.name for room in rooms if room.kind == "lift"}:
        shaft = [n for n, room in enumerate(rooms) if (room.kind, room.name) == ("lift", name)]
        density[:, shaft] = density[:, shaft].max(axis=1, keepdims=True)  # One room has its cars.
    return soil.ticks[first - 1 : end], np.digitize(density, list(SHADES)).astype(np.int8)


def marked(replay: Replay, first: int, last: int) -> Records:
    """The bouts that have a mark at some time from one tick to another."""
    ticks = replay.bouts["tick"]
    return replay.bouts[(first - BOUT_TICKS < ticks) & (ticks <= last)]
