"""The parts that a report is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Picture:
    """A figure, which is also saved as `name`.png."""

    name: str
    title: str
    caption: str
    figure: "Figure"


@dataclass(frozen=True)
class Grid:
    """A table of text, for the page and the terminal alike."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""


@dataclass(frozen=True)
class Tile:
    """One figure at the head of a report."""

    title: str
    value: str
    detail: str


Panel = Picture | Grid
