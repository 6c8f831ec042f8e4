"""A scenario's keys, as nested tables or with dots."""

import json
from collections.abc import Mapping
from typing import Any


def dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as dotted keys. An empty table stays, since it turns an intervention on."""
    found: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            found |= dotted(value, f"{prefix}{key}.")
        else:
            found[f"{prefix}{key}".strip()] = value.item() if hasattr(value, "item") else value
    return found


def nested(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Dotted keys as nested tables, with the values that JSON would hold."""
    tables: dict[str, Any] = {}
    for key, value in json.loads(json.dumps(keys, default=str)).items():
        table, (*path, last) = tables, key.split(".")
        for name in path:
            if not isinstance(table.get(name), dict):
                table[name] = {}
            table = table[name]
        table.setdefault(last, value)
    return tables
