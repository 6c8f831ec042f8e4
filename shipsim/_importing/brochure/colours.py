"""Telling the colour of a brochure's floor from that of its shaded space."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from shipsim._base.errors import InputError
from shipsim._importing.brochure.pixels import differs
from shipsim._importing.brochure.sheet import Sheet
from shipsim._importing.options import Rule
from shipsim._importing.report import Report
from shipsim._ship.plan import VENUE_KINDS

_THROUGH_A_WALL, _NARROWEST = 8, 7
"""In pixels. Whatever is narrower than a corridor is a thick wall."""
_INK = 70
"""No floor is darker in every channel."""
_VOTES = {"lift": 5, "stairs": 5, "name": 3}
_OWN_COLOUR = 4
_LEAST_LISTED = 2000
"""In pixels: 20 m2."""


def floor_colours(
    sheets: list[Sheet], rules: Sequence[Rule], report: Report
) -> list[list[np.ndarray]]:
    """For each deck, the colour on which most cabins and lifts open, as --layer amends it."""
    votes, areas = [Counter[str]() for _ in sheets], Counter[str]()
    for sheet, own in zip(sheets, votes, strict=True):
        names = [_written(colour) for colour in sheet.paint.colours]
        for patch, count in _votes(sheet).items():
            own[names[patch]] += count
        free = np.bincount(sheet.paint.patch[sheet.owner == 0], minlength=len(names))
        for patch in range(1, len(names)):
            areas[names[patch]] += int(free[patch])
    usual = [name for name, _ in (sum(votes, Counter()) or areas).most_common(1)]
    # A deck may have a colour of its own.
    floors = [
        [name for name, n in own.most_common(1) if n > _OWN_COLOUR * own[usual[0]]] or usual
        for own in votes
    ]
    listed = [name for name, pixels in areas.most_common(8) if pixels > _LEAST_LISTED]
    for rule in rules:
        if rule.kind not in ("corridor", "skip") or (colour := rule.what.lower()) not in areas:
            raise InputError(
                f"{rule.source}: in a PDF, a layer is a colour of the floor, and is `corridor` or "
                f"`skip`. The colours are {', '.join(listed)}. Change rooms with --label."
            )
        added = [colour] if rule.kind == "corridor" else []
        floors = [[name for name in own if name != colour] + added for own in floors]
    used = list(dict.fromkeys(name for own in floors for name in own))
    report.say("Read", f"The colour {' and '.join(used) or 'of nothing'} as floor")
    if shades := [name for name in listed if all(differs(_read(name), _read(c)) for c in used)]:
        report.say("Left out", f"Space with no label, shaded {', '.join(shades)}")
    return [list(map(_read, own)) for own in floors]


def _votes(sheet: Sheet) -> Counter[int]:
    """For each patch, the small rooms beside it, and the names and stairs on it."""
    patch, owner, pairs = sheet.paint.patch * (sheet.owner == 0), sheet.owner, []
    patch *= sheet.paint.wide(_NARROWEST) & (sheet.paint.colours.max(axis=1) > _INK)[patch]
    for axis in (0, 1):
        for step in (_THROUGH_A_WALL, -_THROUGH_A_WALL):
            beyond = np.roll(patch, step, axis)
            meeting = (owner > 0) & (beyond > 0)
            pairs.append(owner[meeting].astype(np.int64) << 32 | beyond[meeting])
    votes = Counter[int]()
    for pair in np.unique(np.concatenate(pairs)).tolist():
        votes[pair & 0xFFFFFFFF] += _VOTES.get(str(sheet.closets[(pair >> 32) - 1].kind), 1)
    under = [(stairs.buffer(0.5), "stairs") for stairs in sheet.stairs]
    under += [(sign.box, "name") for sign in sheet.signs if sign.kind in (*VENUE_KINDS, "corridor")]
    for shape, what in under:
        found = np.bincount(patch[sheet.pixels(shape)], minlength=2)[1:]
        votes[int(found.argmax()) + 1] += _VOTES[what] * bool(found.any())
    # Each cabin may have a balcony of its own, but a corridor serves many.
    return Counter({patch: count for patch, count in votes.items() if count > 2})


def _read(name: str) -> np.ndarray:
    return np.frombuffer(bytes.fromhex(name[1:]), np.uint8)


def _written(colour: np.ndarray) -> str:
    return "#" + bytes(colour.astype(np.uint8)).hex()
