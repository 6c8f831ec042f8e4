"""Named arrays in one file. Each has a checksum, and nothing in it is ever run as code."""

import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

import numpy as np
from numpy.typing import NDArray

from shipsim._disk.writing import replacing

_CHUNK_BYTES = 2**18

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
                    found[name] = _read(file)
    return found


def _read(file: IO[bytes]) -> NDArray[Any]:
    """NumPy's own reader copies records field by field, which takes three times as long."""
    np.lib.format.read_magic(file)
    shape, by_column, dtype = np.lib.format.read_array_header_1_0(file)
    data = bytearray()
    while chunk := file.read(_CHUNK_BYTES):  # The checksum is tested on reaching the end.
        data += chunk
    if dtype.hasobject or len(data) != math.prod(shape) * dtype.itemsize:
        raise ValueError("An array is damaged.")
    return np.ndarray(shape, dtype, data, order="F" if by_column else "C")


def load_arrays(path: Path, *names: str) -> list[NDArray[Any]] | None:
    """The arrays of these names, if they are there and whole."""
    with suppress(Exception):
        saved = read_arrays(path, names.__contains__)
        return [saved[name] for name in names]
    return None
