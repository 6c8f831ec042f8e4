"""Finding the decks that a page shows, among its panels, keys and ornaments.

The candidates are the silhouettes that stand out on the page, looking through any frames and
panels. Their shapes and labels then tell which of them are decks.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely
from scipy import ndimage
from shapely import MultiPolygon, Polygon

from shipsim._importing.affine import affine, moved
from shipsim._importing.brochure.pixels import closed, differs, modal_colour, opened, polygonised
from shipsim._importing.brochure.signs import Sign, read_sign
from shipsim._importing.pdf.document import Page
from shipsim._importing.pdf.text import Label
from shipsim._importing.rooms.deck import midline
from shipsim._importing.words import deck_in

_PIXELS = 1e6
_SHIPLIKE = (2.5, 16)
"""A deck's length over its breadth, but for a short one beside others."""
_ONE_DECK = 11
"""Two parts in line are one deck if they are no slimmer than this together."""
_SQUARE_RADIANS = math.radians(1.5)

_RECTANGLE_SHARE = 0.97

_LEAST_PIXELS = 12
_MOST_PANELS = 3
_MOST_SHAPES = 200


@dataclass(frozen=True, eq=False)
class Figure:
    """One deck as it is printed, in the page's points."""

    page: Page
    outline: Polygon | MultiPolygon
    labels: list[Label]
    turn: float
    """The angle of its length on the page, towards the narrower end."""

    def frame(self, unit_m: float) -> np.ndarray:
        """From the page to metres, with the deck along x and its middle at the origin."""
        laid = affine(unit_m, -self.turn)
        corners = np.reshape(moved(laid, self.outline).bounds, (2, 2))
        return affine(shift=-corners.mean(axis=0)) @ laid

    @cached_property
    def signs(self) -> list[Sign]:
        """What the words of its labels mean."""
        return [read_sign(label.text, label.box) for label in self.labels]

    @cached_property
    def size(self) -> np.ndarray:
        """Its length and breadth."""
        return 2 * np.array(moved(self.frame(1), self.outline).bounds[2:])


def find_figures(page: Page, labels: list[Label]) -> tuple[list[Figure], list[Figure]]:
    """The decks, from the top left; and the other long drawings that have words in them."""
    scale = (_PIXELS / page.size.prod()) ** 0.5
    image = page.render(affine(scale), np.floor(page.size * scale))
    centres = shapely.STRtree([label.box.centroid for label in labels])

    def figures(gap: float) -> Iterator[Figure]:
        for shape in _silhouettes(image, np.ones(image.shape[:2], bool), round(gap * scale)):
            outline = moved(affine(1 / scale), shape)
            inside = [labels[index] for index in sorted(centres.query(outline, "contains"))]
            yield Figure(page, outline, inside, _turn(outline))

    found = list(figures(0))
    numbers = sum(read_sign(label.text, label.box).kind == "cabin" for label in labels)
    # With no hull around them, rows of cabins are a deck only once the gaps are closed.
    rows = any(f.labels and _slimness(f) > _SHIPLIKE[1] for f in found)
    if rows or not any(map(_is_deck, found)):
        gap = 2 * np.median([label.size for label in labels]) if numbers else 0
        found = list(figures(gap)) if gap else found
    found = _joined(found, [label for label in labels if deck_in(label.text) is not None])
    decks = list(filter(_is_deck, found)) or [f for f in found if _is_deck(f, 1.0)]
    if decks:
        breadth = max(decks, key=lambda figure: len(figure.labels)).size[1]
        decks = [f for f in found if 0.4 < f.size[1] / breadth < 1.6 and _is_deck(f, 1.0)]
        decks.sort(key=lambda f: _place(f, breadth))
    return decks, [f for f in found if f not in decks and f.labels and _slimness(f) > _SHIPLIKE[0]]


def _joined(figures: list[Figure], titles: list[Label]) -> list[Figure]:
    """A top deck may be two islands, one ahead of the other, under one title."""
    parts = [figure for figure in figures if _is_deck(figure, 1.0)]
    for one, other in combinations(parts, 2):
        outline = one.outline | other.outline
        both = Figure(one.page, outline, one.labels + other.labels, _turn(outline))
        length, breadth = both.size
        laid = [moved(both.frame(1), figure.outline) for figure in (one, other)]
        sizes = [np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0) for shape in laid]
        in_line = sizes[0][0] + sizes[1][0] <= length and breadth < 1.1 * max(s[1] for s in sizes)
        near = {deck_in(t.text) for t in titles if t.box.distance(outline) < breadth / 2}
        square = abs(math.sin(2 * both.turn)) < 1e-6
        if in_line and square and length < _ONE_DECK * breadth and len(near) < 2:
            return _joined([both, *(f for f in figures if f not in (one, other))], titles)
    return figures


def _place(figure: Figure, breadth: float) -> tuple[float, float]:
    """Upright decks are read from the left, and lying ones from the top."""
    x, y = figure.outline.centroid.coords[0]
    upright = abs(math.sin(figure.turn)) > 0.7
    return (round(x / breadth * 2), -y) if upright else (round(-y / breadth * 2), x)


def _slimness(figure: Figure) -> float:
    return figure.size[0] / figure.size[1]


def _is_deck(figure: Figure, least_slimness: float = _SHIPLIKE[0]) -> bool:
    """A view of the ship's side names many decks, and a key is a rectangle of words."""
    signs = figure.signs
    titles = {deck_in(sign.text) for sign in signs} - {None}
    known = [sign for sign in signs if sign.kind not in (None, "skip") and not sign.guessed]
    boxed = figure.outline.area > _RECTANGLE_SHARE * figure.size.prod()
    lettered = sum(sign.box.area for sign in signs) > 0.1 * figure.outline.area
    key = boxed and (lettered or _slimness(figure) < _SHIPLIKE[0])
    key = key and sum(sign.kind == "cabin" for sign in signs) < len(signs) / 2
    named = bool(known) or (not boxed and any(sign.guessed for sign in signs))
    if _slimness(figure) < _SHIPLIKE[0]:  # It must be plainer that a stubby shape is a deck.
        named = len(known) > 1
    return named and len(titles) < 3 and not key and _slimness(figure) >= least_slimness


def _turn(outline: Polygon | MultiPolygon) -> float:
    """A deck lies along the page's edges, or else along its own straight sides."""
    (x, y), quarter = np.diff(midline(outline)[0].coords, axis=0)[0], math.pi / 2
    turn = math.atan2(y, x)
    if abs(turn - round(turn / quarter) * quarter) < _SQUARE_RADIANS:
        turn = round(turn / quarter) * quarter
    laid = moved(affine(turn=-turn), outline)
    left, bottom, right, top = laid.bounds
    end = (right - left) / 8
    aft, fore = ((laid & shapely.box(x, bottom, x + end, top)).area for x in (left, right - end))
    return turn if fore <= aft else turn + math.pi


def _silhouettes(
    image: np.ndarray, ground: np.ndarray, gap: int, depth: int = 0
) -> Iterator[Polygon]:
    """What stands out from the colour at the edge of some ground, with gaps so wide closed."""
    rim = ground & ~ndimage.binary_erosion(ground)
    drawn = closed(ground & differs(image, modal_colour(image[rim])), max(gap, 3))
    parts, _ = ndimage.label(ndimage.binary_fill_holes(drawn), np.ones((3, 3)))
    whole: list[Polygon] = []
    windows = sorted(enumerate(ndimage.find_objects(parts), 1), key=lambda w: -parts[w[1]].size)
    for number, window in windows[:_MOST_SHAPES]:
        part, corner = parts[window] == number, [side.start for side in window]
        if min(part.shape) < _LEAST_PIXELS:
            continue
        # A gangway may leave the hull open, and leaders and symbols may stick out of it.
        mouth = min(min(part.shape), max(part.shape) // 8) // 5
        shut = ndimage.binary_fill_holes(closed(part, mouth))
        part = opened(shut if shut.sum() > 1.05 * part.sum() else part, max(mouth // 2, 3))
        if not part.any():
            continue
        shape = max(shapely.get_parts(polygonised(part)), key=lambda piece: piece.area)
        inner = []
        if depth < _MOST_PANELS and shape.area > _RECTANGLE_SHARE * shape.envelope.area:
            inner = _in_panel(image[window], part, gap, depth)
        for found in inner or [Polygon(shape.exterior).simplify(1)]:
            found = moved(affine(shift=corner), found)
            if not any(other.contains(found.representative_point()) for other in whole):
                whole.append(found)
                yield found


def _in_panel(image: np.ndarray, panel: np.ndarray, gap: int, depth: int) -> list[Polygon]:
    """What a rectangle holds, if it is a frame or a backdrop with a clear margin all round."""
    for inset in (2, 4, 8):
        ground = ndimage.minimum_filter(panel, 2 * inset + 1, mode="constant")
        rim = image[ground & ~ndimage.binary_erosion(ground)]
        if len(rim) and differs(rim, modal_colour(rim)).mean() < 0.002:
            found = list(_silhouettes(image, ground, gap, depth + 1))
            # A thick hull is a margin too, but it is no wider at the bow than along the sides.
            margin = ground & ~differs(image, modal_colour(rim))
            largest = max(found, key=lambda shape: shape.area, default=Polygon())
            outer = margin & ~ndimage.binary_fill_holes(ground & ~margin)
            sizeable = largest.area > 0.02 * panel.size
            if sizeable and opened(outer, int(midline(largest)[1] / 8)).any():
                return found
    return []
