"""The modes. Each turns scenarios into run records, which is all that studies know of it."""

from functools import cache
from importlib import import_module

from shipsim._modes.base import Mode


@cache
def mode_named(name: str) -> Mode:
    """A mode is the `MODE` of the module that has its name."""
    return import_module(f"{__name__}.{name}").MODE
