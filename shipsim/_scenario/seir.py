"""The `seir` table."""

from typing import Any

from shipsim._scenario.values import Section

SEIR_VOYAGE: dict[str, Any] = {}
"""The mode's own defaults for `start`, `days` and `runs`."""


class Seir(Section):
    """The mode's parameters."""
