"""How the hot loops are compiled."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event, types
from numba.core.types import unliteral
from numba.extending import intrinsic

from shipsim._base.fallback_cache import fallback_folder
from shipsim._base.sources import definition_digest
from shipsim._base.startup import shortcuts_allowed

_njit: Any = partial(numba.njit, error_model="numpy", no_cfunc_wrapper=True)

index: Any = np.uint64
"""Wraps an index in a hot loop. An unsigned one needs no test for counting from the end."""


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and keep the machine code on disk."""
    return _cached(function)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, so that its arrays need no reference counting."""
    return _cached(function, _nrt=False)


def part(function: Callable[..., Any]) -> Any:
    """A part of a kernel: only compiled code calls it, and it allocates nothing."""
    return _by_type_alone(_njit(_nrt=False, no_cpython_wrapper=True)(function))


def hot_part(function: Callable[..., Any]) -> Any:
    """A part that is always inlined, since a call copies every array's header."""
    return _by_type_alone(_njit(_nrt=False, no_cpython_wrapper=True, forceinline=True)(function))


def _typed_prefetch(_: Any, array: Any, position: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # To read, to keep in every level of cache, and as data.
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])

    return types.void(array, types.int64), emit


prefetch: Any = intrinsic(_typed_prefetch)
"""prefetch(array, position) starts loading one item. It changes no result.

On a large ship, waiting for memory is much of a kernel's time.
"""


def is_kept(compiled: Any) -> bool:
    """Whether a kernel's machine code is on disk, where other processes will find it."""
    if not (hasattr(compiled, "stats") and compiled.stats.cache_path):
        return False
    return any(Path(compiled.stats.cache_path).glob(f"*.{compiled.__qualname__}-*.nbc"))


def _by_type_alone(compiled: Any) -> Any:
    """Numba would compile a part again for each constant that it is given, or a counter's first 0.

    That doubles the time to compile, for nothing: LLVM folds the constants as it inlines.
    """
    if template := getattr(compiled, "get_call_template", None):  # Not under NUMBA_DISABLE_JIT.
        compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    return compiled


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    """Numba notices a change to a kernel's own file, but not to the parts that it imports.

    It names its files after the function, so the digest of all that code goes into the name.
    """
    digest = definition_digest(function.__module__, function.__qualname__.partition(".")[0])
    function.__qualname__ = f"{function.__name__}.{digest}"
    make = partial(_njit, nogil=True, **options)
    try:
        compiled = make(cache=True)(function)
    except RuntimeError:  # Neither the install nor the home folder can be written to.
        compiled = _cached_in_the_fallback_folder(make, function)
    if compiled is not function and compiled.stats.cache_path:  # Not under NUMBA_DISABLE_JIT.
        stem = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
        with suppress(OSError):
            for path in Path(compiled.stats.cache_path).glob(f"{stem}[.-]*.nb[ic]"):
                if digest not in path.name:
                    path.unlink()
        _index_by_digest_alone(compiled, f"{stem}.{digest}", digest)
        if shortcuts_allowed():
            with suppress(AttributeError):
                _load_without_the_compiler(compiled)
    return compiled


def _index_by_digest_alone(compiled: Any, stem: str, digest: str) -> None:
    """Numba's own index lapses with any edit to the kernel's file, even to a comment.

    If these private names go, that index stays in use, which costs only such compilations.
    """
    with suppress(AttributeError, TypeError):
        compiled._cache._cache_file = type(compiled._cache._cache_file)(
            cache_path=compiled.stats.cache_path,
            filename_base=f"{stem}-{sys.implementation.cache_tag}{getattr(sys, 'abiflags', '')}",
            source_stamp=digest,
        )


def _load_without_the_compiler(compiled: Any) -> None:
    """Before it reads machine code, Numba imports all that it can compile, and much of SciPy.

    That takes each process half a second, and the code needs only the runtime.
    """
    usual = compiled._cache.load_overload

    def load(signature: Any, context: Any) -> Any:
        try:
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            return compiled._cache._load_overload(signature, context)
        except (ImportError, AttributeError, TypeError, OSError):  # A private name may have gone.
            return usual(signature, context)

    compiled._cache.load_overload = load


def _cached_in_the_fallback_folder(make: Any, function: Callable[..., Any]) -> Any:
    """Numba reads its setting as a function is wrapped, so the user's own are left as they were."""
    config: Any = numba.config
    folder, usual = fallback_folder("compiled"), config.CACHE_DIR
    config.CACHE_DIR = str(folder or "")
    try:
        return make(cache=folder is not None)(function)
    finally:
        config.CACHE_DIR = usual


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
