"""The `seaij` table."""

from typing import Any

from shipsim._scenario.values import Section

SEAIJ_VOYAGE: dict[str, Any] = {}
"""The mode's own defaults for `start`, `days` and `runs`."""


class Seaij(Section):
    """The mode's parameters."""
