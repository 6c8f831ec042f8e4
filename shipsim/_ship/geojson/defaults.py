"""The keys of a scenario that a ship file may carry. The scenario checks their values."""

from collections.abc import Mapping
from typing import Any

from shipsim._base.errors import InputError, suggest

_TABLES = ("people", "routines", "infection")
_OF_PEOPLE = ("passengers", "crew", "jobs")


def read_defaults(data: Any, source: str) -> dict[str, Any]:
    """The member `defaults` of decoded GeoJSON. In format 1, it is none of ours."""
    top = {key.casefold(): data[key] for key in data} if isinstance(data, Mapping) else {}
    if not top.get("defaults") or str(top.get("format")).strip() not in ("2", "2.0"):
        return {}
    defaults = _table(top["defaults"], "defaults", _TABLES, source)
    _table(defaults.get("people", {}), "defaults.people", _OF_PEOPLE, source)
    _table(defaults.get("routines", {}), "defaults.routines", (), source)
    _table(defaults.get("infection", {}), "defaults.infection", ("distance_m",), source)
    return defaults


def _table(value: Any, path: str, keys: tuple[str, ...], source: str) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{source}: {path} is {value!r:.40}. Give an object of keys and values.")
    for key in value:
        if keys and key not in keys:
            raise InputError(f"{source}: a ship cannot set {path}.{key}. {suggest(str(key), keys)}")
    return dict(value)
