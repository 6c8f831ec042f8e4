"""Lining up the decks of drawings that were each cropped, or placed, in their own way."""

from collections import defaultdict

import numpy as np
import shapely

from shipsim._importing.decks.fitting import IN_LINE_M, as_drawn, fits
from shipsim._importing.formats.drawing import Item, transform_items
from shipsim._importing.options import Options, require_deck
from shipsim._importing.report import Report

_SHAFTS = ("lift", "stairs")
_ONE_SHAFT_M = 0.3


def line_up(items: list[Item], options: Options, report: Report, paged: bool) -> None:
    """Move each deck onto those below. Only pages, which have no origin, move for one mark."""
    decks: dict[int, list[Item]] = defaultdict(list)
    for item in items:
        decks[item.deck or 0].append(item)
    fixed: dict[str, np.ndarray] = {}
    below: list[Item] = []
    for number in sorted(decks) if len(decks) > 1 else ():
        own = _marks(decks[number], paged)
        shift, doubt = _shift(own, fixed, paged) if below else (np.zeros(2), "")
        if shift.any():
            transform_items(decks[number], lambda xy, shift=shift: xy + shift)
            report.say(
                "Repaired",
                f"Deck {number} was moved by ({shift[0]:.1f}, {shift[1]:.1f}) m, into line with "
                "the lifts, stairs or other shapes below",
            )
        elif paged and below and not (doubt or as_drawn(own, fixed).matched):
            apart_m = np.abs(_bounds(below) - _bounds(decks[number])).max()
            doubt = (
                "shares no lift, stairs or outline with those below" if apart_m > IN_LINE_M else ""
            )
        if doubt and number not in options.shifts:
            remedy = f"If it is out of line, move it with --shift {number}=X,Y"
            report.say("Doubtful", f"Deck {number} {doubt}. {remedy}")
        below += decks[number]
        for sort, points in own.items():
            fixed[sort] = np.vstack([fixed.get(sort, np.empty((0, 2))), points + shift])


def shift_decks(items: list[Item], options: Options) -> None:
    """Move the decks that --shift names."""
    for number, by_m in options.shifts.items():
        require_deck("--shift", number, {item.deck or 0 for item in items})
        own = [item for item in items if item.deck == number]
        transform_items(own, lambda xy, by_m=by_m: xy + by_m)


def _shift(
    own: dict[str, np.ndarray], fixed: dict[str, np.ndarray], paged: bool
) -> tuple[np.ndarray, str]:
    """Lifts and stairs decide, or else the shapes that are alike on both decks."""
    shafts = {sort: own[sort] for sort in _SHAFTS if sort in own and sort in fixed}
    marks = shafts or own
    found = fits(marks, fixed)
    if not found or as_drawn(marks, fixed).apart_m <= (_ONE_SHAFT_M if paged else IN_LINE_M):
        return np.zeros(2), ""
    best, *others = found
    sure = not any(other.score > 0.9 * best.score for other in others)
    if sure and best.apart_m <= _ONE_SHAFT_M and best.matched >= (1 if paged else 2):
        return best.shift.round(3), ""
    return np.zeros(2), "is out of line with the lifts or stairs below" * bool(shafts)


def _marks(items: list[Item], paged: bool) -> dict[str, np.ndarray]:
    """The middles of lifts and stairs, and on a page of what is the only one of its size."""
    found, alike = {}, defaultdict(list)
    for kind in _SHAFTS:
        shapes = [item.shape for item in items if item.kind == kind]
        # Shafts that touch stay apart, and the treads of one flight come together.
        whole = shapely.union_all([s.envelope.buffer(-0.05 if s.area else 0.3) for s in shapes])
        if len(points := shapely.get_coordinates(shapely.centroid(shapely.get_parts(whole)))):
            found[kind] = points
    for item in items if paged else ():
        if item.shape.area > 1 and item.kind in (None, "obstacle", "wall"):
            size = np.ptp(np.reshape(item.shape.bounds, (2, 2)), axis=0).round(1)
            alike[f"{item.layers[-1]} {size}"].append(item.shape.centroid.coords[0])
    only = [(sort, np.array(points)) for sort, points in alike.items() if len(points) == 1]
    return found | dict(only[:30])


def _bounds(items: list[Item]) -> np.ndarray:
    return shapely.total_bounds([item.shape for item in items if not item.text])
