"""Asking for memory ahead of need. On a large ship, waiting for it is much of a step's cost."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from shipsim._base.jit import hot_part, index
from shipsim._crowd.walking.state import NOBODY, Crowd
from shipsim._ship.floor.routes import Routes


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
"""prefetch(array, position) starts loading one item. It changes no result."""


@hot_part
def prefetch_steps(routes: Routes, crowd: Crowd, person: int) -> None:
    """Start loading the floor around this walker, and around the rest on the same tick."""
    columns = crowd.offsets[2]
    while person != NOBODY:
        walker = crowd.walkers[index(person)]
        prefetch(routes.headings, walker["field"] + walker["local"])
        for row in (-columns, 0, columns):
            prefetch(crowd.cells, walker["cell"] + row)
        person = walker["next"]
