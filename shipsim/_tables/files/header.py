"""Matches the names in a header to the columns that a reader wants."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

from shipsim._base.errors import InputError

_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


@dataclass(frozen=True)
class Column:
    """A wanted column. `units` spells the one unit that its heading may state, best form first."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = False
    units: tuple[str, ...] = ()

    @cached_property
    def keys(self) -> frozenset[str]:
        names = (self.name, *self.aliases)
        return frozenset(fold(name + unit) for name in names for unit in ("", *self.units))


def fold(text: str) -> str:
    """The letters and digits of `text`, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def identify(heading: str, columns: Sequence[Column]) -> Column | None:
    """The column that a heading names, with or without a remark in brackets."""
    for key in (fold(heading), fold(_BRACKETS.sub("", heading))):
        for column in columns:
            if key in column.keys:
                return column
    return None


def match_columns(headings: Sequence[str], columns: Sequence[Column], where: str) -> dict[str, int]:
    """The position of each wanted column that the header has."""
    found: dict[Column, list[int]] = {}
    for position, heading in enumerate(headings):
        if column := identify(heading, columns):
            check_unit(heading, column, where)
            found.setdefault(column, []).append(position)
        else:
            _refuse_near_miss(heading, columns, where)
    if missing := [column.name for column in columns if column.required and column not in found]:
        needed = ", ".join(column.name for column in columns if column.required)
        seen = ", ".join(repr(heading[:30]) for heading in headings[:12])
        raise InputError(
            f"{where}: there is no column {missing[0]!r} among {seen}. "
            f"The table needs a header row that names: {needed}."
        )
    return {column.name: _choose(column, at, headings, where) for column, at in found.items()}


def _choose(column: Column, positions: list[int], headings: Sequence[str], where: str) -> int:
    """A column's own name wins over its aliases. Any other tie is the user's to settle."""
    exact = [at for at in positions if fold(_BRACKETS.sub("", headings[at])) == fold(column.name)]
    first, *others = exact or positions
    if others:
        raise InputError(
            f"{where}: both {headings[first]!r} (column {first + 1}) and {headings[others[0]]!r} "
            f"(column {others[0] + 1}) could be the {column.name}. "
            f"Give the name {column.name!r} to the right one only."
        )
    return first


def check_unit(heading: str, column: Column, where: str) -> None:
    """Refuse a heading that states another unit than the column's."""
    if column.units and fold(heading) not in column.keys:
        raise InputError(
            f"{where}: the column {heading!r} must be in {column.units[0]}. "
            f"Convert it if need be, and name it {column.name!r}."
        )


def _refuse_near_miss(heading: str, columns: Sequence[Column], where: str) -> None:
    """A misspelt column would otherwise be ignored, and its values with it."""
    key = fold(_BRACKETS.sub("", heading))
    likeness, nearest = max(
        ((_likeness(key, column), column.name) for column in columns), default=(0.0, "")
    )
    if likeness >= 0.8 and not key.startswith("note"):
        raise InputError(
            f"{where}: unknown column {heading!r}. Did you mean {nearest!r}? "
            "Correct the name, or put 'note' before it to have the column ignored."
        )


def _likeness(key: str, column: Column) -> float:
    name = fold(column.name)
    if sorted(key) == sorted(name):
        return 1.0
    ratio = SequenceMatcher(None, key, name).ratio()
    # "speed_kmh" is a speed, though not one that can be used.
    return max(ratio, 0.8) if column.units and key.startswith(name) else ratio
