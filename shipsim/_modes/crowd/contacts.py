"""Who met whom in one run: day by day, in total by pair, and as files, with the tracks."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipsim._base.progress import Advance
from shipsim._base.records import Table
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S
from shipsim._days.pool import first_repeat
from shipsim._disk.writing import replacing, spreadsheet_text
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.one_run import Watched, watch
from shipsim._scenario.schema import Scenario

People = NDArray[np.int64]
_TRACKS_HEADER = f"# shipsim tracks\n# framerate: {TICKS_PER_S} fps\n# id frame x/m y/m z/m\n"
_MOVES_PER_WRITE = 100_000


def contacts_of(day: Watched, setup: Setup) -> Table:
    """People and places are numbers. A contact counts, in full, if both were there as it began."""
    today, ticks = day.walked, day.walked.contact_ticks
    a, b, began = today.contacts["a"], today.contacts["b"], today.contacts["end"] - ticks
    rooms, began = setup.layout.grid.room[today.contacts["cell"]], began - today.first_tick
    real = day.absences.really_in(rooms, a, began) & day.absences.really_in(rooms, b, began)
    return {
        "day": np.full(real.sum(), day.day),
        "a": a[real],
        "b": b[real],
        "place": rooms[real],
        "start_s": began[real] / TICKS_PER_S,
        "seconds": ticks[real] / TICKS_PER_S,
    }


def named(contacts: Table, people: Sequence[str], places: Sequence[str]) -> pd.DataFrame:
    """The contacts, with a name in place of each number."""
    names = {"a": people, "b": people, "place": places}
    return pd.DataFrame(contacts | {k: np.array(v, object)[contacts[k]] for k, v in names.items()})


class Pairs:
    """Arrays have an entry for each pair that has met, whichever way round."""

    def __init__(self) -> None:
        self._keys, self.ticks, self.counts = (np.zeros(0, np.int64) for _ in range(3))

    def add(self, a: People, b: People, ticks: NDArray[np.float64]) -> None:
        """Add some contacts."""
        keys, which = np.unique(np.minimum(a, b) << 32 | np.maximum(a, b), return_inverse=True)
        new = keys[~np.isin(keys, self._keys, assume_unique=True)]
        places = np.searchsorted(self._keys, new)
        self._keys = np.insert(self._keys, places, new)
        self.ticks, self.counts = (np.insert(old, places, 0) for old in (self.ticks, self.counts))
        rows = np.searchsorted(self._keys, keys)
        self.ticks[rows] += np.bincount(which, ticks).astype(np.int64)
        self.counts[rows] += np.bincount(which)

    def ends(self) -> tuple[People, People]:
        """The lower number of each pair, and the higher."""
        return self._keys >> 32, self._keys & 0xFFFFFFFF


def export_walk(
    scenario: Scenario, contacts: Path | None, tracks: Path | None, advance: Advance
) -> None:
    """Walk run 1 again, and write it out day by day."""
    with ExitStack() as stack:

        def opened(path: Path | None, header: str) -> IO[str] | None:
            if path is None:
                return None
            scratch = stack.enter_context(replacing(path))
            file = stack.enter_context(scratch.open("w", encoding="utf-8", newline=""))
            file.write(header)
            return file

        contacts_file = opened(contacts, "day,a,b,place,start_s,seconds\n")
        tracks_file = opened(tracks, _TRACKS_HEADER)
        setup, days = setup_of(scenario), range(1, scenario.days + 1)
        for day in watch(scenario, 1, days, tracks is not None, advance):
            if contacts_file:
                _write_contacts(contacts_file, day, setup)
            if tracks_file:
                _write_tracks(tracks_file, day, setup)


def note_on_repeats(scenario: Scenario) -> str | None:
    """For whoever wants the contacts or the tracks themselves, if some days repeat others."""
    if day := first_repeat(scenario, setup_of(scenario)):
        return (
            f"From day {day}, people's movements repeat those of day 2 onward, unless a measure "
            f"changes them. To walk every day, add --set pool_days={scenario.days}."
        )
    return None


def _write_contacts(file: IO[str], day: Watched, setup: Setup) -> None:
    names = [spreadsheet_text(name) for name in setup.roster.names]
    places = [spreadsheet_text(room.name) for room in setup.layout.ship.rooms]
    table = named(contacts_of(day, setup), names, places)
    table.to_csv(file, header=False, index=False, lineterminator="\n")


def _write_tracks(file: IO[str], day: Watched, setup: Setup) -> None:
    """A line for every frame of a walk, from the seat left to the seat taken."""
    today = day.walked
    moves = today.moves[np.argsort(today.moves["person"], kind="stable")]
    new_person = np.diff(moves["person"], prepend=-1) != 0
    midnight = today.first_tick + DAY_TICKS
    ends = np.where(np.roll(new_person, -1), midnight, np.roll(moves["tick"], -1))
    arrives = np.roll(moves["walking"], 1) & ~new_person
    ends = np.where(moves["walking"], ends, moves["tick"] + arrives)
    ends = np.where(day.present(moves["person"], moves["tick"]), ends, 0)
    ids = _track_ids(setup.roster.names)
    cells, where = np.unique(moves["cell"], return_inverse=True)
    places = [f" {x:.5f} {y:.5f} {z:.3f}\n" for x, y, z in setup.layout.xyz[cells].tolist()]
    columns = np.stack([moves["person"], moves["tick"], ends, where])
    for first in range(0, len(moves), _MOVES_PER_WRITE):
        rows = columns[:, first : first + _MOVES_PER_WRITE].T.tolist()
        lines = [f"{ids[p]} {f}{places[c]}" for p, a, b, c in rows for f in range(a, b)]
        file.write("".join(lines))


def _track_ids(names: list[str]) -> list[int]:
    """PedPy needs whole numbers: the persons' own if all are, or else their rows, from 1."""
    numbers = [int(name) for name in names if name.isdecimal() and len(name) < 18]
    return numbers if len(set(numbers)) == len(names) else list(range(1, len(names) + 1))
