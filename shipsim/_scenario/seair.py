"""The `seair` table."""

from typing import Any

from shipsim._scenario.values import Section

SEAIR_VOYAGE: dict[str, Any] = {}
"""The mode's own defaults for `start`, `days` and `runs`."""


class Seair(Section):
    """The mode's parameters."""
