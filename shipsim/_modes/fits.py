"""What a mode's `fit` is given, and what it returns. The case counts are placed in the voyage."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from shipsim._base.errors import InputError, suggest
from shipsim._base.records import Columns, Piece, RunRecord
from shipsim._disk.bundled import bundled_table
from shipsim._inference.priors import Floats
from shipsim._params.fitting import BUNDLED_TABLES, CaseData
from shipsim._runner.runner import Runner
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import MAX_DAYS, MODE_DEFAULTS, Scenario, date_of, day_number, origin
from shipsim._tables.kinds.cases import CaseRow, Reading, read_cases
from shipsim._tables.table import Rows

FORECAST_DAYS = 14
DIAMOND_PRINCESS_START = date(2020, 1, 20)
_PUBLISHED_UNTIL = {"lai-2021": date(2020, 2, 19)}
_LONGEST_WAIT_DAYS = 300

Row = TypeVar("Row", bound=CaseRow)
Reader = Callable[[Path, date, int, Reading], Rows[Any]]
_BY_REPORT: Reader = partial(read_cases, clock="report")
PRIOR_DRAWS = 4000
"""How many draws from a prior a fit shows beside its posterior."""


@dataclass(frozen=True)
class Observations:
    """Running totals of cases, of which those up to the day `until` are fitted."""

    scenario: Scenario
    """The scenario, with any `changes`."""
    data: str
    rows: Sequence[CaseRow]
    until: int
    changes: Mapping[str, Any] = field(default_factory=dict)
    """The keys that had to change for the scenario to name the data, and its voyage to hold it."""
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def bundled(self) -> bool:
        return self.data in BUNDLED_TABLES

    @property
    def fitted(self) -> list[CaseRow]:
        return [row for row in self.rows if row.day <= self.until]


def table_path(data: str) -> Path:
    """The file meant by a bundled table's name or a path."""
    return bundled_table(f"{data}.csv") if data in BUNDLED_TABLES else Path(data)


def reading_of(keys: CaseData) -> Reading:
    """How the table is to be read."""
    if keys.data == "diamond-princess":
        return Reading(keys.column, keys.counts or "daily")
    return Reading(keys.column, keys.counts, keys.date_order)


def observe(
    scenario: Scenario,
    keys: CaseData,
    people: int,
    *,
    forecast_days: int | None = FORECAST_DAYS,
    read: Reader = _BY_REPORT,
) -> Observations:
    """Read the cases, and lengthen the voyage to hold them and `forecast_days` more.

    `keys` are the scenario's, with the user's options laid over them. With `forecast_days` of
    None, the voyage keeps its length. By default, a line list's cases count when they are reported.
    """
    if keys.data is None:
        raise InputError(
            f"{origin(scenario).label} names no case counts. Give a table with --data FILE, or try "
            "--data diamond-princess."
        )
    asked = keys.until if keys.until is not None else _PUBLISHED_UNTIL.get(keys.data)
    until = None if asked is None else day_number(scenario, asked)
    found = read(table_path(keys.data), scenario.start, people, reading_of(keys))
    first = min(found.rows, key=lambda row: row.day)
    if _is_another_voyage(scenario, found.rows) and keys.data not in BUNDLED_TABLES:
        start = date_of(scenario, first.day - first.days + 1)
        moved = load_scenario(scenario, {"start": start})
        seen = observe(moved, keys, people, forecast_days=forecast_days, read=read)
        warning = (
            f"The voyage is taken to start on the table's first date, {start}. If infection came "
            "on board earlier, transmission is overstated: give that day with --set start=DATE."
        )
        changes = {"start": start, **seen.changes}
        return replace(seen, changes=changes, warnings=[warning, *seen.warnings])
    rows = within_the_voyage(scenario, found.rows, keys.data)
    last = max(row.day for row in rows)
    until = min(last if until is None else until, last)
    if not any(row.total for row in rows if row.day <= until):
        raise InputError(
            f"{keys.data} has no case up to {asked or 'its end'}, so there is nothing to fit. "
            + ("Choose a later --until." if asked is not None else "Check the --column.")
        )
    days = scenario.days
    if forecast_days is not None:
        days = min(max(days, last, until + forecast_days), MAX_DAYS)
    changes = _table_keys(scenario, keys) | ({"days": days} if days != scenario.days else {})
    own = keys.data not in BUNDLED_TABLES
    notes, warnings = ([*found.notes], [*found.warnings]) if own else ([], [])
    notes.append(
        f"{keys.data}: fitting the counts from {date_of(scenario, min(r.day for r in rows))} to "
        f"{date_of(scenario, until)}, among {people:,} people, with day 1 on {scenario.start}."
    )
    changed = load_scenario(scenario, changes)
    return Observations(changed, keys.data, rows, until, changes, notes, warnings)


def _table_keys(scenario: Scenario, keys: CaseData) -> dict[str, Any]:
    """The dotted keys by which the table that is read, or its reading, is not the scenario's."""
    return {
        f"{name}.{key}": getattr(keys, key)
        for name, section in scenario
        if type(section) is type(keys)
        for key in CaseData.model_fields
        if getattr(keys, key) != getattr(section, key)
    }


def _is_another_voyage(scenario: Scenario, rows: Sequence[CaseRow]) -> bool:
    """Whether the start is still the mode's own, and the table is from quite another time."""
    default = MODE_DEFAULTS[scenario.mode].get("start")
    near = any(-_LONGEST_WAIT_DAYS < row.day <= scenario.days for row in rows)
    return scenario.start == default and not near


def within_the_voyage(scenario: Scenario, rows: Sequence[Row], data: str) -> list[Row]:
    """The rows from day 1 on. Those of day 0 are the first cases, and join the next total."""
    kept = [row for row in rows if row.day >= 1]
    strays = [row for row in rows if (row.day < 0 and row.total) or row.day > MAX_DAYS]
    if not kept or min(row.day for row in kept) > max(_LONGEST_WAIT_DAYS, scenario.days):
        strays = list(rows)
    if strays and data in BUNDLED_TABLES:
        raise InputError(
            f"The table {data} is the Diamond Princess's, from {DIAMOND_PRINCESS_START}, but the "
            f"voyage starts on {scenario.start}. Give your own case counts with --data FILE."
        )
    if strays:
        side = "before" if strays[0].day < 1 else "long after"
        raise InputError(
            f"{strays[0].where}: {date_of(scenario, strays[0].day)} is {side} the voyage's start, "
            f"{scenario.start}. Correct the date, or give the start with --set start=DATE."
        )
    return kept


@dataclass(frozen=True)
class FitRequest:
    """The user's options."""

    options: Mapping[str, Any]
    """Those keys of `CaseData` that were given, checked, with `data` as a full path or a word."""
    method: str | None
    runner: Runner
    checkpoint: Path | None
    """For a sampler's own state. The name changes with the scenario, the data and the options."""

    def method_among(self, *methods: str) -> str:
        """The method asked for, or else the first."""
        if self.method not in (None, *methods):
            raise InputError(
                f"This mode has no --method {self.method}. {suggest(str(self.method), methods)}"
            )
        return self.method or methods[0]


@dataclass(frozen=True)
class Parameter:
    """One fitted or derived quantity."""

    draws: Floats
    """Draws of equal weight from the posterior, in the same order for every parameter."""
    prior: Floats | None = None
    """Draws from the prior, to show beside them."""
    judged: bool = True
    """Whether to warn if the data say little about it."""
    estimate: float | None = None
    """The best-fitting value, where that stands in place of the draws' mean."""
    figures: Mapping[str, float] = field(default_factory=dict)
    """More for summary.json, such as `effective_draws` and `r_hat`."""


@dataclass(frozen=True)
class Fit:
    """What a fit found."""

    method: str
    observations: Observations
    parameters: Mapping[str, Parameter]
    """The report leads with `r0`, or else with the first."""
    fitted: Mapping[str, Any]
    """The best values by dotted key, for going on to run, sweep and compare."""
    runs: Sequence[RunRecord] | Piece
    """Voyages under draws from the posterior."""
    cases_column: str = "cases"
    """The running total in the runs' `daily` table that the data are set against."""
    convergence: Mapping[str, Any] = field(default_factory=dict)
    """`converged`, a sentence named `text`, and any figures."""
    tables: Mapping[str, Columns] = field(default_factory=dict)
    """The report draws `chains` (step, walker, parameters) and `generations` (generation,
    tolerance, simulations, effective), if they are here."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """More for the summary's `fit`, such as `likelihood`."""
    warnings: Sequence[str] = ()
    expected: Floats | None = None
    """The model's running total for each fitted row. A model of chance leaves it to its runs."""
    advice: str = ""
    """What to try, should the model turn out not to follow the data."""
