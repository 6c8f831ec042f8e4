"""A study of a list of settings, each of which changes any keys of one scenario.

Users give them as dicts, a DataFrame, or a table in a file.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from shipsim._base.errors import InputError
from shipsim._results.findings import Findings
from shipsim._results.studies import SweepFindings
from shipsim._scenario.load import load_scenario, parse_value, with_options
from shipsim._scenario.schema import MODE_KEYS, Scenario
from shipsim._study.design import MAX_POINTS, Design, Point, check_size, point_at, refuse_idle
from shipsim._tables.kinds.settings import read_settings

NAME = "name"
"""Among a setting's keys, this one only labels it."""
_MOST_DETAILED_RUNS = 1000
GivenSettings: TypeAlias = Iterable[Mapping[str, Any]] | pd.DataFrame | str | PathLike[str]


def listed(
    scenario: Scenario,
    rows: Sequence[Mapping[str, Any]],
    places: Sequence[str] | None = None,
    outcomes: Sequence[str] = (),
) -> Design:
    """A point for each distinct row of overrides. A key that a row lacks keeps its value.

    `places` say where each row came from, for errors. `outcomes` are those of `Design`.
    """
    keys = list(dict.fromkeys(key for row in rows for key in row))
    if not (varied := [key for key in keys if key != NAME]):
        raise InputError("The settings change no key. Give one, such as masks.ratio, a value.")
    refuse_idle(varied)
    check_size(len(rows), scenario.runs, "Give fewer settings")
    places = places or [f"Setting {number + 1}" for number in range(len(rows))]
    base, notes = _less_detail(scenario, len(rows), bool(outcomes))
    numbers: dict[str, int] = {}
    points: list[Point] = []
    order = []
    for index, (row, place) in enumerate(zip(rows, places, strict=True)):
        try:
            point = point_at(base, {key: row[key] for key in row if key != NAME}, varied)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if NAME in keys:
            name = str(row.get(NAME, f"setting {index + 1}"))
            point = replace(point, values={NAME: name, **point.values})
        order.append(numbers.setdefault(repr(point.values), len(points)))
        if order[-1] == len(points):
            points.append(point)
        elif points[order[-1]].scenario.ship != point.scenario.ship:
            raise InputError(f"{place}: two ships have one name. Give each setting a `name`.")
    shown = list(points[0].values)
    return Design(SweepFindings, [scenario], points, shown, order, tuple(outcomes), notes)


def by_row(design: Design, findings: Findings, outcome: str) -> pd.DataFrame:
    """An outcome with a row for each that `listed` was given, and a column for each run.

    A run that failed, or has no such outcome, is NaN.
    """
    runs = range(1, design.scenarios[0].runs + 1)
    tables = findings.by_point("runs")
    found = [dict(zip(table["run"], table[outcome], strict=True)) for table in tables]
    return pd.DataFrame([found[point] for point in design.rows], columns=runs, dtype=float)


def _less_detail(scenario: Scenario, rows: int, lean: bool) -> tuple[Scenario, list[str]]:
    """The people of every run of hundreds of settings would fill gigabytes."""
    if "detail_runs" not in MODE_KEYS[scenario.mode]:
        return scenario, []
    if lean:
        return load_scenario(scenario, {"detail_runs": 0}), []
    most = max(_MOST_DETAILED_RUNS // rows, 1)
    if scenario.detail_runs is not None or scenario.runs <= most:
        return scenario, []
    note = f"people.csv lists the first {most:,} run(s) of each setting. detail_runs changes that."
    return load_scenario(scenario, {"detail_runs": most}), [note]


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
        records = given.to_dict("records")
        given = [{key: value for key, value in row.items() if value is not None} for row in records]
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
