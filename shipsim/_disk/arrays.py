"""Named arrays in one file. Each has a checksum, and nothing in it is ever run as code."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

import numpy as np
from numpy.typing import NDArray

from shipsim._disk.writing import replacing

_CHUNK_BYTES = 2**18

Arrays = dict[str, NDArray[Any]]
Records = NDArray[np.void]


def save_arrays(path: Path, **arrays: NDArray[Any]) -> None:
    """Replace what was saved, all at once. Whoever owns the folder clears its scratch files."""
    with replacing(path, tidy=False) as scratch:
        np.savez(scratch, allow_pickle=False, **arrays)


def read_arrays(path: Path, wanted: Callable[[str], bool] = lambda name: True) -> Arrays:
    """Raises an error, of any kind, unless each array is as it was saved."""
    found = {}
    with ZipFile(path) as archive:
        for member in archive.infolist():
            if wanted(name := member.filename.removesuffix(".npy")):
                with archive.open(member) as file:
                    found[name] = _read(file, member.file_size)
    return found


def _read(file: IO[bytes], size: int) -> NDArray[Any]:
    """NumPy's own reader copies records field by field, which takes three times as long."""
    np.lib.format.read_magic(file)
    length = file.read(2)
    shape, by_column, dtype = _header(length + file.read(int.from_bytes(length, "little")))
    if dtype.hasobject or size - file.tell() != math.prod(shape) * dtype.itemsize:
        raise ValueError("An array is damaged.")
    data, filled = np.empty(size - file.tell(), np.uint8), 0
    while chunk := file.read(_CHUNK_BYTES):  # The checksum is tested on reaching the end.
        data.data[filled : filled + len(chunk)] = chunk
        filled += len(chunk)
    if filled != len(data):
        raise ValueError("An array is damaged.")
    return np.ndarray(shape, dtype, data, order="F" if by_column else "C")


@lru_cache(maxsize=256)
def _header(text: bytes) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """Parsing one costs more than reading a small array, and a study's columns share a few."""
    return np.lib.format.read_array_header_1_0(BytesIO(text))


def load_arrays(path: Path, *names: str) -> list[NDArray[Any]] | None:
    """The arrays of these names, if they are there and whole."""
    with suppress(Exception):
        saved = read_arrays(path, names.__contains__)
        return [saved[name] for name in names]
    return None
