"""Saving a report's pictures, which takes most of its time."""

import multiprocessing
from collections.abc import Iterable
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path

from shipsim._views import style
from shipsim._views.panels import Panel, Picture


def with_pictures_saved(panels: Iterable[Panel], folder: Path, forks: int = 0) -> list[Panel]:
    """Save each picture as its name.png.

    With `forks`, so many copies of this process draw at once, while it makes the next figures.
    That is safe only in a process that does nothing else.
    """
    found: list[Panel] = []
    drawing: list[BaseProcess] = []
    for panel in panels:
        found.append(panel)
        if isinstance(panel, Picture):
            job = panel.figure, folder / f"{panel.name}.png"
            if forks:
                _wait_until(drawing, at_most=forks - 1)
                fork = multiprocessing.get_context("fork").Process
                drawing.append(fork(target=style.save_png, args=job, daemon=True))
                drawing[-1].start()
            else:
                style.save_png(*job)
    _wait_until(drawing, at_most=0)
    return found


def _wait_until(drawing: list[BaseProcess], at_most: int) -> None:
    while len(drawing) > at_most:
        ended = wait([process.sentinel for process in drawing])
        for process in [process for process in drawing if process.sentinel in ended]:
            process.join()
            drawing.remove(process)
            if process.exitcode:
                raise ChildProcessError("A picture could not be drawn.")
