"""The options of an import, read from the command line's words and checked."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

import shapely

from shipsim._base.errors import InputError, suggest
from shipsim._ship.geojson.properties import KINDS, ROOM_PROPERTIES, read_properties
from shipsim._ship.plan import ROOM_KINDS

UNITS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}

_MOST_CREW = 5000
_FARTHEST_SHIFT_M = 300
_SPELLINGS = {
    "m": "metre metres meter meters",
    "cm": "centimetre centimetres centimeter centimeters",
    "mm": "millimetre millimetres millimeter millimeters",
    "ft": "foot feet",
    "in": "inch inches",
}
_PROPERTIES = ("deck", "name", *ROOM_PROPERTIES, "length_m", "wall")
_EXAMPLES = {
    "--layer": "LAYER=KIND, such as Cabins=cabin",
    "--label": "TEXT=KIND, such as Mess=restaurant",
    "--room": "X,Y=KIND or X1,Y1,X2,Y2=KIND in metres, such as 10,2,30,12=restaurant",
    "--stairs": "X,Y or X1,Y1,X2,Y2 in metres, such as 40,8",
}


@dataclass(frozen=True)
class Rule:
    """One WHAT=KIND[,PROPERTY=VALUE...]."""

    source: str
    """The option as it was typed."""
    what: str
    kind: str
    properties: dict[str, Any] = field(default_factory=dict)
    deck: int | None = None
    numbers: tuple[float, ...] = ()

    def matches(self, *names: str) -> bool:
        """Whether any name fits, in any letter case. `*` and `?` are wild."""
        pattern = self.what.casefold().replace("[", "[[]")
        return any(fnmatchcase(name.casefold(), pattern) for name in names if name)

    def area(self, side_m: float) -> shapely.Polygon:
        """The box that it gives, or a square around its point."""
        if len(self.numbers) == 2:
            return shapely.Point(self.numbers).buffer(side_m / 2, cap_style="square")
        return shapely.box(*self.numbers).envelope


@dataclass(frozen=True)
class Options:
    """Where two rules fit, the later wins."""

    layers: Sequence[Rule] = ()
    labels: Sequence[Rule] = ()
    rooms: Sequence[Rule] = ()
    stairs: Sequence[Rule] = ()
    decks: Sequence[int] = ()
    unit_m: float | None = None
    length_m: float | None = None
    corridors: bool = False
    doors: bool = False
    crew: int = 0
    shifts: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    """By deck, in metres."""
    pages: Collection[int] = ()


def parse_options(
    *,
    layer: Sequence[str] = (),
    label: Sequence[str] = (),
    room: Sequence[str] = (),
    stairs: Sequence[str] = (),
    deck: Sequence[int] = (),
    unit: str | None = None,
    length: float | None = None,
    corridors: bool = False,
    doors: bool = False,
    crew: int = 0,
    shift: Sequence[str] = (),
    pages: str | None = None,
) -> Options:
    """Each argument is the option of the same name."""
    if unit is not None and length is not None:
        raise InputError("--unit and --length both set the scale. Give only one.")
    if length is not None and not 0 < length < math.inf:
        raise InputError(f"--length {length:g}: give the ship's length in metres, such as 136.")
    if not 0 <= crew <= _MOST_CREW:
        raise InputError(f"--crew {crew}: give the number of crew, up to {_MOST_CREW:,}.")
    return Options(
        [_rule("--layer", text, (*KINDS, "wall", "skip")) for text in layer],
        [_rule("--label", text, (*ROOM_KINDS, "obstacle", "skip")) for text in label],
        [_rule("--room", text, (*ROOM_KINDS, "obstacle", "skip")) for text in room],
        [Rule(f"--stairs {at}", at, "stairs", numbers=_place("--stairs", at)) for at in stairs],
        deck,
        None if unit is None else _unit_m(unit),
        length,
        corridors,
        doors,
        crew,
        dict(map(_shift, shift)),
        () if pages is None else _pages(pages),
    )


def require_deck(source: str, deck: int | None, decks: Collection[int]) -> None:
    """Refuse an option that names a deck which is not there."""
    if deck is not None and deck not in decks:
        numbers = ", ".join(map(str, sorted(decks)))
        raise InputError(f"{source}: there is no deck {deck}. Choose from: {numbers}.")


def _shift(text: str) -> tuple[int, tuple[float, float]]:
    with suppress(ValueError):
        deck, place = text.split("=")
        x, y = map(float, place.split(","))
        if abs(x) <= _FARTHEST_SHIFT_M and abs(y) <= _FARTHEST_SHIFT_M:
            return int(deck), (x, y)
    raise InputError(
        f"--shift {text}: write DECK=X,Y in metres up to {_FARTHEST_SHIFT_M}, such as 6=-8,0."
    )


def _pages(text: str) -> set[int]:
    pages: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*([1-9]\d{0,3})\s*(?:-\s*(\d{1,4})\s*)?", part)
        if not span or int(span[2] or span[1]) < int(span[1]):
            raise InputError(f"--pages {text}: write numbers and ranges from 1, such as 2,5-8.")
        pages.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return pages


def _rule(option: str, text: str, kinds: Sequence[str]) -> Rule:
    source = f"{option} {text}"
    found = re.fullmatch(r"(?s)(.+?)=\s*([A-Za-z _-]+?)\s*((?:,\s*\w+\s*=.*)?)", text)
    if not found:
        raise InputError(f"{source}: write {_EXAMPLES[option]}. Add properties as ,capacity=4.")
    kind = re.sub(r"[ -]", "_", found[2].lower())
    if kind not in kinds:
        raise InputError(f"{source}: {found[2]!r} is not a kind. {suggest(kind, kinds)}")
    words = re.split(r",\s*(\w+)\s*=", found[3])[1:]
    given = dict(zip(map(str.lower, words[::2]), words[1::2], strict=True))
    for key in given.keys() - _PROPERTIES:
        raise InputError(f"{source}: {key!r} is not a property. {suggest(key, _PROPERTIES)}")
    stands_for = kind if kind in KINDS else "obstacle"
    values, faults = read_properties({"deck": 0, "name": "-", **given, "kind": stands_for})
    if faults := faults or [f"A {kind} has no {key}." for key in given if key not in values]:
        raise InputError(f"{source}: {' '.join(faults)}")
    properties = {key: values[key] for key in given}
    deck = properties.pop("deck", None)
    numbers = _place(option, found[1]) if option == "--room" else ()
    return Rule(source, found[1].strip(), kind, properties, deck, numbers)


def _place(option: str, text: str) -> tuple[float, ...]:
    try:
        numbers = tuple(float(word) for word in text.split(","))
    except ValueError:
        numbers = ()
    if len(numbers) not in (2, 4) or not all(abs(number) < 1e9 for number in numbers):
        raise InputError(f"{option} {text}: write {_EXAMPLES[option]}.")
    if len(numbers) == 4 and min(abs(numbers[2] - numbers[0]), abs(numbers[3] - numbers[1])) < 0.8:
        raise InputError(f"{option} {text}: give opposite corners, at least 0.8 m apart each way.")
    return numbers


def _unit_m(text: str) -> float:
    for unit, spellings in _SPELLINGS.items():
        if text.strip().lower() in (unit, *spellings.split()):
            return UNITS_M[unit]
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise InputError(f"--unit {text}: give {', '.join(UNITS_M)}, or the metres in one unit.")
