"""Telling the user how long work is going."""

from collections.abc import Callable
from typing import Protocol

Advance = Callable[[float], None]
"""Takes the share of a call's work that has just been done."""


class Progress(Protocol):
    """Hears how long work is going."""

    def note(self, text: str) -> None:
        """Something that the user should know."""

    def start(self, label: str, total: float) -> None:
        """A stage of work begins."""

    def advance(self, amount: float) -> None:
        """Some of the stage is done."""


class Silent:
    """Shows no progress."""

    def note(self, text: str) -> None:
        """Notes are in the summary too."""

    def start(self, label: str, total: float) -> None:
        """Show nothing."""

    def advance(self, amount: float) -> None:
        """Show nothing."""
