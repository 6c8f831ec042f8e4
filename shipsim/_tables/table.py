"""A table that has been read: its cells, where each came from, and notes on the reading."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from shipsim._base.errors import InputError

T = TypeVar("T")

_NO_VALUE = frozenset({"", "-", "--", "\u2013", "\u2014", "na", "n/a", "nan", "null", "none"})
_FAILED_FORMULA = re.compile(r"#(N/A|[A-Z/0]+[!?])")


@dataclass(frozen=True)
class Rows(Generic[T]):
    """The rows of a file, and notes that say how it was read."""

    rows: tuple[T, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    """What the reader had to assume that could make a result wrong."""


class CellError(ValueError):
    """What is wrong with a cell's text, and the remedy. `Table.parse` adds the place."""


@dataclass
class Table:
    """The text under a header. Every row has one cell for each heading."""

    source: str
    headings: list[str]
    positions: dict[str, int]
    row_numbers: list[int] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    separator: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    header: str = ""
    """The place of the header, as `where` gives that of a row."""

    def __len__(self) -> int:
        return len(self.cells)

    def where(self, index: int) -> str:
        """The place of a row as the user sees it, such as "people.csv, row 7"."""
        return f"{self.source}, row {self.row_numbers[index]}"

    def note(self, text: str) -> None:
        self.notes.append(f"{self.source}: {text}.")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.source}: {text}.")

    def error(self, column: str, text: str, problem: str) -> InputError:
        """An error at the first row that has `text` in `column`."""
        where = self.where(self.texts(column).index(text))
        return InputError(f"{where}: {column} {text[:60]!r} {problem}")

    def header_error(self, problem: str) -> InputError:
        return InputError(f"{self.header}: {problem}")

    def heading(self, column: str) -> str:
        """What the file calls one of the chosen columns."""
        return self.headings[self.positions[column]]

    def texts(self, column: str) -> list[str]:
        """A column's cells, all blank if the file does not have it."""
        if (position := self.positions.get(column)) is None:
            return [""] * len(self)
        return [row[position] for row in self.cells]

    def names(self, column: str) -> list[str]:
        """A column of text that every row must fill."""
        names = [str(text) for text in self.texts(column)]
        if "" in names:
            raise InputError(
                f"{self.where(names.index(''))}: the {column} is blank. "
                "Fill it in, or remove the row."
            )
        self._refuse_failed_formulas(column)
        # A program that takes names for numbers writes cabin 101 as 101.0.
        dotted = [name for name in names if "." in name]
        if dotted and all(re.fullmatch(r"[1-9]\d*\.0|0\.0", name) for name in dotted):
            self.note(f"took {column} {dotted[0]!r} as {dotted[0][:-2]!r}, and others likewise")
            return [name.removesuffix(".0") for name in names]
        return names

    def parse(self, column: str, parser: Callable[[str], T]) -> dict[str, T]:
        """The value of each distinct text in a column, apart from blanks and marks like "NA"."""
        self._refuse_failed_formulas(column)
        values, marks = {}, []
        for text in dict.fromkeys(self.texts(column)):
            if not is_blank(text):
                try:
                    values[text] = parser(text)
                except CellError as problem:
                    raise self.error(column, text, str(problem)) from None
            elif text:
                marks.append(text)
        if marks:
            self.note(f"took {listed(map(repr, marks))} under {column} as blank")
        return values

    def values(self, column: str, parser: Callable[[str], T]) -> list[T | None]:
        """A column's parsed cells, with None for blanks."""
        return self.spread(column, self.parse(column, parser))

    def spread(self, column: str, by_text: dict[str, T]) -> list[T | None]:
        """A value for each row, from the value of each distinct text."""
        return [by_text.get(text) for text in self.texts(column)]

    def result(self, rows: Iterable[T]) -> Rows[T]:
        return Rows(tuple(rows), tuple(self.notes), tuple(self.warnings))

    def _refuse_failed_formulas(self, column: str) -> None:
        if text := next(filter(_FAILED_FORMULA.fullmatch, self.texts(column)), None):
            raise self.error(
                column,
                text,
                "is a formula with no result. Type the value, or correct the formula and save "
                "the file from a spreadsheet program.",
            )


def disambiguate(
    table: Table,
    column: str,
    readings: dict[str, dict[str, T]],
    *,
    plausible: Callable[[T], bool],
    remedy: str,
) -> dict[str, T]:
    """One value for each text, given its value under each convention that can read it.

    This settles cells that can be read in two ways, such as 1,234 or 03/04. A convention must read
    every cell of the column. If several do, and they disagree, it must also be the only one whose
    values are all plausible. The choice is noted.
    """
    doubtful = [text for text, by_style in readings.items() if len(set(by_style.values())) > 1]
    values = {text: next(iter(by_style.values())) for text, by_style in readings.items()}
    if not doubtful:
        return values

    def outcomes(styles: list[str]) -> int:
        return len({tuple(readings[text][style] for text in doubtful) for style in styles})

    first = doubtful[0]
    styles = [style for style in readings[first] if all(style in r for r in readings.values())]
    reason = "as the other rows show"
    if outcomes(styles) > 1:
        styles = [s for s in styles if all(plausible(readings[text][s]) for text in doubtful)]
        reason = "since no other reading fits"
    if outcomes(styles) != 1:
        options = " or ".join(f"{value} ({style})" for style, value in readings[first].items())
        raise table.error(column, first, f"could be {options}. {remedy}")
    values.update({text: readings[text][styles[0]] for text in doubtful})
    table.note(f"took {column} {first!r} as {values[first]} ({styles[0]}), {reason}")
    return values


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds a mark like "NA"."""
    return text.casefold() in _NO_VALUE


def listed(items: Iterable[object]) -> str:
    """The first few items, for a note."""
    words = [str(item) for item in items]
    return ", ".join(words[:8]) + (f" and {len(words) - 8} more" if len(words) > 8 else "")
