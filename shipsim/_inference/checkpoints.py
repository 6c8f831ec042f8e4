"""The arrays from which an interrupted fit goes on."""

from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from shipsim._files import replacing
from shipsim._inference.priors import Floats


def save_arrays(path: Path, **arrays: Floats) -> None:
    """Replace what was saved, all at once."""
    with replacing(path) as scratch:
        np.savez(scratch, allow_pickle=False, **arrays)


def load_arrays(path: Path, *names: str) -> list[Floats] | None:
    """The arrays of these names, if they are there and whole."""
    with suppress(OSError, BadZipFile, KeyError, ValueError, EOFError), np.load(path) as saved:
        return [saved[name] for name in names]
    return None
