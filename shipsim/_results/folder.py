"""The result folder on disk: reading it, writing it, and the lock that admits one command.

A result is replaced whole or not at all, and never at the cost of a user's file.
"""

import json
import os
import shutil
import signal
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

from shipsim._base.errors import InputError
from shipsim._disk.reading import file_digest
from shipsim._disk.writing import WORK_FOLDER, plain_text, require_writable, spreadsheet_text
from shipsim._results import findings_of
from shipsim._results.findings import RESULT_FORMAT, SUMMARY, Findings, Sources, Summary

STAGE_PREFIX = "tmp"
_TRIES = 5
_ROWS_PER_CHUNK = 100_000


def read_summary(folder: Path) -> dict[str, Any] | None:
    """The folder's summary, if shipsim wrote one there."""
    with suppress(OSError, ValueError, RecursionError):
        summary = json.loads((folder / SUMMARY).read_text("utf-8-sig"))
        if isinstance(summary, dict) and summary.get("product") == "shipsim":
            return summary
    return None


def require_free(folder: Path, names: Collection[str]) -> None:
    """Refuse a folder in which a result would overwrite a file that is not shipsim's."""
    require_writable(folder / SUMMARY)
    own = _own_files(folder, names)
    if foreign := sorted(name for name in names if (folder / name).exists() and name not in own):
        raise InputError(
            f"{folder} holds {', '.join(foreign)}, which shipsim did not write, or which changed "
            "since it did. Move that away, or choose another folder with --out."
        )


def require_room(folder: Path, names: Collection[str], inputs: Iterable[Path]) -> None:
    """As `require_free`, and refuse to replace a study's own input, even if shipsim wrote it."""
    written = {(folder / name).resolve() for name in names}
    for path in inputs:
        if path.resolve() in written:
            raise InputError(f"The result would replace {path}. Choose another folder with --out.")
    require_free(folder, names)


@contextmanager
def publishing(folder: Path, summary: Summary, keep: Iterable[str] = ()) -> Iterator[Path]:
    """Yield an empty folder to fill. Its files and the summary then replace the earlier result.

    `keep` names the earlier files that stay. The caller must be `occupying` the folder.
    """
    require_free(folder, [SUMMARY])
    with TemporaryDirectory(prefix=STAGE_PREFIX, dir=folder / WORK_FOLDER) as name:
        stage = Path(name)
        yield stage
        earlier = (read_summary(folder) or {}).get("files", {})
        new = {path.name: file_digest(path) for path in sorted(stage.iterdir())}
        files = dict(sorted(({n: earlier[n] for n in keep if n in earlier} | new).items()))
        text = json.dumps({**summary, "files": files}, indent=2, allow_nan=False)
        (stage / SUMMARY).write_text(text + "\n", encoding="utf-8", newline="\n")
        require_free(folder, new)
        outdated = _own_files(folder, earlier.keys() - files) - {SUMMARY}
        with _uninterrupted():
            for name in [*new, SUMMARY]:
                (stage / name).replace(folder / name)
            for name in outdated:
                (folder / name).unlink()


def _own_files(folder: Path, among: Collection[str]) -> set[str]:
    """The summary, and those of these files that are still as shipsim wrote them."""
    if (summary := read_summary(folder)) is None:
        return set()
    listed = {name: digest for name, digest in summary.get("files", {}).items() if name in among}
    paths = [path for path in folder.iterdir() if path.name in listed and path.is_file()]
    return {SUMMARY} | {path.name for path in paths if file_digest(path) == listed[path.name]}


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to stop until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    before = {
        number: signal.signal(number, lambda caught, _: held.append(caught))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
        for caught in held:
            signal.raise_signal(caught)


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


def write_tables(findings: Findings, folder: Path) -> dict[str, list[str]]:
    """Write the tables and attachments, and return each table's columns of text."""
    tables = {}
    for name in findings.sources:
        texts: dict[str, None] = {}
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            for number, chunk in enumerate(findings.chunks(name)):
                found = [c for c in chunk if not pd.api.types.is_numeric_dtype(chunk[c])]
                texts |= dict.fromkeys(found)
                safe = chunk.assign(**{c: _each_text(chunk[c], spreadsheet_text) for c in found})
                safe.to_csv(file, header=number == 0, index=False, lineterminator="\n")
        tables[name] = list(texts)
    for name, text in findings.attachments.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
    return tables


def _each_text(column: pd.Series, change: Callable[[str], str]) -> pd.Series:
    """Long columns repeat a few texts, which seldom need changing."""
    if all(change(text) == text for text in column.dropna().unique()):
        return column
    return column.map(change, na_action="ignore")


def read_findings(folder: Path) -> Findings:
    """Open a result folder. Its tables are read when first asked for."""
    folder = folder.parent if folder.name == SUMMARY else folder
    summary = read_summary(folder)
    if summary is None:
        raise InputError(
            f"{folder} holds no readable {SUMMARY} of shipsim's. Give the folder that a run wrote."
        )
    try:
        if summary["format"] > RESULT_FORMAT:
            raise InputError(
                f"{folder} is in result format {summary['format']}, from shipsim "
                f"{summary['version']}. Upgrade shipsim to open it."
            )
        sources = table_sources(folder, summary["text_columns"])
        names = {name for result in summary["results"] for name in result["attachments"].values()}
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{folder / SUMMARY} is damaged ({error!r}). Run it again.") from None
    attachments = {name: _inside(folder, name).read_text("utf-8") for name in sorted(names)}
    return findings_of(summary, sources, attachments)


def table_sources(folder: Path, text_columns: dict[str, list[str]]) -> Sources:
    """Readers of the tables that were written into a folder."""
    return {
        name: partial(_read_table, _inside(folder, f"{name}.csv"), texts)
        for name, texts in text_columns.items()
    }


def _inside(folder: Path, name: str) -> Path:
    if Path(name).name != name or not (folder / name).is_file():
        raise InputError(f"{folder} lacks its {name}. Restore that file, or run the study again.")
    return folder / name


def _read_table(path: Path, texts: list[str]) -> Iterator[pd.DataFrame]:
    options: dict[str, Any] = {"keep_default_na": False, "na_values": [""]}
    options["dtype"] = dict.fromkeys(texts, str)
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
        options["float_precision"] = "round_trip"  # Later releases are exact without it.
    try:
        with pd.read_csv(path, chunksize=_ROWS_PER_CHUNK, **options) as chunks:
            for chunk in chunks:
                yield chunk.assign(**{c: _each_text(chunk[c], plain_text) for c in texts})
    except (ValueError, KeyError) as error:
        raise InputError(
            f"{path} is no longer as shipsim wrote it ({error}). Restore it, or run it again."
        ) from None
