"""Setting a walked day right for a film: the ill stay in their cabins, and bouts get a place.

A day is walked once for many runs, so it goes on for someone whom a run keeps in a cabin.
"""

import numpy as np

from shipsim._crowd.walking.state import DAY_TICKS, Records
from shipsim._modes.crowd.sickness import Sickness
from shipsim._ship.layout import Layout

BOUT = np.dtype([(name, "i4") for name in ("tick", "person", "cell")])


def with_sickness(moves: Records, sickness: Sickness, layout: Layout) -> tuple[Records, Records]:
    """A day's moves and its bouts, each in order of time. Ticks count from its midnight."""
    kept, bouts = sickness.kept, np.zeros(len(sickness.bouts), BOUT)
    bouts["tick"], bouts["person"] = sickness.bouts["start"], sickness.bouts["person"]
    people = np.union1d(kept["person"], bouts["person"])
    if not len(people):
        return moves, bouts
    of_the_ill = np.isin(moves["person"], people)
    theirs, changed = moves[of_the_ill], []
    for person in people:
        walked = own = theirs[theirs["person"] == person]
        for spell in kept[kept["person"] == person]:
            bed = _cell_in(layout, walked[~walked["walking"]], spell["room"], 0)
            own = _held(own, walked, spell["start"], spell["end"], bed)
        for number in np.flatnonzero(bouts["person"] == person):
            room, before = sickness.bouts["room"][number], bouts["tick"][number] - 1
            known = own if (layout.grid.room[own["cell"]] == room).any() else walked
            bouts["cell"][number] = _cell_in(layout, known, room, before)
        changed.append(own)
    moves = np.concatenate([moves[~of_the_ill], *changed], dtype=moves.dtype)
    return moves[np.argsort(moves["tick"], kind="stable")], bouts


def _held(own: Records, walked: Records, start: int, end: int, cell: int) -> Records:
    """One person's moves, at rest from `start` until `end`, when they take up their walked day."""
    ends = walked[[0, _row_at(walked, end)]]
    ends["tick"], ends["cell"][0] = (start, end), cell
    ends["walking"][0] = ends["queueing"][0] = False
    after = own[own["tick"] > end]
    return np.concatenate(
        [own[own["tick"] < start], ends[: 1 + (end < DAY_TICKS)], after], dtype=own.dtype
    )


def _cell_in(layout: Layout, own: Records, room: int, tick: int) -> int:
    """Where someone is in a room at a tick, or else where they next are, or else its middle."""
    rows = np.flatnonzero(layout.grid.room[own["cell"]] == room)
    if len(rows):
        at = np.searchsorted(rows, _row_at(own, tick))
        return int(own["cell"][rows[min(int(at), len(rows) - 1)]])
    cells, first = layout.grid.cells_by_room
    return int(cells[(first[room] + first[room + 1]) // 2])


def _row_at(own: Records, tick: int) -> int:
    return max(int(np.searchsorted(own["tick"], tick, "right")) - 1, 0)
