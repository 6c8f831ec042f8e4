"""What a study found: a type for each kind of result, and the folder that keeps one."""

from collections.abc import Mapping
from typing import Any, cast

from shipsim._results import fit, forecast, search, sensitivity, studies
from shipsim._results.findings import Findings, Sources, Summary

KINDS: dict[str, type[Findings]] = {
    each.kind: each
    for each in (
        *(studies.RunFindings, studies.SweepFindings, studies.ComparisonFindings, fit.FitFindings),
        *(sensitivity.SensitivityFindings, search.SearchFindings, forecast.ForecastFindings),
    )
}


def findings_of(stored: dict[str, Any], sources: Sources, files: Mapping[str, str]) -> Findings:
    """Give a stored summary its type. A kind that only a later release knows opens as a run."""
    kind = KINDS.get(str(stored.get("kind")), studies.RunFindings)
    return kind(cast(Summary, stored), sources, files)
