"""Labels that are written as one text for each line."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from shipsim._importing.formats.drawing import Drawing, Item
from shipsim._importing.words import is_cabin_number, is_measure

_LEADING = (0.9, 2.3)
"""From one line to the next, in heights of the letters."""
_LETTER = 0.3
"""Half its width, in the same."""


def join_lines(drawing: Drawing) -> None:
    """Add each line of words to the one above it. Numbers and sizes stay apart."""
    lines = [item for item in drawing.items if _is_words(item)]
    if len(lines) < 2:
        return
    points = shapely.get_coordinates([line.shape for line in lines])
    neighbours = KDTree(points).query(points, min(len(lines), 6))[1]
    above: dict[int, int] = {}
    for index, line in enumerate(lines):
        up = np.array(line.height) / np.square(line.height).sum()
        for other in neighbours[index].tolist():
            step, next_line = points[index] - points[other], lines[other]
            aside = abs(step[0] * up[1] - step[1] * up[0])
            if (
                (next_line.layers, next_line.hidden) == (line.layers, line.hidden)
                and next_line.page == line.page
                and np.hypot(*np.subtract(line.height, next_line.height)) * np.hypot(*up) < 0.2
                and _LEADING[0] < step @ up < _LEADING[1]
                and aside < _LETTER * max(len(line.text), len(next_line.text))
                and other not in above
            ):
                above[other] = index
                break
    below = {upper: lower for lower, upper in above.items()}
    for first in below.keys() - above.keys():
        index = first
        while (index := below.get(index, -1)) >= 0:
            lines[first].text += f" {lines[index].text}"
    gone = {id(lines[index]) for index in above}
    drawing.items = [item for item in drawing.items if id(item) not in gone]


def _is_words(item: Item) -> bool:
    plain = len(item.text) > 1 and not (is_cabin_number(item.text) or is_measure(item.text))
    return plain and 1e-9 < np.hypot(*item.height) < 1e12
