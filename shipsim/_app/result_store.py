"""The folder of results: what is in it, and the only files that the page may give out.

Each result that the page made has a request.json, which records what the page was asked.
"""

import base64
import json
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, Literal

from pydantic import BaseModel

from shipsim._app.form import INPUT, Form
from shipsim._disk.writing import WORK_FOLDER, command_line, replacing
from shipsim._results import findings_of
from shipsim._results.findings import SUMMARY
from shipsim._results.folder import read_summary
from shipsim._views.kinds import view_of

RECORD = "request.json"
RECORD_FORMAT = 1

Ending = Literal["done", "failed", "cancelled", "stopped"]

REPORT = "report.html"
ANIMATION = "animation.html"


class Record(BaseModel):
    """Work that has not ended in another way is `stopped`, since the app may be killed."""

    format: int = RECORD_FORMAT
    job: str
    title: str
    answers: dict[str, Any]
    """As the page sent them, less the content of files, which is in the input folder."""
    commands: list[list[str]]
    ending: Ending = "stopped"
    error: str = ""

    def save(self, folder: Path) -> None:
        """Write it whole, or not at all."""
        with replacing(folder / RECORD) as scratch:
            scratch.write_text(json.dumps(self.model_dump(), indent=2) + "\n", "utf-8")

    def command_lines(self, folder: Path | None = None) -> list[str]:
        """To paste into a terminal: anywhere if `folder` is given, and otherwise in it."""
        return [command_line(*located(words, folder)) for words in self.commands]


def located(words: list[str], folder: Path | None) -> list[str]:
    """A command with the full paths of its files."""
    if folder is None:
        return words
    return [str(folder / word) if word.startswith(f"{INPUT}/") else word for word in words]


def read_record(folder: Path) -> Record | None:
    """The folder's record, if it has one that this release can read."""
    with suppress(OSError, ValueError, RecursionError):
        record = Record.model_validate(json.loads((folder / RECORD).read_text("utf-8-sig")))
        if record.format <= RECORD_FORMAT:
            return record
    return None


@dataclass(frozen=True)
class StoredResult:
    """A result folder. One that the command line wrote has no record."""

    folder: Path
    title: str
    made: datetime
    record: Record | None
    summary: Mapping[str, Any] | None

    @property
    def ending(self) -> str:
        """How its work ended, if it is not under way."""
        return self.record.ending if self.record else "done"

    def file(self, name: str) -> Path | None:
        """A file that lies in the folder itself, with no link on the way."""
        path = self.folder / name
        with suppress(OSError, ValueError, RuntimeError):
            if path.resolve() == path and path.is_file() and self.folder in path.parents:
                return path
        return None

    def inputs(self) -> list[str]:
        """The files that its commands read."""
        names = (f"{INPUT}/{path.name}" for path in sorted((self.folder / INPUT).glob("*")))
        return [name for name in names if self.record and self.file(name)]

    def answers(self) -> dict[str, Any]:
        """As the page sent them, with the files."""
        answers = dict(self.record.answers if self.record else {})
        for name, answer in answers.items():
            if isinstance(answer, dict):
                path = self.file(str(answer.get("file")))
                content = path and base64.b64encode(path.read_bytes()).decode()
                answers[name] = {"name": answer.get("name"), "base64": content} if path else ""
        return answers

    def pack(self, into: IO[bytes]) -> None:
        """A zip file of all that shipsim wrote here. Anything else in the folder is not ours."""
        listed = (self.summary or {}).get("files")
        names = [SUMMARY, *(listed if isinstance(listed, dict) else ()), *self.inputs()]
        with zipfile.ZipFile(into, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name in dict.fromkeys([*names, *(RECORD, ANIMATION) * bool(self.record)]):
                if path := self.file(name):
                    archive.write(path, f"{self.folder.name}/{name}")
            if self.record:
                lines = "".join(f"{line}\n" for line in self.record.command_lines())
                archive.writestr(f"{self.folder.name}/command.txt", lines)

    def discard(self) -> None:
        """Remove what the page wrote for work that gave no result."""
        for name in (*self.inputs(), RECORD):
            (self.folder / name).unlink(missing_ok=True)
        shutil.rmtree(self.folder / WORK_FOLDER, ignore_errors=True)
        for folder in (self.folder / INPUT, self.folder):
            with suppress(OSError):
                folder.rmdir()


class ResultStore:
    """Links are not followed, so that nothing outside the folder can be reached."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()

    def entries(self) -> list[StoredResult]:
        """The newest first."""
        found = filter(None, map(_entry, self._folders()))
        return sorted(found, key=lambda entry: entry.made, reverse=True)

    def entry(self, name: str) -> StoredResult | None:
        """The name is looked for among those that are there, and never made into a path."""
        return next((_entry(folder) for folder in self._folders() if folder.name == name), None)

    def add(self, form: Form, given: Mapping[str, Any], at: Path | None) -> tuple[Path, Record]:
        """Check the answers, and put their files in a new folder, or in an unfinished one."""
        with TemporaryDirectory() as draft:
            answers = form.answers(given, Path(draft))
            title, commands = form.plan(answers)
            folder = at or self._new_folder(f"{form.name}-{datetime.now():%Y-%m-%d-%H%M%S}")
            for path in Path(draft, INPUT).iterdir():
                with replacing(folder / INPUT / path.name) as scratch:
                    shutil.copyfile(path, scratch)
        # A table that was given and then put aside may hold names, and is not kept.
        kept = {
            name: given.get(name)
            for name, asked in form.fields.items()
            if name in answers.values or asked.kind not in ("file", "lines")
        }
        kept |= answers.uploads
        return folder, Record(job=form.name, title=title, answers=kept, commands=commands)

    def _new_folder(self, stem: str) -> Path:
        for copy in count(1):
            folder = self.folder / (stem if copy == 1 else f"{stem}-{copy}")
            with suppress(FileExistsError):
                folder.mkdir(parents=True)
                break
        return folder

    def _folders(self) -> Iterator[Path]:
        with suppress(OSError):
            yield from (p for p in self.folder.iterdir() if not p.is_symlink() and p.is_dir())


def _entry(folder: Path) -> StoredResult | None:
    with suppress(OSError):
        plain = [name for name in (RECORD, SUMMARY) if not (folder / name).is_symlink()]
        record = read_record(folder) if RECORD in plain else None
        summary = read_summary(folder) if SUMMARY in plain else None
        if record or summary:
            file = folder / (RECORD if record else SUMMARY)
            made = datetime.fromtimestamp(file.stat().st_mtime)
            title = record.title if record else _title(folder, summary or {})
            return StoredResult(folder, title, made, record, summary)
    return None


def _title(folder: Path, summary: dict[str, Any]) -> str:
    try:
        return view_of(findings_of(summary, {}, {})).title()
    except (LookupError, TypeError, ValueError, AttributeError):  # Damaged, or of a later release.
        return folder.name
