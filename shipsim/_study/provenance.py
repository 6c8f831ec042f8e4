"""What a summary must hold for a run to be repeated from it alone, and finding that run again."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from shipsim._base.errors import InputError
from shipsim._base.records import CHECKSUMS
from shipsim._base.sources import code_digest
from shipsim._disk.reading import file_digest
from shipsim._results.findings import Findings, PointResult, Provenance
from shipsim._scenario.load import input_files
from shipsim._scenario.schema import Origin, Scenario, checked, origin, settings
from shipsim._ship.geojson.collection import parse_ship
from shipsim._ship.plan import Ship
from shipsim._study.design import Design, as_shown

_MODES_WITH_CONTACTS = ("crowd", "network")
_KEPT_IN_THE_RESULT = ("ship", "outbreak.disease")
_MOST_CHOICES = 12
AGAIN = "Run the study again, and ask the new result."

Change = tuple[list[str], Any]
"""The path to a key, and its value."""
Which = str | Mapping[str, Any] | None


def provenance(design: Design) -> Provenance | None:
    """The summary's entry, or None if no run has contacts to repeat.

    A swept value does not tell all that it changed: a new disease or ship brings keys of its own.
    """
    scenarios = [point.scenario for point in design.points]
    modes = [mode for mode in _MODES_WITH_CONTACTS if any(s.mode == mode for s in scenarios)]
    if design.outcomes or not modes:
        return None
    bases = {scenario.name: settings(scenario) for scenario in design.scenarios}
    paths = dict.fromkeys(path for s in scenarios for path in outside_files(s).values())
    return {
        "code": {mode: mode_digest(mode) for mode in modes},
        "inputs": {str(path): file_digest(path) for path in paths if path.is_file()},
        "own_code": [s.name for s in design.scenarios if origin(s).person or origin(s).policies],
        "changes": [list(_changes(bases[s.name], settings(s), [])) for s in scenarios],
    }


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


@dataclass(frozen=True)
class OwnCode:
    """The user's `Person` and policies, which only the process that ran them can keep."""

    by_scenario: Mapping[str, Origin] = field(default_factory=dict)
    checksums: list[pd.DataFrame] = field(default_factory=list)
    """For each entry of the summary's `results`, a row for each day of each run."""


def set_aside_own_code(findings: Findings, design: Design) -> tuple[Findings, OwnCode]:
    """Take the checksums out of the findings, since a saved result has no use for them."""
    if CHECKSUMS not in findings.sources:
        return findings, OwnCode()
    code = {}
    for scenario in design.scenarios:
        came_from = origin(scenario)
        code[scenario.name] = Origin(person=came_from.person, policies=deepcopy(came_from.policies))
    sources = {name: source for name, source in findings.sources.items() if name != CHECKSUMS}
    return replace(findings, sources=sources), OwnCode(code, findings.by_point(CHECKSUMS))


def point_of(findings: Findings, which: Which) -> int:
    """The entry of the summary's `results` with this name, or with these values of varied keys."""
    kind, results = findings.kind, findings.summary["results"]
    if remedy := findings.instead_of_repeating:
        raise InputError(
            f"The runs of this {kind} cannot be repeated from it, so it has no contacts to give. "
            f"{remedy}, and ask that result."
        )
    found = [point for point, result in enumerate(results) if _matches(result, which)]
    if len(found) == 1:
        return found[0]
    choices = [repr(_choice(results[point])) for point in found or range(len(results))]
    choices[_MOST_CHOICES:] = ["..."] * (len(choices) > _MOST_CHOICES)
    fault = f"scenario={which!r:.80} fits {len(found) or 'none'} of this result's settings"
    fault = f"This result has {len(results):,} settings" if which is None else fault
    raise InputError(f"{fault}. Give scenario= one of: {', '.join(choices)}")


def scenario_at(findings: Findings, point: int, own: OwnCode) -> Scenario:
    """The scenario that a point ran, on the ship that the result keeps."""
    summary, result = findings.summary, findings.summary["results"][point]
    name, record = result["scenario"], summary.get("provenance")
    keys = changed(findings.settings(result), record["changes"][point] if record else ())
    if keys["mode"] not in ("crowd", "network"):
        raise InputError(
            f"{name} is in {keys['mode']} mode, which has no contacts between persons. Run a crowd "
            "scenario, and ask that result."
        )
    if not record or record["code"][keys["mode"]] != mode_digest(keys["mode"]):
        raise InputError(
            f"This result is from shipsim {summary['version']}, whose code differed from this "
            f"one's, so its runs may not be repeated. {AGAIN}"
        )
    if name in record["own_code"] and name not in own.by_scenario and keys["mode"] == "crowd":
        raise InputError(
            f"{name} ran with your own Person or Policy, which a saved result does not keep. "
            f"{AGAIN}"
        )
    if keys["mode"] == "crowd":
        keys["ship"] = _kept_ship(findings, result)
    scenario = checked(keys, replace(own.by_scenario.get(name, Origin()), label=name))
    for key, path in outside_files(scenario).items():
        if not path.is_file() or file_digest(path) != record["inputs"].get(str(path)):
            raise InputError(
                f"{name}: {key}, {path}, {'has changed' if path.is_file() else 'has gone'} since "
                "the run. Put it back as it was, or run the study again."
            )
    return scenario


def _kept_ship(findings: Findings, result: PointResult) -> Ship:
    file = result["attachments"]["ship.geojson"]
    text = findings.attachments[file]
    digest = hashlib.sha256(text.encode()).hexdigest()
    if findings.summary.get("files", {}).get(file, digest) != digest:
        raise InputError(f"This result's {file} has changed since it was saved. {AGAIN}")
    return parse_ship(json.loads(text), file)


def _choice(result: PointResult) -> Any:
    return result["values"].get("name") or result["values"] or result["scenario"]


def _matches(result: PointResult, which: Which) -> bool:
    values = result["values"]
    if isinstance(which, Mapping):
        return all(
            key in values and (values[key] == value or str(values[key]) == str(as_shown(value)))
            for key, value in which.items()
        )
    name = values.get("name", result["scenario"])
    return which is None or (isinstance(which, str) and which == name)
