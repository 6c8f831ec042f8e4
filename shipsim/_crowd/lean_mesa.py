"""Mesa, with its spaces left until someone asks for them, if this process allows shortcuts.

The crowd has a grid of its own. Mesa's would bring NetworkX and much of SciPy into every process
that walks, which takes over half a second.
"""

import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from types import ModuleType

from shipsim._base.startup import shortcuts_allowed

__all__ = ["mesa"]

_SPACES = ("mesa.discrete_space", "mesa.space", "mesa.experimental.continuous_space")


def _import_without_spaces() -> None:
    """Empty modules stand in for them while Mesa loads."""
    sys.modules.update({name: ModuleType(name) for name in _SPACES})
    try:
        with _no_search_of_modules():
            import_module("mesa")
    except Exception:  # This release needs them, and is loaded afresh in the usual way.
        for name in [name for name in sys.modules if name.partition(".")[0] == "mesa"]:
            del sys.modules[name]
        return
    for name in _SPACES:
        package, _, own = name.rpartition(".")
        del sys.modules[name]
        with suppress(KeyError):
            members = vars(sys.modules[package])
            del members[own]
            members["__getattr__"] = partial(_space, package)


@contextmanager
def _no_search_of_modules() -> Iterator[None]:
    """Mesa's loggers inspect the stack, for which `inspect` would resolve every module's path.

    It would also search them all, in vain, for each frame of the import machinery: half a second
    in all. So its tables are told the answers. If they are gone, it searches as usual.
    """
    for name in ("importlib._bootstrap", "importlib._bootstrap_external"):
        getattr(inspect, "modulesbyfile", {}).setdefault(f"<frozen {name}>", name)
    seen = getattr(inspect, "_filesbymodname", {})
    files = {name: getattr(m, "__dict__", {}).get("__file__") for name, m in [*sys.modules.items()]}
    unseen = files.keys() - seen.keys()
    seen |= {name: files[name] for name in unseen}
    try:
        yield
    finally:
        for name in unseen:
            del seen[name]


def _space(package: str, name: str) -> ModuleType:
    if f"{package}.{name}" not in _SPACES:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


if shortcuts_allowed() and "mesa" not in sys.modules:
    _import_without_spaces()

import mesa  # noqa: E402
