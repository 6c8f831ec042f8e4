"""How the hot loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event

_njit: Any = partial(numba.njit, error_model="numpy", no_cfunc_wrapper=True)

index: Any = np.uint64
"""Wraps an index in a hot loop. An unsigned one needs no test for counting from the end."""


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and keep the machine code on disk."""
    _drop_stale_code(Path(function.__code__.co_filename).parent)
    return _njit(cache=True, nogil=True)(function)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, so that its arrays need no reference counting."""
    _drop_stale_code(Path(function.__code__.co_filename).parent)
    return _njit(cache=True, nogil=True, _nrt=False)(function)


def part(function: Callable[..., Any]) -> Any:
    """A part of a kernel: only compiled code calls it, and it allocates nothing."""
    return _njit(_nrt=False, no_cpython_wrapper=True)(function)


def hot_part(function: Callable[..., Any]) -> Any:
    """A part that is always inlined, since a call copies every array's header."""
    return _njit(_nrt=False, no_cpython_wrapper=True, forceinline=True)(function)


@cache
def _drop_stale_code(package: Path) -> None:
    """Numba notices a change to a kernel's own file, but not to the parts beside it."""
    with suppress(OSError, ValueError):
        edited = max(source.stat().st_mtime for source in package.glob("*.py"))
        for index in package.glob("__pycache__/*.nbi"):
            if index.stat().st_mtime < edited:
                index.unlink()


def on_first_compile(notify: Callable[[], None]) -> None:
    """Call `notify` once, if this process has to compile anything."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                notify()

        def on_end(self, _: object) -> None:
            """Nothing follows a compilation."""

    event.register("numba:compile", Listener())
