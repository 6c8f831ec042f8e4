"""The settings of a sweep as users give them: dicts, a DataFrame, or a table in a file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from shipsim._base.errors import InputError
from shipsim._scenario.load import parse_value, with_options
from shipsim._scenario.schema import Scenario
from shipsim._study.design import MAX_POINTS, Design
from shipsim._study.listed import NAME, listed
from shipsim._tables.kinds.settings import read_settings

GivenSettings: TypeAlias = Iterable[Mapping[str, Any]] | pd.DataFrame | str | PathLike[str]


def sweep_of(
    scenario: Scenario, given: GivenSettings, runs: int | None, seed: int | None
) -> Design:
    """A sweep with a point for each setting."""
    scenario = with_options(scenario, runs=runs, seed=seed)
    places, notes = None, []
    if isinstance(given, str | PathLike):
        table = read_settings(Path(given), Scenario.model_fields, scenario.start)
        rows = [{key: _typed(key, cell) for key, cell in row.cells.items()} for row in table.rows]
        places, notes = [row.where for row in table.rows], list(table.notes)
    else:
        rows = _from_python(given)
    design = listed(scenario, rows, places)
    if repeats := len(rows) - len(design.points):
        notes.append(f"{repeats:,} setting(s) repeat an earlier one, and are run once.")
    return replace(design, notes=[*notes, *design.notes])


def _typed(key: str, cell: Any) -> Any:
    return parse_value(cell) if isinstance(cell, str) and key != NAME else _plain(cell)


def _from_python(given: Iterable[Mapping[str, Any]] | pd.DataFrame) -> list[dict[str, Any]]:
    if isinstance(given, pd.DataFrame):
        if given.columns.has_duplicates:
            twice = given.columns[given.columns.duplicated()][0]
            raise InputError(f"The settings have two columns for {twice}. Keep one.")
        # A DataFrame does not tell None from a missing value.
        given = [
            {key: value for key, value in row.items() if value is not None}
            for row in given.to_dict("records")
        ]
    rows = list(islice(given, MAX_POINTS + 1)) if isinstance(given, Iterable) else [given]
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, Mapping) or not all(isinstance(key, str) for key in row):
            raise InputError(
                f'Setting {number} is {row!r:.60}. Give a dict such as {{"masks.ratio": 0.5}}.'
            )
    return [{key: _plain(v) for key, v in row.items() if not _is_missing(v)} for row in rows]


def _is_missing(value: Any) -> bool:
    return value is not None and pd.api.types.is_scalar(value) and bool(pd.isna(value))


def _plain(value: Any) -> Any:
    """A column with a gap holds its whole numbers as floats."""
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value
