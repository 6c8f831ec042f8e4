"""Which keys the user set, so that one which nothing reads can be refused."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from shipsim._disk.bundled import bundled
from shipsim._scenario.schema import SCENARIO_FORMAT, Given, Scenario, value_at

OVERRIDDEN = "as overridden"
_DECIDING = ("mode", "infection.rule", "network.graph", "seaij.form", "seir.decks")
"""These keys decide which others are read."""


def given_in_files(files: Mapping[Path, Mapping[str, Any]]) -> dict[str, Given]:
    """The scenario's own file comes first. Only it can be afresh, and only in today's format."""
    given: dict[str, Given] = {}
    for depth, (path, keys) in reversed(list(enumerate(files.items()))):
        afresh = depth == 0 and keys.get("format") == SCENARIO_FORMAT
        if path not in bundled("scenario").values():
            given |= {key: Given(path.name, afresh) for key, _ in _leaves(keys)}
    return given


def given_after(
    earlier: Mapping[str, Given], changes: Mapping[str, Any], written: Mapping[str, Any]
) -> dict[str, Given]:
    """With overrides laid over the earlier keys. `written` is what is left of both."""
    new, left = [key for key, _ in _leaves(changes)], {key for key, _ in _leaves(written)}
    turned = any(f"{key}.".startswith(f"{deciding}.") for key in new for deciding in _DECIDING)
    given = {key: was._replace(afresh=was.afresh and not turned) for key, was in earlier.items()}
    given |= dict.fromkeys(new, Given(OVERRIDDEN, True))
    return {key: where for key, where in given.items() if key in left}


def is_default(scenario: Scenario, key: str, bare: Scenario) -> bool:
    """Whether a key has the value that it has in a scenario that sets nothing."""
    try:
        return bool(value_at(scenario, key) == value_at(bare, key))
    except (KeyError, AttributeError):
        return False


def _leaves(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
