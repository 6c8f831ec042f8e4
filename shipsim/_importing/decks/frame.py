"""Bringing all decks into one frame: in metres, one above another, from the origin."""

from itertools import combinations

import numpy as np
import shapely

from shipsim._base.errors import InputError
from shipsim._importing.decks.lining import line_up, shift_decks
from shipsim._importing.decks.scale import POSSIBLE_M, project_degrees, units_m
from shipsim._importing.decks.sorting import assign_decks
from shipsim._importing.formats.drawing import Drawing, Item, transform_items
from shipsim._importing.options import Options
from shipsim._importing.report import Report

_STRAY = 20
"""A shape this many times farther out than nine tenths of the drawing is no part of it."""
_UPRIGHT = 2.5
_FAR_M = 1000


def framed(drawings: list[Drawing], options: Options, report: Report) -> list[Item]:
    """The items of all the drawings, each on a deck, to the millimetre."""
    if not any(not item.text for drawing in drawings for item in drawing.items):
        raise InputError("Every layer is hidden or skipped. Name one with --layer LAYER=KIND.")
    on_a_map = options.unit_m is None and project_degrees(drawings, report)
    surveyed = on_a_map or any(drawing.is_ship for drawing in drawings)
    for drawing in drawings:
        drop_strays(drawing, report)
        stack_decks(drawing, report)
    for drawing, unit in zip(drawings, units_m(drawings, options, report), strict=True):
        _move(drawing.items, np.eye(2) * unit)
    items = assign_decks(drawings, options.decks, report)
    shapes = [item for item in items if not item.text]
    if not any(drawing.is_ship for drawing in drawings):
        low, high = _corners(shapes)
        if (high - low)[1] > _UPRIGHT * (high - low)[0]:
            _move(items, np.array([[0, -1], [1, 0]]))
            report.say("Read", "The drawing turned a quarter clockwise, to lie along x")
    cropped = len(drawings) > 1 or any(item.page for item in items)
    paged = cropped and all(drawing.on_paper for drawing in drawings)
    if not surveyed:
        line_up(items, options, report, paged)
    shift_decks(items, options)
    if not any(drawing.is_ship for drawing in drawings):
        _move(items, shift=-_corners(shapes)[0])
        if np.abs(low).max() > _FAR_M:
            report.say(
                "Repaired", f"The plan was moved to the origin from {low.round(1).tolist()} m"
            )
    if used := [item for item in items if item.kind]:
        low, high = _corners(used)
        if (high - low).max() > POSSIBLE_M[1]:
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
