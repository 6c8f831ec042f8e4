"""Bringing all decks into one frame: in metres, one above another, from the origin.

That takes finding how many metres one unit of each drawing is, and lining up the decks of drawings
that were each cropped, or placed, in their own way.
"""

import math
from collections import defaultdict
from itertools import combinations

import numpy as np
import shapely

from shipsim._base.errors import InputError
from shipsim._importing.decks.registration import IN_LINE_M, as_drawn, find_fits
from shipsim._importing.decks.sorting import assign_decks
from shipsim._importing.formats.drawing import Drawing, Item, transform_items
from shipsim._importing.formats.gis import EARTH_RADIUS_M
from shipsim._importing.options import UNITS_M, Options, require_deck
from shipsim._importing.report import Report

_STRAY = 20
"""A shape this many times farther out than nine tenths of the drawing is no part of it."""
_UPRIGHT = 2.5
_FAR_M = 1000

_POSSIBLE_M = (3.0, 2000.0)
_LIKELY_M = (5.0, 500.0)
_DEGREES_SPAN = 0.1
_ECCENTRICITY_SQUARED = 6.69438e-3

_SHAFTS = ("lift", "stairs")
_ONE_SHAFT_M = 0.3


def to_common_frame(drawings: list[Drawing], options: Options, report: Report) -> list[Item]:
    """The items of all the drawings, each on a deck, to the millimetre."""
    if not any(not item.text for drawing in drawings for item in drawing.items):
        raise InputError("Every layer is hidden or skipped. Name one with --layer LAYER=KIND.")
    on_a_map = options.unit_m is None and _project_degrees(drawings, report)
    has_ship_file = any(drawing.is_ship for drawing in drawings)
    for drawing in drawings:
        drop_strays(drawing, report)
        stack_decks(drawing, report)
    for drawing, unit in zip(drawings, _units_m(drawings, options, report), strict=True):
        _move(drawing.items, np.eye(2) * unit)
    items = assign_decks(drawings, options.decks, report)
    shapes = [item for item in items if not item.text]
    if not has_ship_file:
        low, high = _corners(shapes)
        if (high - low)[1] > _UPRIGHT * (high - low)[0]:
            _move(items, np.array([[0, -1], [1, 0]]))
            report.say("Read", "The drawing turned a quarter clockwise, to lie along x")
    cropped = len(drawings) > 1 or any(item.page for item in items)
    paged = cropped and all(drawing.on_paper for drawing in drawings)
    if not (on_a_map or has_ship_file):
        _align_decks(items, options, report, paged)
    for number, by_m in options.shifts.items():
        require_deck("--shift", number, {item.deck or 0 for item in items})
        own = [item for item in items if item.deck == number]
        transform_items(own, lambda xy, by_m=by_m: xy + by_m)
    if not has_ship_file:
        _move(items, shift=-_corners(shapes)[0])
        if np.abs(low).max() > _FAR_M:
            corner = low.round(1).tolist()
            report.say("Repaired", f"The plan was moved to the origin from {corner} m")
    if used := [item for item in items if item.kind]:
        low, high = _corners(used)
        if (high - low).max() > _POSSIBLE_M[1]:
            raise InputError(
                f"Together the files span {(high - low).max():,.0f} m. Draw all decks from the "
                "same origin, and in the same unit."
            )
    transform_items(items, lambda xy: xy.round(3))
    return items


def drop_strays(drawing: Drawing, report: Report) -> None:
    """Leave out what lies far from the rest, where each shape counts by its length."""
    shapes = [item.shape for item in drawing.items]
    if not (weights := shapely.length(shapes)).any():
        return
    boxes = shapely.bounds(shapes).reshape(-1, 2, 2)
    centre = np.quantile(boxes.mean(axis=1), 0.5, axis=0, weights=weights, method="inverted_cdf")
    farthest = np.abs(boxes - centre).max(axis=(1, 2))
    reach = np.quantile(farthest, 0.9, weights=weights, method="inverted_cdf")
    stray = shapely.distance(shapes, shapely.Point(centre)) > _STRAY * reach
    for index in np.flatnonzero(stray):
        x, y = boxes[index, 0]
        layer = drawing.items[index].layer
        report.say("Left out", f"A stray shape on layer {layer}, at ({x:.6g}, {y:.6g}) in the file")
    drawing.items = [item for item, far in zip(drawing.items, stray, strict=True) if not far]


def stack_decks(drawing: Drawing, report: Report) -> None:
    """Put decks that are drawn side by side on one centre line."""
    decks = sorted({item.deck for item in drawing.items if item.kind and item.deck is not None})
    if len(decks) < 2 or drawing.is_ship or any(item.page for item in drawing.items):
        return
    boxes = {deck: _corners([i for i in drawing.items if i.deck == deck]) for deck in decks}
    apart = np.array([(a[1] <= b[0]) | (b[1] <= a[0]) for a, b in combinations(boxes.values(), 2)])
    if not apart.any(axis=1).all():
        return
    across = apart.all(axis=0) if apart.all(axis=0).any() else np.array([True, True])
    frames = shapely.STRtree([shapely.box(*box.ravel()) for box in boxes.values()])
    for item in drawing.items:
        if item.deck is None:
            item.deck = decks[frames.nearest(item.shape.centroid)]
    for deck, box in boxes.items():
        shift = (boxes[decks[0]] - box).mean(axis=0) * across
        _move([item for item in drawing.items if item.deck == deck], shift=shift)
    report.say("Repaired", "Decks that were drawn side by side now lie one above another")


def _corners(items: list[Item]) -> np.ndarray:
    return shapely.total_bounds([item.shape for item in items]).reshape(2, 2)


def _move(items: list[Item], matrix: np.ndarray | None = None, shift: np.ndarray | int = 0) -> None:
    linear = np.eye(2) if matrix is None else matrix
    transform_items(items, lambda xy: xy @ linear + shift)


def long_side(items: list[Item]) -> float:
    """The length of some shapes, at whatever angle they lie."""
    xy = shapely.get_coordinates([item.shape for item in items if not item.text])
    if len(xy) < 2:
        return 0.0
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.linestrings(xy - xy[0])))
    return float(np.hypot(*np.diff(corners, axis=0).T).max(initial=0))


def _project_degrees(drawings: list[Drawing], report: Report) -> bool:
    """Turn any longitude and latitude into metres east and north, on the WGS 84 ellipsoid.

    At the latitude phi, with w = 1 - e^2 sin^2 phi, a radian is a cos phi / w^(1/2) to the east
    and a (1 - e^2) / w^(3/2) to the north.
    """
    centre = None
    for drawing in drawings:
        xy = shapely.get_coordinates([item.shape for item in drawing.items])
        if not (drawing.may_be_degrees and len(xy) and (np.abs(xy) <= (360, 90)).all()):
            continue
        spread = np.abs(_wrapped(xy - xy[0]))
        if np.median(spread.max(axis=1)) > _DEGREES_SPAN:
            continue
        centre = xy[len(xy) // 2] if centre is None else centre
        latitude = math.radians(centre[1])
        squash = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
        radii = np.array([math.cos(latitude), (1 - _ECCENTRICITY_SQUARED) / squash])
        metres = np.radians(radii * EARTH_RADIUS_M / math.sqrt(squash))
        transform_items(
            drawing.items, lambda xy, centre=centre, metres=metres: _wrapped(xy - centre) * metres
        )
        drawing.unit_m, drawing.may_be_degrees = 1.0, False
        report.say("Read", f"Longitude and latitude near ({centre[0]:.4f}, {centre[1]:.4f})")
    return centre is not None


def _wrapped(degrees: np.ndarray) -> np.ndarray:
    return (degrees + 180) % 360 - 180


def _units_m(drawings: list[Drawing], options: Options, report: Report) -> list[float]:
    """The unit of each drawing."""
    spans = [long_side([i for i in d.items if i.kind] or d.items) for d in drawings]
    if (length_m := options.length_m) is not None:
        whole = max(long_side(drawing.items) for drawing in drawings)
        unit = length_m / whole if whole else 1.0
        report.say("Read", f"1 unit as {unit:.6g} m, to make the drawing {length_m:g} m long")
    elif options.unit_m is not None:
        unit = options.unit_m
    else:
        # Files that declare the same unit are judged together, since one may hold only a door.
        alike = [
            [s for o, s in zip(drawings, spans, strict=True) if o.unit_m == d.unit_m]
            for d in drawings
        ]
        return [_own_unit_m(d, max(s), report) for d, s in zip(drawings, alike, strict=True)]
    if not _within(max(spans) * unit, _POSSIBLE_M):
        raise InputError(
            f"At that scale the plan is {max(spans) * unit:,.6g} m long, which cannot be right. "
            + _remedy(max(spans))
        )
    return [unit] * len(drawings)


def _own_unit_m(drawing: Drawing, span: float, report: Report) -> float:
    """The unit that the file declares if that can be right, or else the usual one that fits."""
    declared = 1.0 if drawing.is_ship else drawing.unit_m
    if declared is not None and _within(span * declared, _POSSIBLE_M):
        if declared != 1:
            report.say("Read", f"The unit as {_unit_name(declared)}, as the file says")
        return declared
    fault = "names no unit"
    if drawing.on_paper:
        fault = "is drawn on a page, with no scale"
    elif declared is not None:
        length_m = span * declared
        fault = f"has {_unit_name(declared)} as its unit, which makes it {length_m:,.6g} m long"
    for unit, limits in ((1.0, _LIKELY_M if declared else _POSSIBLE_M), (0.001, _LIKELY_M)):
        if not drawing.on_paper and _within(span * unit, limits):
            report.say(
                "Repaired" if declared else "Doubtful",
                f"{drawing.path.name} {fault}. It was read in {_unit_name(unit)}, which makes it "
                f"{span * unit:,.1f} m long. If that is wrong, give --unit or --length",
            )
            return unit
    raise InputError(f"{drawing.path} {fault}. {_remedy(span)}")


def _unit_name(unit_m: float) -> str:
    """`mm`, or else a number of metres."""
    return next((name for name, size in UNITS_M.items() if size == unit_m), f"{unit_m:.6g} m")


def _within(length_m: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= length_m <= limits[1]


def _remedy(span: float) -> str:
    fitting = [
        f"{span * size:,.1f} m with --unit {name}"
        for name, size in UNITS_M.items()
        if _within(span * size, _POSSIBLE_M)
    ]
    choices = f" It would be {', or '.join(fitting)}." if fitting else ""
    return f"Give the ship's length in metres with --length, or a --unit.{choices}"


def _align_decks(items: list[Item], options: Options, report: Report, paged: bool) -> None:
    """Move each deck onto those below. Only pages, which have no origin, move for one mark."""
    decks: dict[int, list[Item]] = defaultdict(list)
    for item in items:
        decks[item.deck or 0].append(item)
    fixed: dict[str, np.ndarray] = {}
    below: list[Item] = []
    for number in sorted(decks) if len(decks) > 1 else ():
        own = _marks(decks[number], paged)
        shift, doubt = _best_shift(own, fixed, paged) if below else (np.zeros(2), "")
        if shift.any():
            transform_items(decks[number], lambda xy, shift=shift: xy + shift)
            report.say(
                "Repaired",
                f"Deck {number} was moved by ({shift[0]:.1f}, {shift[1]:.1f}) m, into line with "
                "the lifts, stairs or other shapes below",
            )
        elif paged and below and not (doubt or as_drawn(own, fixed).matched):
            apart_m = np.abs(_bounds(below) - _bounds(decks[number])).max()
            if apart_m > IN_LINE_M:
                doubt = "shares no lift, stairs or outline with those below"
        if doubt and number not in options.shifts:
            remedy = f"If it is out of line, move it with --shift {number}=X,Y"
            report.say("Doubtful", f"Deck {number} {doubt}. {remedy}")
        below += decks[number]
        for sort, points in own.items():
            fixed[sort] = np.vstack([fixed.get(sort, np.empty((0, 2))), points + shift])


def _best_shift(
    own: dict[str, np.ndarray], fixed: dict[str, np.ndarray], paged: bool
) -> tuple[np.ndarray, str]:
    """Lifts and stairs decide, or else the shapes that are alike on both decks."""
    shafts = {sort: own[sort] for sort in _SHAFTS if sort in own and sort in fixed}
    marks = shafts or own
    found = find_fits(marks, fixed)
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
