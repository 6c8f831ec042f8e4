"""Settles cells that can be read in two ways, such as 1,234 or 03/04, from their whole column."""

from collections.abc import Callable
from typing import TypeVar

from shipsim._tables.table import Table

T = TypeVar("T")


def settle(
    table: Table,
    column: str,
    readings: dict[str, dict[str, T]],
    *,
    plausible: Callable[[T], bool],
    remedy: str,
) -> dict[str, T]:
    """One value for each text, given its value under each convention that can read it.

    A convention must read every cell of the column. If several do, and they disagree, it must
    also be the only one whose values are all plausible. The choice is noted.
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
