"""request.json: what the page was asked, kept in the result's folder."""

import json
import os
import shlex
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from shipsim._app.form import INPUT
from shipsim._disk.writing import replacing

RECORD = "request.json"
RECORD_FORMAT = 1

Ending = Literal["done", "failed", "cancelled", "stopped"]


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
        join = subprocess.list2cmdline if os.name == "nt" else shlex.join
        return [join(["shipsim", *located(words, folder)]) for words in self.commands]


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
