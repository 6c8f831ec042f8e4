"""Which deck each figure is."""

import re
from collections import Counter
from collections.abc import Sequence

import shapely
from scipy.optimize import linear_sum_assignment

from shipsim._base.errors import InputError
from shipsim._importing.brochure.figures import Figure
from shipsim._importing.pdf.labels import Label
from shipsim._importing.report import Report
from shipsim._importing.words import deck_in, is_cabin_number

_LONGEST_TITLE = 40


def numbers_on_page(figures: list[Figure], labels: list[Label]) -> list[int | None]:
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


def number_decks(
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
