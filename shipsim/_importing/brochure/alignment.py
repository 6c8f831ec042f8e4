"""Laying a brochure's decks one over another, by their lifts and stairs, at the ship's length."""

import math

import numpy as np
import shapely

from shipsim._importing.affine import affine, applied, moved, scale_of
from shipsim._importing.brochure.figures import Figure
from shipsim._importing.brochure.sheet import Sheet
from shipsim._importing.decks.registration import IN_LINE_M, Fit, find_fits
from shipsim._importing.options import Options
from shipsim._importing.report import Report

_CLEARLY = 1.25
"""A deck is turned round or rescaled only if so much more then agrees."""
_REDRAWN = 0.1
"""A deck whose scale was out by this share is read again."""
_SLACK_M = 15.0
"""How far a deck may reach past the others, if it is not the longest."""
_NARROW = 1.4
_AS_PRINTED, _HALF_TURN = affine(), affine(turn=math.pi)


def align_decks(
    figures: list[Figure], numbers: list[int], unit_m: float, options: Options, report: Report
) -> list[Sheet]:
    """The decks, each with its `to_ship`."""
    frames = [figure.frame(unit_m) for figure in figures]
    sheets = [Sheet(*deck, options) for deck in zip(figures, numbers, frames, strict=True)]
    _fit(sheets, options, first_try := Report())
    before = list(sheets)
    for index, sheet in enumerate(sheets):
        if abs((scale := scale_of(sheet.to_ship)) - 1) > _REDRAWN and 0.3 < scale < 3:
            report.say("Repaired", f"Deck {sheet.number} was printed at another scale")
            sheets[index] = Sheet(sheet.figure, sheet.number, affine(scale) @ sheet.frame, options)
    if sheets == before:
        report.extend(first_try)
    else:
        _fit(sheets, options, report)
    return sheets


def _fit(sheets: list[Sheet], options: Options, report: Report) -> None:
    marks = {s.number: {kind: s.middles(kind) for kind in ("lift", "stairs")} for s in sheets}
    first, *rest = sorted(sheets, key=lambda sheet: -sheet.outline.bounds[2])
    first.to_ship, fixed = np.eye(3), dict(marks[first.number])
    for sheet in sorted(rest, key=lambda s: -sum(map(len, marks[s.number].values()))):
        _place(sheet, marks[sheet.number], fixed, first, report, sheet.number in options.shifts)
        for kind, points in marks[sheet.number].items():
            fixed[kind] = np.vstack([fixed[kind], applied(sheet.to_ship, points)])
    left, _, right, _ = shapely.total_bounds([moved(s.to_ship, s.outline) for s in sheets])
    whole = affine(options.length_m / (right - left) if options.length_m else 1.0)
    for sheet in sheets:
        sheet.to_ship = whole @ sheet.to_ship


def _place(
    sheet: Sheet,
    own: dict[str, np.ndarray],
    fixed: dict[str, np.ndarray],
    first: Sheet,
    report: Report,
    by_hand: bool,
) -> None:
    half_m, ship_half_m = np.array(sheet.outline.bounds[2:]), np.array(first.outline.bounds[2:])

    def aboard(fit: Fit) -> bool:
        reach = np.abs(fit.shift) + fit.scale * half_m
        shorter = fit.scale * half_m[0] < ship_half_m[0]
        return 0.4 < fit.scale * half_m[1] / ship_half_m[1] < 1.3 and (
            reach[0] < ship_half_m[0] + _SLACK_M or not shorter or fit.matched > 4
        )

    # On pages of one size, a deck is likely to be printed in its place along the ship.
    printed_x = applied(first.frame, sheet.figure.outline.envelope.centroid.coords[0])[0]
    ratios = (ship_half_m / half_m).tolist()
    best, turn, rivals = None, _AS_PRINTED, list[Fit]()
    for rescale in (False, True):
        for way in (_AS_PRINTED, _HALF_TURN):
            turned = {kind: applied(way, points) for kind, points in own.items()}
            found = list(
                filter(
                    aboard, find_fits(turned, fixed, ratios if rescale else (), ship_half_m[1] / 3)
                )
            )
            if found and (best is None or found[0].score > _CLEARLY * best.score):
                rivals = [fit for fit in found if fit.score > 0.9 * found[0].score]
                best, turn = min(rivals, key=lambda fit: abs(fit.shift[0] - printed_x)), way
            elif found and best and rescale and way is turn and _sharper(found[0], best):
                best = found[0]
    remedy = f"If it is out of line, move it with --shift {sheet.number}=X,Y"
    if best is None:
        sheet.to_ship = np.eye(3)
        doubt = "shares no lift or stairs with the others, so it was centred on them"
    else:
        sheet.to_ship = affine(best.scale, shift=best.shift) @ turn
        doubt = "fits the other decks' lifts and stairs in several places" * (len(rivals) > 1)
        if best.apart_m > IN_LINE_M:
            doubt = f"is out of line: its lifts and stairs lie {best.apart_m:.1f} m from the others"
        elif sheet.figure.page is not first.figure.page and ratios[1] > _NARROW * best.scale:
            doubt = doubt or "is much narrower than the others, and may be printed at another scale"
        report.say(
            "Read",
            f"Deck {sheet.number} lined up by {best.matched} lifts and stairs, to within "
            f"{best.apart_m:.1f} m" + (", once turned round" if turn is _HALF_TURN else ""),
        )
    if doubt and not by_hand:
        report.say("Doubtful", f"Deck {sheet.number} {doubt}. {remedy}")


def _sharper(fit: Fit, best: Fit) -> bool:
    """Whether a fit is the same one, with a small error of scale taken out."""
    return abs(fit.scale - best.scale) < 0.03 and fit.score > 1.02 * best.score
