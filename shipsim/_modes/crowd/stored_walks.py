"""Walks kept on disk, so that infection can be replayed over them many times."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import MOVE
from shipsim._modes.crowd import MODE
from shipsim._modes.crowd.course import Course
from shipsim._modes.crowd.mode import walk_together
from shipsim._modes.crowd.records import WalkFigures, record_of, walk_figures
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario


@dataclass(frozen=True)
class StoredWalk:
    """`stem` begins the names of its files."""

    stem: Path
    figures: WalkFigures

    def day(self, day: int) -> WalkedDay:
        """One day, read as it is used."""
        contacts, stays = (
            np.asarray(np.load(f"{self.stem}-{day}-{name}.npy", mmap_mode="c"))
            for name in ("contacts", "stays")
        )
        return WalkedDay(day, contacts, stays, np.empty(0, MOVE), len(self.figures.speeds))


def store_walk(scenario: Scenario, run: int, folder: Path) -> StoredWalk:
    """Walk one run, and write each day's contacts and stays."""
    stem = folder / f"walk-{run}"
    for voyage, _ in walk_together([scenario], MODE.setup(scenario), run):
        np.save(f"{stem}-{voyage.day}-contacts.npy", voyage.today.contacts)
        np.save(f"{stem}-{voyage.day}-stays.npy", voyage.today.stays)
        figures = walk_figures(voyage)
    return StoredWalk(stem, figures)


def replay(
    scenario: Scenario, walk: StoredWalk, runs: list[tuple[int, float]], whole: bool
) -> list[Any]:
    """For each run number and scale, its record if `whole`, or else its confirmed cases by day."""
    setup = MODE.setup(scenario)
    courses = [
        Course(load_scenario(scenario, {"outbreak.scale": scale}), setup, run)
        for run, scale in runs
    ]
    for day in range(1, scenario.days + 1):
        today = walk.day(day)
        for course in courses:
            course.begin_day(day)
            course.end_day(today)
    return [record_of(c, walk.figures) if whole else c.daily["confirmed"] for c in courses]
