"""A command's progress as lines of JSON among its errors, and reading those back."""

import json
import os
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field

from shipsim._base.parent import end_with

STARTED_BY = "_SHIPSIM_APP"
"""The variable that holds the app's process number, in the commands that it starts."""

_EVERY_S = 0.25


class Relay:
    """The progress of a command that the app started, and that ends if the app does."""

    def __init__(self) -> None:
        self._total, self._done, self._said_at = 1.0, 0.0, 0.0
        end_with(int(os.environ[STARTED_BY]))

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


def _say(**news: str | float) -> None:
    print(json.dumps(news), file=sys.stderr, flush=True)


@dataclass
class Heard:
    """What a command has said so far. `share` is None until a stage has got anywhere."""

    stage: str = "Starting"
    share: float | None = None
    notes: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    def hear(self, line: str) -> None:
        """Take in one line of its standard error."""
        news = None
        with suppress(ValueError):
            news = json.loads(line)
        if not isinstance(news, dict):
            self.others.append(line.rstrip())
        elif "stage" in news:
            self.stage, self.share = news["stage"], None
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
