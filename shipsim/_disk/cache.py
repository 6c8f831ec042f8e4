"""The bounded cache of ships' routes and walked days, which processes share.

It only saves time: an entry that is missing, damaged or cannot be written is computed afresh.
"""

import hashlib
import math
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from shipsim._base.errors import InputError
from shipsim._base.fallback_cache import can_write_in, fallback_folder
from shipsim._disk.arrays import Arrays, read_arrays, save_arrays

DEFAULT_GB = 4.0
_LEAST_BYTES = 250_000
"""A smaller entry counts as this much, which bounds the number of files."""
_TRIM_EVERY = 0.02
"""The share of the limit that a process writes between looks at the folder."""
_OURS = re.compile(r"\.?[a-z]+-[0-9a-f]{24}\.(npz|pickle|lock|\d+\.part\.npz)")
_ABANDONED_S = 3600
_CONTENTS = "contents"

_untrimmed_bytes: dict[Path, float] = {}


def entry(kind: str, *depends_on: object) -> str:
    """The name of an entry, from all that decides its content."""
    return f"{kind}-{hashlib.sha256(repr((np.__version__, depends_on)).encode()).hexdigest()[:24]}"


def limit_bytes() -> float:
    """The most that the cache may hold."""
    text = os.environ.get("SHIPSIM_CACHE_GB") or DEFAULT_GB
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text) * 1e9
    raise InputError(f"SHIPSIM_CACHE_GB is {text!r}. Set it to a number of gigabytes, such as 4.")


def folder() -> Path | None:
    """None if the cache is turned off, or its folder cannot be made."""
    given = os.environ.get("SHIPSIM_CACHE")
    if given != "" and limit_bytes() > 0:
        with suppress(OSError, RuntimeError):
            path = Path(given).expanduser() if given else _usual_folder()
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            return path
    return None


def _usual_folder() -> Path:
    path = user_cache_path("shipsim", False)
    fallback = None if can_write_in(path) else fallback_folder("cache")
    return path if fallback is None else fallback / "shipsim"


def room_bytes() -> float:
    """How much more of the disk the cache may come to take."""
    used = 0
    with suppress(OSError):
        if (path := folder()) is not None:
            used = sum(file.stat().st_size for file in path.iterdir() if _OURS.fullmatch(file.name))
    return max(limit_bytes() - used, 0)


def writable() -> bool:
    """Whether what one process keeps can reach another."""
    return (path := folder()) is not None and os.access(path, os.W_OK)


def holds(name: str) -> bool:
    """Whether there is such an entry, whole or not. Asking counts as a use."""
    with suppress(OSError):
        if (path := folder()) is not None:
            os.utime(path / f"{name}.npz")
            return True
    return False


def recall(name: str) -> Arrays | None:
    """An entry, if it is there and whole."""
    if (path := folder()) is not None:
        with suppress(Exception):
            arrays = read_arrays(path / f"{name}.npz")
            if arrays.pop(_CONTENTS).tolist() == [name, *arrays]:
                holds(name)
                return arrays
    return None


def keep(name: str, arrays: Arrays) -> None:
    """Store an entry if there is a place and room for it, and drop those longest unused."""
    size, limit = max(sum(array.nbytes for array in arrays.values()), _LEAST_BYTES), limit_bytes()
    if (path := folder()) is not None and size <= limit:
        with suppress(OSError, InputError):
            save_arrays(path / f"{name}.npz", **arrays, **{_CONTENTS: np.array([name, *arrays])})
            _untrimmed_bytes[path] = _untrimmed_bytes.get(path, math.inf) + size
            if _untrimmed_bytes[path] > _TRIM_EVERY * limit:
                _untrimmed_bytes[path] = 0
                _trim(path, (1 - 2 * _TRIM_EVERY) * limit)


def computed_once(name: str, compute: Callable[[], Arrays]) -> Arrays:
    """An entry, which is computed and kept if need be. Other processes wait for it."""
    if (arrays := recall(name)) is None:
        with claim(name, wait=True):
            if (arrays := recall(name)) is None:
                keep(name, arrays := compute())
    return arrays


@contextmanager
def claim(name: str, *, wait: bool) -> Iterator[bool]:
    """Yield whether this process is the one to compute an entry. A claim ends with its process."""
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        ours = True
        if (path := folder()) is not None:
            try:
                lock = FileLock(path / f"{name}.lock")
                stack.enter_context(lock.acquire(_ABANDONED_S if wait else 0, poll_interval=0.02))
                stack.callback(_remove, path / f"{name}.lock")
            except Timeout:
                ours = wait
            except (OSError, NotImplementedError):
                pass  # With no lock, two processes may do the same work, to the same end.
        yield ours


def _trim(path: Path, limit: float) -> None:
    """Touches only files with names of ours, since the folder may be one of the user's."""
    entries = []
    for file in os.scandir(path):
        if found := _OURS.fullmatch(file.name):
            with suppress(OSError):
                status = file.stat()
                if found[1] == "npz":
                    entries.append((status.st_mtime_ns, file.path, status.st_size))
                elif time.time() - status.st_mtime > _ABANDONED_S:
                    _remove(Path(file.path))
    for _, name, size in sorted(entries, reverse=True):
        limit -= max(size, _LEAST_BYTES)
        if limit < 0:
            _remove(Path(name))


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
