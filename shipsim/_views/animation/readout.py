"""Text that changes from frame to frame."""

from functools import lru_cache
from typing import Any

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from shipsim._views.animation.backdrop import caption

READOUT_IN = 1.5
"""The width that each readout may fill."""


class Readout:
    """Setting type costs more than drawing the crowd, so a text seen before reuses its pixels."""

    def __init__(self, figure: Figure, right_in: float, base_in: float, **look: Any) -> None:
        canvas: Any = figure.canvas
        text = caption(figure, right_in, base_in, "", ha="right", **look)
        size_in = float(text.get_fontsize()) / 72
        box = Bbox([[right_in - READOUT_IN, base_in - 0.04], [right_in + 0.02, base_in + size_in]])

        @lru_cache(maxsize=256)
        def pixels_of(words: str) -> Any:
            text.set_text(words)
            text.draw(canvas.renderer)
            return canvas.copy_from_bbox(box.transformed(figure.dpi_scale_trans))

        self._canvas, self._pixels_of = canvas, pixels_of

    def show(self, words: str) -> None:
        """Put the words on a freshly restored backdrop."""
        self._canvas.restore_region(self._pixels_of(words))
