"""A command's progress as lines of JSON among its errors, and reading those back."""

import json
import logging
import os
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field

from shipsim._base.cores import end_with

STARTED_BY = "_SHIPSIM_APP"
"""The variable that holds the app's process number, in the commands that it starts."""

_EVERY_S = 0.25
_LEAST_TO_TELL_S = 15


class Relay:
    """The progress of a command that the app started, and that ends if the app does."""

    def __init__(self) -> None:
        self._total, self._done, self._said_at = 1.0, 0.0, 0.0
        end_with(int(os.environ[STARTED_BY]))
        logging.getLogger("shipsim").addHandler(_NoteHandler())

    def note(self, text: str) -> None:
        """Pass on a note."""
        _say(note=text)

    def start(self, label: str, total: float) -> None:
        """Begin a stage."""
        self._total, self._done = total or 1, 0
        _say(stage=label)

    def advance(self, amount: float) -> None:
        """Count work done."""
        self._done += amount
        if time.monotonic() > self._said_at + _EVERY_S:
            self._said_at = time.monotonic()
            _say(share=min(self._done / self._total, 1))


class _NoteHandler(logging.Handler):
    """Word of long or large work comes through the log."""

    def emit(self, record: logging.LogRecord) -> None:
        _say(note=record.getMessage())


def _say(**news: str | float) -> None:
    print(json.dumps(news), file=sys.stderr, flush=True)


@dataclass
class CommandStatus:
    """What a command has said so far. `share` is None until a stage has got anywhere."""

    stage: str = "Starting"
    share: float | None = None
    notes: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    stage_began: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> int | None:
        """Of the stage, at its pace so far, once there is enough of it to tell."""
        spent = time.monotonic() - self.stage_began
        if not self.share or spent < _LEAST_TO_TELL_S:
            return None
        return round(spent * (1 - self.share) / self.share)

    def read_line(self, line: str) -> None:
        """Take in one line of its standard error."""
        news = None
        with suppress(ValueError):
            news = json.loads(line)
        if not isinstance(news, dict):
            self.others.append(line.rstrip())
        elif "stage" in news:
            self.stage, self.share, self.stage_began = news["stage"], None, time.monotonic()
        elif "share" in news:
            self.share = news["share"]
        elif news.get("note") not in (None, *self.notes):
            self.notes.append(news["note"])

    def error(self) -> str:
        """Why it failed: its message, or else the last that it said."""
        said = "\n" + "\n".join(self.others).strip()
        if "\nError: " in said:
            return said.partition("\nError: ")[2]
        return said.rpartition("\n")[2] or "It was ended, perhaps for want of memory."
