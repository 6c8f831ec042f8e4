"""A scenario as it was written, with the values of a fit or a search in place."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import date, time
from typing import Any

import numpy as np

from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, origin

_HEADING = "# The scenario with its best-fitting values. Give this file to run, sweep or compare."
_MISSED = "# These values do not follow the data that they were fitted to. Do not rely on them."


def fitted_toml(scenario: Scenario, fitted: Mapping[str, Any], follows_data: bool) -> str:
    """The file's text."""
    changes = {**fitted, "name": f"{scenario.name}-fitted"}
    return scenario_toml(scenario, changes, _HEADING if follows_data else _MISSED)


def scenario_toml(scenario: Scenario, changes: Mapping[str, Any], heading: str) -> str:
    """It states its format, so that a later release reads it as this one does."""
    keys = origin(load_scenario(scenario, changes)).written
    return toml_of({**keys, "format": scenario.format}, heading)


def toml_of(keys: Mapping[str, Any], heading: str) -> str:
    """Any keys, under a comment."""
    return "\n".join([heading, *_lines(keys, "")]) + "\n"


def _lines(table: Mapping[str, Any], path: str) -> Iterator[str]:
    inner = {key: value for key, value in table.items() if isinstance(value, Mapping)}
    yield from (f"{_key(k)} = {_value(v)}" for k, v in table.items() if k not in inner)
    for key, value in inner.items():
        yield f"\n[{path}{_key(key)}]"
        yield from _lines(value, f"{path}{_key(key)}.")


def _key(key: Any) -> str:
    return str(key) if re.fullmatch(r"[\w-]+", str(key), re.ASCII) else _value(str(key))


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + "}"
    if isinstance(value, date | time):
        return value.isoformat()
    plain = value.item() if isinstance(value, np.generic) else getattr(value, "name", value)
    return json.dumps(plain, ensure_ascii=False, default=str)
