"""The result folder on disk: replaced whole or not at all, and never at a user's file's cost."""

import json
import signal
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from shipsim._base.errors import InputError
from shipsim._disk.writing import require_writable
from shipsim._study.fingerprint import file_digest

SUMMARY = "summary.json"
WORK_FOLDER = ".shipsim"
STAGE_PREFIX = "tmp"
USUAL_FILES = (
    *(SUMMARY, "runs.csv", "daily.csv", "people.csv", "samples.csv", "places.csv", "cabins.csv"),
    *("traffic.csv", "occupancy.csv", "waits.csv", "measures.csv"),
    *("ship.geojson", "report.html", "curve.png"),
)
SENSITIVITY_FILES = (
    *(SUMMARY, "runs.csv", "sensitivity.csv", "report.html", "sensitivity.png", "steps.png"),
)
SEARCH_FILES = (
    *(SUMMARY, "runs.csv", "bundles.csv", "best.toml", "nearest.toml", "report.html", "front.png"),
)


def read_summary(folder: Path) -> dict[str, Any] | None:
    """The folder's summary, if shipsim wrote one there."""
    with suppress(OSError, ValueError, RecursionError):
        summary = json.loads((folder / SUMMARY).read_text("utf-8-sig"))
        if isinstance(summary, dict) and summary.get("product") == "shipsim":
            return summary
    return None


def require_free(folder: Path, names: Collection[str] = USUAL_FILES) -> None:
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
def publishing(folder: Path, summary: dict[str, Any], keep: Iterable[str] = ()) -> Iterator[Path]:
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
        text = json.dumps(summary | {"files": files}, indent=2, allow_nan=False)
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
