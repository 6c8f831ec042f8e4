"""How many metres one unit of a drawing is."""

import math

import numpy as np
import shapely

from shipsim._base.errors import InputError
from shipsim._importing.formats.drawing import Drawing, Item, transform_items
from shipsim._importing.formats.gis import EARTH_RADIUS_M
from shipsim._importing.options import UNITS_M, Options
from shipsim._importing.report import Report

POSSIBLE_M = (3.0, 2000.0)
_LIKELY_M = (5.0, 500.0)
_DEGREES_SPAN = 0.1
_ECCENTRICITY_SQUARED = 6.69438e-3


def long_side(items: list[Item]) -> float:
    """The length of some shapes, at whatever angle they lie."""
    xy = shapely.get_coordinates([item.shape for item in items if not item.text])
    if len(xy) < 2:
        return 0.0
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.linestrings(xy - xy[0])))
    return float(np.hypot(*np.diff(corners, axis=0).T).max(initial=0))


def project_degrees(drawings: list[Drawing], report: Report) -> bool:
    """Turn any longitude and latitude into metres east and north, on the WGS 84 ellipsoid."""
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


def units_m(drawings: list[Drawing], options: Options, report: Report) -> list[float]:
    """The unit of each drawing."""
    spans = [long_side([i for i in d.items if i.kind] or d.items) for d in drawings]
    if options.length_m is not None:
        whole = max(long_side(drawing.items) for drawing in drawings)
        unit = options.length_m / whole if whole else 1.0
        report.say(
            "Read", f"1 unit as {unit:.6g} m, to make the drawing {options.length_m:g} m long"
        )
    elif options.unit_m is not None:
        unit = options.unit_m
    else:
        # Files that declare the same unit are judged together, since one may hold only a door.
        alike = [
            [s for o, s in zip(drawings, spans, strict=True) if o.unit_m == d.unit_m]
            for d in drawings
        ]
        return [own_unit_m(d, max(s), report) for d, s in zip(drawings, alike, strict=True)]
    if not _within(max(spans) * unit, POSSIBLE_M):
        raise InputError(
            f"At that scale the plan is {max(spans) * unit:,.6g} m long, which cannot be right. "
            + _remedy(max(spans))
        )
    return [unit] * len(drawings)


def own_unit_m(drawing: Drawing, span: float, report: Report) -> float:
    """The unit that the file declares if that can be right, or else the usual one that fits."""
    declared = 1.0 if drawing.is_ship else drawing.unit_m
    if declared is not None and _within(span * declared, POSSIBLE_M):
        if declared != 1:
            report.say("Read", f"The unit as {unit_name(declared)}, as the file says")
        return declared
    fault = "names no unit"
    if drawing.on_paper:
        fault = "is drawn on a page, with no scale"
    elif declared is not None:
        fault = (
            f"has {unit_name(declared)} as its unit, which makes it {span * declared:,.6g} m long"
        )
    for unit, limits in ((1.0, _LIKELY_M if declared else POSSIBLE_M), (0.001, _LIKELY_M)):
        if not drawing.on_paper and _within(span * unit, limits):
            report.say(
                "Repaired" if declared else "Doubtful",
                f"{drawing.path.name} {fault}. It was read in {unit_name(unit)}, which makes it "
                f"{span * unit:,.1f} m long. If that is wrong, give --unit or --length",
            )
            return unit
    raise InputError(f"{drawing.path} {fault}. {_remedy(span)}")


def unit_name(unit_m: float) -> str:
    """`mm`, or else a number of metres."""
    return next((name for name, size in UNITS_M.items() if size == unit_m), f"{unit_m:.6g} m")


def _within(length_m: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= length_m <= limits[1]


def _remedy(span: float) -> str:
    fitting = [
        f"{span * size:,.1f} m with --unit {name}"
        for name, size in UNITS_M.items()
        if _within(span * size, POSSIBLE_M)
    ]
    choices = f" It would be {', or '.join(fitting)}." if fitting else ""
    return f"Give the ship's length in metres with --length, or a --unit.{choices}"
