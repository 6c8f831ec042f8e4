"""The colours, marks and words that films and pages share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._modes.crowd.replay import Replay
from shipsim._scenario.schema import date_of
from shipsim._views import style

TRAIL_S = 5
"""Walkers leave a line behind them, as long as the ground that they cover in this time."""

QUEUE_COLOUR = "#7fcdb5"
_ROUNDING = 1e-9
BOUT_LABEL, BOUT_COLOUR = "Vomited in the last hour", "#b0008e"
BOUT_TICKS = 3600 * TICKS_PER_S
SOIL_LABEL = "On surfaces, in doses to 1,000 m²:"
SHADES = {0.01: "#f8f07a", 0.1: "#e0c020", 1: "#a07400", 10: "#3a2200"}
"""The least of each shade, in the label's unit."""
SHADE_LABELS = {f"{least:g}+": colour for least, colour in SHADES.items()}
SHADE_ALPHA = 0.5


@dataclass(frozen=True)
class Band:
    """People whose risk is above that of the band before, and at most `up_to`."""

    label: str
    up_to: float
    colour: str
    size: float = 1.0


_RISKS = (
    Band("0", 0.0, "#8ecbf0"),
    Band("up to 1%", 0.01 + _ROUNDING, "#fff0a0"),
    Band("1-10%", 0.1 + _ROUNDING, "#fec44f"),
    Band("10-25%", 0.25 + _ROUNDING, "#fb8130"),
    Band("25-50%", 0.5 + _ROUNDING, "#dc1c1c"),
    Band("over 50%", 2.0, "#4d004b", size=1.4),
)
_STATES = (Band("Not infected", 0.5, "#8ecbf0"), Band("Infected", 2.0, style.VERMILION))


def is_outbreak(replay: Replay) -> bool:
    """Whether each risk is either 0 or 1."""
    return replay.scenario.infection.rule == "outbreak"


def bands_of(replay: Replay) -> tuple[Band, ...]:
    """The legend's colours, from the lowest risk up."""
    return _STATES if is_outbreak(replay) else _RISKS


def band_numbers(bands: tuple[Band, ...], risks: NDArray[np.float64]) -> NDArray[np.intp]:
    """The band that each risk falls in."""
    return np.searchsorted([band.up_to for band in bands], risks)


def title(replay: Replay) -> str:
    """The scenario, and the ship unless it has the same name."""
    return " · ".join(dict.fromkeys([replay.scenario.name, replay.layout.ship.name]))


def voyage_mark(replay: Replay) -> str:
    """What results add to a passenger's name after the first voyage."""
    earlier = (replay.stretch.day - 1) // replay.scenario.days
    return f" (voyage {earlier + 1})" * bool(earlier)


def subtitle(replay: Replay) -> str:
    """The day, and all that is needed to find the run again."""
    scenario, stretch = replay.scenario, replay.stretch
    date = date_of(scenario, stretch.day)
    people = f"{len(replay.aboard):,} on board"
    if replay.isolated:
        people = f"{len(replay.aboard):,} shown, {replay.isolated:,} isolated"
    return (
        f"Day {stretch.day}{voyage_mark(replay)}, {date.day} {date:%B %Y} · {people} · "
        f"seed {scenario.seed}, run {stretch.run}"
    )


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
