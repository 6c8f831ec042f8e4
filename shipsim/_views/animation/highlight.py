"""A word on when, in an outbreak's day, there is most to see."""

from collections.abc import Iterator

import numpy as np

from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S
from shipsim._modes.crowd.replay import Replay
from shipsim._params.values import clock_text
from shipsim._ship.plan import CABIN_KINDS
from shipsim._views.animation.legend import is_outbreak
from shipsim._views.text.wording import counted

_STEP_TICKS = 5 * 60 * TICKS_PER_S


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
