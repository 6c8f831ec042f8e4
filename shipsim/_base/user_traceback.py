"""Tracing an error to its line in a user's `Policy` or `Person`."""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePath
from traceback import walk_tb
from types import CodeType, FunctionType
from typing import Any

from shipsim._base.errors import InputError

_OUR_BASES = ("shipsim", "mesa", "abc", "builtins", "typing")
_PLACE = "shipsim_place"


@contextmanager
def tracing_user_code(kind: type, method: str) -> Iterator[None]:
    """The block calls a method of a class that may be a user's, and uses what it returns."""
    try:
        yield
    except Exception as error:
        if (place := _place(error, kind, method)) is None:
            raise
        if isinstance(error, InputError):
            raise InputError(f"{place}: {error}") from error
        vars(error)[_PLACE] = place
        error.add_note(f"The fault is at {place}.")
        raise


def reason(error: Exception) -> str:
    """An error in one line, with the user's line if `tracing_user_code` found one."""
    if isinstance(error, InputError):
        return str(error)
    what = f"{type(error).__name__}: {error}"
    if place := vars(error).get(_PLACE):
        return f"{place}: {what}"
    frame, line = list(walk_tb(error.__traceback__))[-1]
    return f"{what} (in {frame.f_code.co_name}, line {line})"


def _place(error: Exception, kind: type, method: str) -> str | None:
    """The last line that ran in the class's files or those beside them, or else the method."""
    theirs = [base for base in kind.__mro__ if base.__module__.split(".")[0] not in _OUR_BASES]
    methods = [pair for base in theirs for pair in _methods(base)]
    folders = {_file(function.__code__, function.__globals__).parent for _, function in methods}
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        if (file := _file(frame.f_code, frame.f_globals)).parent in folders:
            return f"{file}, line {line}, in {frame.f_code.co_name}"
    for name, function in methods:
        if name == method:
            code = function.__code__
            file, line = _file(code, function.__globals__), code.co_firstlineno
            return f"{file}, line {line}, in what {method} returned"
    return None


def _methods(kind: type) -> Iterator[tuple[str, FunctionType]]:
    for name, member in vars(kind).items():
        if inspect.isfunction(member) and inspect.isfunction(inner := inspect.unwrap(member)):
            yield name, inner


def _file(code: CodeType, module: Mapping[str, Any]) -> PurePath:
    """Code that was sent to a worker keeps its lines, but only its module still names the file."""
    nameless = code.co_filename.startswith("<")
    return PurePath((nameless and module.get("__file__")) or code.co_filename)
