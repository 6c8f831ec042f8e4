"""What the English name of a layer or a room suggests."""

import re
from functools import lru_cache

# The first that fits wins: "cabin doors" are doors, and "cabin numbers" are nothing.
_WORDS = {
    None: "text label number dim dimension anno annotation note title frame grid symbol",
    "door": "door doorway opening",
    "wall": "wall bulkhead partition",
    "seat": "seat chair",
    "obstacle": "obstacle furniture furn table column pillar",
    "stairs": "stair stairway staircase stairwell",
    "lift": "lift elevator",
    "toilet": "toilet restroom washroom lavatory wc",
    "corridor": "corridor passage passageway alleyway hallway walkable walkablearea lobby foyer",
    "cabin": "cabin stateroom suite bedroom",
    "restaurant": "restaurant dining buffet mess cafeteria canteen cafe café",
    "medical": "medical hospital clinic infirmary sickbay",
    "work": "work workshop galley kitchen laundry office bridge engine store storage",
    "leisure": "leisure lounge saloon bar theatre theater casino gym spa pool library shop",
}
_DECK = re.compile(r"(?i)(?<![a-z])(?:deck|level|pont|ponte|cubierta|dek)[ _.-]?(-?\d{1,3})(?!\d)")

_SIZE = r"""\d[\d.,'" -]*(?:(?:[mc]?m|ft|sq\.? ?(?:m|ft)|sf)[2²]? *)"""
_MEASURE = re.compile(rf"(?i)(?:{_SIZE}?[x\u00d7] *)+{_SIZE}?|{_SIZE}")


@lru_cache(maxsize=4096)
def kind_in(name: str) -> str | None:
    """The kind that a name suggests, which may be `wall`."""
    words = set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))
    words |= {word.removesuffix("s") for word in words}
    for kind, signs in _WORDS.items():
        # A lift lobby is no lift, and a cabin's WC no public one.
        other = {"lift": "corridor", "toilet": "cabin"}.get(kind or "", "")
        if words.intersection(signs.split()) and words.isdisjoint(_WORDS.get(other, "").split()):
            return "crew_cabin" if kind == "cabin" and "crew" in words else kind
    return "corridor" if "hull" in words else None


def deck_in(*names: str) -> int | None:
    """The deck in the last name that is like `Deck 3` or `level_3_cabins`."""
    found = [match for name in names if (match := _DECK.search(name))]
    return int(found[-1][1]) if found else None


def is_cabin_number(label: str) -> bool:
    """Whether a label is like `214` or `A1107`."""
    return re.fullmatch(r"[A-Z]{0,2}-?\d{2,5}[A-Z]?", label) is not None


def is_measure(label: str) -> bool:
    """Whether a label is a size, like `12.5 m2`, and so no room's name."""
    return _MEASURE.fullmatch(label) is not None
