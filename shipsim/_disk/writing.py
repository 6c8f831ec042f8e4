"""Writing files so that nothing is lost, and users' text stays text."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shipsim._base.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def spreadsheet_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def plain_text(cell: str) -> str:
    """Undo `spreadsheet_text`."""
    return cell.removeprefix("'")


def require_writable(path: Path) -> None:
    """Refuse, before any long work, a file that could not be written."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"Cannot write in {folder}, which is a file. Choose another place.")
    if not os.access(folder, os.W_OK):
        raise InputError(f"There is no permission to write in {folder}. Choose another place.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` only if all goes well."""
    require_writable(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
