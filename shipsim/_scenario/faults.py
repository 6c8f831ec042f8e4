"""Turning the schema's complaints into messages that name the place and the remedy."""

import json
import re
import tomllib
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from shipsim._base.errors import InputError, suggest
from shipsim._params.crowd import CROWD_DEFAULTS
from shipsim._params.values import section_in
from shipsim._scenario.schema import SCENARIO_FORMAT, Scenario

_WORDING = {
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "value_error": "{error}",
    "model_type": "must be a table of keys",
    "dict_type": "must be a table of keys",
    "too_short": "must not be empty",
    "string_too_short": "must not be empty",
}


def parse_toml(text: str, label: str) -> dict[str, Any]:
    """The keys in a file's text."""
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{label} nests its brackets too deeply to be read.") from None
    except tomllib.TOMLDecodeError as error:
        if "\xa0" in text:  # Text copied from a web page has no-break spaces.
            return parse_toml(text.replace("\xa0", " "), label)
        raise InputError(
            f"{label} is not valid TOML: {error}. Write each key once, as key = value, with text "
            'and percentages in straight quotes ("80%"), a point in decimals, and / in paths.'
        ) from None


def newer_format(stated: Any) -> str:
    """What to say of a scenario from a later release."""
    return f"format {stated} is newer than this shipsim's {SCENARIO_FORMAT}. Upgrade it."


def describe(error: ErrorDetails, top: type[BaseModel] = Scenario) -> tuple[str, str]:
    """The dotted key at fault, and a sentence about it."""
    path, section = _follow(error["loc"], top)
    key, value = ".".join(path), error["input"]
    if error["type"] == "extra_forbidden":
        return key, f"{key} is not a key. {_nearest_key(path, section, top)}"
    if error["type"] == "missing" and path[0] == "routines":
        known = suggest(path[2], CROWD_DEFAULTS["routines"].get(path[1], ()))
        hint = f" {known}" if known.startswith("Did") else ""
        return key[
            : -len(".place")
        ], f"{'.'.join(path[:3])} is a new outing, and needs a place.{hint}"
    if error["type"] == "missing":
        return key, f"{key} is missing. Give it a value."
    if key == "format" and error["type"] == "less_than_equal":
        return key, newer_format(value)
    if error["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return key, f"{key} cannot be {value!r}. {suggest(str(value), choices)}"
    if error["type"] in _WORDING:
        rule = _WORDING[error["type"]].format(**error.get("ctx", {}))
    else:
        rule = error["msg"].replace("Input should be", "must be").split(", unable")[0]
    if isinstance(value, dict):
        return key, f"{f'[{key}]' if key else f'The {top.__name__.lower()}'} {rule}."
    shown = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else value
    return key, f"{key} is {shown}, but {rule}."


def line_of(text: str, dotted_key: str) -> int | None:
    """The line of a TOML file that sets a key, opens its table, or holds it between braces."""
    table = ""
    for number, line in enumerate(text.splitlines(), 1):
        if header := re.match(r"\s*\[+\s*([^\]=#]+?)\s*\]", line):
            name = table = header[1] + "."
        elif pair := re.match(r"\s*([\w.\-\"]+)\s*=", line):
            name = table + pair[1] + "."
        else:
            continue
        name, wanted = name.replace('"', ""), dotted_key + "."
        inline = re.match(r"[^=#]*=\s*\{", line)
        if name.startswith(wanted) or (inline and wanted.startswith(name)):
            return number
    return None


def _follow(
    location: tuple[int | str, ...], top: type[BaseModel]
) -> tuple[list[str], type[BaseModel]]:
    """The keys of a location, without the schema's own labels, and the table of the last."""
    path: list[str] = []
    kind: Any = top
    section = top
    for part in location:
        if isinstance(part, int):
            kind = get_args(kind)[0] if get_args(kind) else kind
        elif inner := section_in(kind):
            section, fields = inner, _fields(inner)
            kind = fields.get(part)
            path.append(part)
        elif getattr(kind, "__origin__", None) is dict:
            kind = get_args(kind)[1]
            path.append(part)
    return path, section


def _fields(section: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in section.model_fields.items()}


def _all_keys(section: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, kind in _fields(section).items():
        yield prefix + name
        if inner := section_in(kind):
            yield from _all_keys(inner, f"{prefix}{name}.")


def _nearest_key(path: list[str], section: type[BaseModel], top: type[BaseModel]) -> str:
    """A near name in this table, or else the same name in another. A stray top key comes first."""
    if path[-1] in _fields(top):
        return f"Did you mean {path[-1]!r}? It belongs above the first [table]."
    table = "".join(f"{part}." for part in path[:-1])
    here = suggest(path[-1], _fields(section)).replace("mean '", f"mean '{table}")
    elsewhere = [key for key in _all_keys(top) if key.split(".")[-1] == path[-1]]
    misplaced = elsewhere and (not table or not here.startswith("Did"))
    return f"Did you mean {elsewhere[0]!r}?" if misplaced else here
