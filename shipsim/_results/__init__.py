"""What a study found: a type for each kind of result, and the folder that keeps one."""

from collections.abc import Mapping
from typing import Any, cast

from shipsim._results.comparison import ComparisonFindings
from shipsim._results.findings import Findings, Sources, Summary
from shipsim._results.fit import FitFindings
from shipsim._results.forecast import ForecastFindings
from shipsim._results.run import RunFindings
from shipsim._results.search import SearchFindings
from shipsim._results.sensitivity import SensitivityFindings
from shipsim._results.sweep import SweepFindings

KINDS: dict[str, type[Findings]] = {
    each.kind: each
    for each in (
        *(RunFindings, SweepFindings, ComparisonFindings, FitFindings),
        *(SensitivityFindings, SearchFindings, ForecastFindings),
    )
}


def findings_of(stored: dict[str, Any], sources: Sources, files: Mapping[str, str]) -> Findings:
    """Give a stored summary its type. A kind that only a later release knows opens as a run."""
    return KINDS.get(str(stored.get("kind")), RunFindings)(cast(Summary, stored), sources, files)
