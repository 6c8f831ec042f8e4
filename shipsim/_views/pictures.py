"""Saving a report's pictures, which takes most of its time."""

import multiprocessing
from collections.abc import Iterable, Sequence
from pathlib import Path

from shipsim._views import style
from shipsim._views.panels import Panel, Picture


def with_pictures_saved(panels: Iterable[Panel], folder: Path, forks: int = 0) -> list[Panel]:
    """Save each picture as its name.png.

    Up to `forks` copies of this process draw beside it, which is safe only if it does nothing else.
    """
    found = list(panels)
    pictures = [panel for panel in found if isinstance(panel, Picture)]
    count = max(min(forks + 1, len(pictures)), 1)
    own, *shares = (pictures[first::count] for first in range(count))
    copies = [
        multiprocessing.get_context("fork").Process(target=_save, args=(share, folder), daemon=True)
        for share in shares
    ]
    for copy in copies:
        copy.start()
    _save(own, folder)
    for copy in copies:
        copy.join()
        if copy.exitcode:
            raise ChildProcessError("A picture could not be drawn.")
    return found


def _save(pictures: Sequence[Picture], folder: Path) -> None:
    for picture in pictures:
        style.save_png(picture.figure, folder / f"{picture.name}.png")
