"""Which straight lines between cell centres the walls cut."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import lean_kernel

CORNER_CLEARANCE = 0.125
"""In cells: a diagonal step stays this far from any wall."""


@lean_kernel
def cut_lines(
    walls: NDArray[np.float64], lines: NDArray[np.int64], masks: NDArray[np.uint32], clear: float
) -> None:
    """Clear the bit of each line that a wall crosses, or whose middle is within `clear` of one.

    Coordinates are in cells, with centres at whole numbers. `masks` is indexed by row, column
    and word. A row of `lines` is dx, dy, then the word and bit for this line seen from its start,
    then the word and bit for it seen from its end.
    """
    rows, columns = masks.shape[0], masks.shape[1]
    for w in range(len(walls)):
        x0, y0, x1, y1 = walls[w, 0], walls[w, 1], walls[w, 2], walls[w, 3]
        ex, ey = x1 - x0, y1 - y0
        for k in range(len(lines)):
            dx, dy = lines[k, 0], lines[k, 1]
            first_x = max(math.ceil(min(x0, x1) - max(dx, 0)), 0, -dx)
            last_x = min(math.floor(max(x0, x1) - min(dx, 0)), columns - 1, columns - 1 - dx)
            first_y = max(math.ceil(min(y0, y1) - max(dy, 0)), 0, -dy)
            last_y = min(math.floor(max(y0, y1) - min(dy, 0)), rows - 1, rows - 1 - dy)
            for y in range(first_y, last_y + 1):
                for x in range(first_x, last_x + 1):
                    side = ex * (y - y0) - ey * (x - x0)
                    turn = dx * (y0 - y) - dy * (x0 - x)
                    skew = ex * dy - ey * dx
                    cut = skew != 0 and side * (side + skew) <= 0 and turn * (turn - skew) <= 1e-12
                    if not cut and clear > 0 and dx != 0 and dy != 0:
                        mx, my = x + dx / 2 - x0, y + dy / 2 - y0
                        t = min(max((mx * ex + my * ey) / (ex * ex + ey * ey), 0.0), 1.0)
                        cut = (mx - t * ex) ** 2 + (my - t * ey) ** 2 < clear * clear
                    if cut:
                        masks[y, x, lines[k, 2]] &= ~(1 << lines[k, 3])
                        masks[y + dy, x + dx, lines[k, 4]] &= ~(1 << lines[k, 5])
