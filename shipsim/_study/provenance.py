"""What a summary must hold, beside its scenarios, for a run to be repeated from it alone."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

from shipsim._base.sources import code_digest
from shipsim._scenario.load import input_files
from shipsim._scenario.schema import Scenario, origin, settings
from shipsim._study.design import Design
from shipsim._study.fingerprint import file_digest

PROVENANCE = "provenance"
_MODES_WITH_CONTACTS = ("crowd", "network")
_KEPT_IN_THE_RESULT = ("ship", "outbreak.disease")

Change = tuple[list[str], Any]
"""The path to a key, and its value."""


def provenance(design: Design) -> dict[str, Any]:
    """The summary's entry, or nothing if no run has contacts to repeat.

    A swept value does not tell all that it changed: a new disease or ship brings keys of its own.
    """
    scenarios = [point.scenario for point in design.points]
    modes = [mode for mode in _MODES_WITH_CONTACTS if any(s.mode == mode for s in scenarios)]
    if design.outcomes or not modes:
        return {}
    bases = {scenario.name: settings(scenario) for scenario in design.scenarios}
    paths = dict.fromkeys(path for s in scenarios for path in outside_files(s).values())
    found = {
        "code": {mode: mode_digest(mode) for mode in modes},
        "inputs": {str(path): file_digest(path) for path in paths if path.is_file()},
        "own_code": [s.name for s in design.scenarios if origin(s).person or origin(s).policies],
        "changes": [list(_changes(bases[s.name], settings(s), [])) for s in scenarios],
    }
    return {PROVENANCE: found}


def mode_digest(mode: str) -> str:
    """Changes with any code that the mode runs."""
    return code_digest(f"shipsim._modes.{mode}")


def outside_files(scenario: Scenario) -> dict[str, Path]:
    """The files that a run reads and that its result does not keep, by key."""
    return {k: path for k, path in input_files(scenario).items() if k not in _KEPT_IN_THE_RESULT}


def changed(keys: Mapping[str, Any], changes: Sequence[Change]) -> dict[str, Any]:
    """A scenario's keys, as one of its points had them."""
    root = {"": deepcopy(dict(keys))}
    for path, value in changes:
        *tables, key = ["", *path]
        table: dict[str, Any] = root
        for name in tables:
            table = table[name]
        table[key] = value
    return root[""]


def _changes(before: Any, after: Any, path: list[str]) -> Iterator[list[Any]]:
    """A table whose keys differ, if only in their order, is replaced whole."""
    if isinstance(before, dict) and isinstance(after, dict) and list(before) == list(after):
        for key in after:
            yield from _changes(before[key], after[key], [*path, key])
    elif isinstance(after, dict) or before != after:
        yield [path, after]
