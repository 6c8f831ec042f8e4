"""The `network` table."""

from typing import Any

from shipsim._scenario.values import Section

NETWORK_VOYAGE: dict[str, Any] = {}
"""The mode's own defaults for `start`, `days` and `runs`."""


class Network(Section):
    """The mode's parameters."""
