"""The properties of a ship file's features, read as people and GIS programs write them."""

import math
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from shipsim._base.errors import InputError, suggest
from shipsim._ship.plan import ROOM_KINDS

KINDS = (*ROOM_KINDS, "door", "obstacle", "seat", "counter")
ROOM_PROPERTIES = ("capacity", "use", "crew_only", "outdoor", "height_m", "air_changes_per_hour")

_TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0"), False
)
_UNSHOWABLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\ud800-\udfff]")
# Common in GIS exports, and only by chance close to one of our names.
_UNRELATED = ("user", "check")


def read_properties(raw: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The properties that the feature's kind uses, converted, and a sentence for each fault."""
    given: dict[str, Any] = {}
    faults = []
    for key, value in raw.items():
        if isinstance(value, str):
            value = one_line(value)
        if value in (None, "", "NULL"):
            continue
        if (key := fold(key)) in given and key in _READERS and given[key] != value:
            faults.append(f"{key!r} is given twice, in different spellings. Remove one.")
        given.setdefault(key, value)

    values = {}
    wanted = _wanted(fold(str(given.get("kind"))))
    absent = tuple(key for key in wanted if key not in given)
    for key, value in given.items():
        if key in wanted:
            try:
                values[key] = _READERS[key](value)
            except InputError as error:
                faults.append(f"{key} is {value!r}. {error}")
        elif meant := _near_miss(key, absent):
            faults.append(f"The property {key!r} is unknown. Did you mean {meant!r}?")

    if values.get("kind") == "lift" and values.get("capacity") == 0:
        faults.append("capacity is 0. Give the number of people that the car takes, 1 or more.")
    if "deck" in absent:
        faults.append("It has no 'deck'. Give the deck's number.")
    if "kind" in absent:
        faults.append(f"It has no 'kind'. Choose from: {', '.join(KINDS)}.")
    if "name" in absent and values.get("kind") in ROOM_KINDS and values["kind"] != "corridor":
        faults.append("It has no 'name'. Give one: only corridors may go without.")
    return values, faults


def one_line(text: str) -> str:
    """Text without the line breaks and control codes that no picture or table can show."""
    if text.isprintable():
        return text.strip()
    return " ".join(_UNSHOWABLE.sub("", text).split())


@lru_cache(maxsize=1024)
def fold(word: str) -> str:
    """A kind or property's name, whatever its letter case, spaces and hyphens."""
    return re.sub(r"[\s-]+", "_", word.strip().casefold())


def _wanted(kind: str) -> tuple[str, ...]:
    common = ("deck", "kind", "name")
    if kind == "stairs":
        return (*common, *ROOM_PROPERTIES, "length_m")
    if kind in ROOM_KINDS:
        return (*common, *ROOM_PROPERTIES)
    return (*common, "wall") if kind == "obstacle" else common


@lru_cache(maxsize=1024)
def _near_miss(key: str, absent: tuple[str, ...]) -> str | None:
    if key in _UNRELATED or key in _READERS:
        return None
    # A shapefile cuts names to ten letters.
    cut = [name for name in absent if len(key) >= 10 and name.startswith(key)]
    return next(iter(cut or get_close_matches(key, absent, n=1, cutoff=0.75)), None)


def _number(value: Any, remedy: str, accept: Callable[[float], bool]) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(remedy) from None
    if isinstance(value, bool) or not math.isfinite(number) or not accept(number):
        raise InputError(remedy)
    return number


def _deck(value: Any) -> int:
    return int(_number(value, "Give a whole number, such as 3.", float.is_integer))


def _capacity(value: Any) -> int:
    remedy = "Give a whole number, 0 or more."
    return int(_number(value, remedy, lambda number: number.is_integer() and number >= 0))


def _metres(value: Any) -> float:
    return _number(value, "Give a number of metres above 0, such as 2.5.", lambda m: m > 0)


def _rate(value: Any) -> float:
    return _number(value, "Give a number, 0 or more.", lambda rate: rate >= 0)


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError("Give text or a number.")
    return str(value)


def _truth(value: Any) -> bool:
    if value in (0, 1):
        return bool(value)
    if (word := str(value).casefold()) in _TRUTHS:
        return _TRUTHS[word]
    raise InputError("Give true or false.")


def _kind(value: Any) -> str:
    if (kind := fold(str(value))) not in KINDS:
        raise InputError(suggest(kind, KINDS))
    return kind


_READERS: dict[str, Callable[[Any], Any]] = {
    "deck": _deck,
    "kind": _kind,
    "name": _text,
    "capacity": _capacity,
    "use": lambda value: _text(value).lower(),
    "crew_only": _truth,
    "outdoor": _truth,
    "height_m": _metres,
    "air_changes_per_hour": _rate,
    "length_m": _metres,
    "wall": _truth,
}
