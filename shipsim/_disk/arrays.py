"""The arrays from which an interrupted study or fit goes on."""

from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from shipsim._disk.writing import replacing


def save_arrays(path: Path, **arrays: NDArray[Any]) -> None:
    """Replace what was saved, all at once."""
    with replacing(path) as scratch:
        np.savez(scratch, allow_pickle=False, **arrays)


def load_arrays(path: Path, *names: str) -> list[NDArray[Any]] | None:
    """The arrays of these names, if they are there and whole."""
    with suppress(OSError, BadZipFile, KeyError, ValueError, EOFError), np.load(path) as saved:
        return [saved[name] for name in names]
    return None
