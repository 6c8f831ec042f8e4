"""One command at a time in a result folder."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from filelock import FileLock, Timeout

from shipsim._base.errors import InputError
from shipsim._disk.writing import require_writable
from shipsim._study.folder import STAGE_PREFIX, SUMMARY, WORK_FOLDER

_TRIES = 5


@contextmanager
def occupying(folder: Path | None) -> Iterator[None]:
    """Refuse a busy folder, or else keep others out until the block or the process ends.

    It first clears the scratch files of any command that was killed there.
    """
    if folder is None:
        yield
        return
    require_writable(folder / SUMMARY)
    work = folder / WORK_FOLDER
    require_writable(work / "lock")
    with ExitStack() as stack:
        new = takewhile(lambda path: not path.exists(), work.parents)
        stack.callback(_remove_if_empty, [work, *new])
        if not any(_locked(work / "lock", stack) for _ in range(_TRIES)):
            raise InputError(
                f"Another shipsim command is writing in {folder}. Wait for it to end, or choose "
                "another folder with --out."
            )
        for stage in work.glob(f"{STAGE_PREFIX}*"):
            shutil.rmtree(stage, ignore_errors=True)
        for part in work.glob(".*.part.npz"):
            part.unlink()
        yield


def _locked(path: Path, stack: ExitStack) -> bool:
    """Whoever holds the lock removes its file, so one that was taken meanwhile may be no lock."""
    with ExitStack() as attempt:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            before = path.stat()
            try:
                attempt.enter_context(FileLock(path).acquire(timeout=0))
            except (Timeout, FileNotFoundError):
                return False
            except (OSError, NotImplementedError):
                pass  # Some network disks have no locks, and are no reason to refuse the work.
            if not os.path.samestat(before, path.stat()):
                return False
        except FileNotFoundError:
            return False
        stack.enter_context(attempt.pop_all())
    stack.callback(_remove, path)
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _remove_if_empty(folders: list[Path]) -> None:
    with suppress(OSError):
        for folder in folders:
            folder.rmdir()
