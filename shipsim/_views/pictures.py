"""Saving a report's pictures, which takes most of its time."""

import multiprocessing
from collections.abc import Iterable
from multiprocessing.process import BaseProcess
from pathlib import Path

from shipsim._views import style
from shipsim._views.panels import Panel, Picture


def with_pictures_saved(panels: Iterable[Panel], folder: Path, forks: int = 0) -> list[Panel]:
    """Save each picture as its name.png.

    Up to `forks` copies of this process draw beside it, which is safe only if it does nothing else.
    """
    found: list[Panel] = []
    drawing: list[BaseProcess] = []
    for panel in panels:
        found.append(panel)
        if isinstance(panel, Picture):
            job = panel.figure, folder / f"{panel.name}.png"
            if sum(process.is_alive() for process in drawing) < forks:
                fork = multiprocessing.get_context("fork").Process
                drawing.append(fork(target=style.save_png, args=job, daemon=True))
                drawing[-1].start()
            else:
                style.save_png(*job)
    for process in drawing:
        process.join()
        if process.exitcode:
            raise ChildProcessError("A picture could not be drawn.")
    return found
