"""How large a film is, which decks it has room for, and when in the day there is most to see."""

from collections.abc import Iterator

import numpy as np

from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S
from shipsim._modes.crowd.replay import Replay
from shipsim._params.values import clock_text
from shipsim._ship.plan import CABIN_KINDS, Ship
from shipsim._views import style
from shipsim._views.animation.legend import is_outbreak, marked
from shipsim._views.plans.one_deck import view_bounds
from shipsim._views.text.wording import counted

_LEAST_WIDTH_PX, _MOST_WIDTH_PX = 1350, 1920
_WANTED_PX_PER_M, _LEAST_PX_PER_M = 9.0, 6.0
_USUAL_HEIGHT_PX, _MOST_HEIGHT_PX = 1250, 3600
_GAP_PX = 42
_SAMPLES = 30
_STEP_TICKS = 5 * 60 * TICKS_PER_S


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


def better_time(replay: Replay) -> Iterator[str]:
    """Name a stretch of the same length that has more vomiting in public, or more infections."""
    if not is_outbreak(replay):
        return
    in_public = np.array([room.kind not in CABIN_KINDS for room in replay.layout.ship.rooms])
    ticks = replay.bouts["tick"][in_public[replay.layout.grid.room[replay.bouts["cell"]]]]
    noun, rest = "bout", " of vomiting outside cabins"
    if not len(ticks):
        ticks, noun, rest = np.sort(replay.passed["tick"]), "infection", ""
    if not len(ticks):
        yield (
            f"Nobody catches it on day {replay.stretch.day} of run {replay.stretch.run}. The "
            "report of `shipsim run` names a run and a day with more to see."
        )
        return
    first, last = replay.stretch.ticks
    starts = np.append(first, np.arange(0, DAY_TICKS - (last - first) + 1, _STEP_TICKS))
    counts = np.searchsorted(ticks, starts + last - first, "right") - np.searchsorted(ticks, starts)
    if counts.max() > counts[0]:
        best = np.flatnonzero(counts == counts.max())
        alike = best[starts[best] - starts[best[0]] < last - first]
        start = int(starts[alike[len(alike) // 2]])
        from_, to = (clock_text(tick // TICKS_PER_S) for tick in (start, start + last - first))
        yield (
            f"This stretch has {counted(int(counts[0]), noun)}{rest}. The day's busiest has "
            f"{counts.max():,}: --from {from_} --to {to}."
        )
