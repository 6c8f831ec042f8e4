"""Writing files so that nothing is lost, and users' text stays text."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._base.fallback_cache import can_write_in, nearest_existing

WORK_FOLDER = ".shipsim"
"""Within a result folder, it holds the work that is not yet finished."""
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def spreadsheet_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def plain_text(cell: str) -> str:
    """Undo `spreadsheet_text`."""
    return cell.removeprefix("'")


def command_line(*words: str | Path) -> str:
    """A line to paste into this system's shell."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["shipsim", *map(str, words)])


def require_writable(path: Path) -> None:
    """Refuse, before any long work, a file that could not be written."""
    if os.access(path, os.F_OK) and path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    folder = nearest_existing(path.absolute().parent)
    if not folder.is_dir():
        raise InputError(f"Cannot write in {folder}, which is a file. Choose another place.")
    if not can_write_in(folder):
        raise InputError(f"There is no permission to write in {folder}. Choose another place.")


@contextmanager
def replacing(path: Path, *, tidy: bool = True) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` only if all goes well.

    With `tidy`, it first removes what killed processes had written towards the same file.
    """
    require_writable(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    if tidy:
        _remove_abandoned(path)
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def _remove_abandoned(path: Path) -> None:
    name = re.compile(rf"\.{re.escape(path.stem)}\.(\d{{1,9}})\.part{re.escape(path.suffix)}")
    with suppress(OSError):
        for other in path.parent.iterdir():
            if (found := name.fullmatch(other.name)) and _has_ended(int(found[1])):
                other.unlink()


def _has_ended(process: int) -> bool:
    if os.name != "posix":
        return True  # Windows refuses to remove a file that is still being written.
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
