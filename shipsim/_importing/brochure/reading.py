"""The decks that some PDF files show."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from shipsim._base.errors import InputError
from shipsim._disk.reading import read_bytes
from shipsim._importing.brochure.figures import Figure, find_figures
from shipsim._importing.brochure.numbering import number_decks, numbers_on_page
from shipsim._importing.formats.read import TRACE_OR_MAKE
from shipsim._importing.options import Options
from shipsim._importing.pdf.document import read_pages
from shipsim._importing.pdf.labels import Label, gather
from shipsim._importing.pdf.letters import read_letters
from shipsim._importing.report import Report
from shipsim._importing.words import is_cabin_number

MAX_DECKS = 40

_FEWEST_LINES = 12
_CABIN_WIDTH_M = 2.9
_USUAL_BEAM_M = 30.0


class Brochure(NamedTuple):
    """The figures, in the order in which they are printed, and the deck of each."""

    figures: list[Figure]
    numbers: list[int]
    report: Report

    @property
    def length(self) -> float:
        """That of the longest deck, in points."""
        return max(figure.size[0] for figure in self.figures)

    @property
    def cabin_width(self) -> float:
        """The usual step from a cabin's number to the next, in points, or 0 with none."""
        widths: list[float] = []
        for figure in self.figures:
            numbers = [label.box.centroid for label in figure.labels if is_cabin_number(label.text)]
            if len(points := shapely.get_coordinates(numbers)) > 1:
                widths += KDTree(points).query(points, 2)[0][:, 1].tolist()
        return float(np.median(widths)) if widths else 0.0

    def likely_length_m(self) -> int:
        """The length at which the cabins have a usual width, or else the ship a usual beam."""
        beam, width = max(figure.size[1] for figure in self.figures), self.cabin_width
        unit_m = _CABIN_WIDTH_M / width if width else _USUAL_BEAM_M / beam
        return round(min(max(self.length * unit_m, 20), 400))


def read_brochure(paths: Sequence[Path], options: Options) -> Brochure:
    """Pages that show no deck are passed over, but a file must show one."""
    report, figures, printed = Report(), list[Figure](), list[int | None]()
    for path in paths:
        before, lines, words, pictures, passed = len(figures), 0, 0, 0, []
        for page in read_pages(path, read_bytes(path), options.pages):
            drawn = len(page.paths) >= _FEWEST_LINES or len(page.segments) >= _FEWEST_LINES
            labels = gather(read_letters(page)) if drawn else []
            decks, others = find_figures(page, labels) if labels else ([], [])
            lines, words, pictures = lines + drawn, words + len(labels), pictures + page.pictures
            figures += decks
            printed += numbers_on_page(decks, labels)
            if len(figures) > MAX_DECKS:
                raise InputError(
                    f"{path} brings the decks to more than {MAX_DECKS}, which no ship has. Choose "
                    "one ship's pages, with --pages."
                )
            _report(page.name, page.pictures, decks, others, labels, report)
            if not decks:
                passed.append(str(page.number))
                page.handle.close()
        if len(figures) == before:
            raise InputError(f"{path} {_lack(lines, words, pictures)} {TRACE_OR_MAKE}")
        if passed:
            report.say("Left out", f"{path.name}: pages that show no deck: {', '.join(passed)}")
    # Decks that are printed in one direction point the same way, whatever their shapes suggest.
    ahead = max(figures, key=lambda figure: figure.size[0]).turn
    figures = [
        replace(f, turn=f.turn + math.pi * (math.cos(f.turn - ahead) < -0.9)) for f in figures
    ]
    numbers = number_decks(figures, printed, options.decks, report)
    for figure, number in zip(figures, numbers, strict=True):
        report.say("Read", f"{figure.page.name} as deck {number}")
    lowest, highest = min(numbers), min(max(numbers), min(numbers) + MAX_DECKS)
    if gaps := [number for number in range(lowest, highest) if number not in numbers]:
        missing = ", ".join(map(str, gaps))
        report.say("Assumed", f"Deck(s) {missing} are not shown, so stairs and lifts pass them")
    return Brochure(figures, numbers, report)


def _report(
    name: str,
    pictures: int,
    decks: list[Figure],
    others: list[Figure],
    labels: list[Label],
    report: Report,
) -> None:
    if decks and pictures:
        report.say("Left out", f"{name}: pictures: {pictures:,}")
    for figure in others if decks else ():
        report.say("Left out", f"{name}: a drawing that is no deck, with {figure.labels[0].text!r}")
    placed = {id(label) for figure in decks for label in figure.labels}
    loose = [t.text for t in labels if id(t) not in placed and is_cabin_number(t.text)]
    if len(loose := [text for text in loose if sum(map(str.isdigit, text)) > 2]) > 4:
        report.say(
            "Doubtful",
            f"{name}: {len(loose):,} numbers are on no deck, such as {', '.join(loose[:3])}",
        )


def _lack(lines: int, words: int, pictures: int) -> str:
    if pictures and not (lines and words):
        return "is a scan or a picture, with no plan drawn in lines and text."
    if not lines:
        return "shows no drawing."
    if not words:
        return "has no text, so its rooms cannot be told. Its letters may be drawn as outlines."
    return "shows no deck: a long outline, drawn in lines, with cabins' numbers or rooms' names."
