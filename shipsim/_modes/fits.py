"""What a mode's `fit` is given, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shipsim._base.errors import InputError, suggest
from shipsim._base.records import Columns, Piece, RunRecord
from shipsim._inference.priors import Floats
from shipsim._modes.observations import Observations
from shipsim._runner.runner import Runner

PRIOR_DRAWS = 4000
"""How many draws from a prior a fit shows beside its posterior."""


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
