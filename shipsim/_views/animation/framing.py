"""How large a film is, and which decks it has room for."""

import numpy as np

from shipsim._modes.crowd.replay import Replay
from shipsim._ship.plan import CABIN_KINDS, Ship
from shipsim._views import style
from shipsim._views.animation.soil import marked
from shipsim._views.plans.one_deck import view_bounds

_LEAST_WIDTH_PX, _MOST_WIDTH_PX = 1350, 1920
_WANTED_PX_PER_M, _LEAST_PX_PER_M = 9.0, 6.0
_USUAL_HEIGHT_PX, _MOST_HEIGHT_PX = 1250, 3600
_GAP_PX = 42
_SAMPLES = 30


def plan_size_in(ship: Ship, decks: int) -> tuple[float, float]:
    """The space for so many decks. It grows taller only where they would not be legible."""
    width_px, columns, row_px = _grid(ship)
    needed_px = -(-decks // columns) * row_px + _GAP_PX
    height_px = min(max(needed_px, _USUAL_HEIGHT_PX), _MOST_HEIGHT_PX)
    return width_px / style.DPI, height_px / style.DPI


def busiest_decks(replay: Replay) -> list[int]:
    """As many decks as fit, first by vomiting in public, and then by people out of cabins."""
    ship, grid = replay.layout.ship, replay.layout.grid
    _, columns, row_px = _grid(ship)
    room_for = columns * max(1, int((_USUAL_HEIGHT_PX - _GAP_PX) // row_px))
    ticks = np.linspace(*replay.stretch.ticks, _SAMPLES).astype(np.int64)
    cells = replay.places_at(ticks[:, None], replay.aboard)["cell"].ravel()
    decks = grid.deck(cells)
    public = np.array([room.kind not in CABIN_KINDS for room in ship.rooms])
    bouts = marked(replay, *replay.stretch.ticks)["cell"]
    counted = grid.deck(bouts[public[grid.room[bouts]]]), decks[public[grid.room[cells]]], decks
    ranked = sorted(ship.decks, key=lambda deck: [-(each == deck).sum() for each in counted])
    return sorted(ranked[:room_for])


def _grid(ship: Ship) -> tuple[float, int, float]:
    """The film's width, and the columns and row height at the least legible scale."""
    left, bottom, right, top = view_bounds(ship)
    length_m, beam_m = right - left, top - bottom
    width_px = min(max(length_m * _WANTED_PX_PER_M, _LEAST_WIDTH_PX), _MOST_WIDTH_PX)
    px_per_m = min(_LEAST_PX_PER_M, (width_px - 2 * _GAP_PX) / length_m)
    columns = max(1, int((width_px - _GAP_PX) // (length_m * px_per_m + _GAP_PX)))
    return width_px, columns, beam_m * px_per_m + _GAP_PX
