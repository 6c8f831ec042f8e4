"""The contacts and tracks of a scenario's first run, as files."""

from contextlib import ExitStack
from pathlib import Path
from typing import IO

import numpy as np

from shipsim._base.progress import Advance
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import DAY_TICKS, TICKS_PER_S
from shipsim._disk.writing import replacing, spreadsheet_text
from shipsim._modes.crowd.contacts import contacts_of, named
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.one_run import watch
from shipsim._modes.crowd.watched import Watched
from shipsim._scenario.schema import Scenario

_TRACKS_HEADER = f"# shipsim tracks\n# framerate: {TICKS_PER_S} fps\n# id frame x/m y/m z/m\n"
_MOVES_PER_WRITE = 100_000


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
    ends = np.where(
        np.roll(new_person, -1), today.first_tick + DAY_TICKS, np.roll(moves["tick"], -1)
    )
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
