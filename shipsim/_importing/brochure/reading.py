"""Reading a brochure before any scale is known: its decks, their numbers and their labels."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from shipsim._base.errors import InputError
from shipsim._disk.reading import read_bytes
from shipsim._importing.brochure.figures import Figure, find_figures
from shipsim._importing.formats.read import TRACE_OR_MAKE
from shipsim._importing.options import Options
from shipsim._importing.pdf.document import Page, read_pages
from shipsim._importing.pdf.text import Label, gather, read_letters
from shipsim._importing.report import Report
from shipsim._importing.words import deck_in, is_cabin_number

MAX_DECKS = 40

_FEWEST_LINES = 12
_CABIN_WIDTH_M = 2.9
_USUAL_BEAM_M = 30.0

_LONGEST_TITLE = 40

_COUNTED = ("cabin", "lift", "toilet")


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
            printed += _numbers_on_page(decks, labels)
            if len(figures) > MAX_DECKS:
                raise InputError(
                    f"{path} brings the decks to more than {MAX_DECKS}, which no ship has. Choose "
                    "one ship's pages, with --pages."
                )
            _report(page, decks, others, labels, report)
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
    numbers = _number_decks(figures, printed, options.decks, report)
    for figure, number in zip(figures, numbers, strict=True):
        report.say("Read", f"{figure.page.name} as deck {number}")
    lowest, highest = min(numbers), min(max(numbers), min(numbers) + MAX_DECKS)
    if gaps := [number for number in range(lowest, highest) if number not in numbers]:
        missing = ", ".join(map(str, gaps))
        report.say("Assumed", f"Deck(s) {missing} are not shown, so stairs and lifts pass them")
    return Brochure(figures, numbers, report)


def _report(
    page: Page, decks: list[Figure], others: list[Figure], labels: list[Label], report: Report
) -> None:
    name = page.name
    if decks and page.pictures:
        report.say("Left out", f"{name}: pictures: {page.pictures:,}")
    for figure in others if decks else ():
        report.say("Left out", f"{name}: a drawing that is no deck, with {figure.labels[0].text!r}")
    placed = {id(label) for figure in decks for label in figure.labels}
    loose = [t.text for t in labels if id(t) not in placed and is_cabin_number(t.text)]
    if len(loose := [text for text in loose if sum(map(str.isdigit, text)) > 2]) > 4:
        examples = ", ".join(loose[:3])
        report.say("Doubtful", f"{name}: {len(loose):,} numbers are on no deck, such as {examples}")


def _lack(lines: int, words: int, pictures: int) -> str:
    if pictures and not (lines and words):
        return "is a scan or a picture, with no plan drawn in lines and text."
    if not lines:
        return "shows no drawing."
    if not words:
        return "has no text, so its rooms cannot be told. Its letters may be drawn as outlines."
    return "shows no deck: a long outline, drawn in lines, with cabins' numbers or rooms' names."


def _numbers_on_page(figures: list[Figure], labels: list[Label]) -> list[int | None]:
    """What the titles say, or else the first digits of the cabins."""
    found = [_by_cabins(figure) for figure in figures]
    titles = [t for t in labels if deck_in(t.text) is not None and len(t.text) <= _LONGEST_TITLE]
    if titles and figures:
        # A key may speak of decks too, in smaller type.
        sizes = sorted((title.size for title in titles), reverse=True)[: len(figures)]
        titles = [title for title in titles if title.size > 0.9 * sizes[-1]]
        apart = shapely.distance([[f.outline] for f in figures], [t.box for t in titles])
        for index, title in zip(*linear_sum_assignment(apart), strict=True):
            if apart[index, title] < 2 * figures[index].size[1] or len(titles) == len(figures):
                found[index] = deck_in(titles[title].text)
    return found


def _by_cabins(figure: Figure) -> int | None:
    digits = [re.sub(r"\D", "", t.text) for t in figure.labels if is_cabin_number(t.text)]
    decks = Counter(int(d[: max(len(d) - 3, 1)]) for d in digits if len(d) > 2)
    return next((d for d, n in decks.most_common(1) if n > max(0.8 * len(digits), 1)), None)


def _number_decks(
    figures: list[Figure], printed: list[int | None], given: Sequence[int], report: Report
) -> list[int]:
    """From --deck, the name of a file with one deck, the page, or else the order."""
    if given and len(given) != len(figures):
        raise InputError(
            f"There are {len(figures)} deck(s) and {len(given)} --deck option(s). Give one for "
            "each, in the order in which they are listed without --out."
        )
    in_file = Counter(figure.page.path for figure in figures)
    named = [deck_in(f.page.path.stem) if in_file[f.page.path] == 1 else None for f in figures]
    known = [b if a is None else a for a, b in zip(given or named, printed, strict=True)]
    told = [(index, number) for index, number in enumerate(known) if number is not None]
    step = -1 if told and told[-1][1] < told[0][1] else 1
    numbers: list[int] = []
    for index, (figure, number) in enumerate(zip(figures, known, strict=True)):
        if number is None:
            at, start = min(told, key=lambda t: (t[0] > index, abs(t[0] - index)), default=(0, 1))
            number = start + step * (index - at)
            while number in known or number in numbers:
                number += step if index > at else -step
            if len(figures) > 1:
                report.say(
                    "Doubtful",
                    f"{figure.page.name} does not number a deck, which was taken for deck "
                    f"{number}. If that is wrong, give --deck for each",
                )
        if number in numbers:
            raise InputError(
                f"{figures[numbers.index(number)].page.name} and {figure.page.name} both show deck "
                f"{number}. Choose one ship's pages with --pages, or number the {len(figures)} "
                "decks with --deck. A deck that is cut in two across pages cannot be read."
            )
        numbers.append(number)
    return numbers


def contents(brochure: Brochure) -> str:
    """For each deck, its labels of small rooms by kind, and its names with their uses."""
    lines = []
    for figure, number in zip(brochure.figures, brochure.numbers, strict=True):
        signs = figure.signs
        kinds = Counter(sign.kind for sign in signs)
        lines.append(f"Deck {number}: " + ", ".join(f"{kinds[k]:,} {k}(s)" for k in _COUNTED))
        lines += dict.fromkeys(
            f"  {sign.text}: {sign.properties.get('use', sign.kind)}{'?' * sign.guessed}"
            for sign in signs
            if sign.kind not in (*_COUNTED, "skip", None)
        )
    return "\n".join(lines)
