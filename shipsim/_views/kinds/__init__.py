"""One view for each kind of result."""

from shipsim._results.findings import Findings
from shipsim._views.kinds import comparison, fit, forecast, run, search, sensitivity, sweep
from shipsim._views.kinds.base import View

VIEWS: dict[type[Findings], type[View]] = {
    view.__annotations__["findings"]: view
    for view in (
        *(run.RunView, sweep.SweepView, comparison.ComparisonView, fit.FitView),
        *(sensitivity.SensitivityView, search.SearchView, forecast.ForecastView),
    )
}
"""Each view names the type that it shows in its annotation of `findings`."""


def view_of(findings: Findings) -> View:
    """The view that shows these findings."""
    return VIEWS[type(findings)](findings)
