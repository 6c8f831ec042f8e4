"""Reads a table of settings: a column for each scenario key, and a row for each setting."""

import datetime as dt
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from unicodedata import normalize

from shipsim._tables.files.grid import Row
from shipsim._tables.files.reader import clean_body, find_table, note_columns
from shipsim._tables.table import Rows, Table, disambiguate, is_blank
from shipsim._tables.values.days import date_readings
from shipsim._tables.values.numbers import read_numbers

_KEY = re.compile(r"(\w+)(\.[^,;|]+)?")
_REMARKS = re.compile(r"$|note|comment|remark|description$|unnamed: \d", re.IGNORECASE)
_USERS_NAMES = re.compile(r"(?i)((?:^routines|\.decks|\.jobs)\.)")
"""After these, a key goes on with names of the user's own, whose case matters."""
_NUMBER = re.compile(r"'?[-+\u2212]?[\d.,' \u2019]*\d\.?(e[-+]?\d+)? ?%?", re.IGNORECASE)
_DATE = re.compile(r"'?(\w+[-/., ]+){2}\d|\d{4}年")


@dataclass(frozen=True)
class SettingRow:
    """A cell is a number, a date, a truth value or text. Blanks are left out."""

    where: str
    cells: dict[str, Any]


def read_settings(path: Path, first_words: Collection[str], start: dt.date) -> Rows[SettingRow]:
    """A key begins with one of `first_words`. A date's century is that of `start`."""
    scorer = partial(_scores, first_words)
    table = find_table(path, scorer, ["scenario keys, such as masks.ratio"])
    if scorer([(0, table.headings)]) == [(0, 0)]:
        raise table.header_error(
            "no heading is a scenario key. Head each column with one, as --set takes "
            "it, such as masks.ratio."
        )
    for position, heading in enumerate(table.headings):
        ours, *theirs = _USERS_NAMES.split(heading, maxsplit=1)
        key = ours.lower().replace(" ", "_") + (theirs[0].lower() + theirs[1] if theirs else "")
        if not _REMARKS.match(heading) and table.positions.setdefault(key, position) != position:
            raise table.header_error(f"there are two columns for {key}. Keep one.")
    clean_body(table, [])
    note_columns(table)
    if not table:
        raise table.header_error("no row follows the header. Add one for each setting.")
    columns = {key: _column(table, key, start) for key in table.positions}
    return table.result(
        SettingRow(table.where(at), {key: c[at] for key, c in columns.items() if c[at] is not None})
        for at in range(len(table))
    )


def _scores(first_words: Collection[str], top: Sequence[Row]) -> list[tuple[int, int]]:
    scores = []
    for _, cells in top:
        keys = [k for cell in cells if (k := _KEY.fullmatch(cell)) and k[1].lower() in first_words]
        scores.append((len(keys), sum(bool(key[2]) for key in keys)))
    return scores


def _column(table: Table, key: str, start: dt.date) -> list[Any]:
    if key == "name":
        return [str(text) or None for text in table.texts(key)]
    readings = {t: date_readings(t, start) for t in table.texts(key) if _DATE.match(t)}
    readings = {text: found for text, found in readings.items() if found}
    remedy = "Write it with the year first, such as 2020-01-24."
    dates = disambiguate(table, key, readings, plausible=lambda date: True, remedy=remedy)

    def is_number(text: str) -> bool:
        return text not in dates and bool(_NUMBER.fullmatch(normalize("NFKC", text)))

    numbers = read_numbers(_only(table, key, is_number), key, unit="%")
    # Elsewhere "none" is a blank, but here it asks for the key's default.
    words = _only(table, key, lambda text: text.lower() != "none").parse(key, _word)
    values: list[Any] = []
    for text, number in zip(table.texts(key), numbers, strict=True):
        if number is not None:
            values.append(round(number / 100, 12) if text[-1] in "%\uff05" else number)
        elif text.lower() == "none" or not is_blank(text):
            values.append(dates.get(text, words.get(text, "none")))
        else:
            values.append(None)
    return values


def _word(text: str) -> bool | str:
    return {"true": True, "false": False}.get(text.lower(), str(text))


def _only(table: Table, key: str, wanted: Callable[[str], bool]) -> Table:
    """One column, with the other cells blank. Its notes go to the whole table's."""
    cells = [[text if wanted(text) else ""] for text in table.texts(key)]
    return replace(table, positions={key: 0}, cells=cells)
