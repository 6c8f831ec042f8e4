"""The kinds of value that scenario keys take, and how people may write them."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer


class Section(BaseModel):
    """One table of a scenario."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True, defer_build=True
    )


@dataclass(frozen=True)
class InVoyage:
    """Marks a key whose day must fall within the voyage."""


@dataclass(frozen=True)
class FileKey:
    """Marks a key that names a file, unless its value is one of `words`."""

    words: Callable[[], Collection[str]] = tuple


@cache
def marked_keys(section: type[BaseModel], marker: type) -> list[tuple[str, Any]]:
    """The dotted keys that carry a marker, each with its marker."""
    found = []
    for name, field in section.model_fields.items():
        key = field.alias or name
        found += [(key, m) for m in field.metadata if isinstance(m, marker)]
        if inner := section_in(field.annotation):
            found += [(f"{key}.{k}", m) for k, m in marked_keys(inner, marker)]
    return found


def section_in(kind: Any) -> type[BaseModel] | None:
    """The table that a key holds, or may hold."""
    options = get_args(kind) if type(None) in get_args(kind) else (kind,)
    return next((o for o in options if isinstance(o, type) and issubclass(o, BaseModel)), None)


def written(default: Any) -> Any:
    """A default given as a file would write it, to be checked like any other value."""
    return Field(default)


def number(value: Any) -> Any:
    """Refuse true and false where a number belongs."""
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value.item() if hasattr(value, "item") else value


def share(value: Any) -> float:
    """0.8 or "80%"."""
    try:
        text = str(number(value)).strip()
        found = round(float(text[:-1]) / 100, 12) if text.endswith("%") else float(text)
    except ValueError:
        found = -1
    if not 0 <= found <= 1:
        raise ValueError('must be a share from 0 to 1, such as 0.8 or "80%"')
    return found


def calendar_date(value: Any) -> date:
    """A TOML date, or the same in quotes."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", str(value).strip()):
        return date(*map(int, found.groups()))
    raise ValueError("must be a date with the year first, such as 2020-01-24")


def when(value: Any) -> date | int | None:
    """A date or a day number."""
    if value is None:
        return None
    if re.fullmatch(r"-?\d+(\.0)?", str(value).strip()):
        return int(float(value))
    try:
        return calendar_date(value)
    except ValueError:
        raise ValueError("must be a date, such as 2020-01-24, or a day number") from None


def clock_seconds(value: Any) -> int:
    """Seconds since midnight, from HH:MM or HH:MM:SS."""
    text = value.strftime("%H:%M:%S") if isinstance(value, time) else str(value).strip()
    if found := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", text):
        hours, minutes, seconds = (int(part or 0) for part in found.groups())
        if (total := 3600 * hours + 60 * minutes + seconds) <= 86_400:
            return total
    raise ValueError('must be a time of day, such as "07:30"')


def clock_text(seconds: float) -> str:
    """HH:MM, with seconds only if there are any."""
    hours, rest = divmod(round(seconds), 3600)
    return f"{hours:02}:{rest // 60:02}" + (f":{rest % 60:02}" if rest % 60 else "")


def listed(value: Any) -> Any:
    """One value stands for a list of one."""
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def _window(value: Any) -> tuple[int, int]:
    ends = [clock_seconds(end) for end in re.split("[-\N{EN DASH}]", str(value), maxsplit=1)]
    if ends[0] > ends[-1]:
        raise ValueError('must give the earlier time first, such as "07:00-08:30"')
    return ends[0], ends[-1]


def _span(value: Any) -> Any:
    ends = listed(value)
    if len(ends) not in (1, 2) or not all(isinstance(number(end), int | float) for end in ends):
        raise ValueError("must be a number, or the least and the most, such as [30, 60]")
    if not 0 < ends[0] <= ends[-1]:
        raise ValueError("must be above 0, with the least first")
    return ends[0], ends[-1]


Share = Annotated[float, BeforeValidator(share)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(number)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(number)]
Count = Annotated[int, Field(ge=0), BeforeValidator(number)]
PositiveCount = Annotated[int, Field(ge=1), BeforeValidator(number)]
Date = Annotated[date, BeforeValidator(calendar_date)]
When = Annotated[date | int | None, BeforeValidator(when), InVoyage()]
File = Annotated[str | None, FileKey()]
Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: tuple(map(str, listed(v))))]
Span = Annotated[tuple[float, float], BeforeValidator(_span)]
Clock = Annotated[int, BeforeValidator(clock_seconds), PlainSerializer(clock_text)]
Window = Annotated[
    tuple[int, int],
    BeforeValidator(_window),
    PlainSerializer(lambda ends: "-".join(map(clock_text, ends))),
]
