"""A study of a list of settings, each of which changes any keys of one scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from shipsim._base.errors import InputError
from shipsim._results.findings import Findings
from shipsim._results.studies import SweepFindings
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import MODE_KEYS, Scenario
from shipsim._study.design import Design, Point, check_size, point_at, refuse_idle

NAME = "name"
"""Among a setting's keys, this one only labels it."""
_MOST_DETAILED_RUNS = 1000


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
    found = [
        dict(zip(table["run"], table[outcome], strict=True)) for table in findings.by_point("runs")
    ]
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
