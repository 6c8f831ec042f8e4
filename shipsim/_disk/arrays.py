"""Named arrays in one file. Each has a checksum, and nothing in it is ever run as code."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
from numpy.typing import NDArray

from shipsim._disk.writing import replacing

Arrays = dict[str, NDArray[Any]]


def save_arrays(path: Path, **arrays: NDArray[Any]) -> None:
    """Replace what was saved, all at once. Whoever owns the folder clears its scratch files."""
    with replacing(path, tidy=False) as scratch:
        np.savez(scratch, allow_pickle=False, **arrays)


def read_arrays(path: Path, wanted: Callable[[str], bool] = lambda name: True) -> Arrays:
    """Raises an error, of any kind, unless each array is as it was saved."""
    found = {}
    with ZipFile(path) as archive:
        for member in archive.namelist():
            if wanted(name := member.removesuffix(".npy")):
                with archive.open(member) as file:
                    found[name] = np.lib.format.read_array(file, allow_pickle=False)
                    if file.read(1):  # The checksum is tested on reaching the end.
                        raise ValueError(f"{path} is damaged.")
    return found


def load_arrays(path: Path, *names: str) -> list[NDArray[Any]] | None:
    """The arrays of these names, if they are there and whole."""
    with suppress(Exception):
        saved = read_arrays(path, names.__contains__)
        return [saved[name] for name in names]
    return None
